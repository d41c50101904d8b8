"""Relabellings of the facilities, or of the locations, that change no cost."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.problem import Problem
from neac_qap.problem.decimals import Integers

Indices = NDArray[np.int64]

# Any subset of the symmetries is sound, so the search for them may stop at these limits.
MAX_PERMUTATIONS = 512
_MAX_STEPS = 20_000


class Symmetries(NamedTuple):
    """The symmetries of the facilities, which are side 0, and of the locations, which are side 1.

    Members are of one kind if exchanging just the two of them changes no cost.
    """

    kinds: Indices  # [side, member]: the first member that is interchangeable with it
    permutations: Indices  # [side, k, member]: symmetries other than exchanges within a kind
    counts: Indices  # [side]: how many of those there are

    def distinct(self, side: int, free: Indices) -> NDArray[np.bool_]:
        """Mark the first of each set of free facilities, or locations, that are interchangeable."""
        kinds, permutations = self.kinds[side], self.permutations[side, : self.counts[side]]
        assigned = np.setdiff1d(np.arange(len(kinds)), free)
        holding = permutations[(permutations[:, assigned] == assigned).all(axis=1)]
        lowest = kinds[np.vstack([free, holding[:, free]])].min(axis=0)
        has_earlier: NDArray[np.bool_] = np.tril(lowest[:, None] == kinds[free], -1).any(axis=1)
        return ~has_earlier


def find_symmetries(problem: Problem) -> Symmetries:
    """Return each side's kinds, and up to MAX_PERMUTATIONS of its other symmetries."""
    n = problem.n
    found = Symmetries(
        np.zeros((2, n), np.int64),
        np.zeros((2, MAX_PERMUTATIONS, n), np.int64),
        np.zeros(2, np.int64),
    )
    for side, colours in enumerate(_coloured_sides(problem)):
        found.kinds[side] = _kinds(colours)
        for images in islice(_automorphisms(colours, found.kinds[side]), MAX_PERMUTATIONS):
            found.permutations[side, found.counts[side]] = images
            found.counts[side] += 1
    return found


def find_kinds(problem: Problem) -> Indices:
    """Return `Symmetries.kinds` alone, without searching for the other symmetries."""
    return np.array([_kinds(colours) for colours in _coloured_sides(problem)])


def _coloured_sides(problem: Problem) -> tuple[Indices, Indices]:
    costs = problem.placement_costs
    return _colours(problem.flow, costs), _colours(problem.distance, costs.T)


def _colours(matrix: Integers, own_costs: Integers) -> Indices:
    """Return the matrix as a coloured graph, in which equal entries have equal numbers.

    A member's colour is on the diagonal. It stands for the member's linear costs and for its sorted
    row and column, all of which a symmetry must preserve.
    """
    numbers: dict[object, int] = {}
    colours = np.array([[numbers.setdefault(x, len(numbers)) for x in row] for row in matrix])
    np.fill_diagonal(colours, -1)
    for member, costs in enumerate(own_costs):
        row, column = np.sort(colours[member]), np.sort(colours[:, member])
        key = tuple(costs), row.tobytes(), column.tobytes()
        colours[member, member] = numbers.setdefault(key, len(numbers))
    return colours


def _kinds(colours: Indices) -> Indices:
    """Return, for each member, the first member that is interchangeable with it."""
    n = len(colours)
    kinds = np.arange(n)
    for member in range(n):
        alike = colours.diagonal()[:member] == colours[member, member]
        for earlier in np.flatnonzero(alike).tolist():
            swap = np.arange(n)
            swap[[member, earlier]] = earlier, member
            if np.array_equal(colours[member], colours[earlier, swap]) and np.array_equal(
                colours[:, member], colours[swap, earlier]
            ):
                kinds[member] = earlier
                break
    return kinds


def _automorphisms(colours: Indices, kinds: Indices) -> Iterator[Indices]:
    """Yield the permutations that preserve the colours, found by backtracking.

    The identity is left out, and so is whatever only reorders a kind.
    """
    n = len(colours)
    own = colours.diagonal()
    # Each entry is the images so far, and which images are still possible for the other members.
    stack: list[tuple[list[int], NDArray[np.bool_]]] = [([], own[:, None] == own)]
    for _ in range(_MAX_STEPS // (1 + n * n // 2000)):
        if not stack:
            return
        images, possible = stack.pop()
        member = len(images)
        if images:
            last, image = member - 1, images[-1]
            possible = (
                possible[1:]
                & (colours[last, member:, None] == colours[image])
                & (colours[member:, last, None] == colours[:, image])
                & (np.arange(n) != image)
            )
        if member == n:
            if images != list(range(n)):
                yield np.array(images)
        elif possible.any(axis=1).all():
            candidates = np.flatnonzero(possible[0])
            distinct = np.unique(kinds[candidates], return_index=True)[1]
            stack += [([*images, int(image)], possible) for image in candidates[distinct]]
