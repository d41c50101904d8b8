"""The one check of a run: its own records, the host's answer, and the bounds of its nodes."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from neac_qap.solving.audit import audit
from neac_qap.solving.host_answers import HostAnswer
from neac_qap.solving.machine_run import MachineRun, RunError

# Given whether the optimum must be proved, this returns what the host finds for the problem.
AskTheHost = Callable[[bool], HostAnswer]


class Trust(Enum):
    """How far a run's optimum can be trusted, or its lower bound if it did not finish."""

    CONFIRMED = auto()  # The host found the same optimum, and the same tree if there is a twin.
    SOUND = auto()  # It comes from code that we know, or the host has reached the same bound.
    CLAIMED = auto()  # Only an unknown program says so.


class Checked(NamedTuple):
    trust: Trust
    cells_visited: int | None = None  # The twin counts these, for a search that has a matrix.


def check(run: MachineRun, ask_the_host: AskTheHost | None) -> Checked:
    """Return how far the run can be trusted, or raise RunError at the first false thing it did.

    Without `ask_the_host`, only an error that the run has shown by itself is raised.
    """
    progress, is_known = run.log.progress, run.method.is_proven
    bound = replace(progress, proved=False).proven_bound
    is_a_claim = not is_known and (progress.proved or bound > run.problem.simple_bound())
    answer = (
        ask_the_host(progress.proved) if ask_the_host and (progress.proved or is_a_claim) else None
    )
    errors = [*filter(None, [run.error]), *(_refutations(run, bound, answer) if answer else ())]
    if ask_the_host and not is_known:
        last = min((error.orders for error in errors), default=run.machine.orders)
        errors += filter(None, [audit(run, last)])
    if errors:
        raise min(errors, key=attrgetter("orders"))
    if answer and progress.proved and answer.is_whole:
        return Checked(Trust.CONFIRMED, answer.tree and answer.tree.cells_visited)
    is_reached = answer and not progress.proved and answer.optimum.proven_bound >= bound
    return Checked(Trust.CLAIMED if is_a_claim and not is_reached else Trust.SOUND)


def _refutations(run: MachineRun, bound: int, answer: HostAnswer) -> Iterator[RunError]:
    """Yield an error for each of the run's claims that the host's answer shows to be false."""
    claimed, cost, tree = run.log.progress, answer.optimum.incumbent_cost, answer.tree
    if cost is not None and cost < bound:
        yield run.false_bound(cost)
    if not (claimed.proved and answer.optimum.proved):
        return
    optimum, claim = map(run.problem.amount, (answer.optimum.upper_bound, claimed.upper_bound))
    if optimum != claim:
        cause = f"the machine's optimum is {claim}, but the reference's is {optimum}"
        yield run.blame(cause, "halted")
    if claimed.root_bound is not None and claimed.root_bound > answer.optimum.upper_bound:
        root = run.problem.amount(claimed.root_bound)
        yield run.blame(f"the root bound of {root} is above the optimum, {optimum}", "halted")
    if (
        tree
        and answer.is_whole
        and (tree.checksum, tree.progress.nodes) != (run.log.checksum, claimed.nodes)
    ):
        cause = f"the machine's tree of {claimed.nodes:,} nodes is not the twin's"
        yield run.blame(f"{cause} of {tree.progress.nodes:,}", "halted")
