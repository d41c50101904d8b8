"""Bound the words of a run by letting the machine lay out its data, with no search."""

from typing import NamedTuple

from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options
from neac_qap.studies.compare import larger_store

BRIEF_ORDERS = 60_000_000  # A study that must answer quickly runs at most this many orders.
_AMPLE_STORE = 8192


class WordRange(NamedTuple):
    """Lower and upper bounds on the peak words of a run. Both are certain."""

    needed: int
    at_most: int | None  # This is None if the set-up did not end, or nothing bounds the stack.

    def fits(self, store_words: int) -> bool | None:
        """Return whether the run fits in that many words, or None if that is not certain."""
        if self.needed > store_words:
            return False
        return (self.at_most is not None and self.at_most <= store_words) or None


def set_up(
    problem: Problem, method: MachineMethod, control: RunControl, most_orders: int = BRIEF_ORDERS
) -> MachineRun:
    """Run the machine until it punches its first node, moving to a larger store if necessary.

    A program that is not known to punch nodes is run until its first node or solution.
    """

    def is_searching(found: SearchProgress) -> bool:
        return bool(found.nodes or (found.incumbent and not method.contract.trace))

    capacity: int | None = _AMPLE_STORE
    while capacity:
        run = MachineRun.load(problem, method, Options(method, capacity))
        while not is_searching(run.log.progress) and can_go_on(run, control, most_orders):
            run.advance(control, max(1000, run.machine.orders // 4))
        capacity = larger_store(run.words_needed)
    return run


def words_of(run: MachineRun) -> WordRange:
    """Return bounds on the peak words of any run that has the same data layout as `run`."""
    progress, stack, n = run.log.progress, run.log.stack_start, run.problem.n
    proven = run.method.program_for(run.problem).proven
    # Until its first node or solution, a program may yet move its stack to make room for data.
    settled = progress.nodes or progress.incumbent_cost is not None
    reached = run.words_needed or run.machine.peak
    if not (stack and settled):
        return WordRange(reached, None)
    if not proven:  # Another problem's search may use less of the stack than this one has.
        return WordRange(min(reached, max(stack, len(run.machine.program.words))), None)
    return WordRange(stack + proven.shallowest_stack(n), stack + proven.deepest_stack(n))


def can_go_on(run: MachineRun, control: RunControl, most_orders: int) -> bool:
    over = run.machine.halted or run.words_needed or control.cancelled.is_set()
    return not over and run.machine.orders < most_orders
