"""Auditing the bounds in a run's NODE and BRANCH records, by pricing every assignment.

A node's bound is false if an assignment below the node costs less than both that bound and the best
cost so far. A bound is passed over where the run does not show which node it is of.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.host.assignments import every_assignment, every_cost
from neac_qap.host.control import RunControl
from neac_qap.methods.io.records import INFINITY, Visit
from neac_qap.methods.io.trace import Trace
from neac_qap.problem.pairs import sorted_pairs
from neac_qap.solving.machine_run import MachineRun, RunError
from neac_qap.solving.walk import Decisions, UnknownTreeError, stays_of

LARGEST_AUDITED_N = 6
_MOST_STEPS = 200_000  # No tree of that size has so many nodes, but a program may repeat them.

Below = NDArray[np.intp]  # These are the rows of `every_assignment` that lie below a node.


class _Claim(NamedTuple):
    """One bound that a step gives."""

    step: int  # This many steps came before it.
    node: str
    bound: int
    below: Below


def audit(run: MachineRun, last: int) -> RunError | None:
    """Return the error for the first false bound in the first `last` orders of a small problem."""
    if run.problem.n > LARGEST_AUDITED_N or not run.log.steps:
        return None
    if last < run.machine.orders or len(run.log.trace or ()) < min(run.log.steps, _MOST_STEPS):
        run = run.afresh()
        run.log.trace = Trace(_MOST_STEPS)
        run.advance(RunControl(cancelled=run.machine.job.cancelled), last)
    costs, solutions, best = every_cost(run.problem), run.log.solutions[::-1], INFINITY
    claims = _of_nodes(run) if run.log.step_kind is Visit else _of_branches(run)
    for claim in claims:
        while solutions and solutions[-1][0] <= claim.step:
            best = solutions.pop()[1]
        if len(claim.below) and costs[claim.below].min() < min(claim.bound, best):
            return _refutation(run, claim, claim.below[costs[claim.below].argmin()])
    return None


def _refutation(run: MachineRun, claim: _Claim, cheapest: int) -> RunError:
    """Return the error for a bound, given the row of `every_assignment` that shows it false."""
    step, node, bound, _ = claim
    assignment, amount = every_assignment(run.problem.n)[cheapest], run.problem.amount
    before = run.afresh().just_before(lambda again: again.log.steps > step, run.machine.orders)
    return before.blame(
        f"the machine gave {node} a bound of {'∞' if bound == INFINITY else amount(bound)},"
        f" but the assignment {' '.join(map(str, assignment + 1))} lies below it,"
        f" and costs only {amount(run.problem.cost(assignment.tolist()))}"
    )


def _of_nodes(run: MachineRun) -> Iterator[_Claim]:
    """Yield the bounds of NODE records. Unless those come depth first, only the top two levels."""
    at, records = every_assignment(run.problem.n), list(run.log.trace or ())
    deepest = run.problem.n if is_depth_first(records) else 1
    above = [np.arange(len(at))]
    for step, (depth, facility, location, bound) in enumerate(records):
        if depth == 0:
            yield _Claim(step, "the root", bound, above[0])
        elif depth <= deepest:
            parent = above[depth - 1]
            above[depth:] = [parent[at[parent, facility - 1] == location - 1]]
            node = f"the node at depth {depth} that puts facility {facility} at location {location}"
            yield _Claim(step, node, bound, above[depth])


def is_depth_first(records: list[list[int]]) -> bool:
    """Return whether each node can be the child of the latest one at the depth before."""
    facilities, locations = list[int](), list[int]()
    for depth, facility, location, _ in records:
        del facilities[max(0, depth - 1) :], locations[max(0, depth - 1) :]
        if depth > len(facilities) + 1 or facility in facilities or location in locations:
            return False
        if depth:
            facilities.append(facility)
            locations.append(location)
    return True


def _of_branches(run: MachineRun) -> list[_Claim]:
    """Return the bounds of both children of each BRANCH record, if the stack shows its node."""
    at, (rows, columns) = every_assignment(run.problem.n), sorted_pairs(run.problem)
    below: dict[Decisions, Below] = {(): np.arange(len(at))}
    claims: list[_Claim] = []
    with suppress(UnknownTreeError):
        for stay in stays_of(run):
            if stay.branching and len(claims) < 2 * _MOST_STEPS:
                row, column, _, *bounds = stay.branching
                here, step = below[stay.path], len(claims) // 2
                placed = np.sort(at[here][:, list(columns[column - 1][1:])], axis=1)
                uses = (placed == rows[row - 1][1:]).all(axis=1)
                for includes, bound in zip((False, True), bounds, strict=True):
                    child = below[*stay.path, includes] = here[uses == includes]
                    node = f"the child that {'in' if includes else 'ex'}cludes B{row} → A{column}"
                    claims.append(_Claim(step, node, bound, child))
            elif stay.branching:
                break
        return claims
    return []
