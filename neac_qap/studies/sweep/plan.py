"""Define the runs that a sweep is to make, and turn each run into a row."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from itertools import product
from operator import attrgetter
from typing import Annotated, Any, Literal, NamedTuple

from msgspec import Meta

from emulator.machine import STORE_WORDS
from emulator.timing import MARK_IV, OrderCounts, Timing
from neac_qap.messages.errors import CheckError, InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods import BASELINE, DEFAULT, SWEEP_METHODS
from neac_qap.methods.admission import admit
from neac_qap.methods.description import HostMethod, MachineMethod, Method
from neac_qap.methods.searches.proven import digest_of
from neac_qap.problem import Origin, Problem
from neac_qap.problem.generated import Family, generate
from neac_qap.solving.checkpoints.schema import Count
from neac_qap.solving.host_answers import HostAnswers
from neac_qap.solving.options import MAX_COUNT, Options
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.result import Termination
from neac_qap.studies.compare import measure
from neac_qap.studies.estimate import nodes_of
from neac_qap.studies.ranges import Seeds, checked_seeds, checked_sizes, each_seed

ESTIMATED_UP_TO = 20
DEFAULT_MAX_ORDERS = 20_000_000_000
DEFAULT_MAX_NODES = 20_000_000
_SECONDS_PLACES = 4

Amount = Annotated[float, Meta(ge=0, le=1e200)]  # The limit keeps values within a plot's range.
Digest = Annotated[str, Meta(pattern="^[0-9a-f]{64}$")]


class Task(NamedTuple):
    """One run of a sweep: a method on one problem."""

    n: int
    seed: int  # For a user's own problem, this is its position in the list, from 1.
    method: Method


class Row(NamedTuple):
    """A row of the sweep's table. None is an empty cell, and the types are checked on reading."""

    family: str
    n: int
    seed: int
    method: str
    runs_on: Literal["machine", "host"]
    status: Termination
    fits: bool | None
    cost: int | float | None
    root_bound: int | float | None
    lower_bound: int | float
    nodes: Count | None
    capacity: Count | None
    peak: Count | None
    program: Count | None
    data: Count | None
    stack: Count | None
    words_needed: Count | None
    fetches: Count | None
    reads: Count | None
    writes: Count | None
    period_seconds: Amount | None
    checked: bool | None
    seconds: Amount
    # Period time is computed from the next three counts, which earlier releases did not save.
    adds: Count | None = None
    multiplies: Count | None = None
    divides: Count | None = None
    timing: str | None = None  # This is the timing of `period_seconds`.
    digest: Digest | None = None  # This is the digest of the program that made the run.

    @property
    def reach(self) -> tuple[bool, int]:
        """Whether the run finished, and its work. Of two rows for one run, the greater is kept."""
        return self.status != "stopped", self.fetches or self.nodes or 0

    def at(self, timing: Timing) -> "Row | None":
        """Return the row with its period time at that timing, or None if it lacks the counts."""
        if self.period_seconds is None or self.timing == timing.name:
            return self
        if self.adds is None or self.multiplies is None or self.divides is None:
            return None
        counts = OrderCounts(self.adds, self.multiplies, self.divides)
        return self._replace(period_seconds=timing.seconds(counts), timing=timing.name)

    def is_of_another_release(self, method: Method) -> bool:
        """Return whether the row came from a built-in method whose program has since changed.

        An earlier release's row has no digest, so only a change in the program's length is seen.
        """
        if method.is_users or not (isinstance(method, MachineMethod) and self.program):
            return False
        if self.digest:
            return all(program.digest != self.digest for program in method.programs)
        return all(len(program.assembled.words) != self.program for program in method.programs)

    def contradicts(self, other: "Row") -> bool:
        """Return whether both rows are of finished runs, and yet have different figures."""
        figures = attrgetter("cost", "nodes", "peak", "fetches")
        return self.status == other.status == "optimal" and figures(self) != figures(other)


class EstimateRow(NamedTuple):
    """A row of the table of estimates, which is kept apart from the counts."""

    family: str
    n: int
    seed: int
    search: str
    nodes: Amount
    nodes_low: Amount
    nodes_high: Amount


class NamedProblem(NamedTuple):
    name: str
    problem: Problem


