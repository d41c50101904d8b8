"""What the runtime is told of the work that it serves."""

import threading
from dataclasses import dataclass, field

from emulator.runtime.clock import Clock
from emulator.runtime.signals import Cancelled


@dataclass(kw_only=True)
class Job(Clock):
    """A piece of work, with its clock. It is passed to whatever may have to compile for it.

    Attributes
    ----------
    cancelled
        Setting this ends any wait for the compiler, and any slice of uncompiled work.
    jobs_to_come
        How many more jobs, each at least as large, will follow. It makes compiling pay sooner.
    """

    cancelled: threading.Event = field(default_factory=threading.Event)
    jobs_to_come: int = 0

    def make_part_of(self, whole: "Job") -> None:
        """Let this job be cancelled with the whole, and expect what it does. The clock is kept."""
        self.cancelled, self.jobs_to_come = whole.cancelled, whole.jobs_to_come

    def with_those_to_come(self, work: float) -> float:
        """Return the work of this job and of those to come, given this one's."""
        return work * (1 + self.jobs_to_come)

    def raise_if_cancelled(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled
