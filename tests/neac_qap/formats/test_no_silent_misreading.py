"""Whatever the mix of layouts and labels, no problem comes back different in silence."""

import re
from collections import Counter
from contextlib import suppress
from itertools import product

import numpy as np
import pytest
from hypothesis import settings

from neac_qap import InputError
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.options import Layout
from tests.neac_qap.formats.writers import pick, random_distances, random_flows, write_at_random


def is_same(found, names, matrix, labels):
    """A list or a pivot table has an order of its own, and cannot show a facility without flows."""
    if labels is None or names is None:
        return labels is None and np.array_equal(found, matrix)
    if not set(names) <= set(labels):
        return False
    order = [labels.index(name) for name in names]
    kept = matrix[np.ix_(order, order)]
    return np.array_equal(found, kept) and kept.sum() == matrix.sum()


def write_case(rng, folder):
    n = int(rng.integers(2, 8))
    matrices = random_flows(rng, max(2, n - pick(rng, [0, 0, 0, 1, 2]))), random_distances(rng, n)
    blank_zeros = bool(rng.integers(2))
    tables = [write_at_random(rng, m, side == 1, blank_zeros) for side, m in enumerate(matrices)]
    paths = folder / "flow.csv", folder / "distance.csv"
    for path, table in zip(paths, tables, strict=True):
        path.write_text(table.text(pick(rng, ",;\t")), newline="")
    return paths, matrices, tables, blank_zeros


def fate(seed, folder):
    paths, matrices, tables, blank_zeros = write_case(np.random.default_rng(seed), folder)

    def read(**layouts):
        problem = load_problem(None, *paths, ReadingOptions(blank_as_zero=blank_zeros, **layouts))
        found = (matrix.values for matrix in problem.as_given())
        names = problem.facility_names, problem.location_names
        sides = zip(found, names, matrices, (table.labels for table in tables), strict=False)
        return problem, [is_same(*side) for side in sides]

    try:
        problem, same = read()
    except InputError as error:
        assert any(path.name in str(error) for path in paths)
        return "refused"
    notes = " ".join(problem.notes)
    if all(same):
        return "same"
    if "write 0 all along its diagonal" in notes:
        return "noted"  # a margin, or a facility without flows: no option can say which
    # A note counts only if following it gives the problem that was written.
    offered = (
        Layout if right else map(Layout, re.findall(rf"--{role}-layout ([a-z-]+)", notes))
        for role, right in zip(("flow", "distance"), same, strict=True)
    )
    for flow, distance in product(*offered):
        with suppress(InputError):
            if all(read(flow_layout=flow, distance_layout=distance)[1]):
                return "noted"
    return "misread"


@pytest.mark.long
@pytest.mark.seeded
def test_each_is_the_same_or_refused_or_noted(tmp_path):
    fates = {seed: fate(seed, tmp_path) for seed in range(15 * settings().max_examples)}
    assert [seed for seed, found in fates.items() if found == "misread"] == []
    assert Counter(fates.values())["same"] > 0.7 * len(fates)  # refusing everything is no answer
