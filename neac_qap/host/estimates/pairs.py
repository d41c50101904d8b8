"""Model the tree of a search on pairs, for sampling. A stage is any exclusions and an inclusion."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from emulator.runtime.kernels import Kernel, kernel
from neac_qap.host.control import RunControl
from neac_qap.host.estimates import Children
from neac_qap.host.estimates.incumbents import GoodSolutions, Indices
from neac_qap.host.twin.rule import NodeRule
from neac_qap.host.twin.state import (
    COLUMN,
    DEPTH,
    FACILITIES,
    INCLUDES,
    INFINITY,
    LOCATIONS,
    ROW,
    Integers64,
    Twin,
    new_twin,
)
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs

# The kernel returns to Python after about this many cells, so that the estimate can be cancelled.
_CELLS_A_SLICE = 20_000_000

# These are the columns of `_branchings`, which has a row for each branching in a chain.
_BOUND = 0  # the node's own bound
_EXCLUDED, _INCLUDED = 1, 2  # the bounds of the excluding child and of the including child
_PLACED = 3  # how many locations have left the root's class, in the including child


class PairNode(NamedTuple):
    frames: Integers64  # as the twin stacks them
    good_solutions: GoodSolutions


class PairTree:
    """The tree that a bounding and branching rule gives, if the search starts with no incumbent."""

    def __init__(
        self, rule: NodeRule, problem: Problem, control: RunControl, good_solutions: GoodSolutions
    ) -> None:
        twin, n = new_twin(sorted_pairs(problem), problem.n), problem.n
        cells = len(twin.a) ** 2
        self._twin = twin._replace(stack=np.zeros((cells + 1, 4), np.int64))
        self._branchings = np.zeros((cells + 1, 4), np.int64)
        self._stride = 1 + _CELLS_A_SLICE // (cells + 1)
        self._kernel = _excluding_by(rule).variant(self._twin, self._branchings, 0, 0)
        self._weight = rule.work(len(twin.a))
        self._control = control
        self.root = PairNode(np.zeros((0, 4), np.int64), good_solutions)
        # The work for one node grows as about n to the seventh.
        self.passes, self.groups = (16, 32) if n <= 11 else (10, 32) if n <= 16 else (6, 24)

    def _foreseen(self, spent: int) -> float:
        """Guess how many branchings the estimate will make. Each pass makes about n³ / 4."""
        return self.passes * int(self._twin.classes.shape[1]) ** 3 / 4

    def expand(self, node: PairNode) -> Children[PairNode]:
        """Return the including children along the chain of exclusions that starts at the node."""
        start, good_solutions = len(node.frames), node.good_solutions
        frames = self._chain(node.frames, int(good_solutions.incumbent))
        bound, excluded, included, placed = self._branchings[start : len(frames)].T
        child_of = self._first_cell_of(good_solutions.assignments, frames[start:])
        found = good_solutions.best_under(len(bound), child_of)

        # An including child is searched before its excluding sibling unless its bound is greater,
        # and its solutions may end the chain early. The other including children wait, and are
        # searched deepest first.
        goes_first = included <= excluded
        on_the_way = good_solutions.incumbents_after(np.where(goes_first, found, np.inf))
        entered = np.maximum(bound, np.append(bound[:1], excluded[:-1])) < on_the_way
        reached = np.flatnonzero(np.logical_and.accumulate(entered))
        order = np.append(reached[goes_first[reached]], reached[~goes_first[reached]][::-1])
        incumbents = good_solutions.incumbents_after(found[order])
        is_live = included[order] < incumbents
        live, incumbents = order[is_live], incumbents[is_live]

        def child(k: int) -> PairNode:
            path = frames[: start + live[k] + 1].copy()
            path[-1, INCLUDES] = 1
            return PairNode(path, good_solutions.narrowed(incumbents[k], child_of == live[k]))

        return Children(2 * len(reached), incumbents - included[live], child, placed[live].tolist())

    def _chain(self, frames: Integers64, cutoff: int) -> Integers64:
        """Exclude cell after cell until the bound reaches the cutoff, and return all the frames."""
        twin = self._twin
        twin.stack[: len(frames)], twin.counters[DEPTH] = frames, len(frames)
        twin.excluded[:] = False
        excluded = frames[frames[:, INCLUDES] == 0]
        twin.excluded[excluded[:, ROW], excluded[:, COLUMN]] = True
        arguments, run = (twin, self._branchings, cutoff), self._control.run_kernel
        while not run(self._kernel, arguments, self._stride, self._weight, self._foreseen):
            if self._control.cancelled.is_set():
                break
        return twin.stack[: twin.counters[DEPTH]].copy()

    def _first_cell_of(self, assignments: Indices, chain: Integers64) -> Indices:
        """Return, for each assignment, the index of the first chain cell that it uses, or -1."""
        members, n = self._twin.members, assignments.shape[1]
        nowhere = len(chain)
        place = np.full((members.shape[1], n, n), nowhere)  # by [column, location, location]
        a, b = members[LOCATIONS, chain[:, ROW]].T
        place[chain[:, COLUMN], a, b] = place[chain[:, COLUMN], b, a] = np.arange(nowhere)
        one, other = (assignments[:, facility] for facility in members[FACILITIES].T)
        first = place[np.arange(len(place)), one, other].min(axis=1, initial=nowhere)
        return np.where(first < nowhere, first, -1)


@cache
def _excluding_by(rule: NodeRule) -> Kernel[Callable[..., int]]:
    """Return the kernel that follows a chain of exclusions under this rule."""
    bound_node, choose_cell = rule.bound_node, rule.choose_cell

    @kernel(compile_seconds=3.5, plain_rate=400_000)  # A unit of work is a cell.
    @rule.named_after_it
    def exclude_in_turn(twin: Twin, noted: Integers64, cutoff: int, steps: int) -> int:
        """Descend through excluding children, and record each branching in `noted`.

        Return the unused steps if the chain ends, or 0 if the chain may go on after `steps` steps.
        """
        for left in range(steps, 0, -1):
            bound = bound_node(twin, cutoff)
            if bound >= cutoff:
                return left
            row, column, theta = choose_cell(twin)
            if theta < 0:
                return left
            depth = twin.counters[DEPTH]
            twin.stack[depth, ROW], twin.stack[depth, COLUMN] = row, column
            twin.stack[depth, INCLUDES], twin.counters[DEPTH] = 1, depth + 1
            noted[depth, _BOUND], noted[depth, _EXCLUDED] = bound, bound + theta
            noted[depth, _INCLUDED], noted[depth, _PLACED] = bound_node(twin, cutoff), 0
            for member in range(twin.classes.shape[1]):
                noted[depth, _PLACED] += twin.classes[LOCATIONS, member] > 0
            twin.stack[depth, INCLUDES], twin.excluded[row, column] = 0, True
            if theta >= INFINITY or bound + theta >= cutoff:
                return left
        return 0

    return exclude_in_turn
