"""Estimate the words, nodes and time that a run would take, without finishing the run."""

import threading
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from emulator.machine import MAX_STORE_WORDS, STORE_WORDS
from emulator.runtime.signals import cancel_on_signal
from emulator.timing import MARK_IV, Timing
from neac_qap.host.control import RunControl
from neac_qap.host.estimates import MAX_N, NodeEstimate, estimate_nodes, two_figures
from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods import METHODS
from neac_qap.methods.admission import admit
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.searches.proven import Algorithm
from neac_qap.problem import Problem
from neac_qap.solving.machine_run import MachineRun
from neac_qap.studies.words import BRIEF_ORDERS, can_go_on, set_up, words_of

_MOST_SET_UP_ORDERS = 5_000_000_000


@dataclass(frozen=True)
class Estimate:
    """The words, nodes and time that a run would take.

    `fits` and the words are certain. The other figures are estimates, or None if n is too large.
    """

    method: str
    n: int
    capacity: int
    fits: bool | None  # None if the fit depends on how deep the stack goes
    words_needed: int
    words_at_most: int | None
    nodes: int | None = None
    nodes_low: int | None = None
    nodes_high: int | None = None
    orders: int | None = None
    period_seconds: float | None = None
    seconds: float | None = None
    timing: str = MARK_IV.name


def nodes_of(
    search: Algorithm,
    problem: Problem,
    cancelled: threading.Event | None = None,
    jobs_to_come: int = 0,
) -> NodeEstimate | None:
    """Estimate the search's nodes, or return None if the search has no estimate at this size.

    Raises Cancelled if interrupted.
    """
    if search.sampled is None or problem.n > MAX_N:
        return None
    with cancel_on_signal(cancelled) as cancelled:
        control = RunControl(cancelled=cancelled, jobs_to_come=jobs_to_come)
        return estimate_nodes(partial(search.sampled, problem, control), problem, control)


def estimate(
    problem: Problem, method: Method, store_words: int = STORE_WORDS, timing: Timing = MARK_IV
) -> Estimate:
    """Estimate a run by sampling its tree on the host, and timing its opening on the machine."""
    check_count(flag("store-words"), store_words, MAX_STORE_WORDS)
    if not (isinstance(method, MachineMethod) and method.algorithm.sampled):
        others = ", ".join(m.name for m in METHODS if m.algorithm.sampled)
        raise InputError(f"{method} has no estimate; these have: {others}")
    admit(method, problem)
    tree = nodes_of(method.algorithm, problem)
    with cancel_on_signal() as cancelled:
        control = RunControl(cancelled=cancelled)
        run = set_up(problem, method, control, _MOST_SET_UP_ORDERS if tree else BRIEF_ORDERS)
        found = _extrapolated(run, tree, control, timing) if tree and run.log.progress.nodes else {}
    if cancelled.is_set():
        raise KeyboardInterrupt

    # The stack may already have gone deeper than its proven least depth, so use the peak so far.
    words = words_of(run)._replace(needed=run.words_needed or run.machine.peak)
    fits = words.fits(store_words)
    certain = Estimate(method.name, problem.n, store_words, fits, *words, timing=timing.name)
    if tree:
        certain = replace(certain, nodes=tree.nodes, nodes_low=tree.low, nodes_high=tree.high)
    return replace(certain, **found)


def _extrapolated(
    run: MachineRun, tree: NodeEstimate, control: RunControl, timing: Timing
) -> dict[str, Any]:
    """Time the opening of the search, and return the full run's orders and times, by field name.

    The opening lasts for BRIEF_ORDERS orders, or for half the estimated nodes if that is sooner.
    """
    machine, progress = run.machine, run.log.progress
    first_order, first_node, pace = machine.orders, progress.nodes, run.seconds / machine.orders
    enough = max(tree.nodes // 2, first_node + 1)
    while progress.nodes < enough and can_go_on(run, control, first_order + BRIEF_ORDERS):
        orders, seconds = machine.orders, run.seconds
        run.advance(control, 1000 + (orders - first_order) // 2)
        pace = (run.seconds - seconds) / max(1, machine.orders - orders)
    each_node = (machine.orders - first_order) / max(1, progress.nodes - first_node)
    to_come = 0 if machine.halted else max(0, tree.nodes - progress.nodes) * each_node
    return {
        "orders": two_figures(machine.orders + to_come),
        "period_seconds": float(
            f"{run.period_seconds(timing) * (1 + to_come / machine.orders):.2g}"
        ),
        "seconds": float(f"{run.seconds + to_come * pace:.2g}"),
    }
