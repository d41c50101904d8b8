"""The iteration that looks for good multipliers: ADMM between a box and a cone.

Y stands for the mean of y yᵀ over good assignments. It must lie in the box, where each entry is
from 0 to 1, and is 0 if it uses a facility or a location twice. It must also lie in the cone of
positive semidefinite matrices with G Y = 0. With the costs L, a dual Z and a penalty β, a step is

    W  = Y + Z/β                            `whole`, which is kept in place of Z
    K  = W's projection on the cone         `cone`
    O  = W − K                              `outside`; it is Z/β after a half step
    Y′ = the point of the box nearest to K − L/β − O
    W′ = W + 2γ (Y′ − K)                    γ is a little under 1, which damps the swings

The projection is in two parts. G's rows are orthonormal, so with H = G W − ½ (G W Gᵀ) G, what is
left of W after taking off GᵀH + HᵀG is annulled by G. If the negative part of that is −FᵀF, then

    O = GᵀH + HᵀG − FᵀF

This is the form that `certificate` takes, so β H and √β F are its multipliers. With cuts, L stands
for L + Σ μ C, and `cuts` corrects Y′ and μ. Single precision is enough.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from emulator.runtime.kernels import kernel
from neac_qap.host.reference.sdp.certificate import Multipliers
from neac_qap.host.reference.sdp.cuts import CutEnforcer, Cuts
from neac_qap.host.reference.sdp.lapack import Singles
from neac_qap.host.reference.sdp.lifting import (
    Lifted,
    assignment_constraints,
    entries_left,
    restricted,
)
from neac_qap.host.reference.sdp.regions import Regions
from neac_qap.host.reference.sdp.spectrum import NegativePart

# The best penalty β differs thirtyfold between problems, and goes with |Z| ÷ |Y|.
FIRST_PENALTY = 0.4  # A cold start's β is this times the number of free facilities.
BALANCE = 0.5  # Tuning moves β towards this times |Z| ÷ |Y|.

# A child's β is PENALTY_FOR_A_GAP times the gap that it must close, but is kept between the two
# fractions WARM_PENALTIES of its parent's. A low β gives a fair certificate soonest, and a higher
# one a better certificate later.
PENALTY_FOR_A_GAP = 3
WARM_PENALTIES = (0.03, 0.3)

STRIDE = np.float32(1.8)  # 2γ
_NUDGE = np.float32(0.02)  # gives G's own directions an eigenvalue above zero, out of the way


class Iterate(NamedTuple):
    """The state of the iteration, from which it or a child's can be started."""

    primal: Singles  # Y
    dual: Singles  # Z
    penalty: float  # β
    cuts: Cuts | None = None

    @classmethod
    def first(cls, m: int) -> "Iterate":
        """Return the cold start, in which Y is the mean over all assignments and Z is 0."""
        primal = _shapes(m).ceiling / np.float32(m * (m - 1))
        primal[0] = primal[:, 0] = 1 / m
        np.fill_diagonal(primal, 1 / m)
        primal[0, 0] = 1
        return cls(primal, np.zeros_like(primal), FIRST_PENALTY * m)

    @property
    def shares(self) -> Singles:
        """How much of each facility is at each location, by [row, column]."""
        return self.primal[0, 1:].reshape(math.isqrt(len(self.primal)), -1)

    def given(self, row: int, column: int, gap: float) -> "Iterate":
        """Return a warm start for the child that assigns this cell.

        `gap` is how far the child's bound is below the cutoff, in L's units.
        """
        cell, kept = entries_left(len(self.shares), row, column)
        primal, dual = self.primal[kept].take(kept, axis=1), restricted(self.dual, row, column)
        if self.cuts:
            dual += self.cuts.leftover(row, column)
        # A cell that the parent hardly uses says little of its child, so that is blended in.
        blend = 0.02
        shares = (self.primal[cell, kept] + blend * primal[0]) / (self.primal[cell, cell] + blend)
        shares = shares.clip(0, 1)
        stretch = np.sqrt(shares / primal.diagonal().clip(1e-4))
        primal = (primal * stretch * stretch[:, None]).clip(0, 1)
        primal[0] = primal[:, 0] = shares
        np.fill_diagonal(primal, shares)
        primal[0, 0] = 1
        cuts = self.cuts.given(row, column) if self.cuts else None
        least, most = (part * self.penalty for part in WARM_PENALTIES)
        return Iterate(primal, dual, min(max(PENALTY_FOR_A_GAP * gap, least), most), cuts)


