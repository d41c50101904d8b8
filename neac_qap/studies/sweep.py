"""Run a sweep's tasks, on this computer's cores or on a Dask cluster."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from emulator.runtime.break_even import followed_by
from emulator.runtime.compiler_thread import holding_a_core
from neac_qap.problem.errors import ClusterError, InputError, check_count
from neac_qap.solving.check import HostAnswers
from neac_qap.solving.options import MAX_THREADS, available_cores
from neac_qap.studies.folder import SweepFolder
from neac_qap.studies.plan import (
    EstimateRow,
    Job,
    Plan,
    Row,
    SubmitJob,
    Task,
    estimate_task,
    run_task,
)
from neac_qap.studies.tables import GrowingTable

_SPARE_THREADS = 8


class Sweep(NamedTuple):
    plan: Plan
    rows: list[Row]
    estimates: list[EstimateRow]


def run_sweep(
    plan: Plan,
    path: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_row: Callable[[Row | EstimateRow, int, int], None] = lambda row, done, total: None,
    estimate: bool = False,
) -> Sweep:
    """Run what the folder still lacks, and return the whole tables."""
    check_count("--jobs", jobs, MAX_THREADS)
    if estimate and not plan.estimate_tasks():
        raise InputError(f"{' and '.join(plan.methods)} has no estimate")
    workers = _threads(plan, jobs) if scheduler is None else _cluster(plan, scheduler)
    with workers as submit:
        folder = SweepFolder(path, plan, estimate)

        def fill(table: GrowingTable[Any], job: Job, tasks: list[Task]) -> None:
            total = len(table) + len(tasks)
            try:
                for future in as_completed([submit(job, task) for task in tasks]):
                    if row := future.result():
                        table.add(row)
                        on_row(row, len(table), total)
            finally:
                table.put_in_order()

        shared = HostAnswers() if scheduler is None else None  # A cluster's workers share nothing.
        fill(folder.runs, partial(run_task, host_answers=shared), folder.remaining)
        if folder.estimates is None:
            return Sweep(plan, folder.runs.rows, [])
        fill(folder.estimates, estimate_task, folder.remaining_estimates)
        return Sweep(plan, folder.runs.rows, folder.estimates.rows)


@contextmanager
def _threads(plan: Plan, jobs: int | None) -> Iterator[SubmitJob]:
    # Compiled code releases the interpreter's lock, and threads cannot outlive a killed sweep.
    jobs = jobs or available_cores()
    cores, cancelled = threading.Semaphore(jobs), threading.Event()
    # The spare threads take up further runs while others are waiting for a compiler.
    pool = ThreadPoolExecutor(jobs + _SPARE_THREADS)

    def run(job: Job, task: Task) -> Any:
        later = sum(size > task.n for size in plan.sizes) * plan.seeds * len(plan.methods)
        with holding_a_core(cores), followed_by(later):
            return None if cancelled.is_set() else job(plan, task, cancelled)

    try:
        yield lambda job, task: pool.submit(run, job, task)
    finally:
        cancelled.set()  # a run cut short by this is never collected, so it gives no row
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(plan: Plan, address: str) -> Iterator[SubmitJob]:
    from neac_qap.host.cluster import connect

    try:
        with connect(address) as cluster, cluster.batch() as submit:
            yield lambda job, task: submit(job, plan, task)
    except ClusterError as error:
        raise InputError(
            f"{error}; the finished runs are kept, and the same command resumes the sweep"
        ) from None
