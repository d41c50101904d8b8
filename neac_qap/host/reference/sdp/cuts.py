"""Regional cuts: inequalities that every assignment obeys, and that the relaxation need not.

Take a region of locations, with t_a = 1 inside it and −1 outside. Facility i has the sign
z_i = Σ t_a x_ia, and a pair of facilities has the moment

    T_ij = Σ over a ≠ b of t_a t_b Y[ia, jb]

which is z_i z_j in an assignment. Of three signs two must agree, so

    −(s_ij T_ij + s_ik T_ik + s_jk T_jk) ≤ 1    whenever s_ij s_ik s_jk = 1.

That is a cut, ⟨C, Y⟩ ≤ 1. It holds for any region, so a poor one costs only time. Where the regions
are of the first matrix, facilities and locations change parts.
"""

import math
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from emulator.runtime.kernels import kernel
from neac_qap.host.reference.gilmore_lawler.workspace import LOCATION
from neac_qap.host.reference.sdp.lifting import Doubles
from neac_qap.host.reference.sdp.regions import Regions
from neac_qap.host.reference.symmetry import Indices

FloatArray = NDArray[np.floating[Any]]

# The fields of a cut in Cuts.table.
REGION, PATTERN, I, J, K = range(5)  # noqa: E741
PATTERNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])  # s_ij, s_ik and s_jk

CUTS_A_ROUND = 1000  # the most that one renewal adds
LEAST_VIOLATION = 1e-3  # A cut is added only if Y violates it by more than this.


