"""What a run comes to, and who is told how it is going."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from neac_qap.host.control import SearchProgress, Stage
from neac_qap.messages.errors import CheckError
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.io.records import TraceRecord
from neac_qap.problem import Problem
from neac_qap.problem.decimals import as_number
from neac_qap.solving.check import Checked, Trust
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options
from neac_qap.solving.result import Result, StoreUse, Traffic

UNSAVED = "the run could not be saved where it stopped, so resuming would repeat this work"


@dataclass(frozen=True)
class Outcome:
    """A result, with what the reports need beyond its public fields."""

    method: Method
    result: Result
    progress: SearchProgress
    machine_run: MachineRun | None = None
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
    gave_up: bool = False  # It stopped before any limit, and a warning says why.
    unsaved: bool = False  # It stopped, and the checkpoint is out of date.
    failure: CheckError | None = None  # The run went wrong here. Only the viewer keeps such a run.
    trust: Trust = Trust.SOUND

    @property
    def is_optimal(self) -> bool:
        """Whether the answer may be called optimal. A user's program must have been checked."""
        return self.progress.proved and self.trust is not Trust.CLAIMED and not self.failure


def search_outcome(
    problem: Problem, method: Method, progress: SearchProgress, seconds: float
) -> Outcome:
    """Return an outcome with the fields that every solver has."""
    progress = without_penalised(problem, progress)
    incumbent = progress.incumbent

    def in_units(cost: int | None) -> float | None:
        return None if cost is None else as_number(cost, problem.places)

    result = Result(
        status="optimal" if progress.proved else "stopped",
        fits=None,
        n=problem.n,
        method=method.name,
        seconds=seconds,
        cost=in_units(progress.incumbent_cost),
        assignment=None if incumbent is None else tuple(incumbent[: problem.facilities]),
        root_bound=in_units(progress.root_bound),
        lower_bound=as_number(progress.proven_bound, problem.places),
        nodes=progress.nodes,
        facility_names=problem.facility_names,
        location_names=problem.location_names,
    )
    return Outcome(method, result, progress)


def machine_outcome(run: MachineRun, checked: Checked, options: Options) -> Outcome:
    """Return the outcome of a run on the machine, with its words, its traffic and its check."""
    problem = run.problem
    outcome = search_outcome(problem, run.method, run.log.progress, run.seconds)
    has_steps = run.log.step_kind is not None
    holds_trace = options.trace and has_steps and not options.stream_trace
    result = replace(
        outcome.result,
        fits=run.machine.halted or None,
        nodes=run.log.progress.nodes if has_steps else None,
        store=run.store_use(),
        traffic=run.traffic(),
        period_seconds=run.period_seconds(options.timing),
        timing=options.timing.name,
        checked=checked.trust is Trust.CONFIRMED or None,
        cells_visited=checked.cells_visited,
        program=run.method.name_of(run.machine.program),
        trace=tuple(trace_of(problem, run)) if holds_trace else None,
    )
    if run.words_needed:
        result = _store_exhausted(result, run.words_needed)
    warnings = []
    if options.trace and (kept := len(run.log.trace or ())) < run.log.steps:
        warnings.append(f"the trace has only the first {kept:,} of {run.log.steps:,} steps")
    return replace(
        outcome, result=result, machine_run=run, trust=checked.trust, warnings=tuple(warnings)
    )


def unloadable_outcome(problem: Problem, method: MachineMethod, options: Options) -> Outcome:
    """Return the outcome for a store that is too small to hold even the program."""
    program, capacity = method.program_for(problem).assembled, options.capacity
    outcome = search_outcome(problem, method, SearchProgress(problem.simple_bound()), 0.0)
    result = replace(
        outcome.result,
        store=StoreUse(capacity, peak=capacity, program=capacity, data=0, stack=0),
        traffic=Traffic(0, 0, 0),
        period_seconds=0.0,
        timing=options.timing.name,
        program=method.name_of(program),
    )
    return replace(outcome, result=_store_exhausted(result, len(program.words)))


def without_penalised(problem: Problem, progress: SearchProgress) -> SearchProgress:
    """Drop the incumbent if it breaks a --fix or a --forbid, as it may early in a search."""
    if problem.is_penalised(progress.incumbent_cost):
        return replace(progress, incumbent_cost=None, incumbent=None)
    return progress


def trace_of(problem: Problem, run: MachineRun) -> Iterator[TraceRecord]:
    """Yield the records of the run's trace, in the user's units."""

    def to_units(bound: int) -> float | None:
        return None if problem.is_penalised(bound) else as_number(bound, problem.places)

    if kind := run.log.step_kind:
        yield from (kind.read(fields, to_units) for fields in run.log.trace or [])


def _store_exhausted(result: Result, words_needed: int) -> Result:
    return replace(result, status="store-exhausted", fits=False, words_needed=words_needed)


class Observer:
    """Receives reports of a solve's progress. This class ignores them, and a subclass may not."""

    def progress(self, stage: Stage, progress: SearchProgress) -> None:
        """Take note of the search so far. This is called several times a second."""


UNOBSERVED = Observer()
