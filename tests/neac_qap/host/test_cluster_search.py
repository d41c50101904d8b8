import gzip
import json
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import cloudpickle
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings

import neac_qap
from neac_qap.host import cluster as cluster_module
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference import ReferenceCheckpoint, ReferenceRun, policy
from neac_qap.host.reference.sharing import cluster_search
from neac_qap.problem.generated import generate_named
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import REFERENCE
from tests.observers import Calling
from tests.oracles import enumerated_optimum, general_problems, symmetrical_problems
from tests.processes import finish, start, wait_until

few = settings(max_examples=settings().max_examples // 5)
PROBLEM, ENDLESS = generate_named("grid:8"), generate_named("uniform:45:1")


class Threads:
    """A cluster without Dask's delays, for the many random cases. Tasks still travel as bytes."""

    def threads(self):
        return 2

    @contextmanager
    def batch(self):
        stop = Event()

        def call(packed):
            function, arguments = cloudpickle.loads(packed)
            return cloudpickle.loads(cloudpickle.dumps(function(*arguments, stop)))

        with ThreadPoolExecutor(2) as pool:
            yield lambda function, *rest: pool.submit(call, cloudpickle.dumps((function, rest)))
            stop.set()


@pytest.fixture
def short_tasks(monkeypatch, no_start):
    monkeypatch.setattr(cluster_search, "LEAST_ALLOWANCE", 1)
    monkeypatch.setattr(cluster_search, "MOST_ALLOWANCE", 200)


@pytest.fixture(params=["gilmore-lawler", "sdp"])
def either_bound(request):
    if request.param == "sdp":
        request.getfixturevalue("sdp_everywhere")
        request.getfixturevalue("cuts_everywhere")
        request.getfixturevalue("weak_bound")


@pytest.fixture
def dask():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", processes=False, protocol="tcp://", **options) as cluster:
        yield cluster


def on(dask, problem, observer=lambda *_: None, **options):
    options = Options(REFERENCE, scheduler=dask.scheduler_address, **options)
    return run_problem(problem, options, Calling(observer))


def once_begun(action):
    done = []

    def observer(_, progress):
        if progress.nodes > 5 and not done:
            done.append(action())

    return observer


def is_idle(dask):
    return not any(worker.active_threads for worker in dask.workers.values())


@pytest.mark.long
@few
@given(general_problems(range(1, 7)) | symmetrical_problems([4, 5, 6]))
def test_tasks_cut_very_short_and_stopped_often(short_tasks, either_bound, problem):
    optimum, checkpoint = (
        enumerated_optimum(problem),
        ReferenceCheckpoint(SearchProgress(problem.simple_bound())),
    )
    while not checkpoint.progress.proved:
        control = RunControl(max_nodes=checkpoint.progress.nodes + 12)
        run = ReferenceRun(problem, control, 1, checkpoint, Threads())
        run.advance()
        checkpoint = run.checkpoint()
        assert checkpoint.progress.proven_bound <= optimum
    assert checkpoint.progress.incumbent_cost == optimum


@pytest.mark.libraries
def test_the_tree_is_searched_on_the_workers(no_start, either_bound, dask):
    flow, distance = (generate_named("grid:6").flow, generate_named("grid:6").distance)
    result = neac_qap.solve(flow, distance, "reference", scheduler=dask.scheduler_address)
    assert (result.status, result.cost) == ("optimal", enumerated_optimum(generate_named("grid:6")))
    assert sum(worker.state.executed_count for worker in dask.workers.values()) > 0


@pytest.mark.long
def test_the_sdp_bound_takes_over_on_a_cluster_too(short_tasks, dask, monkeypatch, tmp_path):
    monkeypatch.setattr(policy, "tree_wants_sdp_bound", lambda search, _: search.nodes > 3)
    result = on(dask, PROBLEM, save=tmp_path / "run").result
    assert (result.status, result.cost) == ("optimal", enumerated_optimum(PROBLEM))
    assert json.loads(gzip.decompress((tmp_path / "run").read_bytes()))["strong"]
    assert result.root_bound > 0.97 * result.cost


@pytest.mark.long
@pytest.mark.parametrize("there", [False, True], ids=["here", "there"])
def test_a_stopped_run_resumes_with_or_without_a_cluster(short_tasks, dask, tmp_path, there):
    path = tmp_path / "run"
    stopped = on(dask, PROBLEM, save=path, max_nodes=5).result
    assert stopped.status == "stopped" and stopped.lower_bound <= enumerated_optimum(PROBLEM)
    options = Options(resume=path, scheduler=dask.scheduler_address if there else None)
    result = run_problem(PROBLEM, options).result
    assert (result.status, result.cost) == ("optimal", enumerated_optimum(PROBLEM))


@pytest.mark.long
def test_a_lost_worker_costs_only_its_task(short_tasks, dask):
    def lose():
        dask.sync(dask.workers[0].close, executor_wait=False)

    outcome = on(dask, PROBLEM, once_begun(lose))
    assert dask.workers[0].status.name == "closed"
    assert (outcome.result.status, outcome.result.cost) == ("optimal", enumerated_optimum(PROBLEM))


@pytest.mark.long
def test_a_limit_leaves_no_work_running(dask, monkeypatch):
    monkeypatch.setattr(cluster_search, "LEAST_ALLOWANCE", 10**18)
    monkeypatch.setattr(cluster_search, "MOST_ALLOWANCE", 10**18)
    cancelled, options = Event(), Options(REFERENCE, scheduler=dask.scheduler_address)
    outcome = run_problem(
        ENDLESS, options, Calling(lambda *_: is_idle(dask) or cancelled.set()), cancelled
    )
    assert outcome.interrupted and outcome.result.lower_bound < outcome.result.cost
    wait_until(lambda: is_idle(dask))


@pytest.mark.long
def test_a_lost_scheduler_gives_the_best_so_far(short_tasks, dask, tmp_path):
    path = tmp_path / "run"
    outcome = on(dask, PROBLEM, once_begun(lambda: dask.sync(dask.scheduler.close)), save=path)
    assert (outcome.result.status, outcome.gave_up) == ("stopped", True)
    assert "lost the Dask cluster" in outcome.warnings[0]
    assert outcome.result.lower_bound <= enumerated_optimum(PROBLEM) <= outcome.result.cost
    wait_until(lambda: is_idle(dask))
    assert run_problem(PROBLEM, Options(resume=path)).result.cost == enumerated_optimum(PROBLEM)


def test_a_worker_of_another_release_is_refused_by_name(dask, cli, monkeypatch):
    ours = cluster_module.release()
    answers = iter([ours, "0.0.9+abc"])
    monkeypatch.setattr(cluster_module, "release", lambda: next(answers))
    ran = cli("solve", "grid:8", "--method", "reference", "--scheduler", dask.scheduler_address)
    assert ran.code == 2 and f"has neac-qap 0.0.9+abc, and this is {ours}" in ran.err
    assert sum(worker.address in ran.err for worker in dask.workers.values()) == 1


@pytest.mark.long
def test_one_that_joins_later_stops_the_run_and_loses_nothing(short_tasks, dask, monkeypatch):
    def upgrade():
        monkeypatch.setattr(cluster_module, "release", lambda: "0.0.9+abc")

    outcome = on(dask, PROBLEM, once_begun(upgrade))
    assert outcome.result.status == "stopped" and "has neac-qap 0.0.9+abc" in outcome.warnings[0]
    assert outcome.result.lower_bound <= enumerated_optimum(PROBLEM) <= outcome.result.cost


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--scheduler", "tcp://127.0.0.1:1"], "needs --method reference"),
        (["--scheduler", "", "--method", "reference"], "must be an address"),
        (["--scheduler", "pigeon://loft", "--method", "reference"], "cannot reach"),
    ],
)
def test_what_is_refused(cli, options, cause):
    ran = cli("solve", "paper", *options)
    assert ran.code == 2 and cause in ran.err


@pytest.mark.long
def test_ctrl_c_with_workers_in_processes_of_their_own(tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as dask, Client(dask) as client:

        def is_busy():
            return any(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

        where = "--scheduler", dask.scheduler_address, "--save", tmp_path / "run"
        process = start("solve", "uniform:45:1", "--method", "reference", "--json", *where)
        wait_until(is_busy)
        process.send_signal(signal.SIGINT)
        code, out, _ = finish(process)
        assert code == 130 and json.loads(out)["assignment"] and (tmp_path / "run").exists()
        wait_until(lambda: not is_busy())
