"""A piece of the search that stands alone, so that another computer can do it."""

import threading
from typing import NamedTuple

from neac_qap.host.control import Supervisor
from neac_qap.host.reference.gilmore_lawler.search import Tree, Workers, plant_tree
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.sdp.lapack import one_blas_thread
from neac_qap.host.reference.sdp.node import Job, Waiting
from neac_qap.host.reference.symmetry import Symmetries
from neac_qap.problem import Problem


class Task(NamedTuple):
    problem: Problem
    model: Model
    symmetries: Symmetries
    strong: bool
    nodes: list[Waiting]
    cutoff: int  # from the best cost
    allowance: int  # of effort. A node that has been given the strong bound is finished regardless


class Report(NamedTuple):
    """Between them, `left` and the task's nodes from `begun` on hold all that is still open."""

    assignments: list[list[int]]
    left: list[Waiting]
    begun: int
    nodes: int
    effort: int
    root_bound: int = -1


def work_on(task: Task, stop: threading.Event) -> Report:
    """On one thread. The report is true even if it is stopped."""
    tree = plant_tree(task.problem, task.model, task.cutoff, Supervisor(), task.symmetries)
    if not task.strong:
        return _cheaply(tree, task, stop)
    with one_blas_thread():
        return _strongly(tree, task, stop)


def _cheaply(tree: Tree, task: Task, stop: threading.Event) -> Report:
    workers = Workers(tree, [node for node, _ in reversed(task.nodes)])
    assignments = workers.run_until(
        lambda: workers.effort >= task.allowance or stop.is_set(), task.cutoff, task.allowance
    )
    left: list[Waiting] = [(node, None) for node in workers.open_nodes()]
    return Report(assignments, left, len(task.nodes), workers.nodes, workers.effort)


def _strongly(tree: Tree, task: Task, stop: threading.Event) -> Report:
    """Depth first, which leaves few parents' matrices to be sent back."""
    assignments: list[list[int]] = []
    left: list[Waiting] = []
    begun, nodes, effort, root_bound, cutoff = 0, 0, 0, -1, task.cutoff
    while (left or begun < len(task.nodes)) and effort < task.allowance and not stop.is_set():
        if not left:
            left.append(task.nodes[begun])
            begun += 1
        node, start = left.pop()
        if node.bound >= cutoff:
            continue
        job = Job(tree, node, start, cutoff)
        job.run(stop)
        left += [(job.node, None)] if stop.is_set() else job.children
        assignments += job.assignments
        nodes, effort = nodes + job.nodes, effort + job.effort
        cutoff = tree.cutoff_after(job.assignments, cutoff)
        if not node.path:
            root_bound = job.node.bound
    return Report(assignments, left, begun, nodes, effort, root_bound)
