"""The corner search: its tree, its bounds, and the proof that it fits."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

import neac_qap
from emulator.machine import DECIMAL_2K
from neac_qap.formats import load_problem
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.manual import ROOT
from tests.methods import CORNERS
from tests.oracles import (
    corner_block,
    corner_tree,
    cost_of,
    enumerated_optimum,
    generators,
    pair_problems,
)


@given(pair_problems())
def test_it_finds_the_optimum_and_the_twin_walks_the_same_tree(problem):
    result = run_problem(problem, Options(CORNERS)).result
    assert result.cost == enumerated_optimum(problem) == cost_of(problem, result.assignment)
    assert result.checked and result.cells_visited is None
    assert result.store.stack <= CORNERS.programs[0].proven.deepest_stack(problem.n)


@given(pair_problems(range(1, 7)))
def test_the_tree_is_the_documented_one(problem):
    result = run_problem(problem, Options(CORNERS, trace=True, check=False)).result
    assert list(result.trace) == corner_tree(problem)


def least_matching(b, a, barred):
    cells = np.where(barred, np.inf, np.outer(b, a))
    try:
        return cells[linear_sum_assignment(cells)].sum()
    except ValueError:
        return math.inf


@given(generators)
def test_no_bound_of_a_block_passes_its_least_matching(rng):
    """Each chain of exclusions starts from cells that an earlier, larger block might have left."""
    for m in 2, 3, 4, 6, 9:
        b, a = (np.sort(rng.integers(-9, rng.choice([-5, 30]), m))[::step] for step in (-1, 1))
        barred, exclusions = rng.random((m, m)) < rng.choice([0, 0.1, 0.3]), 0
        while (found := corner_block(b, a, barred))[1]:
            bound, candidates = found
            assert bound <= least_matching(b, a, barred)
            for theta, i, j in candidates:
                without = barred.copy()
                without[i, j] = True
                assert bound + theta <= least_matching(b, a, without)
            if max(candidates)[0] == math.inf:
                break
            barred[candidates[rng.integers(len(candidates))][1:]] = True
            exclusions += 1
        assert exclusions <= 2 * m - 4 + 1


def partitions(n, largest):
    yield from [[]] * (n == 0)
    for first in range(1, min(n, largest) + 1):
        yield from ([first, *rest] for rest in partitions(n - first, first))


@pytest.mark.parametrize("n", range(3, 14))
def test_the_manuals_count_of_branchings_holds_for_all_sizes_of_the_classes(n):
    most = dict.fromkeys(range(1, n), 0)
    for sizes in partitions(n, n):
        blocks = [math.comb(s, 2) for s in sizes] + [s * t for s, t in combinations(sizes, 2)]
        if len(sizes) < n:
            most[len(sizes)] = max(most[len(sizes)], 2 + sum(max(0, 2 * m - 4) for m in blocks))
    assert sum(most.values()) == CORNERS.programs[0].proven.deepest_stack(n)


@pytest.mark.long
@pytest.mark.parametrize("name", ["uniform:10:1", str(ROOT / "docs/examples/deep-stack.dat")])
def test_every_problem_of_n_10_is_certain_to_fit(name):
    found = neac_qap.estimate(neac_qap.load(name), method="corners", store_words=DECIMAL_2K)
    program = len(CORNERS.programs[0].assembled.words)
    assert (found.fits, found.words_at_most) == (True, program + 650 + 482)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "optimum", "nodes", "depth"),
    [
        ("nug05", 50, 11, 5),
        ("nug06", 86, 65, 9),
        ("nug07", 148, 307, 21),
        ("nug08", 214, 2123, 29),
        ("lipa10a", 473, 3809, 48),
        ("tai10b", 1183760, 7241, 62),
        ("scr10", 26992, 33325, 65),
        ("chr12a", 9552, 6949, 88),
        ("had10", 936, 46945, 68),
        ("rou10", 174220, 105561, 76),
        ("tai10a", 135028, 171867, 111),
        ("scr12", 31410, 525639, 106),
        ("nug12", 578, 1697923, 114),
    ],
)
def test_the_trees_that_other_implementations_found(shared, name, optimum, nodes, depth):
    """Their depth is that of a node which is entered, and its branching takes one more frame."""
    problem = load_problem(str(shared / f"qaplib/{name}.dat"))
    result = run_problem(problem, Options(CORNERS)).result
    assert (result.cost, result.nodes, result.fits, result.checked) == (optimum, nodes, True, True)
    assert result.store.stack in (depth, depth + 1)
