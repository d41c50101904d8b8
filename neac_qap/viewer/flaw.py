"""Find the step at which a run goes wrong, and the step that shows it to be wrong."""

from collections.abc import Sequence
from typing import NamedTuple

from emulator.text import printable
from neac_qap.solving.machine_run import RunError
from neac_qap.solving.outcome import Outcome
from neac_qap.viewer.recording import Moment, RecordedRun
from neac_qap.viewer.tree import TreeNode


class Flaw(NamedTuple):
    """The step at which a run punched something false, and a sentence that says what."""

    step: int
    text: str
    refuted: int | None = None  # This is the step of a solution that shows the record false.
    refuting_cost: str | None = None


def orders_to_the_flaw(outcome: Outcome) -> int | None:
    """Return how many orders came before the one that the check blames, if it blames any."""
    errors = outcome.failure, outcome.failure and outcome.failure.__cause__
    return next((each.orders for each in errors if isinstance(each, RunError)), None)


def flaw_of(outcome: Outcome, moments: Sequence[Moment], nodes: list[TreeNode]) -> Flaw | None:
    """Return what the check found false, or else the first bound that a later solution refutes."""
    run, last = outcome.machine_run, len(moments) - 1
    if not isinstance(run, RecordedRun):
        return None
    amount, too_high = run.problem.amount, [node for node in nodes if node.refuted is not None]
    if outcome.failure:
        orders, text = orders_to_the_flaw(outcome), printable(str(outcome.failure))
        blamed = (
            k for k, each in enumerate(moments) if orders is not None and each.orders > orders
        )
        step = next(blamed, last)
        too_high = [node for node in too_high if node.born == step]
        if not too_high:
            cost = run.refuting_cost(orders) if step < last else None
            return Flaw(step, text) if cost is None else Flaw(step, text, last, amount(cost))
    elif too_high:
        step, text = too_high[0].born, "a bound here is above the cost of a later solution below it"
    else:
        return None
    later = too_high[0].refuted or last
    return Flaw(step, text, later, amount(moments[later].cost or 0))