@dataclass(frozen=True)
class Plan:
    """The problems, methods and limits of a sweep."""

    sizes: tuple[int, ...]
    seeds: Seeds = 3
    family: Family = Family.UNIFORM
    methods: tuple[Method, ...] = (DEFAULT, BASELINE)
    store_words: int = STORE_WORDS
    max_orders: int = DEFAULT_MAX_ORDERS
    max_nodes: int = DEFAULT_MAX_NODES
    time_limit: float | None = None
    problems: tuple[NamedProblem, ...] = ()  # If given, these replace the family. They rise in n.
    timing: Timing = MARK_IV

    def __post_init__(self) -> None:
        check_count(flag("max-nodes"), self.max_nodes, MAX_COUNT)
        self.options(DEFAULT)  # Making the options checks the other limits.
        if self.time_limit == math.inf:  # Infinity means no limit, and JSON cannot hold it.
            object.__setattr__(self, "time_limit", None)

    def options(self, method: Method) -> Options:
        if isinstance(method, HostMethod):
            return Options(method, time_limit=self.time_limit, max_nodes=self.max_nodes, threads=1)
        limits = self.store_words, self.time_limit, self.max_orders
        return Options(method, *limits, threads=1, timing=self.timing)

    def would_go_beyond(self, row: Row) -> bool:
        """Return whether the row's run was stopped below this plan's limits on work and on time."""
        is_finished, work = row.reach
        most_work = self.max_nodes if row.runs_on == "host" else self.max_orders
        limits = (work, most_work), (row.seconds + 10**-_SECONDS_PLACES, self.time_limit)
        return not is_finished and all(limit is None or used < limit for used, limit in limits)

    def tasks(self) -> list[Task]:
        return [Task(*at, method) for at, method in product(self._places(self.sizes), self.methods)]

    def estimate_tasks(self) -> list[Task]:
        """Return the tasks to estimate, with one method for each search that has an estimate."""
        sizes = sorted({*self.sizes, *range(self.sizes[0], ESTIMATED_UP_TO + 1)})
        methods = {m.algorithm.name: m for m in self.methods if m.algorithm.sampled}
        return [Task(*at, each) for at, each in product(self._places(sizes), methods.values())]

    def instance(self, task: Task) -> NamedProblem:
        if self.problems:
            return self.problems[task.seed - 1]
        return NamedProblem(str(self.family), generate(self.family, task.n, task.seed))

    def name_of(self, task: Task) -> str:
        return self.problems[task.seed - 1].name if self.problems else str(self.family)

    def runs_larger_than(self, task: Task) -> int:
        return sum(size > task.n for size in self.sizes) * self._runs_of_a_size

    @property
    def _runs_of_a_size(self) -> int:
        return len(each_seed(self.seeds)) * len(self.methods)

    def _places(self, sizes: Iterable[int]) -> list[tuple[int, int]]:
        """Return the n and the seed of each problem. The user's own problems ignore `sizes`."""
        own = [(problem.n, seed) for seed, (_, problem) in enumerate(self.problems, 1)]
        return own or list(product(sizes, each_seed(self.seeds)))


Work = Callable[[Plan, Task, threading.Event], Any]
SubmitWork = Callable[[Work, Plan, Task], Future[Any]]


def make_plan(
    sizes: Iterable[int] | None,
    seeds: int | Iterable[int] | str | None,
    family: Family | None,
    problems: Sequence[NamedProblem],
    methods: Sequence[Method],
    **limits: Any,
) -> Plan:
    """Check the user's arguments, and return a Plan. An argument that was not given is None."""
    chosen = in_order(methods or Plan.methods)
    problem_flag = flag("problem", keyword="problems")
    if problems and any(each is not None for each in (sizes, seeds, family)):
        raise InputError(
            f"{problem_flag} stands in place of"
            f" {flag('sizes')}, {flag('seeds')} and {flag('family')}"
        )
    if problems:
        for (_, problem), method in product(problems, chosen):
            admit(method, problem)
        own = tuple(sorted(problems, key=lambda own: (own.problem.n, own.name)))
        sizes = {problem.n for _, problem in own}
        return Plan(tuple(sorted(sizes)), 1, methods=chosen, problems=own, **limits)
    given = [] if sizes is None else list(sizes)
    if not given:
        raise InputError(f"give {flag('sizes')}, or {problem_flag}")
    chosen_seeds = Plan.seeds if seeds is None else checked_seeds(seeds)
    plan = Plan(checked_sizes(given), chosen_seeds, family or Plan.family, chosen, **limits)
    for n, seed in product(plan.sizes, each_seed(plan.seeds)):
        name = f"{plan.family}:{n}:{seed}"
        problem = replace(generate(plan.family, n, seed), origin=Origin(name, name))
        for method in chosen:
            admit(method, problem)
    return plan


def in_order(methods: Sequence[Method]) -> tuple[Method, ...]:
    """Return our methods in the standard order, and then the user's programs by name.

    The order in which the user lists the methods then makes no difference to the sweep.
    """
    others = sorted((method for method in methods if method not in SWEEP_METHODS), key=str)
    return *(method for method in SWEEP_METHODS if method in methods), *others


def run_task(
    plan: Plan,
    task: Task,
    cancelled: threading.Event | None = None,
    host_answers: HostAnswers | None = None,
) -> Row:
    name, problem = plan.instance(task)
    options = replace(
        plan.options(task.method),
        host_answers=host_answers,
        jobs_to_come=plan.runs_larger_than(task),
    )
    try:
        return _row(plan, task, measure(problem, options, cancelled=cancelled))
    except CheckError as error:
        name = name if plan.problems else f"{name}:{task.n}:{task.seed}"
        raise type(error)(f"on {name}, {error}") from None


def estimate_task(
    plan: Plan, task: Task, cancelled: threading.Event | None = None
) -> EstimateRow | None:
    (name, problem), search = plan.instance(task), task.method.algorithm
    found = nodes_of(search, problem, cancelled, plan.runs_larger_than(task))
    return found and EstimateRow(name, task.n, task.seed, search.name, *found)


def _row(plan: Plan, task: Task, outcome: Outcome) -> Row:
    result, run = outcome.result, outcome.machine_run
    fields = dict.fromkeys(Row._fields) | vars(result)
    if result.period_seconds is not None:
        counts = OrderCounts.of(run.machine.state.executed) if run else OrderCounts(0, 0, 0)
        fields |= counts._asdict()
    for part in (result.store, result.traffic):
        fields |= vars(part) if part else {}
    fields |= {
        "family": plan.name_of(task),
        "seed": task.seed,
        "runs_on": task.method.runs_on,
        "digest": run and digest_of(run.machine.program),
        "seconds": round(result.seconds, _SECONDS_PLACES),
    }
    return Row._make(fields[name] for name in Row._fields)
