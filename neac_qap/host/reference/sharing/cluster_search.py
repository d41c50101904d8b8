"""The search shared out over a Dask cluster, with either bound.

A task's nodes count as open here until its report is in, so whatever is lost, the bound is true.
A lost worker's task is run again. Reports are taken as they come, so runs do not repeat.
"""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager

from neac_qap.host.cluster import Cluster, Submit
from neac_qap.host.reference.gilmore_lawler.search import SearchContext
from neac_qap.host.reference.gilmore_lawler.tree_size import TreeSizeEstimator
from neac_qap.host.reference.open_nodes import OpenNode
from neac_qap.host.reference.sdp.queue import NodeQueue
from neac_qap.host.reference.sharing.tasks import SearchTask, TaskReport, work_on

# A task is allowed 1/_PART of the work units that each thread has spent so far, within these two
# limits. One allowance is the longest that the other threads can have to wait at the end.
_PART = 16
LEAST_ALLOWANCE = 10**7  # about a twentieth of a second
MOST_ALLOWANCE = 2 * 10**9  # about ten seconds

_TASKS_A_THREAD = 2  # One runs while the other travels.
# The most nodes in a task, by whether it uses the SDP bound. An SDP node may carry megabytes.
_MOST_NODES = {True: 8, False: 256}
_POLL_SECONDS = 0.05  # how long a round waits for a report
_LAST_REPORTS_SECONDS = 1.0  # how long stopped tasks are given to report


class ClusterSearch(TreeSizeEstimator):
    """A search whose open nodes are kept here, and are searched by a cluster's workers."""

    def __init__(
        self, context: SearchContext, waiting: list[OpenNode], cluster: Cluster, uses_sdp: bool
    ) -> None:
        super().__init__()
        self.nodes, self.root_bound = 0, context.root_bound
        self._context, self._cluster, self._uses_sdp = context, cluster, uses_sdp
        self._queue = NodeQueue()
        self._queue.extend([(node, None) for node in waiting])
        self._running: dict[Future[TaskReport], SearchTask] = {}
        self._submit: Submit | None = None

    @contextmanager
    def working(self) -> Iterator[None]:
        """Let rounds give out tasks within the block, and stop the tasks when it ends.

        The caller should then run one more round, to take in what the stopped tasks had done.
        """
        try:
            with self._cluster.batch() as self._submit:
                yield
        finally:
            self._submit = None
        wait(self._running, _LAST_REPORTS_SECONDS)

    def open_nodes(self) -> list[OpenNode]:
        return self._given_out() + self._queue.nodes()

    def least_open_bound(self) -> int | None:
        """Return the least bound of any open node, or None when the search is over."""
        given_out = [node.bound for node in self._given_out()]
        return min(given_out + self._queue.least_bounds(), default=None)

    def open_share(self) -> int:
        return sum(node.share for node in self.open_nodes())

    def run_round(self, cutoff: int) -> list[list[int]]:
        """Give out tasks, take in any that end soon, and return the assignments that they found."""
        if self._submit:
            self._give_out(self._submit, cutoff)
        assignments = []
        for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
            if self._submit or not (future.cancelled() or future.exception()):
                report = future.result()
                self._queue.extend(report.left + self._running[future].nodes[report.begun :])
                del self._running[future]
                self.nodes += report.nodes
                self.root_bound = max(self.root_bound, report.root_bound)
                self.spend(report.work_units)
                assignments += report.assignments
        return assignments

    def _given_out(self) -> list[OpenNode]:
        return [node for task in self._running.values() for node, _ in task.nodes]

    def _give_out(self, submit: Submit, cutoff: int) -> None:
        """Submit tasks until every thread has its share of them, or no node is waiting."""
        context, queue, threads = self._context, self._queue, self._cluster.threads()
        places = _TASKS_A_THREAD * threads
        while queue and len(self._running) < places:
            # While nodes are scarce, a short task soon brings back more.
            earned = self.work_units // (_PART * threads) if len(queue) >= threads else 0
            allowance = min(max(earned, LEAST_ALLOWANCE), MOST_ALLOWANCE)
            count = min(-(-len(queue) // places), _MOST_NODES[self._uses_sdp])
            taken = [queue.pop() for _ in range(count)]
            if nodes := [(node, start) for node, start in taken if node.bound < cutoff]:
                shared = context.problem, context.model, context.symmetries, self._uses_sdp
                task = SearchTask(*shared, nodes, cutoff, allowance)
                try:
                    self._running[submit(work_on, task)] = task
                except BaseException:
                    queue.extend(nodes)
                    raise
