"""Model the trees that place one facility at a time, for sampling. A stage is one placement."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emulator.runtime.kernels import kernel
from neac_qap.host.control import RunControl
from neac_qap.host.estimates import Children
from neac_qap.host.estimates.incumbents import GoodSolutions
from neac_qap.host.reference.symmetry import Indices, find_kinds
from neac_qap.problem import Problem, is_symmetric

# Doubles hold every number that the machine's 12 digits can.
Matrix = NDArray[np.float64]


class Subproblem(NamedTuple):
    """The smaller problem that remains after some facilities have been placed."""

    flow: Matrix
    distance: Matrix
    linear: Matrix  # includes the cost between each free facility and the placed facilities
    fixed: float

    @classmethod
    def of(cls, problem: Problem) -> "Subproblem":
        flow, distance = (matrix.astype(float) for matrix in (problem.flow, problem.distance))
        np.fill_diagonal(flow, 0)
        np.fill_diagonal(distance, 0)
        return cls(flow, distance, problem.placement_costs.astype(float), 0.0)

    def placing(self, k: int, p: int) -> "Subproblem":
        """Return the subproblem with the k-th free facility placed at the p-th free location."""
        flow, distance, linear, fixed = self
        ties = np.outer(flow[k], distance[p]) + np.outer(flow[:, k], distance[:, p])
        others, elsewhere = (np.flatnonzero(np.arange(len(flow)) != gone) for gone in (k, p))
        return Subproblem(
            flow[others][:, others],
            distance[elsewhere][:, elsewhere],
            (linear + ties)[others][:, elsewhere],
            fixed + linear[k, p],
        )


class PricedNode(NamedTuple):
    """A node of enumeration's tree, in which facilities are placed in numerical order."""

    partial: Subproblem
    free: Indices  # the locations that are left
    good_solutions: GoodSolutions


class EnumerationTree:
    """The tree of the machine's enumeration, which prunes only if no entry is negative."""

    passes, groups = 8, 32

    def __init__(
        self, problem: Problem, control: RunControl, good_solutions: GoodSolutions
    ) -> None:
        self.root = PricedNode(Subproblem.of(problem), np.arange(problem.n), good_solutions)
        self._prunes = min(m.min() for m in (problem.flow, problem.distance, problem.linear)) >= 0

    def expand(self, node: PricedNode) -> Children[PricedNode]:
        partial, free, good_solutions = node
        child_of = np.searchsorted(free, good_solutions.assignments[:, -len(free)])
        incumbents = good_solutions.incumbents_after(good_solutions.best_under(len(free), child_of))
        slack = incumbents - partial.fixed - partial.linear[0]
        slack = slack if self._prunes else np.ones(len(free))
        live = np.flatnonzero((slack > 0) & (len(free) > 1))

        def child(k: int) -> PricedNode:
            p = live[k]
            beneath = good_solutions.narrowed(incumbents[p], child_of == p)
            return PricedNode(partial.placing(0, p), np.delete(free, p), beneath)

        return Children(len(free), slack[live], child)


class BoundedNode(NamedTuple):
    """A node of the Gilmore–Lawler tree, with its children's first bounds worked out."""

    partial: Subproblem
    kinds: Indices  # [side, member]: equal for free members that are interchangeable
    room: Matrix  # [facility, location]: how far that child's first bound is below the cutoff


