"""A piece of the search that stands alone, so that another computer can do it."""

import threading
from typing import NamedTuple

from neac_qap.host.control import RunControl
from neac_qap.host.reference.gilmore_lawler.search import (
    GilmoreLawlerSearch,
    SearchContext,
    make_context,
)
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.sdp.blas_threads import one_blas_thread
from neac_qap.host.reference.sdp.node import NodeJob, QueuedNode
from neac_qap.host.reference.symmetry import Symmetries
from neac_qap.problem import Problem


class SearchTask(NamedTuple):
    """Some open nodes, with all that a worker needs to search them."""

    problem: Problem
    model: Model
    symmetries: Symmetries
    uses_sdp: bool
    nodes: list[QueuedNode]
    cutoff: int  # from the incumbent's cost
    allowance: int  # in work units; a node that has been given the SDP bound is finished regardless


class TaskReport(NamedTuple):
    """What a task found and what it spent.

    Between them, `left` and the task's nodes from index `begun` on hold all that is still open.
    """

    assignments: list[list[int]]
    left: list[QueuedNode]
    begun: int
    nodes: int
    work_units: int
    root_bound: int = -1


def work_on(task: SearchTask, stop: threading.Event) -> TaskReport:
    """Search the task's nodes on one thread, and return a report that is true even if stopped."""
    context = make_context(
        task.problem, task.model, task.cutoff, RunControl(cancelled=stop), task.symmetries
    )
    if not task.uses_sdp:
        return _with_gilmore_lawler(context, task, stop)
    with one_blas_thread():
        return _with_sdp(context, task, stop)


def _with_gilmore_lawler(
    context: SearchContext, task: SearchTask, stop: threading.Event
) -> TaskReport:
    search = GilmoreLawlerSearch(context, [node for node, _ in reversed(task.nodes)])
    assignments = search.run_until(
        lambda: search.work_units >= task.allowance or stop.is_set(), task.cutoff, task.allowance
    )
    left: list[QueuedNode] = [(node, None) for node in search.open_nodes()]
    return TaskReport(assignments, left, len(task.nodes), search.nodes, search.work_units)


def _with_sdp(context: SearchContext, task: SearchTask, stop: threading.Event) -> TaskReport:
    """Search with the SDP bound, depth first so that few parents' matrices must be sent back."""
    assignments: list[list[int]] = []
    left: list[QueuedNode] = []
    begun, nodes, work_units, root_bound, cutoff = 0, 0, 0, -1, task.cutoff
    while (left or begun < len(task.nodes)) and work_units < task.allowance and not stop.is_set():
        if not left:
            left.append(task.nodes[begun])
            begun += 1
        node, start = left.pop()
        if node.bound >= cutoff:
            continue
        job = NodeJob(context, node, start, cutoff)
        job.run(stop)
        left += [(job.node, None)] if stop.is_set() else job.children
        assignments += job.assignments
        nodes, work_units = nodes + job.nodes, work_units + job.work_units
        cutoff = context.cutoff_after(job.assignments, cutoff)
        if not node.path:
            root_bound = job.node.bound
    return TaskReport(assignments, left, begun, nodes, work_units, root_bound)
