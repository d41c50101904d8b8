"""The iteration that looks for good multipliers: ADMM between a box and a cone.

Y stands for the mean of y yᵀ over good assignments. It must lie in the box, where each entry is
from 0 to 1, and is 0 if it uses a facility or a location twice. It must also lie in the cone of
positive semidefinite matrices with G Y = 0. With the costs L, a dual Z and a penalty β, a step is

    W  = Y + Z/β                            `whole`, which is kept in place of Z
    O  = W − (W's projection on the cone)   `outside`; it is Z/β after a half step
    C  = W − O                              `cone`
    Y′ = the point of the box nearest to C − L/β − O
    Z′/β = O + (Y′ − C)

The projection is in two parts. G's rows are orthonormal, so with H = G W − ½ (G W Gᵀ) G, what is
left of W after taking off GᵀH + HᵀG is annulled by G. If the negative part of that is −FᵀF, then

    O = GᵀH + HᵀG − FᵀF

This is the form that `certificate` takes, so β H and √β F are its multipliers. Single precision
is enough.
"""

import math
from typing import NamedTuple

import numpy as np

from emulator.kernels import Kernel
from neac_qap.host.reference.strong.certificate import Multipliers
from neac_qap.host.reference.strong.lapack import Singles
from neac_qap.host.reference.strong.lifting import Lifted, constraints
from neac_qap.host.reference.strong.spectrum import NegativePart

# The best penalty β differs thirtyfold between problems, and goes with |Z| ÷ |Y|.
FIRST_PENALTY = 0.15  # for each free facility
BALANCE = 0.4


class Iterate(NamedTuple):
    primal: Singles  # Y
    dual: Singles  # Z
    penalty: float  # β

    @classmethod
    def first(cls, m: int) -> "Iterate":
        same, primal = np.eye(m), np.full((m * m + 1,) * 2, 1 / m, np.float32)
        primal[1:, 1:] = np.kron(same, same) / m + np.kron(1 - same, 1 - same) / (m * (m - 1))
        primal[0, 0] = 1
        return cls(primal, np.zeros_like(primal), FIRST_PENALTY * m)

    @property
    def shares(self) -> Singles:
        """[row, column]: how much of that facility is at that location."""
        return self.primal[0, 1:].reshape(math.isqrt(len(self.primal)), -1)

    def given(self, row: int, column: int) -> "Iterate":
        """A start for the child that assigns this cell."""
        m = len(self.shares)
        cells = 1 + np.arange(m * m).reshape(m, m)
        kept = np.append(0, np.delete(np.delete(cells, row, 0), column, 1))
        primal, dual = (matrix[kept][:, kept] for matrix in (self.primal, self.dual))
        cell = cells[row, column]
        dual[0] += self.dual[cell, kept]
        dual[:, 0] += self.dual[cell, kept]
        # A cell that the parent hardly uses says little of its child, so that is blended in.
        blend = 0.001
        shares = (self.primal[cell, kept] + blend * primal[0]) / (self.primal[cell, cell] + blend)
        shares = shares.clip(0, 1)
        stretch = np.sqrt(shares / primal.diagonal().clip(1e-4))
        primal = (primal * stretch * stretch[:, None]).clip(0, 1)
        primal[0] = primal[:, 0] = shares
        np.fill_diagonal(primal, shares)
        primal[0, 0] = 1
        return Iterate(np.ascontiguousarray(primal), np.ascontiguousarray(dual), self.penalty)


class Splitting:
    def __init__(self, lifted: Lifted, start: Iterate | None) -> None:
        m, first = lifted.m, Iterate.first(lifted.m)
        start = start or first
        self._penalty = np.float32(start.penalty)
        self._costs = lifted.costs.astype(np.float32) / self._penalty
        self._constraints = constraints(m).astype(np.float32)
        self._ceiling = (first.primal > 0).astype(np.float32)
        self._primal, self._sum = start.primal, start.primal + start.dual / self._penalty
        self._negative_part = NegativePart()
        self._to_the_box = to_the_box.prepare(*[self._sum] * 5)

    @property
    def iterate(self) -> Iterate:
        return Iterate(
            self._primal, (self._sum - self._primal) * self._penalty, float(self._penalty)
        )

    def retune(self, latest: Multipliers) -> None:
        """Move the penalty part of the way to its balance."""
        cone = latest.of_cone
        balanced = BALANCE * np.linalg.norm(cone @ cone.T) / np.linalg.norm(self._primal)
        change = np.float32(np.sqrt(balanced / self._penalty).clip(0.7, 1.4))
        self._penalty *= change
        self._costs /= change
        self._sum = self._primal + (self._sum - self._primal) / change

    def step(self) -> Multipliers:
        """Raises LinAlgError if the numbers have gone wrong."""
        g, whole = self._constraints, self._sum
        h = g @ whole
        h -= (h @ g.T / 2) @ g
        # G's own directions are given a small eigenvalue above zero, to keep them out of the way.
        nudged = h - np.float32(0.02) * g
        within = np.concatenate([g, nudged]).T @ np.concatenate([nudged, g])
        f = self._negative_part.factor(np.subtract(whole, within, out=within))
        outside = np.concatenate([g, h, f]).T @ np.concatenate([h, g, -f])
        self._to_the_box(self._primal, whole, outside, self._costs, self._ceiling)
        return Multipliers(h * self._penalty, f * np.sqrt(self._penalty))


@Kernel
def to_the_box(
    primal: Singles, whole: Singles, outside: Singles, costs: Singles, ceiling: Singles
) -> None:
    """Y′ into `primal`, and Y′ + Z′/β into `whole`. `costs` is L/β, and Y[0, 0] is held at 1."""
    for i in range(len(primal)):
        for j in range(len(primal)):
            cone = whole[i, j] - outside[i, j]
            box = min(max(cone - costs[i, j] - outside[i, j], np.float32(0)), ceiling[i, j])
            primal[i, j], whole[i, j] = box, box + outside[i, j] + box - cone
    whole[0, 0] += 2 * (1 - primal[0, 0])
    primal[0, 0] = 1
