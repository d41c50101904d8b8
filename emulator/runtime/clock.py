"""Measure time for time limits, leaving out overheads such as compiling."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass(kw_only=True)
class Clock:
    """Counts the seconds since its creation, less any excluded time. Threads may share a clock."""

    excluded_seconds: float = 0.0
    _started: float = field(default_factory=time.perf_counter)
    _stopped_at: float = 0.0
    _threads_off_the_clock: int = 0
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def seconds(self) -> float:
        with self._lock:
            now = self._stopped_at if self._threads_off_the_clock else time.perf_counter()
            return now - self._started - self.excluded_seconds

    def exclude_time(self, seconds: float) -> None:
        with self._lock:
            self.excluded_seconds += seconds

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Stop the clock for as long as any thread is inside an `off_the_clock` block."""
        with self._lock:
            if not self._threads_off_the_clock:
                self._stopped_at = time.perf_counter()
            self._threads_off_the_clock += 1
        try:
            yield
        finally:
            with self._lock:
                self._threads_off_the_clock -= 1
                if not self._threads_off_the_clock:
                    self.excluded_seconds += time.perf_counter() - self._stopped_at
