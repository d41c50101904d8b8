"""The programs of the pair search, and their twin."""

import math

import numpy as np
import pytest
from hypothesis import given

import neac_qap
from neac_qap.host.control import RunControl
from neac_qap.host.twin import run_twin
from neac_qap.methods.io import records
from neac_qap.methods.searches.proven import PAIR_SEARCH
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate, generate_named, paper_example
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import ON_PAIRS, PACKED, PAIR_METHODS, STREAMING
from tests.oracles import cost_of, enumerated_optimum, pair_problems, textbook_tree


def cells_visited(machine):
    """These labels mark every expansion of the CELL macro in pairs/reduce.asm."""
    sites = "reduce_rows.seek", "reduce_rows.offer", "choose_cell.cell"
    return sum(int(machine.state.fetches[machine.program.labels[site]]) for site in sites)


@pytest.mark.parametrize("method", ON_PAIRS, ids=str)
def test_the_notes_tree(method):
    result = run_problem(paper_example(), Options(method, trace=True)).result
    assert result.trace == (
        (1, 1, 9, 398, 405),
        (6, 6, 3, 401, 406),
        (5, 6, 15, 416, 401),
        (6, 5, 50, 451, 403),
    )
    assert (result.root_bound, result.cost, result.nodes) == (389, 403, 9)
    assert (result.assignment, result.fits, result.checked) == ((3, 0, 2, 1), True, True)


@pytest.mark.parametrize("method", PAIR_METHODS, ids=str)
def test_the_result_has_the_cells_that_the_machine_visited(method):
    outcome = run_problem(generate_named("uniform:6:2"), Options(method))
    assert outcome.result.cells_visited == cells_visited(outcome.machine_run.machine) > 0


@given(pair_problems())
def test_every_source_of_cells_and_the_twin_agree_with_enumeration(problem):
    optimum, twin = enumerated_optimum(problem), run_twin(problem, RunControl())
    assert twin.progress.incumbent_cost == optimum == cost_of(problem, twin.progress.incumbent)
    for method in PAIR_METHODS:
        outcome = run_problem(problem, Options(method, check=False))
        assert outcome.result.cost == optimum == cost_of(problem, outcome.result.assignment)
        assert outcome.result.nodes == twin.progress.nodes
        walk = PAIR_SEARCH.twin(problem, RunControl(), records.INFINITY)
        assert outcome.machine_run.log.checksum == walk.checksum
        assert cells_visited(outcome.machine_run.machine) == twin.cells_visited


@given(pair_problems(range(1, 7)))
def test_the_tree_is_the_documented_one(problem):
    result = run_problem(problem, Options(trace=True, check=False)).result
    assert list(result.trace) == textbook_tree(problem)


def test_the_twin_grows_its_stack():
    problem = generate(Family.UNIFORM, 9, 1)
    result = run_problem(problem, Options(check=False)).result
    assert result.store.stack > 64
    assert run_twin(problem, RunControl()).progress.nodes == result.nodes


def test_regenerated_data_grows_with_the_pairs_and_the_matrix_with_their_square():
    for n in (5, 12, 20):
        pairs, problem = n * (n - 1) // 2, generate(Family.GRID, n, 1)
        streaming, differences, full = (
            run_problem(problem, Options(method, 50_000, max_orders=100)).result.store.data
            for method in PAIR_METHODS[:3]
        )
        assert streaming == 11 * pairs + 7 * n
        assert differences == 10 * pairs + 7 * n
        assert full == pairs * pairs + 7 * pairs + 7 * n


@pytest.mark.parametrize(
    ("largest", "cells_a_word"),
    [(0, 39), (1, 39), (99, 6), (100, 5), (9999, 3), (10**4, 2), (10**6 - 1, 2), (10**6, 1)],
)
def test_a_word_takes_as_many_cells_as_its_digits_allow(largest, cells_a_word):
    """With one flow and one distance, every reduced cell is 0 or their product."""
    n, pairs = 10, 45
    flow, distance = np.zeros((2, n, n), int)
    flow[0, 1], distance[0, 1], distance[1, 0] = largest, 1, 1
    result = run_problem(Problem.from_arrays(flow, distance), Options(PACKED, 5000)).result
    assert result.checked
    assert result.store.data == 8 * pairs + 7 * n + pairs * math.ceil(pairs / cells_a_word)


def test_the_tape_holds_only_the_raw_entries():
    problem = paper_example()
    assert STREAMING.tape(problem) == [4, *problem.flow.flat, *problem.distance.flat]


def test_the_reader_and_the_programs_agree_on_the_records():
    constants = STREAMING.programs[0].assembled.constants
    for name in ("LAYOUT", "BOUND", "SOLUTION", "BRANCH", "NODE", "INFINITY"):
        assert constants[name] == getattr(records, name)


LOPSIDED, EVEN = np.array([[0, 1], [2, 0]]), np.array([[0, 1], [1, 0]])


@pytest.mark.parametrize(
    ("matrices", "cause"),
    [
        ((LOPSIDED, LOPSIDED), "both matrices are asymmetric"),
        ((EVEN + 1, EVEN + 1), "both diagonals"),
        ((EVEN, EVEN, EVEN), "has a linear cost"),
    ],
)
def test_what_the_method_cannot_take_names_one_that_can(matrices, cause):
    with pytest.raises(neac_qap.InputError, match=f"{cause}.*gilmore-lawler"):
        run_problem(Problem.from_arrays(*matrices), Options())
