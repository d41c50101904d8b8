"""List a search tree, line by line."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise

from neac_qap.methods.io.records import INFINITY, Branching, Visit
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs
from neac_qap.report.wording import columns, placement_text, spelt_for
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.walk import UnknownTreeError, stays_of

_ONWARD = "excluded", "included", "included, a leaf", "neither: goes back", "(the run ends here)"
_EXCLUDED, _INCLUDED, _LEAF, _NEITHER, _ENDS = range(len(_ONWARD))


def trace_lines(problem: Problem, run: MachineRun) -> Iterator[str]:
    found_after = defaultdict(list)
    for steps, cost in run.log.solutions:
        found_after[steps].append(cost)
    listings = {Branching: _branchings, Visit: _visits, None: _solutions}
    return listings[run.log.step_kind](problem, run, found_after)


def _solutions(
    problem: Problem, run: MachineRun, found_after: dict[int, list[int]]
) -> Iterator[str]:
    yield f"{run.method} punches no BRANCH or NODE records, so its trace has only solutions."
    yield from (f"solution, cost {problem.amount(cost)}" for cost in found_after[0])


def _branchings(
    problem: Problem, run: MachineRun, found_after: dict[int, list[int]]
) -> Iterator[str]:
    """Yield the pair search's steps in the note's notation, to be read beside its § 2 to § 6.

    `found_after` has the costs of the solutions, by the number of steps that came before them.
    """
    pairs = sorted_pairs(problem)
    if problem.places:
        yield f"B and A are scaled to whole numbers: B·A is 10^{problem.places} times a cost."
    yield columns(
        ["row", "locations", "B", "column", "facilities", "A"],
        (
            [
                *(f"B{k}", f"{b.first + 1},{b.second + 1}", str(b.value)),
                *(f"A{k}", f"{a.first + 1},{a.second + 1}", str(a.value)),
            ]
            for k, (b, a) in enumerate(zip(*pairs, strict=True), 1)
        ),
    )
    if run.log.progress.root_bound is not None:
        yield f"\nroot bound {problem.amount(run.log.progress.root_bound)}"

    def shown(bound: int) -> str:
        return "∞" if bound == INFINITY else problem.amount(bound)

    def layout(*fields: object) -> str:
        """Return a row of the table. Signs are spelt out before padding, to keep it straight."""
        texts = (spelt_for(sys.stdout, str(field)) for field in fields)
        return "{:>9}  {:<13}{:>10}{:>12}{:>12}  {}".format(*texts).rstrip()

    try:
        takes_lesser = run.method.algorithm.takes_the_lesser_child
        onward = (_to_the_lesser_child if takes_lesser else _as_the_stack_shows)(run)
    except UnknownTreeError as cause:
        onward = bytearray()
        yield f"\nWhich child {run.method} goes on with is not known, because {cause}."
    yield "\n" + layout(
        "branching", "cell", "θ", "excluded", "included", "goes on with" if onward else ""
    )
    for cost in found_after.pop(0, []):
        yield f"{'':11}starting solution, cost {shown(cost)}"
    for step, (row, column, *bounds) in enumerate(run.log.trace or [], 1):
        way = _ONWARD[onward[step - 1]] if onward else ""
        yield layout(step, f"B{row} → A{column}", *(f" {shown(x)}" for x in bounds), way)
        for cost in found_after.pop(step, []):
            yield f"{'':11}solution, cost {shown(cost)}"


def _to_the_lesser_child(run: MachineRun) -> bytearray:
    """Return the way on from each step of the trace, for a search that is known to go by bounds."""
    onward, best = bytearray(), INFINITY
    found = [(steps, cost) for steps, cost in run.log.solutions]
    first_after, last_after = dict(reversed(found)), dict(found)
    for step, (*_, excluded, included) in enumerate(run.log.trace or [], 1):
        if min(excluded, included) >= best:
            onward.append(_NEITHER)
        elif excluded < included:
            onward.append(_EXCLUDED)
        else:
            onward.append(_LEAF if first_after.get(step) == included else _INCLUDED)
        best = last_after.get(step, best)
    return onward


def _as_the_stack_shows(run: MachineRun) -> bytearray:
    """Return the way on from each step of the trace, or raise UnknownTreeError."""
    onward, steps = bytearray(), len(run.log.trace or ())
    for here, then in pairwise(chain(stays_of(run), [None])):
        if len(onward) == steps:
            break
        if not (here and here.branching):
            continue
        if then is None:
            onward.append(_NEITHER if run.machine.halted else _ENDS)
        elif then.path[:-1] != here.path:
            onward.append(_NEITHER)
        elif not then.path[-1]:
            onward.append(_EXCLUDED)
        else:
            onward.append(_INCLUDED if then.solution is None or then.branching else _LEAF)
    return onward


def _visits(problem: Problem, run: MachineRun, found_after: dict[int, list[int]]) -> Iterator[str]:
    """Yield a line for each node, indented by its depth, and one for each solution."""

    def shown(cost: int) -> str:
        if problem.is_penalised(cost):
            return "forbidden"
        return "none" if cost == -INFINITY else problem.amount(cost)

    best = INFINITY
    for best in found_after.pop(0, []):
        yield f"starting solution, cost {shown(best)}"
    yield f"{'node':>9}{'bound':>13}  assignment"
    records = pairwise(chain(run.log.trace or [], [[0]]))
    for step, ((depth, facility, location, bound), (next_depth, *_)) in enumerate(records, 1):
        choice = placement_text(problem, facility - 1, location - 1) if depth else "root"
        fate = ", dropped" if bound >= best and next_depth <= depth else ""
        yield f"{step:>9} {shown(bound):>12}  {'  ' * depth}{choice}{fate}"
        for best in found_after.pop(step, []):
            yield f"{'':24}solution, cost {shown(best)}"
