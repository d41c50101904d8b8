import numpy as np
import pytest
from hypothesis import given

from neac_qap.host.control import RunControl
from neac_qap.host.reference import solve_reference
from neac_qap.host.reference.gilmore_lawler import search, workspace
from neac_qap.host.reference.model import model_of
from neac_qap.host.reference.symmetry import Symmetries, find_symmetries
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import GILMORE_LAWLER, REFERENCE
from tests.oracles import (
    assert_reference_solves,
    enumerated_optimum,
    general_problems,
    generators,
    symmetrical_problems,
)


@given(general_problems())
def test_general_problems(problem):
    assert_reference_solves(problem)


@given(general_problems())
def test_the_tree_alone(no_start, problem):
    assert_reference_solves(problem)


@given(general_problems(range(5, 8)))
def test_threads_that_swap_work_at_every_node(no_start, monkeypatch, problem):
    monkeypatch.setattr(search, "ROUND_WORK_UNITS", 1)
    assert_reference_solves(problem, threads=3)


@given(
    general_problems(range(2, 7), [(0, 10**k) for k in (2, 3, 4, 8, 9, 18)] + [(-(2**62), 2**62)])
)
def test_entries_across_the_limits_of_32_and_64_bits(no_start, problem):
    assert_reference_solves(problem)


@given(general_problems(range(2, 6)))
def test_differences_too_fine_for_64_bits_still_decide(no_start, problem):
    coarse = np.eye(problem.n, k=1, dtype=int).astype(object) * 10**30
    assert_reference_solves(Problem.from_arrays(problem.flow + coarse, problem.distance + coarse))


@given(symmetrical_problems([4, 6, 7, 8]))
def test_highly_symmetric_problems(no_start, problem):
    assert_reference_solves(problem)


def test_a_square_grid_has_seven_symmetries():
    assert find_symmetries(generate(Family.GRID, 9, 1)).counts.tolist() == [0, 7]


@pytest.mark.long
@pytest.mark.parametrize("n", [16, 17, 20])
def test_rows_wider_than_a_simd_vector(no_start, n):
    rng = np.random.default_rng(n)
    flow = rng.integers(0, 9, (n, n)) * (rng.random((n, n)) < 0.1)
    problem = Problem.from_arrays(flow, rng.integers(0, 9, (n, n)), rng.integers(0, 300, (n, n)))
    on_machine = run_problem(problem, Options(GILMORE_LAWLER, 8192, check=False)).result
    assert solve_reference(problem, RunControl(), 2).incumbent_cost == on_machine.cost


def test_narrow_arithmetic_is_used_only_where_it_is_safe():
    problem = generate(Family.UNIFORM, 8, 1)
    wide = Problem.from_arrays(problem.flow**3, problem.distance**2)
    assert [model_of(p).flow.dtype for p in (problem, wide)] == [np.int32, np.int64]


def test_a_stopped_search_has_a_true_bound(monkeypatch):
    monkeypatch.setattr(search, "ROUND_WORK_UNITS", 5000)
    problem = generate(Family.UNIFORM, 11, 1)
    whole = solve_reference(problem, RunControl())
    part = solve_reference(problem, RunControl(max_nodes=whole.nodes // 2), threads=2)
    assert not part.proved
    assert whole.root_bound <= part.proven_bound <= whole.incumbent_cost <= part.incumbent_cost


@given(general_problems(range(5, 8)))
def test_levels_that_are_built_again_from_the_path(no_start, monkeypatch, problem):
    monkeypatch.setattr(workspace, "_ALL_LEVELS_UP_TO", 0)
    monkeypatch.setattr(workspace, "_LEVELS_KEPT", 2)
    assert_reference_solves(problem)


def test_the_largest_problem_takes_little_memory_for_a_thread():
    problem = Problem.from_arrays(*np.zeros((2, 500, 500), int))
    symmetries = Symmetries(*(np.zeros(shape, np.int64) for shape in ((2, 1), (2, 1, 1), 2)))
    space = workspace.new_workspace(model_of(problem), symmetries)
    assert sum(getattr(array, "nbytes", 0) for array in space) < 2**26


def test_short_of_memory_it_keeps_its_solution(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(search, "new_workspace", exhausted)
    problem = generate(Family.UNIFORM, 7, 1)
    outcome = run_problem(problem, Options(REFERENCE))
    assert (outcome.result.status, outcome.result.cost) == ("stopped", enumerated_optimum(problem))
    assert "out of memory" in outcome.warnings[0]


@pytest.mark.parametrize("huge", [10**18, 10**40, -(10**18)])
@pytest.mark.parametrize("where", ["flow", "distance", "linear", "a whole location"])
def test_one_huge_entry_does_not_blind_it(huge, where):
    def solve(entry):
        plain = generate(Family.GRID, 11, 1)
        matrices = {name: getattr(plain, name).copy() for name in ("flow", "distance", "linear")}
        if where in matrices:
            matrices[where][0, 1] = matrices[where][1, 0] = (
                abs(entry) if where != "linear" else entry
            )
        else:
            matrices["linear"][:, 3] = entry
        return solve_reference(Problem.from_arrays(**matrices), RunControl(max_nodes=200_000))

    assert solve(huge).proved


@given(general_problems(range(2, 7)), generators)
def test_clipping_loses_no_optimum(problem, rng):
    matrices = [matrix.copy() for matrix in (problem.flow, problem.distance, problem.linear)]
    for _ in range(rng.integers(1, 5)):
        huge = int(rng.choice([-1, 1, 1, 1])) * 10 ** int(rng.integers(17, 40))
        matrices[rng.integers(3)][tuple(rng.integers(problem.n, size=2))] = huge
    assert_reference_solves(Problem.from_arrays(*matrices))