class Cuts(NamedTuple):
    """One node's cuts, with their multipliers. A cut is active if its multiplier is positive.

    Facilities and locations are known by their positions among the free ones.
    """

    regions: Regions
    table: Indices  # [cut]: REGION, PATTERN, and the facilities I < J < K
    multipliers: Doubles  # μ

    @classmethod
    def none(cls, regions: Regions) -> "Cuts":
        return cls(regions, np.zeros((0, 5), np.int64), np.zeros(0))

    def given(self, row: int, column: int) -> "Cuts":
        """Return the cuts that this cell's child inherits: the active ones of other facilities."""
        side, signs = self.regions
        facility, location = (row, column) if side == LOCATION else (column, row)
        kept = (self.multipliers > 0) & (self.table[:, I:] != facility).all(axis=1)
        table = self.table[kept]
        table[:, I:] -= table[:, I:] > facility
        return Cuts(Regions(side, np.delete(signs, location, 1)), table, self.multipliers[kept])

    def leftover(self, row: int, column: int) -> FloatArray:
        """Return what this cell's child adds to its dual Z, for the cuts that it does not inherit.

        Once z_i is known, a cut of i says (1 + u z_j)(1 + v z_k) ≥ 0, for some signs u and v. The
        box implies that, but only by way of G y = 0. This is the multiple of G y that it needs:

            μ (u z_j (σ_k − 1) + v z_k (σ_j − 1) + σ_j σ_k − 1),    where σ_j = Σ x_ja.
        """
        side, signs = self.regions
        facility, location = (row, column) if side == LOCATION else (column, row)
        m, (cut, i) = signs.shape[1], np.nonzero(self.table[:, I:] == facility)
        table, weights, each = self.table[cut], self.multipliers[cut, None], np.arange(len(cut))
        t, patterns = signs[table[:, REGION]], PATTERNS[table[:, PATTERN]]
        of_z, of_sigma = np.zeros((2, m, m, m))  # [j, k, a]: the two factors of x_ja σ_k
        for j, k in ((i + 1) % 3, (i + 2) % 3), ((i + 2) % 3, (i + 1) % 3):
            u = patterns[each, i + j - 1] * t[:, location]  # s_ij z_i
            pair = table[each, I + j], table[each, I + k]
            np.add.at(of_z, pair, weights * u[:, None] * t)
            np.add.at(of_sigma, pair, weights / 2)
        free = np.ix_(*(np.arange(m) != placed for placed in (facility, facility, location)))
        form, alone = np.zeros(((m - 1) ** 2 + 1,) * 2, np.float32), of_z[free].sum(axis=1)
        _by_pairs(form, side)[:] = (of_z + of_sigma)[free][..., None]
        form[:, 0] = -np.append(weights.sum(), alone if side == LOCATION else alone.T)
        leftover: FloatArray = (form + form.T) / 2
        return leftover

    def renewed(self, primal: FloatArray) -> "Cuts":
        """Return the active cuts, together with those that Y violates most."""
        triples = _triples(self.regions.signs.shape[1])
        moments = Moments(self.regions, primal.dtype).of(primal)[_pairs(triples)]
        violations = -np.einsum("ps,tsr->rpt", PATTERNS.astype(primal.dtype), moments) - 1
        active = self.table[self.multipliers > 0]
        violations[active[:, REGION], active[:, PATTERN], _rank(active[:, I:])] = 0
        found = np.flatnonzero(violations > LEAST_VIOLATION)
        worst = found[np.argsort(-violations.ravel()[found], kind="stable")[:CUTS_A_ROUND]]
        region, pattern, triple = np.unravel_index(worst, violations.shape)
        return Cuts(
            self.regions,
            np.concatenate([active, np.column_stack([region, pattern, triples[triple]])]),
            np.append(self.multipliers[self.multipliers > 0], np.zeros(len(worst))),
        )

    def weighted_sum(self, dtype: Any) -> FloatArray:
        """Return the sum of the cuts' matrices C, each times its multiplier μ."""
        count, m = self.regions.signs.shape
        weights = np.zeros((m * (m - 1) // 2, count))
        where = _pairs(self.table[:, I:]), self.table[:, REGION, None]
        np.subtract.at(weights, where, self.multipliers[:, None] * PATTERNS[self.table[:, PATTERN]])
        return Moments(self.regions, dtype).spread(weights)


class Moments:
    """The linear map from Y to the moments T[pair, region], and its adjoint."""

    def __init__(self, regions: Regions, dtype: Any) -> None:
        signs, m = regions.signs.astype(dtype), regions.signs.shape[1]
        products = signs[:, :, None] * signs[:, None] * (1 - np.eye(m, dtype=dtype))
        self._m, self._products = m, products.reshape(len(signs), -1)
        self._side = regions.side
        self._later, self._earlier = np.tril_indices(m, -1)
        self._pair_of = np.full((m, m), -1)
        self._pair_of[self._later, self._earlier] = np.arange(len(self._later))
        self._pair_of = np.maximum(self._pair_of, self._pair_of.T)

    @property
    def overlaps(self) -> Doubles:
        """What a unit weight on one moment of a pair adds to another, by [region, region]."""
        overlaps: Doubles = (self._products @ self._products.T).astype(float) / 2
        return overlaps

    def of(self, primal: FloatArray) -> FloatArray:
        """Return the moments T[pair, region] of Y."""
        blocks = _by_pairs(primal, self._side)
        pairs = blocks[self._later, self._earlier].reshape(len(self._later), -1)
        moments: FloatArray = pairs @ self._products.T
        return moments

    def spread(self, weights: FloatArray) -> FloatArray:
        """Turn weights on the moments into weights on the entries of Y, the relaxation's matrix.

        The result M is symmetric, and ⟨M, Y⟩ is the weighted sum of the moments of Y.
        """
        m, products = self._m, self._products
        halves = np.vstack([weights / 2, np.zeros(len(products))]).astype(products.dtype)
        blocks = (halves[self._pair_of.ravel()] @ products).reshape((m,) * 4)
        spread = np.empty((m * m + 1,) * 2, products.dtype)
        spread[0] = spread[:, 0] = 0
        _by_pairs(spread, self._side)[:] = blocks
        return spread


class CutEnforcer:
    """Moves Y towards the cuts, by Hildreth's method. With ν = μ/β, each cut in turn does

        ν′ = max(0, ν + (⟨C, Y⟩ − 1) ÷ |C|²),    Y loses (ν′ − ν) C.

    That is done on the moments, which are few, and Y is touched once.
    """

    def __init__(self, cuts: Cuts) -> None:
        self.cuts, self._moments = cuts, Moments(cuts.regions, np.float32)
        self._layout = (
            np.ascontiguousarray(cuts.table[:, REGION]),
            _pairs(cuts.table[:, I:]),
            PATTERNS[cuts.table[:, PATTERN]],
            self._moments.overlaps,
        )
        self._sweep = sweep.prepare(*SWEEP_EXAMPLE)

    def correction(self, primal: FloatArray, penalty: float) -> FloatArray:
        """Sweep the cuts once, update their multipliers, and return what to subtract from Y."""
        moments = self._moments.of(primal).astype(float)
        scaled, weights = self.cuts.multipliers / penalty, np.zeros_like(moments)
        self._sweep(*self._layout, scaled, moments, weights)
        self.cuts = self.cuts._replace(multipliers=scaled * penalty)
        return self._moments.spread(weights)


# Arguments of the right types, for compiling `sweep`.
SWEEP_EXAMPLE = (
    np.zeros(2, np.int64),
    *np.zeros((2, 2, 3), np.int64),
    np.zeros((2, 2)),
    np.zeros(2),
    *np.zeros((2, 2, 2)),
)


@kernel()
def sweep(
    regions: Indices,
    pairs: Indices,
    patterns: Indices,
    overlaps: Doubles,
    scaled: Doubles,
    moments: Doubles,
    weights: Doubles,
) -> None:
    """Apply Hildreth's step to each cut in turn.

    `scaled` is ν, and `weights` gathers Σ (ν′ − ν) C by moment.
    """
    for cut in range(len(scaled)):
        region, violation = regions[cut], -1.0
        for edge in range(3):
            violation -= patterns[cut, edge] * moments[pairs[cut, edge], region]
        change = max(-scaled[cut], violation / (3 * overlaps[region, region]))
        if change != 0:
            scaled[cut] += change
            for edge in range(3):
                pair, weight = pairs[cut, edge], -change * patterns[cut, edge]
                weights[pair, region] += weight
                for other in range(len(overlaps)):
                    moments[pair, other] -= weight * overlaps[region, other]


def _by_pairs(lifted: FloatArray, side: int) -> FloatArray:
    """Return a view in which Y[ia, jb] is at [i, j, a, b]."""
    cells = lifted[1:, 1:].reshape((math.isqrt(len(lifted)),) * 4)
    return cells.transpose((0, 2, 1, 3) if side == LOCATION else (1, 3, 0, 2))


def _pairs(triples: Indices) -> Indices:
    """Return the numbers of each triple's pairs ij, ik and jk, as `np.tril_indices` orders them."""
    earlier, later = triples[:, [0, 0, 1]], triples[:, [1, 2, 2]]
    return np.ascontiguousarray(later * (later - 1) // 2 + earlier)


def _rank(triples: Indices) -> Indices:
    """Return each triple's index in `_triples`."""
    i, j, k = triples.T
    ranks: Indices = k * (k - 1) * (k - 2) // 6 + j * (j - 1) // 2 + i
    return ranks


@lru_cache(maxsize=64)
def _triples(m: int) -> Indices:
    """Return every triple i < j < k below m, ordered by k, then j, then i."""
    triples = np.array(list(combinations(range(m), 3)), np.int64).reshape(-1, 3)
    return triples[np.argsort(_rank(triples))]
