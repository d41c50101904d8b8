"""Raising one node's bound: when to look for cuts, when to certify, and when to give up.

A certificate costs about as much as an iteration, and trails the iteration's own estimate by about
debt ÷ (iterations so far). So one is taken when the estimate, less that lag, would prune the node,
and otherwise only now and then. Each one tells the debt anew.
"""

import threading
from collections.abc import Callable, Iterator
from statistics import fmean

from neac_qap.host.reference.sdp.certificate import Certificate, Multipliers, certify
from neac_qap.host.reference.sdp.lifting import Lifted
from neac_qap.host.reference.sdp.regions import Regions
from neac_qap.host.reference.sdp.splitting import Iterate, Splitting

MOST_ITERATIONS = 1000  # for one node
TRIAL_ITERATIONS = 24  # for a child that is only tried, to choose how to branch

# The iterations between one event and the next.
BETWEEN_TUNINGS = 10  # A tuning adjusts the penalty and renews the cuts.
BETWEEN_CERTIFICATES = 3  # This is the least, for certificates that are taken between reviews.
BETWEEN_REVIEWS = 20  # A review takes a certificate, and checks whether the bound has stalled.

# A cold start has no parent's iterate. It waits until these iterations before it first adjusts the
# penalty, looks for cuts, and may be found to have stalled.
COLD_TUNING = 20
COLD_CUTS = 40
COLD_REVIEWS = 100

# A node is given up if this many more iterations, at its latest rate, would not prune it. The root
# gets more, because a stopped run reports its bound, and every other node starts from its matrices.
PATIENCE = 60
ROOT_PATIENCE = 200

# Until a certificate has measured the debt, it is taken as this many times the estimated gain over
# the parent.
_FIRST_DEBT = 7


class Ascent:
    """The iteration on one node. Its methods raise LinAlgError on a numerical failure."""

    def __init__(self, lifted: Lifted, start: Iterate | None, bound: int, cutoff: int) -> None:
        self.splitting, self.iterations = Splitting(lifted, start), 0
        self._lifted, self._warm = lifted, start is not None
        self._inherited, self._cutoff = bound, cutoff
        self._regions = start.cuts.regions if start and start.cuts else None
        self._debt: float | None = None

    def certificates(
        self, patience: int, regions: Callable[[], Regions | None], stop: threading.Event
    ) -> Iterator[Certificate]:
        """Iterate and yield certificates, until one prunes the node or the node is given up.

        Only a cold start calls `regions`. A warm start inherits them with its parent's cuts.
        """
        reviewed: list[int] = []
        best, certified_at = -1, 0
        while self.iterations < MOST_ITERATIONS and not stop.is_set():
            if not self._warm and self.iterations == COLD_CUTS - 1:
                self._regions = regions()
            multipliers = self._step()
            review = self.iterations % BETWEEN_REVIEWS == 0
            rested = self.iterations >= certified_at + BETWEEN_CERTIFICATES
            if review or (self._warm and rested and self._looks_pruned(1.0)):
                if (certificate := certify(self._lifted, multipliers)) is None:
                    return
                yield certificate
                best, certified_at = max(best, certificate.bound), self.iterations
                self._debt = (self.splitting.estimate - certificate.bound) * (self.iterations + 1)
            reviewed += [best] if review else []
            if best >= self._cutoff or (review and self._has_stalled(reviewed, patience)):
                return

    def estimated_gain(self, stop: threading.Event) -> float:
        """Run a short trial, and return how far the estimated bound is above the parent's.

        The estimate swings, so it is averaged over the last third of the trial.
        """
        estimates = [float(self._inherited)]
        while self.iterations < TRIAL_ITERATIONS and not stop.is_set():
            self._step()
            estimates.append(self.splitting.estimate)
        return fmean(estimates[-TRIAL_ITERATIONS // 3 :]) - self._inherited

    def _step(self) -> Multipliers:
        """Run one iteration and any tuning that is due, and return the multipliers."""
        multipliers = self.splitting.step()
        self.iterations += 1
        if self.iterations % BETWEEN_TUNINGS == 0:
            if self._warm or self.iterations >= COLD_TUNING:
                self.splitting.retune(multipliers)
            # New cuts unsettle the certificate, which a node that is nearly pruned cannot afford.
            if self._regions and not (self._warm and self._looks_pruned(1 / 3)):
                self.splitting.renew_cuts(self._regions)
        return multipliers

    def _looks_pruned(self, caution: float) -> bool:
        """Return whether the estimate, less `caution` times its lag, reaches the cutoff."""
        estimate = self.splitting.estimate
        debt = _FIRST_DEBT * (estimate - self._inherited) if self._debt is None else self._debt
        return estimate - caution * max(debt, 0) / self.iterations >= self._cutoff

    def _has_stalled(self, reviewed: list[int], patience: int) -> bool:
        """Return whether `patience` more iterations at the latest rate would miss the cutoff.

        A cold start does not rise steadily, so its rate is taken over two reviews.
        """
        span = 1 if self._warm else 2
        if len(reviewed) <= span or not (self._warm or self.iterations >= COLD_REVIEWS):
            return False
        rate = (reviewed[-1] - reviewed[-1 - span]) / (span * BETWEEN_REVIEWS)
        return patience * rate < self._cutoff - reviewed[-1]
