"""A bound that holds whatever the multipliers are, and so owes nothing to convergence.

Take any H and F, and let Z = GᵀH + HᵀG − FᵀF. Every assignment has G y = 0, so yᵀ Z y ≤ 0, and its
cost yᵀ L y is at least yᵀ (L + Z) y. Gilmore and Lawler's argument then bounds that. Keeping Z in
factors spares us its largest eigenvalue.

An assignment also has yᵀ C y ≤ 1 for every cut C. So for any μ ≥ 0, Z may take in Σ μ (C − 1) too.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emulator.runtime.kernels import inlined, kernel
from neac_qap.host.reference.sdp.cuts import Cuts
from neac_qap.host.reference.sdp.lapack import Singles
from neac_qap.host.reference.sdp.lifting import Doubles, Lifted, assignment_constraints, restricted


class Multipliers(NamedTuple):
    """The factors of Z, in the letters of this module's docstring."""

    of_constraints: Singles  # H
    of_cone: Singles  # F
    of_cuts: Cuts | None = None  # μ, with the cuts that they belong to


class Certificate:
    """Valid lower bounds on the model's value, for a node and for each of its children.

    In every assignment, yᵀ `total` y ≤ yᵀ L y + `margin`.
    """

    def __init__(self, lifted: Lifted, total: Doubles, margin: float) -> None:
        self._lifted, self._total, self._margin = lifted, total, margin
        least, reduced = _least(total)
        self.bound = int(self._as_values(np.array(least)))
        self.children = self._as_values(least + reduced)  # [row, column]: with that cell assigned

    def closer_bound(self, row: int, column: int) -> int:
        """Return a bound for one child, by applying the whole argument to that child's matrix.

        It can be far above the child's entry in `children`.
        """
        child = restricted(self._total, row, column)
        return int(self._as_values(np.array(_least(child)[0])))

    def _as_values(self, bounds: Doubles) -> NDArray[np.int64]:
        """Convert bounds on yᵀ `total` y into whole bounds on the model's value."""
        # A value is whole, and never negative. The last factor covers this line's own rounding.
        values = (bounds - self._margin) * self._lifted.scale * (1 - 2**-50)
        whole: NDArray[np.int64] = np.ceil(values.clip(0, 2**61)).astype(np.int64)
        return self._lifted.fixed + whole


def certify(lifted: Lifted, multipliers: Multipliers) -> Certificate | None:
    """Return the certificate that these multipliers give.

    Return None if they are not finite, or so large that nothing could be learnt.
    """
    m, g = lifted.m, assignment_constraints(lifted.m)
    h, f = (factor.astype(np.float64) for factor in multipliers[:2])
    cuts = multipliers.of_cuts
    weights = cuts.multipliers if cuts else np.zeros(0)
    with np.errstate(all="ignore"):
        weight = float(weights.sum()) if (weights >= 0).all() else math.nan
        largest = float(lifted.costs.max() + 2 * _longest(g) * _longest(h) + _longest(f) ** 2)
        largest += weight  # no entry of a cut passes 1
    if not largest * lifted.scale * m * m < 2.0**100:
        return None
    total = np.concatenate([g, h]).T @ np.concatenate([h, g])
    total -= f.T @ f
    total += lifted.costs
    if cuts:
        total += cuts.weighted_sum(np.float64)
        total[0, 0] -= weight

    # No term of any entry of L + Z passes `largest`, by Cauchy and Schwarz. An entry is a sum of
    # under N + 4m terms and one for each cut, and a cost of (m + 1)² entries, so rounding moves a
    # cost by under terms · (m + 1)² · ε · largest. G y is not 0 but of the order of N ε, and the
    # assignments add up as many entries again; each is worth less than that. Sixteen times it
    # covers all three.
    terms = len(total) + 4 * m + len(weights)
    margin = 16 * terms * (m + 1) ** 2 * np.finfo(float).eps * largest
    return Certificate(lifted, total, float(margin))


def _least(total: Doubles) -> tuple[float, Doubles]:
    """Return a lower bound on yᵀ `total` y, and what assigning each cell would add to it."""
    work = scratch(math.isqrt(len(total) - 1))
    return nested_assignments.prepare(total, *work)(total, *work), work.reduced


