"""What a solver has found so far, and the limits and reporting that it works under."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from emulator.runtime.job import Job
from emulator.runtime.kernels import Variant
from emulator.runtime.signals import Cancelled


@dataclass
class SearchProgress:
    """The state of a branch and bound: its incumbent, its bounds and its count of nodes.

    Costs are in the problem's own whole numbers. The incumbent counts from 0, and includes the
    facilities that are only padding.
    """

    lower_bound: int  # This holds for the open nodes only; see `proven_bound`.
    root_bound: int | None = None
    incumbent_cost: int | None = None
    incumbent: list[int] | None = None
    nodes: int = 0
    proved: bool = False

    @property
    def proven_bound(self) -> int:
        """The lower bound on the optimum, which takes in the root bound and the incumbent."""
        bound = max(b for b in (self.lower_bound, self.root_bound) if b is not None)
        if self.incumbent_cost is None:
            return bound
        return self.incumbent_cost if self.proved else min(self.incumbent_cost, bound)

    @property
    def upper_bound(self) -> int:
        """The incumbent's cost, for a solver that is known to have one."""
        assert self.incumbent_cost is not None
        return self.incumbent_cost

    def update_incumbent(self, cost: int, assignment: list[int]) -> None:
        """Make the assignment the incumbent, if it is the best yet."""
        if self.incumbent_cost is None or cost < self.incumbent_cost:
            self.incumbent_cost, self.incumbent = cost, assignment

    def raise_bound(self, bound: int) -> None:
        self.lower_bound = max(self.lower_bound, bound)

    def raise_root_bound(self, bound: int) -> None:
        """Raise the root bound, but not above the incumbent's cost.

        A bound may hold only for the assignments that beat the incumbent, and so may exceed it.
        """
        known = bound if self.root_bound is None else self.root_bound
        self.root_bound = min(self.upper_bound, max(known, bound))


class ClusterError(Exception):
    """The cluster can do no more for this run. The message says why."""


class Phase(StrEnum):
    SOLVING = "solving"
    CHECKING_OPTIMUM = "checking the optimum on the host"
    CHECKING_TREE = "checking the tree on the host"
    SIMULATING = "running the deck on SIMH"


class Stage(NamedTuple):
    """What a run is doing, for the display of progress."""

    method: Any  # This is its description, which the host's solvers only pass on.
    phase: Phase
    proof_unlikely: bool = False  # The solver does not expect to finish.


Report = Callable[[Stage, SearchProgress], None]


@dataclass(kw_only=True)
class RunControl(Job):
    """The clock, the limits and the cancellation of one run.

    A solver calls `should_stop` several times a second. The clock starts when this is made.
    """

    time_limit: float | None = None
    max_nodes: int | None = None
    report: Report = lambda stage, progress: None
    stage: Stage = Stage(None, Phase.SOLVING)  # noqa: RUF009
    warnings: list[str] = field(default_factory=list)
    gave_up: bool = False  # The run stopped early, and one of the warnings says why.
    at_pauses: list[Callable[[], None]] = field(default_factory=list)
    nodes_so_far: int = 0  # This is the count at the latest call of `should_stop`.
    foreseen_nodes: int = 0  # This bears only on when to compile, and never on a result.

    def give_up(self, reason: str) -> None:
        """Record that the run has to stop before any limit, and why."""
        self.gave_up = True
        self.warnings.append(reason)

    def run_kernel(
        self,
        kernel: Variant[Callable[..., int]],
        arguments: tuple[Any, ...],
        budget: int,
        weight: float = 1,
        foreseen: Callable[[int], float] = lambda spent: 0,
    ) -> int:
        """Run a kernel until it has spent the budget, and return what is left of that.

        The result is above 0 only if the kernel stopped early, or if the run was cancelled before
        it was compiled. `weight` is as in `Variant.run_slice`. Given how much of the budget has
        been spent, `foreseen` says how much more is likely, in this call or in later ones.
        """
        left = budget
        with suppress(Cancelled):
            while left > 0:
                to_come = 0 if kernel.compiled else foreseen(budget - left)
                spent, stopped_early = kernel.run_slice(arguments, left, self, weight, to_come)
                left -= spent
                if stopped_early:
                    break
        return left

    def pause(self) -> None:
        """Call the `at_pauses`. A solver does this whenever its state is fit to be saved."""
        for action in self.at_pauses:
            action()

    def should_stop(self, progress: SearchProgress) -> bool:
        """Report the progress, and return whether to stop."""
        self.nodes_so_far = progress.nodes
        self.report(self.stage, progress)
        return (
            self.cancelled.is_set()
            or (self.time_limit is not None and self.seconds >= self.time_limit)
            or (self.max_nodes is not None and progress.nodes >= self.max_nodes)
        )
