"""Checking a run that has ended against the host's solvers."""

from collections.abc import Callable
from typing import NamedTuple

from neac_qap.host.control import RunControl
from neac_qap.host.reference import solve_reference
from neac_qap.solving.host_answers import HostAnswer
from neac_qap.solving.machine_run import MachineRun

_SECONDS_FOR_A_BOUND = 2.0


class Confirmation(NamedTuple):
    """What a check that ran to its end adds to the result."""

    cells_visited: int | None  # This is None if the search has no twin to count them.


# This returns the host's answer, or None if the user has asked for no check.
SolveAgain = Callable[[], HostAnswer | None]


def check(run: MachineRun, solve_again: SolveAgain) -> Confirmation | None:
    """Hold a run that has ended to the host's optimum and tree, and raise CheckError if it differs.

    Return None if there was no optimum to check, or if the host did not finish.
    """
    claimed = run.log.progress
    answer = solve_again() if claimed.proved else None
    if answer is None or not answer.optimum.proved:
        return None
    optimum, tree = answer.optimum.upper_bound, answer.tree
    if optimum != claimed.incumbent_cost:
        raise run.wrong(
            f"the machine's optimum is {claimed.incumbent_cost}, but the reference's is {optimum}"
        )
    if claimed.root_bound is not None and claimed.root_bound > optimum:
        raise run.wrong(f"the root bound of {claimed.root_bound} is above the optimum, {optimum}")
    if tree is None:
        return Confirmation(cells_visited=None)
    if not tree.progress.proved:
        return None
    if (tree.checksum, tree.progress.nodes) != (run.log.checksum, claimed.nodes):
        raise run.wrong(
            f"the machine's tree of {claimed.nodes:,} nodes is not"
            f" the twin's of {tree.progress.nodes:,}"
        )
    return Confirmation(tree.cells_visited)


def check_bound(run: MachineRun, control: RunControl) -> bool:
    """Hold the lower bound of a run that stopped to a short search on the host.

    Return whether the host confirms it, and raise CheckError if the host refutes it.
    """
    claimed = run.log.progress.proven_bound
    brief = RunControl(time_limit=_SECONDS_FOR_A_BOUND)
    brief.make_part_of(control)
    found = solve_reference(run.problem, brief, trials=False)
    if found.incumbent_cost is not None and found.incumbent_cost < claimed:
        raise run.false_bound(found.incumbent_cost)
    return found.proven_bound >= claimed