def _longest(factor: Doubles) -> float:
    """Return the greatest Euclidean length of any column."""
    return math.sqrt(np.einsum("ij,ij->j", factor, factor).max())


class Scratch(NamedTuple):
    """The working arrays of `nested_assignments`, in the order of its arguments."""

    reduced: Doubles
    inner: Doubles
    duals: Doubles
    links: NDArray[np.int64]


# The rows of `duals`, each with an entry for every column.
_PRICE = 0
_PATH = 1  # the length of the shortest path to the column so far
# The rows of `links`, likewise.
_OWNER = 0  # the row that the column is matched with, or -1
_VIA = 1  # the column before it on that path, or -1
_REACHED = 2  # the latest new row whose search has reached it


def scratch(m: int) -> Scratch:
    return Scratch(np.zeros((m, m)), np.zeros((m, m)), np.zeros((2, m)), np.zeros((3, m), np.int64))


@kernel()
def nested_assignments(
    total: Doubles, reduced: Doubles, inner: Doubles, duals: Doubles, links: NDArray[np.int64]
) -> float:
    """Return a lower bound on yᵀ `total` y, and leave in `reduced` what each cell would add to it.

    One linear assignment for each cell bounds that cell's terms, and one more combines the cells.
    """
    m = len(reduced)
    for i in range(m):
        for j in range(m):
            cell = 1 + i * m + j
            for k in range(m - 1):
                start = 1 + (k + (k >= i)) * m
                for at in range(m - 1):
                    inner[k, at] = total[cell, start + at + (at >= j)]
            own = total[0, cell] + total[cell, 0] + total[cell, cell]
            reduced[i, j] = own + _assignment_bound(inner, m - 1, duals, links)
    return float(total[0, 0] + _assignment_bound(reduced, m, duals, links))


@inlined
def _assignment_bound(cells: Doubles, m: int, duals: Doubles, links: NDArray[np.int64]) -> float:
    """Return a lower bound on the least assignment of m rows to m columns, and reduce the cells.

    With any prices v on the columns, Σ v_j + Σ_i min_j (c_ij − v_j) is a true bound. The Hungarian
    method finds the best prices: it matches one more row at a time, along a shortest path.
    """
    for column in range(m):
        duals[_PRICE, column], links[_OWNER, column], links[_REACHED, column] = np.inf, -1, -1
    # Each column's least cell is a good first price, which keeps the paths short.
    for row in range(m):
        for column in range(m):
            duals[_PRICE, column] = min(duals[_PRICE, column], cells[row, column])
    for new_row in range(m):
        for column in range(m):
            duals[_PATH, column] = np.inf
        # Dijkstra's search from the new row, through matched columns, to a column with no owner.
        row, end, offset, shortest = new_row, -1, 0.0, 0.0
        while row >= 0:
            via, shortest = end, np.inf
            for column in range(m):
                if links[_REACHED, column] != new_row:
                    length = cells[row, column] - duals[_PRICE, column] + offset
                    if length < duals[_PATH, column]:
                        duals[_PATH, column], links[_VIA, column] = length, via
                    if duals[_PATH, column] < shortest:
                        shortest, end = duals[_PATH, column], column
            # The nearest column's owner goes next. Its own cell there is tight, so costs nothing.
            links[_REACHED, end], row = new_row, links[_OWNER, end]
            offset = shortest - (cells[row, end] - duals[_PRICE, end])
        # New prices make the whole path tight, and leave every matched cell the least of its row.
        for column in range(m):
            if links[_REACHED, column] == new_row:
                duals[_PRICE, column] += duals[_PATH, column] - shortest
        # Each row on the path moves on by one column, and the new row takes the first.
        while links[_VIA, end] >= 0:
            links[_OWNER, end], end = links[_OWNER, links[_VIA, end]], links[_VIA, end]
        links[_OWNER, end] = new_row

    # The bound is summed from the prices alone, so a slip in the matching could only weaken it.
    bound = 0.0
    for row in range(m):
        least = np.inf
        for column in range(m):
            least = min(least, cells[row, column] - duals[_PRICE, column])
        for column in range(m):
            cells[row, column] -= duals[_PRICE, column] + least
        bound += least + duals[_PRICE, row]
    return bound