class GilmoreLawlerTree:
    """The tree of the machine's Gilmore–Lawler program, with that program's bounds and branching.

    The program finds a good solution before it searches, so the best cost is the cutoff throughout.
    """

    passes, groups = 8, 16

    def __init__(
        self, problem: Problem, control: RunControl, good_solutions: GoodSolutions
    ) -> None:
        example = np.zeros((1, 1)), np.zeros((3, 1)), np.zeros((3, 1), np.int64)
        self._kernel, self._control = _assign.variant(*example, 0), control
        self._cutoff = good_solutions.costs.min() - 0.5  # Costs are integers.
        self._folds = is_symmetric(problem.flow), is_symmetric(problem.distance)
        self.root = self._bounded(Subproblem.of(problem), find_kinds(problem))

    def expand(self, node: BoundedNode) -> Children[BoundedNode]:
        """Branch on the row or column with the least total `room`, and return the live children."""
        tried = ~np.triu(node.kinds[:, :, None] == node.kinds[:, None], 1).any(axis=2)
        room = node.room.clip(0) * np.outer(*tried)
        lines = np.where(tried, [room.sum(axis=1), room.sum(axis=0)], np.inf)
        by_location, line = divmod(int(lines.argmin()), len(room))
        others = np.flatnonzero(room[:, line] if by_location else room[line])
        cells = [(other, line) if by_location else (line, other) for other in others.tolist()]
        children = [self._child(node, *cell) for cell in cells if len(room) > 1]
        live = [child for child in children if child.room.max() > 0]
        return Children(
            len(cells), np.array([child.room.max() for child in live]), live.__getitem__
        )

    def _child(self, node: BoundedNode, facility: int, location: int) -> BoundedNode:
        kinds = np.array([*map(np.delete, node.kinds, (facility, location))])
        return self._bounded(node.partial.placing(facility, location), kinds)

    def _bounded(self, partial: Subproblem, kinds: Indices) -> BoundedNode:
        flow, distance, linear, fixed = partial
        if self._folds[1]:
            pairs = _least_products(flow + flow.T, distance)
        elif self._folds[0]:
            pairs = _least_products(flow, distance + distance.T)
        else:
            pairs = _least_products(flow, distance) + _least_products(flow.T, distance.T)
        cells, m = linear + pairs / 2, len(flow)
        work = np.zeros((3, m))
        work[_FACILITY_DUAL] = cells.min(axis=1)
        self._control.run_kernel(self._kernel, (cells, work, np.full((3, m), -1)), m, weight=m * m)
        duals = work[_FACILITY_DUAL][:, None] + work[_LOCATION_DUAL]
        return BoundedNode(partial, kinds, self._cutoff - fixed - work[:2].sum() - (cells - duals))


def _least_products(flow: Matrix, distance: Matrix) -> Matrix:
    """Return, by [facility, location], the least scalar product of their flows and distances."""
    m = len(flow)
    others = ~np.eye(m, dtype=bool)
    rising, falling = (np.sort(matrix[others].reshape(m, m - 1)) for matrix in (flow, -distance))
    products: Matrix = -rising @ falling.T
    return products


# The rows of `work`.
_FACILITY_DUAL = 0
_LOCATION_DUAL = 1
_PATH = 2  # the length of the shortest path to each facility so far
# The rows of `links`, each with an entry for every facility.
_MATCH = 0  # the facility's location, or -1
_VIA = 1  # the previous facility on the shortest path, or -1
_REACHED_FOR = 2  # the latest location whose path search has reached the facility


@kernel(compile_seconds=0.7, plain_rate=2_500_000)  # A matrix of m rows is m³ units of work.
def _assign(cells: Matrix, work: Matrix, links: Indices, locations: int) -> int:
    """Match `locations` more locations to facilities, put the duals in `work`, and return 0.

    Like the machine, this takes a shortest augmenting path from each location. A library would give
    other optimal duals, and the duals decide which children are dropped.
    """
    m, matched = len(cells), 0
    for facility in range(m):
        matched += links[_MATCH, facility] >= 0
    for start in range(matched, matched + locations):
        for facility in range(m):
            work[_PATH, facility] = np.inf
        location, end, shortest = start, -1, 0.0
        while location >= 0:
            offset, via, shortest = shortest - work[_LOCATION_DUAL, location], end, np.inf
            for facility in range(m):
                if links[_REACHED_FOR, facility] != start:
                    length = cells[facility, location] - work[_FACILITY_DUAL, facility] + offset
                    if length < work[_PATH, facility]:
                        work[_PATH, facility], links[_VIA, facility] = length, via
                    if work[_PATH, facility] < shortest:
                        shortest, end = work[_PATH, facility], facility
            links[_REACHED_FOR, end], location = start, links[_MATCH, end]
        for facility in range(m):
            shortfall = shortest - work[_PATH, facility]
            if links[_MATCH, facility] >= 0 and shortfall > 0:
                work[_LOCATION_DUAL, links[_MATCH, facility]] += shortfall
                work[_FACILITY_DUAL, facility] -= shortfall
        while links[_VIA, end] >= 0:
            links[_MATCH, end], end = links[_MATCH, links[_VIA, end]], links[_VIA, end]
        links[_MATCH, end], work[_LOCATION_DUAL, start] = start, shortest
    return 0
