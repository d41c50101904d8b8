"""Branch and bound with the SDP bound, a node to a thread.

Results are collected in the order that the jobs were given out, whichever ends first. So a run with
a given number of threads always visits the same nodes.
"""

import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Executor, Future, wait
from contextlib import contextmanager

import numpy as np

from neac_qap.host.control import RunControl
from neac_qap.host.reference.gilmore_lawler.search import SearchContext
from neac_qap.host.reference.open_nodes import OpenNode
from neac_qap.host.reference.sdp.blas_threads import one_blas_thread
from neac_qap.host.reference.sdp.certificate import nested_assignments, scratch
from neac_qap.host.reference.sdp.cuts import SWEEP_EXAMPLE, sweep
from neac_qap.host.reference.sdp.node import NodeJob
from neac_qap.host.reference.sdp.queue import NodeQueue
from neac_qap.host.reference.sdp.splitting import to_the_box

# Jobs are given out ahead, so that one long job does not leave the other threads idle. Most
# nodes are pruned in a small part of the time that the hardest take, so it needs a good many.
_JOBS_A_THREAD = 16
_POLL_SECONDS = 0.05  # how long a round waits for the oldest job


class SdpSearch:
    """A search of the `waiting` nodes, each of which is one job for the pool."""

    def __init__(
        self, context: SearchContext, waiting: list[OpenNode], threads: int, pool: Executor
    ) -> None:
        self.nodes = self.work_units = 0
        self._context, self._threads, self._pool = context, threads, pool
        self._queue, self._stop = NodeQueue(), threading.Event()
        self._queue.extend([(node, None) for node in waiting])
        self._running: deque[tuple[NodeJob, Future[None]]] = deque()
        self._root_bound = context.root_bound

    @contextmanager
    def working(self, control: RunControl) -> Iterator[None]:
        """Compile the kernels, and stop the jobs when the block ends."""
        with control.off_the_clock():
            nested_assignments.prepare(np.zeros((2, 2)), *scratch(1), job=control)
            to_the_box.prepare(*np.zeros((7, 2, 2), np.float32), job=control)
            sweep.prepare(*SWEEP_EXAMPLE, job=control)
        try:
            yield
        finally:
            self._stop.set()
            wait([future for _, future in self._running])

    @property
    def root_bound(self) -> int:
        at_root = [job.node.bound for job, _ in self._running if not job.node.path]
        return max([self._root_bound, *at_root])

    def open_nodes(self) -> list[OpenNode]:
        return [job.node for job, _ in self._running] + self._queue.nodes()

    def least_open_bound(self) -> int | None:
        """Return the least bound of any open node, or None when the search is over."""
        running = [job.node.bound for job, _ in self._running]
        return min(running + self._queue.least_bounds(), default=None)

    def run_round(self, cutoff: int) -> list[list[int]]:
        """Give out jobs, take in the oldest if it ends soon, and return what it found."""
        while self._queue and len(self._running) < _JOBS_A_THREAD * self._threads:
            node, start = self._queue.pop()
            if node.bound < cutoff:
                job = NodeJob(self._context, node, start, cutoff)
                self._running.append((job, self._pool.submit(self._run_job, job)))
        if not self._running or not wait([self._running[0][1]], _POLL_SECONDS).done:
            return []
        job, future = self._running[0]
        future.result()
        self._root_bound = self.root_bound
        self._queue.extend(job.children)
        self._running.popleft()
        self.nodes, self.work_units = self.nodes + job.nodes, self.work_units + job.work_units
        return job.assignments

    def _run_job(self, job: NodeJob) -> None:
        with one_blas_thread():
            job.run(self._stop)
