"""Spoil one cell of a good file, or add one line. It is never another problem in silence."""

import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import settings

from neac_qap import InputError
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.options import Metric
from tests.neac_qap.formats.writers import (
    WORDS,
    Written,
    pick,
    random_distances,
    random_flows,
    write_at_random,
)

SLIPS = ["{} (est)", "{}O", "?", "n/a", "see note", "{};", "#REF!", "1..2"]


def coordinates(rng, n):
    points = rng.integers(0, 90, (n, 2)).tolist()
    names = pick(rng, [[], [WORDS[:n]], [range(1, n + 1)]])
    header = pick(rng, [[], [["bay"] * len(names) + ["x", "y"]]])
    return Written(header + [[*(side[k] for side in names), *points[k]] for k in range(n)], None)


def spoil_a_cell(rng, rows):
    """Only a value can be seen to be wrong, so it is one that is a number. Gives its line."""
    numbers = [(i, j) for i, row in enumerate(rows) for j, x in enumerate(row) if is_value(x)]
    i, j = pick(rng, numbers)
    rows[i][j] = pick(rng, SLIPS).format(rows[i][j])
    return i + 1


def is_value(entry):
    return isinstance(entry, int | np.integer) or entry == "0"


def add_a_line(rng, rows):
    body = [row for row in rows if any(map(is_value, row))]
    sums = [sum(int(x) for x in column if is_value(x)) for column in zip(*body, strict=True)]
    label = pick(rng, ["Total", "Total trips", "Yhteensä"])
    first = next(j for j in range(len(sums)) if any(row[j] != "" for row in body))
    line = pick(
        rng,
        [
            ["Counted in May"],
            ["Source:", "the survey of 2024"],
            ["# checked by the foreman"],
            [";".join(map(str, pick(rng, body)))],
            ["# " + str(pick(rng, body)[0]), *body[0][1:]],
            [*[""] * first, label, *sums[first + 1 :]],
        ],
    )
    at = pick(rng, [0, len(rows), len(rows), int(rng.integers(len(rows) + 1))])
    rows.insert(at, line)
    return at + 1


def names_row(note, row):
    spans = re.findall(r"\brows? (\d+)(?: to (\d+))?", note)
    return any(int(first) <= row <= int(last or first) for first, last in spans)


def fate(seed, folder):
    rng = np.random.default_rng(seed)
    n, blank_zeros, metric = int(rng.integers(3, 8)), bool(rng.integers(2)), None
    flows = random_flows(rng, n - pick(rng, [0, 0, 1]))
    tables = [write_at_random(rng, flows, False, blank_zeros)]
    if rng.random() < 0.25:
        tables, metric = [*tables, coordinates(rng, n)], Metric.MANHATTAN
    else:
        tables.append(write_at_random(rng, random_distances(rng, n), True, blank_zeros))
    paths, delimiter = (folder / "flow.csv", folder / "places.csv"), pick(rng, ",\t")

    def read():
        for path, table in zip(paths, tables, strict=True):
            path.write_text(table.text(delimiter), newline="")
        places = {"coordinates" if metric else "distance": paths[1], "metric": metric}
        options = ReadingOptions(blank_as_zero=blank_zeros)
        return load_problem(None, paths[0], options=options, **places)

    try:
        good = read()
    except InputError:
        return "no good file"
    side = int(rng.integers(2))
    row = pick(rng, [spoil_a_cell, add_a_line])(rng, tables[side].rows)
    try:
        spoilt = read()
    except InputError:
        return "refused"
    if spoilt.fingerprint() == good.fingerprint():
        return "same"
    notes = [note for note in spoilt.notes if paths[side].name in note]
    return "noted" if any(names_row(note, row) for note in notes) else "misread"


@pytest.mark.seeded
def test_it_is_the_right_problem_or_refused_or_noted(tmp_path):
    fates = {seed: fate(seed, tmp_path) for seed in range(5 * settings().max_examples)}
    assert [seed for seed, found in fates.items() if found == "misread"] == []
    assert Counter(fates.values())["same"] > 0.12 * len(fates)  # refusing everything is no answer


def with_rounded_sums(rng, n):
    """Return flows with a row and a column of sums under a made-up word, all rounded as shown."""
    flows = rng.random((n, n)) * pick(rng, [10, 100, 5000]) * (rng.random((n, n)) < 0.8)
    np.fill_diagonal(flows, 0)
    table = np.pad(flows, (0, 1))
    table[:, n] = table.sum(axis=1)
    table[n] = table.sum(axis=0)
    if rng.random() < 0.3:  # One sum was typed in, and has gone stale.
        table[n, rng.integers(n)] *= 1.5
    word = "".join(pick(rng, "bdgkmrtz") + pick(rng, "aeiouyåü") for _ in range(3)).title()
    names, digits = [*WORDS[:n], word], pick(rng, [0, 1, 1, 2, 3])
    rows = [[x, *(f"{y:.{digits}f}" for y in row)] for x, row in zip(names, table, strict=True)]
    return Written([["", *names], *rows], None), word


def fate_of_sums(seed, read):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, len(WORDS) + 1))
    written, word = with_rounded_sums(rng, n)
    distances = Written(random_distances(rng, n + 1).tolist(), None)
    try:
        problem = read(written.text(","), distances.text(","))
    except InputError as refusal:
        return "refused" if word in str(refusal) else "refused for another cause"
    if problem.facility_names == tuple(WORDS[:n]):
        return "left out"
    return "noted" if any(word in note for note in problem.notes) else "misread"


@pytest.mark.seeded
def test_rounded_sums_under_any_word_are_never_a_facility_in_silence(read):
    fates = {seed: fate_of_sums(seed, read) for seed in range(5 * settings().max_examples)}
    assert {s: f for s, f in fates.items() if f not in ("left out", "refused", "noted")} == {}
    assert Counter(fates.values())["left out"] > 0.6 * len(fates)
