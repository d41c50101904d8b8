"""Predict the incumbent at each node of a depth-first search that starts with no incumbent.

The incumbent at a node is the best assignment in the part of the tree that was searched earlier. So
we list the problem's best assignments, and hand each one down to the child whose subtree holds it.
A child's incumbent is the best of its parent's incumbent and its earlier siblings' assignments.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.host.control import RunControl
from neac_qap.problem import Problem

Indices = NDArray[np.intp]
Floats = NDArray[np.float64]  # Doubles hold every number that the machine's 12 digits can.

_LISTED = 5000
_STARTS = 500  # Each descent from a random start may bring in another part of the tree.
_MOST_ROUNDS = 30


class GoodSolutions(NamedTuple):
    """Holds the incumbent's cost at one node, and the known cheaper assignments beneath the node.

    A sample skips most of the tree, so it cannot find incumbents as the real search does. Instead,
    a local search lists cheap assignments in advance, and each sampled node carries its share of
    that list. Their costs predict how the incumbent will fall as the node's children are searched.
    """

    incumbent: float  # the incumbent's cost when the search enters the node
    assignments: Indices  # [assignment, facility]: the facility's location
    costs: Floats

    def best_under(self, children: int, child_of: Indices) -> Floats:
        """Return the least cost beneath each child. `child_of` is each assignment's child or -1."""
        least = np.full(children + 1, np.inf)
        np.minimum.at(least, child_of, self.costs)
        return least[:-1]

    def incumbents_after(self, found: Floats) -> Floats:
        """Return the incumbent's cost just before each cost in `found` is reached, in order."""
        return np.minimum.accumulate(np.append(self.incumbent, found))[:-1]

    def narrowed(self, incumbent: float, is_beneath: NDArray[np.bool_]) -> "GoodSolutions":
        kept = is_beneath & (self.costs < incumbent)
        return GoodSolutions(incumbent, self.assignments[kept], self.costs[kept])


def good_solutions_at_the_root(
    problem: Problem, best: Sequence[int], control: RunControl
) -> GoodSolutions:
    """List the best assignments that pairwise exchanges reach from `best` and from random starts.

    The root's incumbent is set just above the worst listed cost, as the search has none at first.
    """
    rng, costing = np.random.default_rng(0), _Costing(problem)
    starts = rng.permuted(np.tile(np.arange(problem.n), (_STARTS, 1)), axis=1)
    listed = new = costing.descended(np.vstack([best, starts]))
    for _ in range(_MOST_ROUNDS):
        if not len(new) or control.cancelled.is_set():
            break
        # np.unique keeps the first copy, so an assignment already listed is not counted as new.
        candidates = np.vstack([listed, costing.best_neighbours(new, 2 * _LISTED)])
        distinct = np.unique(_as_keys(candidates), return_index=True)[1]
        kept = distinct[np.argsort(costing.costs(candidates[distinct]), kind="stable")[:_LISTED]]
        listed, new = candidates[kept], candidates[kept[kept >= len(listed)]]
    costs = costing.costs(listed)
    return GoodSolutions(costs.max() + 1, listed, costs)


def _as_keys(assignments: Indices) -> NDArray[np.void]:
    """Pack each assignment into one value, because single values sort far faster than rows."""
    return assignments.astype(np.uint8).view(f"V{assignments.shape[1]}").ravel()


class _Costing:
    """Prices many assignments at once, and every exchange of two facilities in each."""

    def __init__(self, problem: Problem) -> None:
        off_diagonal = 1 - np.eye(problem.n)
        self._flow = problem.flow.astype(float) * off_diagonal
        self._distance = problem.distance.astype(float) * off_diagonal
        self._linear = problem.placement_costs.astype(float)
        self._pairs = np.triu_indices(problem.n, 1)

    def costs(self, assignments: Indices) -> Floats:
        pairs = np.einsum("kl,akl->a", self._flow, self._distances(assignments))
        costs: Floats = pairs + self._linear[np.arange(len(self._linear)), assignments].sum(axis=1)
        return costs

    def descended(self, assignments: Indices) -> Indices:
        """Improve each assignment by its best exchange, repeatedly, until no exchange helps."""
        while (changes := self._changes(assignments)).min(initial=0) < 0:
            improved = np.flatnonzero(changes.min(axis=1) < 0)
            exchanges = changes[improved].argmin(axis=1)
            assignments[improved] = self._exchanged(assignments[improved], exchanges)
        return assignments

    def best_neighbours(self, assignments: Indices, count: int) -> Indices:
        """Return the `count` cheapest assignments that are one exchange away from a given one."""
        costs = self.costs(assignments)[:, None] + self._changes(assignments)
        cheapest = np.argsort(costs, axis=None)[:count]
        parents, exchanges = np.unravel_index(cheapest, costs.shape)
        return self._exchanged(assignments[parents], exchanges)

    def _distances(self, assignments: Indices) -> Floats:
        """Return, by [assignment, k, l], the distance from facility k to facility l."""
        distances: Floats = self._distance[assignments[:, :, None], assignments[:, None]]
        return distances

    def _changes(self, assignments: Indices) -> Floats:
        """Return, by [assignment, pair], what exchanging the pair's facilities adds to the cost."""
        f, d, (r, s) = self._flow, self._distances(assignments), self._pairs
        # h(r, s) is the cost of facility r at the location of s, if no other facility moves.
        #   change = h(r, s) + h(s, r) − h(r, r) − h(s, s) + (f_rs + f_sr)·(d_rs + d_sr)
        h = f @ d.transpose(0, 2, 1) + f.T @ d + self._linear[:, assignments].transpose(1, 0, 2)
        between = (f[r, s] + f[s, r]) * (d[:, r, s] + d[:, s, r])
        changes: Floats = h[:, r, s] + h[:, s, r] - h[:, r, r] - h[:, s, s] + between
        return changes

    def _exchanged(self, assignments: Indices, exchanges: Indices) -> Indices:
        """Make one exchange in each assignment, in place, and return the assignments."""
        each, r, s = np.arange(len(assignments)), *(side[exchanges] for side in self._pairs)
        assignments[each, r], assignments[each, s] = assignments[each, s], assignments[each, r]
        return assignments
