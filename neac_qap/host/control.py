"""What every solver has found so far, and the limits and progress reports that it works under."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from emulator.runtime.kernels import Function, Kernel

BRIEF_N = 5  # plain Python is done with a problem of this size long before a compiler would be


@dataclass
class Findings:
    """In the problem's own whole numbers. The assignment counts from 0 and includes padding."""

    lower_bound: int  # on whatever has not been seen; `proven_bound` allows for what has
    root_bound: int | None = None
    cost: int | None = None
    assignment: list[int] | None = None
    nodes: int = 0
    proved: bool = False

    @property
    def proven_bound(self) -> int:
        if self.cost is None:
            return self.lower_bound
        return self.cost if self.proved else min(self.cost, self.lower_bound)

    @property
    def best_cost(self) -> int:
        """For a solver that has a solution from its start."""
        assert self.cost is not None
        return self.cost

    def offer(self, cost: int, assignment: list[int]) -> int:
        """Keep the assignment if it is the best yet, and return the best cost."""
        if self.cost is None or cost < self.cost:
            self.cost, self.assignment = cost, assignment
        return self.cost

    def raise_bound(self, bound: int) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def raise_root_bound(self, bound: int) -> None:
        """A bound may hold only for what beats the best cost, and so may pass it."""
        known = bound if self.root_bound is None else self.root_bound
        self.root_bound = min(self.best_cost, max(known, bound))


class Phase(StrEnum):
    SOLVING = "solving"
    CHECKING_OPTIMUM = "checking the optimum on the host"
    CHECKING_TREE = "checking the tree on the host"
    SIMULATING = "running the deck on SIMH"


class Stage(NamedTuple):
    method: str
    phase: Phase
    hopeless: bool = False  # the solver sees no prospect of a proof


Observer = Callable[[Stage, Findings], None]


def unobserved(stage: Stage, findings: Findings) -> None:
    """The observer for when nobody is watching."""


@dataclass
class Supervisor:
    """Solvers consult it several times a second. Its clock starts when it is made."""

    time_limit: float | None = None
    max_nodes: int | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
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

    def discount(self, seconds: float) -> None:
        self._started += seconds

    def prepare(self, kernel: Kernel[Function], *example: Any, brief: bool) -> Function:
        """As Kernel's own. Its time counts neither as the solve's nor towards the limit."""
        before = self.seconds
        try:
            return kernel.prepare(*example, brief=brief)
        finally:
            self.discount(self.seconds - before)

    def should_stop(self, findings: Findings) -> bool:
        self.observer(self.stage, findings)
        return (
            self.interrupt.is_set()
            or (self.time_limit is not None and self.seconds >= self.time_limit)
            or (self.max_nodes is not None and findings.nodes >= self.max_nodes)
        )
