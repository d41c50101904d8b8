import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event, local

import numpy as np
import pytest
from hypothesis import given, settings
from threadpoolctl import OpenBLASController, threadpool_info, threadpool_limits

from neac_qap.host.control import RunControl
from neac_qap.host.reference import policy, solve_reference
from neac_qap.host.reference.model import model_of
from neac_qap.host.reference.sdp import ascent, branching, node, queue, splitting
from neac_qap.host.reference.sdp.blas_threads import one_blas_thread
from neac_qap.host.reference.sdp.certificate import certify
from neac_qap.host.reference.sdp.lifting import lift
from neac_qap.problem.generated import Family, generate
from tests.oracles import (
    RANGES,
    assert_reference_solves,
    general_problems,
    generators,
    random_cuts,
    symmetrical_problems,
)

pytestmark = pytest.mark.usefixtures("no_start", "sdp_everywhere")
few = settings(max_examples=settings().max_examples // 5)
PROBLEM = generate(Family.UNIFORM, 7, 1)


@few
@given(general_problems(range(3, 7)))
def test_the_sdp_bound_at_every_node(problem):
    assert_reference_solves(problem, threads=2)


@few
@given(general_problems(range(3, 6), [(0, 10**9), (0, 10**18), (-(2**62), 2**62)]))
def test_huge_entries(problem):
    assert_reference_solves(problem)


@few
@given(symmetrical_problems([4, 5, 6]))
def test_symmetry_under_a_bound_too_weak_to_hide_a_fault(weak_bound, problem):
    assert_reference_solves(problem)


@few
@given(general_problems(range(3, 7), [*RANGES, (0, 10**18)]) | symmetrical_problems([4, 5, 6]))
def test_with_cuts_on_random_regions(cuts_everywhere, problem):
    assert_reference_solves(problem, threads=2)


@few
@given(general_problems(range(3, 7)) | symmetrical_problems([4, 5, 6]))
def test_with_cuts_that_are_handed_down(cuts_everywhere, weak_bound, problem):
    assert_reference_solves(problem)


@few
@given(general_problems(range(4, 6)), generators)
def test_with_random_multipliers_on_the_cuts(
    cuts_everywhere, weak_bound, monkeypatch, problem, rng
):
    def certify_wildly(lifted, multipliers):
        wild = random_cuts(rng, lifted.m) if lifted.m > 2 else None
        return certify(lifted, multipliers._replace(of_cuts=wild))

    monkeypatch.setattr(ascent, "certify", certify_wildly)
    assert_reference_solves(problem)


@pytest.mark.long
def test_cuts_raise_the_bound_of_a_grid(monkeypatch):
    model = model_of(generate(Family.GRID, 12, 1))

    def bound(regions):
        climb = ascent.Ascent(lift(model, ()), None, -1, cutoff=10**9)
        return max(each.bound for each in climb.certificates(10**12, lambda: regions, Event()))

    monkeypatch.setattr(ascent, "MOST_ITERATIONS", 200)
    assert bound(node.find_regions(model)) > bound(None)


def test_looking_ahead_overrules_a_forecast_only_where_the_gap_is_wide():
    gains, lines = np.array([[2.0, 2.0], [1.0, 1.0]]), [[(0, 0), (0, 1)], [(1, 0), (1, 1)]]
    yes, tried = np.ones(2, bool), {(0, 0): 5, (0, 1): 5, (1, 0): 9, (1, 1): 9}
    assert branching.best_lines(gains, gains > 0, yes, yes)[0] == lines[0]
    assert branching.look_ahead(lines, gains, 100, tried.get) == lines[1]
    assert branching.look_ahead(lines, gains, 6, {(0, 0): 5}.__getitem__) == lines[0]


def test_a_decomposition_that_fails_prunes_nothing(monkeypatch):
    def fail(_):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(splitting.Splitting, "step", fail)
    assert_reference_solves(generate(Family.UNIFORM, 5, 1))


def test_short_of_memory_it_goes_depth_first(monkeypatch):
    monkeypatch.setattr(queue, "MOST_BYTES_OF_STARTS", 0)
    assert_reference_solves(PROBLEM)


def test_out_of_memory_it_stops_with_a_true_bound(monkeypatch):
    whole = solve_reference(PROBLEM, RunControl())

    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(splitting.Iterate, "given", exhausted)
    monkeypatch.setattr(
        "neac_qap.host.reference.gilmore_lawler.search.GilmoreLawlerSearch.run_round", exhausted
    )
    control = RunControl()
    part = solve_reference(PROBLEM, control, 2)
    assert not part.proved
    assert part.proven_bound <= whole.incumbent_cost
    assert "out of memory" in control.warnings[-1]


@pytest.mark.long
def test_runs_repeat():
    assert solve_reference(PROBLEM, RunControl(), 3) == solve_reference(PROBLEM, RunControl(), 3)


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def two_blas_threads():
    """Set the limit on a thread that then ends, so that no thread is left in charge of it."""
    with ThreadPoolExecutor(1) as pool:
        limits = pool.submit(threadpool_limits, 2, "blas").result()
    yield
    with ThreadPoolExecutor(1) as pool:
        pool.submit(limits.restore_original_limits).result()


@pytest.fixture
def seen_by_jobs(monkeypatch):
    seen, raise_bound = set(), node.NodeJob._raise_bound

    def noting(*arguments):
        seen.update(blas_threads())
        return raise_bound(*arguments)

    monkeypatch.setattr(node.NodeJob, "_raise_bound", noting)
    return seen


def test_the_callers_blas_threads_are_put_back(seen_by_jobs):
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        solve_reference(PROBLEM, RunControl())
        assert (seen_by_jobs, blas_threads()) == ({1}, before)


def test_they_are_put_back_when_the_first_of_two_solves_ends_first(two_blas_threads):
    first_in, second_in, first_out = Event(), Event(), Event()

    def first():
        with one_blas_thread():
            first_in.set()
            second_in.wait()
        first_out.set()

    def second():
        first_in.wait()
        with one_blas_thread():
            second_in.set()
            first_out.wait()
            return blas_threads()

    before = blas_threads()
    with ThreadPoolExecutor(2) as pool:
        _, during = pool.submit(first), pool.submit(second).result()
        assert (during, blas_threads()) == ({1}, before)


@pytest.mark.long
def test_the_limit_reaches_the_jobs_if_each_thread_has_its_own(seen_by_jobs, monkeypatch):
    """This is how OpenBLAS behaves when it is built with OpenMP."""
    own = local()
    monkeypatch.setattr(OpenBLASController, "get_num_threads", lambda _: getattr(own, "limit", 4))
    monkeypatch.setattr(
        OpenBLASController, "set_num_threads", lambda _, k: setattr(own, "limit", k)
    )
    before = blas_threads()
    solve_reference(PROBLEM, RunControl(), 2)
    assert (seen_by_jobs, blas_threads()) == ({1}, before)


def test_the_work_chooses_the_bound(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(policy, "_LEAST_TRIAL", 4)
    easy, hard = (generate(Family.GRID, n, 1) for n in (12, 20))
    # Gilmore and Lawler's bound is far from the best cost on a grid, and the strong one is near.
    closeness = []
    for problem in easy, hard:
        control = RunControl()
        control.report = lambda _, found, stop=control.cancelled: (
            (found.root_bound or 0) > 0.93 * found.incumbent_cost and stop.set()
        )
        found = solve_reference(problem, control, 2)
        closeness.append(found.root_bound / found.incumbent_cost)
    assert closeness[0] < 0.93 < closeness[1]


def test_an_easy_problem_does_not_wait_for_the_sdp_bound_to_be_imported():
    code = (
        "import sys, neac_qap; neac_qap.solve(neac_qap.load('paper'), method='reference');"
        " sys.exit('neac_qap.host.reference.sdp' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