class Splitting:
    """The ADMM iteration on one node, from a warm start or, given None, from a cold one."""

    def __init__(self, lifted: Lifted, start: Iterate | None) -> None:
        self._negative_part = NegativePart(settled=start is not None)
        start = start or Iterate.first(lifted.m)
        self._lifted, self._shapes = lifted, _shapes(lifted.m)
        self._penalty, self._balanced = np.float32(start.penalty), start.penalty
        self._costs = lifted.costs.astype(np.float32)
        self._enforcer = CutEnforcer(start.cuts) if start.cuts else None
        if start.cuts:
            self._costs += start.cuts.weighted_sum(np.float32)
        self._costs /= self._penalty
        self._primal, self._whole = start.primal, start.primal + start.dual / self._penalty
        # ⟨L + Z, Y⟩ estimates the bound that the iteration tends to. It proves nothing.
        self.estimate = -math.inf
        self._to_the_box = to_the_box.prepare(*[self._whole] * 7)

    @property
    def cuts(self) -> Cuts | None:
        return self._enforcer.cuts if self._enforcer else None

    @property
    def iterate(self) -> Iterate:
        dual = (self._whole - self._primal) * self._penalty
        return Iterate(self._primal, dual, self._balanced, self.cuts)

    def _lagrangian(self) -> float:
        """Return ⟨L + Z, Y⟩, with the cuts' terms, in the units of the model's value."""
        y, lifted = self._primal, self._lifted
        products = np.vdot(self._costs, y) + np.vdot(self._whole, y) - np.vdot(y, y)
        of_cuts = self.cuts.multipliers.sum() if self.cuts else 0.0
        return lifted.fixed + lifted.scale * (float(self._penalty * products) - float(of_cuts))

    def slacks(self) -> Singles:
        """Return the prices on the entries of Y: (L + Z)/β where it is positive and Y may be."""
        slacks: Singles = (self._costs + self._whole - self._primal).clip(0) * self._shapes.ceiling
        return slacks

    def renew_cuts(self, regions: Regions) -> None:
        """Drop the idle cuts and add violated ones. Neither kind has a part in L + Σ μ C."""
        self._enforcer = CutEnforcer((self.cuts or Cuts.none(regions)).renewed(self._primal))

    def retune(self, latest: Multipliers) -> None:
        """Move the penalty part of the way to its balance."""
        cone = latest.of_cone
        balanced = BALANCE * np.linalg.norm(cone @ cone.T) / np.linalg.norm(self._primal)
        change = np.float32(np.sqrt(balanced / self._penalty).clip(0.7, 1.4))
        self._penalty *= change
        self._balanced = float(balanced)
        self._costs /= change
        self._whole = self._primal + (self._whole - self._primal) / change

    def step(self) -> Multipliers:
        """Run one iteration and return its multipliers. Raise LinAlgError if the numbers fail."""
        (g, ceiling, nudges), whole = self._shapes, self._whole
        h = g @ whole
        h -= (h @ g.T / 2) @ g
        nudged = h - _NUDGE * g
        within = np.concatenate([g, nudged]).T @ np.concatenate([nudged, g])
        f = self._negative_part.factor(np.subtract(whole, within, out=within))
        self._to_the_box(self._primal, whole, within, f.T @ f, nudges, self._costs, ceiling)
        self.estimate = self._lagrangian()
        if self._enforcer:
            correction = self._enforcer.correction(self._primal, float(self._penalty))
            self._costs += correction
            self._primal -= correction
            correction *= STRIDE
            whole -= correction
        return Multipliers(h * self._penalty, f * np.sqrt(self._penalty), self.cuts)


@kernel()
def to_the_box(
    primal: Singles,
    whole: Singles,
    within: Singles,
    negative: Singles,
    nudges: Singles,
    costs: Singles,
    ceiling: Singles,
) -> None:
    """Write Y′ into `primal`, and W′ into `whole`. `costs` is L/β, and Y[0, 0] is held at 1."""
    for i in range(len(primal)):
        for j in range(len(primal)):
            cone = within[i, j] + negative[i, j] - nudges[i, j]
            outside = whole[i, j] - cone
            primal[i, j] = min(max(cone - costs[i, j] - outside, np.float32(0)), ceiling[i, j])
            whole[i, j] += STRIDE * (primal[i, j] - cone)
    whole[0, 0] += STRIDE * (1 - primal[0, 0])
    primal[0, 0] = 1


class _Shapes(NamedTuple):
    """The matrices that depend only on the number of free facilities."""

    assignment_constraints: Singles  # G
    ceiling: Singles  # of the box
    nudges: Singles  # what the nudge adds to a matrix


@lru_cache(maxsize=8)
def _shapes(m: int) -> _Shapes:
    g, same = assignment_constraints(m).astype(np.float32), np.eye(m, dtype=np.float32)
    ceiling = np.ones((m * m + 1,) * 2, np.float32)
    ceiling[1:, 1:] = np.kron(same, same) + np.kron(1 - same, 1 - same)
    return _Shapes(g, ceiling, 2 * _NUDGE * (g.T @ g))
