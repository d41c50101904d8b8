"""A Job tells the runtime whether work is cancelled, and how much similar work will follow."""

import threading
from dataclasses import dataclass, field

from emulator.runtime.clock import Clock
from emulator.runtime.signals import Cancelled


@dataclass(kw_only=True)
class Job(Clock):
    """A piece of work that is timed and can be cancelled. Any function that may compile takes one.

    Attributes
    ----------
    cancelled
        Setting this ends any wait for the compiler, and stops any code that is running uncompiled.
    jobs_to_come
        How many jobs at least as large will follow. With more to come, code is compiled sooner.
    """

    cancelled: threading.Event = field(default_factory=threading.Event)
    jobs_to_come: int = 0

    def make_part_of(self, whole: "Job") -> None:
        """Adopt a larger job's `cancelled` event and `jobs_to_come`, but keep this job's clock."""
        self.cancelled, self.jobs_to_come = whole.cancelled, whole.jobs_to_come

    def with_those_to_come(self, work: float) -> float:
        """Return this job's `work`, plus the same amount for each job still to come."""
        return work * (1 + self.jobs_to_come)

    def raise_if_cancelled(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled
