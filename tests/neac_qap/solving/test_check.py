"""The check, beside the machine and after it."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from neac_qap.host.control import Phase, SearchProgress
from neac_qap.messages.errors import CheckError
from neac_qap.problem.generated import generate_named, paper_example
from neac_qap.solving import background_check, host_answers, machine_run
from neac_qap.solving.host_answers import HostAnswer, HostAnswers
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from neac_qap.studies.compare import compare
from tests.methods import GILMORE_LAWLER, PAIR_METHODS, STREAMING
from tests.observers import Calling
from tests.processes import wait_until

PROBLEM = generate_named("uniform:6:1")


@pytest.fixture(autouse=True)
def every_run_is_long(monkeypatch):
    monkeypatch.setattr(background_check, "HEAD_START_AFTER_SECONDS", 0)
    monkeypatch.setattr(machine_run, "_SLICE", 20_000)


@pytest.fixture
def reference(monkeypatch):
    """Notes each call of the reference solver, and lets a test put its own in its place."""
    real = host_answers.solve_reference

    class Reference:
        calls = []  # noqa: RUF012
        solve = staticmethod(real)

    def noted(problem, control, threads, trials):
        Reference.calls.append((threading.current_thread() is threading.main_thread(), threads))
        return Reference.solve(problem, control, threads)

    monkeypatch.setattr(host_answers, "solve_reference", noted)
    Reference.real = staticmethod(real)
    return Reference


def never_ending(problem, control, threads):
    progress = SearchProgress(0)
    wait_until(lambda: control.should_stop(progress))
    return progress


def test_it_starts_while_the_machine_runs_and_changes_nothing(reference):
    alone = run_problem(PROBLEM, Options(threads=1)).result
    heard = []

    def observer(stage, progress):
        heard.append(stage.phase)
        if len(heard) == 2:  # holds the machine up, in mid-run
            wait_until(lambda: len(reference.calls) == 2)

    beside = run_problem(PROBLEM, Options(threads=4), Calling(observer)).result
    assert reference.calls == [(True, 1), (False, 1)]
    assert beside.checked and replace(beside, seconds=0) == replace(alone, seconds=0)
    assert heard == sorted(heard, key=list(Phase).index)


def test_no_check_starts_none(reference):
    assert run_problem(PROBLEM, Options(threads=2, check=False)).result.fits
    assert not reference.calls


def test_it_still_finds_a_wrong_optimum(reference):
    reference.solve = lambda *given: replace(reference.real(*given), incumbent_cost=10**9)
    with pytest.raises(CheckError, match="the reference's is 1000000000"):
        run_problem(PROBLEM, Options(threads=2))


def test_a_run_that_stops_takes_its_check_with_it(reference):
    reference.solve, threads = never_ending, set(threading.enumerate())
    result = run_problem(PROBLEM, Options(threads=2, max_orders=50_000)).result
    assert (result.status, result.checked, len(reference.calls)) == ("stopped", None, 1)
    assert set(threading.enumerate()) <= threads


def test_ctrl_c_stops_the_wait(reference):
    reference.solve, cancelled = never_ending, threading.Event()

    def observer(stage, progress):
        if stage.phase is Phase.CHECKING_OPTIMUM:
            cancelled.set()

    outcome = run_problem(PROBLEM, Options(threads=2), Calling(observer), cancelled)
    assert outcome.interrupted and outcome.result.fits and outcome.result.checked is None


def test_its_time_limit_runs_from_the_machines_halt(reference):
    limits = []

    def noting_limits(problem, control, threads):
        control.exclude_time(-1000)  # as if it had run beside the machine for long
        wait_until(lambda: control.should_stop(SearchProgress(0)) or control.time_limit)
        limits.append(control.time_limit - control.seconds)
        return reference.real(problem, control, threads)

    reference.solve = noting_limits
    assert run_problem(PROBLEM, Options(threads=2, time_limit=500)).result.checked
    assert 0 < limits[0] <= 500


def test_a_comparison_asks_the_host_once_for_each_search(reference):
    outcomes = compare(PROBLEM, Options(threads=1), [*PAIR_METHODS, GILMORE_LAWLER])
    assert [each.result.checked for each in outcomes.values()] == [True] * 5
    assert len(reference.calls) == 2


def test_no_run_waits_for_anothers_answer():
    problem, answers, both_at_work = paper_example(), HostAnswers(), threading.Barrier(2)
    answer = HostAnswer(SearchProgress(0, proved=True), None)

    def work_out():
        both_at_work.wait(60)
        return answer

    with ThreadPoolExecutor(2) as pool:
        asked = [pool.submit(answers.get, problem, STREAMING, work_out) for _ in range(2)]
    assert [each.result() for each in asked] == [answer, answer]
