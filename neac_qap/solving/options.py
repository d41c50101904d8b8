"""How a problem is to be solved."""

import os
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from pathlib import Path

from emulator.machine import MAX_STORE_WORDS, STORE_WORDS, Engine
from emulator.timing import COMPUTERS, LEAST_MS, MARK_IV, MOST_MS, Timing, timing_named
from neac_qap.host.control import Report, RunControl
from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods.description import HostMethod, Method
from neac_qap.solving.host_answers import HostAnswers

MAX_THREADS = 1024
MAX_COUNT = 10**18
# A trace is cut off after this many steps: fewer if a Result or a checkpoint must hold them.
MAX_HELD_STEPS = 5_000_000
MAX_STREAMED_STEPS = 50_000_000

TimingName = str | Iterable[float]  # This is a computer's name, or three times in milliseconds.


@dataclass(frozen=True)
class Options:
    """The options of `neac-qap solve`, checked as they are made.

    If `method` or `store_words` is None, it is that of the resumed run, or else the default.
    """

    method: Method | None = None
    store_words: int | None = None
    time_limit: float | None = None
    max_orders: int | None = None
    trace: bool = False
    check: bool = True
    threads: int | None = None
    engine: Engine = Engine.AUTO
    save: Path | None = None
    resume: Path | None = None
    stream_trace: bool = False  # If set, the caller reads the trace with `trace_of`.
    max_nodes: int | None = None  # Only a sweep sets this, for the host's methods.
    scheduler: str | None = None  # This is the address of a Dask cluster.
    host_answers: HostAnswers | None = None  # The runs of a study share their checks through this.
    timing: Timing = MARK_IV
    jobs_to_come: int = 0  # A sweep has this many larger runs to make, so compiling pays sooner.

    @property
    def capacity(self) -> int:
        """The size of the store for a new run."""
        return self.store_words or STORE_WORDS

    @property
    def thread_count(self) -> int:
        return self.threads or available_cores()

    @property
    def trace_limit(self) -> int:
        return MAX_STREAMED_STEPS if self.stream_trace and not self.save else MAX_HELD_STEPS

    def __post_init__(self) -> None:
        check_count(flag("store-words"), self.store_words, MAX_STORE_WORDS)
        check_count(flag("max-orders"), self.max_orders, MAX_COUNT, least=0)
        check_count(flag("max-nodes"), self.max_nodes, MAX_COUNT)
        check_count(flag("threads"), self.threads, MAX_THREADS)
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and limit >= 0):
            raise InputError(f"{flag('time-limit')} must be 0 or more seconds, not {limit}")
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler):
            raise InputError(f"{flag('scheduler')} must be an address, not {self.scheduler!r}")
        if self.method or not self.resume:  # A checkpoint names its own method.
            self.check_suits(self.method)

    def control(self, cancelled: threading.Event, report: Report) -> RunControl:
        """Return the control of a run under these limits. Its clock starts now."""
        return RunControl(
            time_limit=self.time_limit,
            max_nodes=self.max_nodes,
            cancelled=cancelled,
            jobs_to_come=self.jobs_to_come,
            report=report,
        )

    def check_suits(self, method: Method | None) -> None:
        """Raise InputError if an option does not apply to this method."""
        machine_only = {flag("max-orders"): self.max_orders is not None, flag("trace"): self.trace}
        for option, given in machine_only.items():
            if given and isinstance(method, HostMethod):
                raise InputError(f"{option} is for the machine's methods, not for {method}")
        if self.scheduler is not None and not isinstance(method, HostMethod):
            raise InputError(
                f"{flag('scheduler')} needs {flag('method', 'reference')};"
                " the machine is one computer"
            )


def timing_from(given: TimingName) -> Timing:
    """Return the timing that a user has named, or raise InputError."""
    try:
        return timing_named(given if isinstance(given, str) else ",".join(map(str, given)))
    except (ValueError, TypeError):
        raise InputError(
            f"cannot read {flag('timing')} {given!r};"
            f" give {' or '.join(each.name for each in COMPUTERS)},"
            f" or ADD,MULTIPLY,DIVIDE in milliseconds, each from {LEAST_MS:g} to {MOST_MS:,.0f}"
        ) from None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
