"""Where in its tree a search on pairs punched each record, as its own stack shows.

A BRANCH record does not say which node it is of. Our programs take the child of lesser bound, but a
changed copy need not. So the run is made again, and is stopped at the labels `enter` and `branch`
of pairs/search.asm, where the stack describes a node. What is punched before the next stop is of
that node. Nothing is assumed of the order in which the nodes come, but that it is depth first.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from emulator import Machine
from emulator.runtime.job import Job
from emulator.state import BREAKPOINT
from neac_qap.methods.io.records import BRANCH, SOLUTION, field_counts
from neac_qap.methods.maps.fields import variable
from neac_qap.problem.pairs import Pairs, sorted_pairs
from neac_qap.solving.machine_run import MachineRun

Decisions = tuple[bool, ...]  # For each branching above a node: is its cell included?

_STOPS = "enter", "branch"
_LABELS, _CONSTANTS = {*_STOPS, "stack", "top", "level"}, {"MEMBER", "INCLUDED"}
_SLICE_ORDERS = 1_000_000
_NOT_A_WALK = "its stack does not show a depth-first walk over its BRANCH records"


class UnknownTreeError(Exception):
    """The run does not show its tree. The message is a clause that says why."""


@dataclass
class Stay:
    """The search's stay at one node, and what it punched there."""

    path: Decisions
    cells: tuple[tuple[int, int], ...]  # These are the row and the column of each branching above.
    best: int | None  # This is the best cost on arrival.
    branching: list[int] | None = None  # These are the fields of its BRANCH record.
    bound: int | None = None  # This is what the word `bound` held when it came to branch.
    solution: int | None = None  # This is the cost of a better solution that it gave.


class _Stop(NamedTuple):
    path: Decisions
    bound: int | None  # There is one only at the label `branch`.


def stays_of(run: MachineRun) -> Iterator[Stay]:
    """Yield a stay for each node that the machine has entered so far, in order.

    Raises UnknownTreeError, which casts doubt on the earlier stays too.
    """
    program = run.machine.program
    if not (program.labels.keys() >= _LABELS and program.constants.keys() >= _CONSTANTS):
        raise UnknownTreeError(
            "BRANCH records do not say where they are in the tree,"
            " and it has no stack like that of our pairs/search.asm"
        )
    walk = _Walk(sorted_pairs(run.problem))
    for event in _stops_and_records(run):
        if isinstance(event, list):
            walk.take(*event)
            continue
        if not walk.above or event.path != walk.above[-1].path:
            yield from walk.above[-1:]
            walk.enter(event.path)
        walk.above[-1].bound = event.bound
    yield from walk.above[-1:]


class _Walk:
    """Follows a search from node to node, and makes sure that its stack and its records agree."""

    def __init__(self, pairs: Pairs) -> None:
        self.above: list[Stay] = []  # These lead from the root to the node in hand.
        self._pairs = pairs
        self._entered: list[set[bool]] = []  # These are the children so far of each of those.
        self._best: int | None = None

    def enter(self, path: Decisions) -> None:
        depth, cells = len(path), tuple[tuple[int, int], ...]()
        if path:
            parent = self.above[depth - 1] if depth <= len(self.above) else None
            is_its_child = parent and parent.path == path[:-1]
            if not (parent and is_its_child and parent.branching):
                raise UnknownTreeError(_NOT_A_WALK)
            if path[-1] in self._entered[depth - 1]:
                raise UnknownTreeError("it enters a node twice")
            self._entered[depth - 1].add(path[-1])
            cells = *parent.cells, (parent.branching[0], parent.branching[1])
        elif self.above:
            raise UnknownTreeError("it enters its root twice")
        self.above[depth:], self._entered[depth:] = [Stay(path, cells, self._best)], [set()]

    def take(self, tag: int, *fields: int) -> None:
        here = self.above[-1] if self.above else None
        if tag == BRANCH:
            if here is None or here.branching:
                raise UnknownTreeError(_NOT_A_WALK)
            here.branching = list(fields)
        elif tag == SOLUTION and (self._best is None or fields[0] < self._best):
            self._best = fields[0]
            if here:
                assignment = [location - 1 for location in fields[1:]]
                if here.path != tuple(uses_cell(self._pairs, assignment, *x) for x in here.cells):
                    raise UnknownTreeError("a solution does not lie where its stack says it is")
                here.solution = self._best


def uses_cell(pairs: Pairs, assignment: list[int], row: int, column: int) -> bool:
    """Return whether the assignment puts that column's facilities at that row's locations."""
    locations, facilities = pairs.rows[row - 1][1:], pairs.columns[column - 1][1:]
    return {assignment[facility] for facility in facilities} == set(locations)


def _stops_and_records(run: MachineRun) -> Iterator[_Stop | list[int]]:
    """Make the run again. Yield what the store shows at each stop, and each record as a list."""
    machine, again = run.machine, run.afresh().machine
    again.job.make_part_of(Job())  # A run that was cancelled has a tree too.
    stops = [machine.program.labels[label] for label in _STOPS]
    again.state.traps[[stop for stop in stops if stop < machine.capacity]] = BREAKPOINT
    counts, words = field_counts(run.problem.n), list[int]()
    while (left := machine.orders - again.orders) > 0:
        again.run(min(left, _SLICE_ORDERS))
        start, words = 0, words + again.take_punched().tolist()
        while start < len(words) and (end := start + 1 + counts[words[start]]) <= len(words):
            yield words[start:end]
            start = end
        words = words[start:]
        if again.counter in stops:
            path, labels = _path_on_the_stack(again), machine.program.labels
            is_bounded = (
                again.counter == labels["branch"]
                and labels.get("bound", math.inf) < machine.capacity
            )
            yield _Stop(path, variable(again, "bound") if is_bounded else None)


def _path_on_the_stack(machine: Machine) -> Decisions:
    """Return, for each frame, whether it includes its cell. pairs/layout.asm has the layout."""
    names, store = machine.program.constants, machine.state.store
    if max(machine.program.labels[label] for label in _LABELS) >= len(store):
        raise UnknownTreeError(_NOT_A_WALK)
    first, step, level = names["INCLUDED"], names["MEMBER"], variable(machine, "level")
    frames = range(variable(machine, "stack"), variable(machine, "top") + 1)
    if step < 1 or len(frames) > len(store):
        raise UnknownTreeError(_NOT_A_WALK)
    including = set(store[first + step : first + level + 1 : step].tolist())
    return tuple(frame in including for frame in frames)
