"""Run a sweep's tasks, on this computer's cores or on a Dask cluster."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from neac_qap.host.control import ClusterError
from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.solving.host_answers import HostAnswers
from neac_qap.solving.options import MAX_THREADS, available_cores
from neac_qap.studies.sweep.folder import hold_folder
from neac_qap.studies.sweep.growing_table import GrowingTable
from neac_qap.studies.sweep.plan import (
    EstimateRow,
    Plan,
    Row,
    SubmitWork,
    Task,
    Work,
    estimate_task,
    run_task,
)
from neac_qap.studies.sweep.results import Sweep


def run_sweep(
    plan: Plan,
    path: Path,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_row: Callable[[Row | EstimateRow, int, int], None] = lambda row, done, total: None,
    estimate: bool = False,
    replace_stale: bool = False,
    tell: Callable[[str], None] = lambda note: None,
) -> Sweep:
    """Make the plan's runs that the folder lacks, and return the folder's updated sweep.

    `tell` is given a note for each file of the user's that had to be kept under another name.
    """
    check_count(flag("jobs"), jobs, MAX_THREADS)
    if estimate and not plan.estimate_tasks():
        raise InputError(f"{' and '.join(map(str, plan.methods))} has no estimate")
    workers = _threads(jobs) if scheduler is None else _cluster(scheduler)
    with workers as submit, hold_folder(path, plan, estimate, replace_stale) as held:

        def fill(table: GrowingTable[Any], work: Work, tasks: list[Task], wanted: int) -> None:
            try:
                futures = as_completed([submit(work, held.plan, task) for task in tasks])
                for done, future in enumerate(futures, wanted - len(tasks) + 1):
                    if row := future.result():
                        # A run with a time limit may get less far than its earlier attempt.
                        earlier = table.in_place_of(row)
                        if earlier is None or earlier in held.stale or earlier.reach <= row.reach:
                            table.add(row)
                        on_row(row, done, wanted)
            finally:
                table.put_in_order()

        shared = HostAnswers() if scheduler is None else None  # A cluster's workers share nothing.
        folder, runs = held.folder, _in_running_order(held.runs_to_make())
        try:
            fill(folder.runs, partial(run_task, host_answers=shared), runs, len(held.runs_wanted))
            # Any stale rows that remain are for problems that the edited program does not take.
            folder.runs.remove([row for row in folder.runs.rows if row in held.stale])
        finally:
            folder.write_summary(tell)
        if estimate and folder.estimates is not None:
            wanted = len(held.plan.estimate_tasks())
            fill(folder.estimates, estimate_task, held.estimates_to_make(), wanted)
        return folder.sweep


def _in_running_order(tasks: list[Task]) -> list[Task]:
    """Sort the tasks by size, and then by method.

    Runs of one problem then seldom overlap, so the later runs reuse the host's answer to it.
    """
    return sorted(tasks, key=attrgetter("n", "method.name"))


@contextmanager
def _threads(jobs: int | None) -> Iterator[SubmitWork]:
    # Compiled code releases the interpreter's lock, and threads cannot outlive a killed sweep.
    pool, cancelled = ThreadPoolExecutor(jobs or available_cores()), threading.Event()

    try:
        yield lambda work, plan, task: pool.submit(work, plan, task, cancelled)
    finally:
        cancelled.set()  # A cancelled run is never collected, so it gives no row.
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[SubmitWork]:
    from neac_qap.host.cluster import connect

    try:
        with connect(address) as cluster, cluster.batch() as submit:
            yield submit
    except ClusterError as error:
        raise InputError(
            f"{error}; the finished runs are kept, and the same command resumes the sweep"
        ) from None
