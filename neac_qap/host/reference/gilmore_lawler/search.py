"""One Gilmore–Lawler search shared among threads.

The threads work in rounds of equal work units. The cutoff and the open nodes change hands only
between rounds, so a run with a given number of threads always visits the same nodes.
"""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from emulator.runtime.kernels import Variant
from neac_qap.host.control import RunControl
from neac_qap.host.reference.gilmore_lawler.branching import (
    MAX_TRIAL_LEVEL,
    explore,
    node_work_units,
)
from neac_qap.host.reference.gilmore_lawler.stacks import (
    assignment_reached,
    nodes_on_stack,
    put_on_stack,
)
from neac_qap.host.reference.gilmore_lawler.tree_size import TreeSizeEstimator
from neac_qap.host.reference.gilmore_lawler.workspace import (
    BOUND,
    FOUND,
    LEVEL,
    NODES,
    OPEN,
    ROOT_BOUND,
    SHARE,
    TRIALS,
    Workspace,
    new_workspace,
)
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.open_nodes import ROOT, OpenNode
from neac_qap.host.reference.symmetry import Symmetries, find_symmetries
from neac_qap.problem import Problem

# A round takes about ten milliseconds. That is long beside its overhead, and yet an idle thread
# does not wait long for work.
ROUND_WORK_UNITS = 2_000_000
_ENOUGH_TO_GUESS_FROM = 100_000


class SearchContext(NamedTuple):
    """What every part of one search has in common."""

    problem: Problem
    model: Model
    symmetries: Symmetries
    explore: Callable[[Workspace, int, int], bool]
    root_bound: int  # the root's Gilmore–Lawler bound

    def cutoff_after(self, assignments: list[list[int]], cutoff: int) -> int:
        """Return the cutoff, lowered to suit the best of these assignments."""
        return min([cutoff, *(self.model.cutoff(self.problem.cost(each)) for each in assignments)])


def make_context(
    problem: Problem,
    model: Model,
    cutoff: int,
    control: RunControl,
    symmetries: Symmetries | None = None,
    trials: bool = True,
) -> SearchContext:
    """Bound the root, and return the context. The symmetries are found if they are not given."""
    symmetries = symmetries or find_symmetries(problem)
    space = new_workspace(model, symmetries)
    search = partial(_explore, control, explore.variant(space, 0, 0), trials)
    put_on_stack(space, ROOT)
    search(space, cutoff, 1)
    return SearchContext(problem, model, symmetries, search, int(space.counters[ROOT_BOUND]))


def _explore(
    control: RunControl,
    kernel: Variant[Any],
    trials: bool,
    space: Workspace,
    cutoff: int,
    work_units: int,
) -> bool:
    """Explore for that many work units, and return whether it stopped at a better assignment."""

    def open_share() -> int:
        return int(space.stack[: space.counters[OPEN], SHARE].sum())

    def foreseen(spent: int) -> float:
        """Guess the work that is left, from the share of its nodes that this call has closed."""
        n = len(space.bounds)
        if spent < _ENOUGH_TO_GUESS_FROM:
            return min(n, MAX_TRIAL_LEVEL) ** 2 * node_work_units(n)  # One node may take this.
        return spent * open_share() / max(1, first_share - open_share())

    first_share = open_share() if kernel.compiled is None else 0
    space.counters[FOUND], space.counters[TRIALS] = 0, trials
    control.run_kernel(kernel, (space, cutoff), work_units, foreseen=foreseen)
    return bool(space.counters[FOUND])


class GilmoreLawlerSearch(TreeSizeEstimator):
    """A search of the `waiting` nodes, with a workspace for each thread.

    A search on one thread needs no pool.
    """

    def __init__(
        self,
        context: SearchContext,
        waiting: list[OpenNode],
        threads: int = 1,
        pool: Executor | None = None,
    ) -> None:
        super().__init__()
        self.root_bound, self._pool = context.root_bound, pool
        self._context, self._waiting, self._threads = context, list(waiting), threads
        self._spaces = [self._new_space()]  # more are made when there is work for them

    @property
    def nodes(self) -> int:
        return sum(int(space.counters[NODES]) for space in self._spaces)

    def open_nodes(self) -> list[OpenNode]:
        return self._waiting + [node for space in self._busy() for node in nodes_on_stack(space)]

    def least_open_bound(self) -> int | None:
        """Return the least bound of any open node, or None when the search is over."""
        return min(self._column(BOUND) + [node.bound for node in self._waiting], default=None)

    def open_share(self) -> int:
        return sum(self._column(SHARE)) + sum(node.share for node in self._waiting)

    def run_round(self, cutoff: int, work_units: int | None = None) -> list[list[int]]:
        """Run one round on each thread that has work, and return assignments below the cutoff."""
        self._share_work()
        busy, search, pool = self._busy(), self._context.explore, self._pool
        if not busy:
            return []
        work_units = min(work_units or ROUND_WORK_UNITS, ROUND_WORK_UNITS)
        futures = [pool.submit(search, space, cutoff, work_units) for space in busy[1:] if pool]
        found = [search(busy[0], cutoff, work_units), *(future.result() for future in futures)]
        self.spend(work_units * found.count(False))
        return [assignment_reached(space) for space, hit in zip(busy, found, strict=True) if hit]

    def run_until(
        self, enough: Callable[[], bool], cutoff: int, work_units: int
    ) -> list[list[int]]:
        """Run rounds until the search is over or `enough()` is true, and return what they found.

        Each round gets up to `work_units`. The cutoff falls as better assignments are found.
        """
        assignments: list[list[int]] = []
        while self.least_open_bound() is not None and not enough():
            found = self.run_round(cutoff, work_units)
            assignments, cutoff = assignments + found, self._context.cutoff_after(found, cutoff)
        return assignments

    def _busy(self) -> list[Workspace]:
        return [space for space in self._spaces if space.counters[OPEN]]

    def _column(self, field: int) -> list[int]:
        """Return one field of every open node on the threads' stacks."""
        stacks = (space.stack[: space.counters[OPEN], field] for space in self._spaces)
        return [value for stack in stacks for value in stack.tolist()]

    def _new_space(self) -> Workspace:
        space = new_workspace(self._context.model, self._context.symmetries)
        space.counters[ROOT_BOUND] = self._context.root_bound
        return space

    def _share_work(self) -> None:
        """Give each idle thread a waiting node, or else one from another thread's stack."""
        while len(self._busy()) < self._threads:
            givers = [space for space in self._spaces if space.counters[OPEN] > 1]
            if not (givers or self._waiting):
                return
            if len(self._busy()) == len(self._spaces):
                try:
                    self._spaces.append(self._new_space())
                except MemoryError:
                    self._threads = len(self._spaces)
                    return
            taker = next(space for space in self._spaces if not space.counters[OPEN])
            if self._waiting:
                put_on_stack(taker, self._waiting.pop())
            else:
                self._hand_over(max(givers, key=lambda space: space.stack[0, LEVEL]), taker)

    def _hand_over(self, giver: Workspace, taker: Workspace) -> None:
        """Move the open node nearest the root, which is likely to hold the most work."""
        taker.path[:], taker.kept[:-1] = giver.path, -1
        taker.stack[0] = giver.stack[0]
        taker.counters[OPEN] = 1
        giver.counters[OPEN] -= 1
        giver.stack[: giver.counters[OPEN]] = giver.stack[1 : giver.counters[OPEN] + 1]
