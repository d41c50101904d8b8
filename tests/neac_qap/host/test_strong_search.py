import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from threadpoolctl import threadpool_info, threadpool_limits

from neac_qap.host.reference import choice, solve_reference
from neac_qap.host.reference.strong import node, queue, splitting
from neac_qap.host.supervision import Supervisor
from neac_qap.problem.generated import Family, generate
from tests.oracles import assert_reference_solves, general_problems, symmetrical_problems

pytestmark = pytest.mark.usefixtures("no_start", "strong_everywhere")
few = settings(max_examples=max(40, settings().max_examples // 5))
PROBLEM = generate(Family.UNIFORM, 7, 1)


@few
@given(general_problems(range(3, 7)))
def test_the_strong_bound_at_every_node(problem):
    assert_reference_solves(problem, threads=2)


@few
@given(general_problems(range(3, 6), [(0, 10**9), (0, 10**18), (-(2**62), 2**62)]))
def test_huge_entries(problem):
    assert_reference_solves(problem)


@few
@given(symmetrical_problems([4, 5, 6]))
def test_symmetry_under_a_bound_too_weak_to_hide_a_fault(monkeypatch, problem):
    monkeypatch.setattr(node, "ITERATIONS_A_CERTIFICATE", 1)
    monkeypatch.setattr(node, "MOST_ITERATIONS", 1)
    assert_reference_solves(problem)


def test_a_decomposition_that_fails_prunes_nothing(monkeypatch):
    def fail(_):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(splitting.Splitting, "step", fail)
    assert_reference_solves(generate(Family.UNIFORM, 5, 1))


def test_short_of_memory_it_goes_depth_first(monkeypatch):
    monkeypatch.setattr(queue, "MOST_BYTES_OF_STARTS", 0)
    assert_reference_solves(PROBLEM)


def test_out_of_memory_it_stops_with_a_true_bound(monkeypatch):
    whole = solve_reference(PROBLEM, Supervisor())

    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(splitting.Iterate, "given", exhausted)
    monkeypatch.setattr("neac_qap.host.reference.workers.Workers.run_round", exhausted)
    supervisor = Supervisor()
    part = solve_reference(PROBLEM, supervisor, 2)
    assert not part.proved
    assert part.proven_bound <= whole.cost
    assert "out of memory" in supervisor.warnings[-1]


def test_runs_repeat():
    assert solve_reference(PROBLEM, Supervisor(), 3) == solve_reference(PROBLEM, Supervisor(), 3)


def test_the_callers_blas_threads_are_put_back():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    seen = []
    with threadpool_limits(2, "blas"):
        before = threads()
        solve_reference(PROBLEM, Supervisor(observer=lambda *_: seen.append(threads())))
        assert (seen[-1], threads()) == ({1}, before)


def test_the_work_chooses_the_bound(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(choice, "_LEAST_TRIAL", 4)
    easy, hard = (generate(Family.GRID, n, 1) for n in (12, 20))
    # Gilmore and Lawler's bound is far from the best cost on a grid, and the strong one is near.
    closeness = []
    for problem in easy, hard:
        supervisor = Supervisor()
        supervisor.observer = lambda _, found, stop=supervisor.interrupt: (
            (found.root_bound or 0) > 0.93 * found.cost and stop.set()
        )
        found = solve_reference(problem, supervisor, 2)
        closeness.append(found.root_bound / found.cost)
    assert closeness[0] < 0.93 < closeness[1]


def test_an_easy_problem_does_not_wait_for_the_strong_bound_to_be_imported():
    code = (
        "import sys, neac_qap; neac_qap.solve(neac_qap.load('paper'), method='reference');"
        " sys.exit('neac_qap.host.reference.strong' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
