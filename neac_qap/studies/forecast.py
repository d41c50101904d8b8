"""Forecast how far a run has to go, from an estimate of its tree and its pace in nodes."""

import threading
import time
from contextlib import suppress
from typing import NamedTuple

from emulator.runtime.signals import Cancelled
from neac_qap.methods.searches.proven import Algorithm
from neac_qap.problem import Problem
from neac_qap.studies.estimate import nodes_of

# The pace settles once the program has been translated, and a shorter run needs no forecast.
_SETTLING_SECONDS = 1.0


class Remaining(NamedTuple):
    share: float  # visited nodes divided by estimated nodes, which may exceed 1
    seconds: float


class Forecast:
    """Follows a run's pace, and estimates its tree in another thread once the pace has settled."""

    def __init__(self, search: Algorithm, problem: Problem, finished: threading.Event) -> None:
        self._estimator = threading.Thread(target=self._estimate, args=(search, problem, finished))
        self._running_seconds = 0.0
        self._total: int | None = None
        self._latest = time.monotonic(), 0
        self._paced_from: tuple[float, int] | None = None

    def note(self, nodes: int) -> None:
        """Record that the run has now visited this many nodes."""
        now = time.monotonic()
        # A set-up says nothing of the pace, and a long gap between reports is spent compiling.
        if nodes:
            self._running_seconds += min(now - self._latest[0], _SETTLING_SECONDS / 4)
        self._latest = now, nodes
        if self._paced_from is None and self._running_seconds >= _SETTLING_SECONDS:
            self._paced_from = self._latest
            with suppress(RuntimeError):  # no thread could be started
                self._estimator.start()

    def ahead(self) -> Remaining | None:
        """Return the share done and the time left, or None until both tree and pace are known."""
        if self._total is None or self._paced_from is None:
            return None
        (then, earlier), (now, nodes) = self._paced_from, self._latest
        if nodes <= earlier or now - then < _SETTLING_SECONDS / 2:
            return None
        left = max(0, self._total - nodes)
        return Remaining(nodes / self._total, left * (now - then) / (nodes - earlier))

    def join(self) -> None:
        """Wait for the estimator, which stops soon after the run has finished."""
        if self._estimator.is_alive():
            self._estimator.join()

    def _estimate(self, search: Algorithm, problem: Problem, finished: threading.Event) -> None:
        with suppress(Cancelled, MemoryError):
            found = nodes_of(search, problem, finished)
            self._total = found.nodes if found else None
