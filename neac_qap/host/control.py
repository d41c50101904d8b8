"""What every solver has found so far, and the limits and progress reports that it works under."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from emulator.runtime.kernels import Function, Kernel

SKIP_JIT_N = 5  # plain Python is done with a problem of this size long before a compiler would be


@dataclass
class SearchProgress:
    """In the problem's own whole numbers. The assignment counts from 0 and includes padding."""

    lower_bound: int  # on whatever has not been seen; `proven_bound` allows for what has
    root_bound: int | None = None
    incumbent_cost: int | None = None
    incumbent: list[int] | None = None
    nodes: int = 0
    proved: bool = False

    @property
    def proven_bound(self) -> int:
        if self.incumbent_cost is None:
            return self.lower_bound
        return self.incumbent_cost if self.proved else min(self.incumbent_cost, self.lower_bound)

    @property
    def upper_bound(self) -> int:
        """For a solver that has a solution from its start."""
        assert self.incumbent_cost is not None
        return self.incumbent_cost

    def update_incumbent(self, cost: int, assignment: list[int]) -> int:
        """Keep the assignment if it is the best yet, and return the best cost."""
        if self.incumbent_cost is None or cost < self.incumbent_cost:
            self.incumbent_cost, self.incumbent = cost, assignment
        return self.incumbent_cost

    def raise_bound(self, bound: int) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def raise_root_bound(self, bound: int) -> None:
        """A bound may hold only for what beats the best cost, and so may pass it."""
        known = bound if self.root_bound is None else self.root_bound
        self.root_bound = min(self.upper_bound, max(known, bound))


class Phase(StrEnum):
    SOLVING = "solving"
    CHECKING_OPTIMUM = "checking the optimum on the host"
    CHECKING_TREE = "checking the tree on the host"
    SIMULATING = "running the deck on SIMH"


class Stage(NamedTuple):
    method: str
    phase: Phase
    proof_unlikely: bool = False  # the solver sees no prospect of a proof


Observer = Callable[[Stage, SearchProgress], None]


def unobserved(stage: Stage, progress: SearchProgress) -> None:
    """The observer for when nobody is watching."""


@dataclass
class RunControl:
    """Solvers consult it several times a second. Its clock starts when it is made."""

    time_limit: float | None = None
    max_nodes: int | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)
    observer: Observer = unobserved
    stage: Stage = Stage("", Phase.SOLVING)  # noqa: RUF009
    warnings: list[str] = field(default_factory=list)
    gave_up: bool = False  # the run stopped for a reason that is among the warnings
    _started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def give_up(self, reason: str) -> None:
        self.gave_up = True
        self.warnings.append(reason)

    def exclude_time(self, seconds: float) -> None:
        self._started += seconds

    def prepare(self, kernel: Kernel[Function], *example: Any, skip_jit: bool) -> Function:
        """As Kernel's own. Its time counts neither as the solve's nor towards the limit."""
        before = self.seconds
        try:
            return kernel.prepare(*example, skip_jit=skip_jit)
        finally:
            self.exclude_time(self.seconds - before)

    def should_stop(self, progress: SearchProgress) -> bool:
        self.observer(self.stage, progress)
        return (
            self.cancelled.is_set()
            or (self.time_limit is not None and self.seconds >= self.time_limit)
            or (self.max_nodes is not None and progress.nodes >= self.max_nodes)
        )
