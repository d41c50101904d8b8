"""Problem → tape → machine → tape → Result → check."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from emulator import Machine, Program
from emulator.machine import STORE_WORDS
from emulator.runtime.signals import cancel_on_signal
from neac_qap.host.cluster import Cluster, connect
from neac_qap.host.control import Observer, Phase, RunControl, SearchProgress, Stage, unobserved
from neac_qap.host.reference import SearchCheckpoint
from neac_qap.methods import DEFAULT, REFERENCE
from neac_qap.methods.admission import admit
from neac_qap.methods.description import HostMethod, MachineMethod, Method
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.records import TraceRecord
from neac_qap.methods.trace import Trace
from neac_qap.problem import Problem
from neac_qap.problem.decimals import as_number
from neac_qap.problem.errors import CheckError, DoubtfulRunError
from neac_qap.solving.check import Check, check_solution
from neac_qap.solving.checkpoints.files import Autosaver, load_checkpoint, save_run, save_search
from neac_qap.solving.checkpoints.search import SavedSearch
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options, available_cores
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
    gave_up: bool = False  # it stopped at no limit, and a warning says why
    unsaved: bool = False  # it stopped at a limit, and --save does not hold where


def run_problem(
    problem: Problem,
    options: Options,
    observer: Observer = unobserved,
    cancelled: threading.Event | None = None,
    run_as: type[MachineRun] = MachineRun,
) -> Outcome:
    """`cancelled` stops the run as Ctrl-C would, for callers in other threads.

    A new run on the machine is made as `run_as`, which may watch it as it goes.
    """

    def observe(stage: Stage, progress: SearchProgress) -> None:
        observer(stage, _without_penalised(problem, progress))

    with cancel_on_signal(cancelled) as cancelled:
        control = RunControl(options.time_limit, options.max_nodes, cancelled, observe)
        threads = options.threads or available_cores()
        resumed = load_checkpoint(options.resume, problem, options) if options.resume else None
        if isinstance(resumed, SavedSearch):
            outcome = _run_on_host(problem, REFERENCE, options, control, threads, resumed)
        elif isinstance(options.method, HostMethod):
            fresh = SavedSearch(
                SearchCheckpoint(SearchProgress(problem.simple_bound())), seconds=0.0
            )
            outcome = _run_on_host(problem, options.method, options, control, threads, fresh)
        else:
            try:
                outcome = _run_on_machine(problem, options, control, threads, resumed, run_as)
            except CheckError as error:
                if resumed is None:
                    raise
                raise DoubtfulRunError(
                    f"the resumed run failed its check: {error}."
                    f" {options.resume} may have been altered; if not, this is a bug in neac-qap"
                ) from error
        warned = (*outcome.warnings, *control.warnings)
        return replace(outcome, interrupted=cancelled.is_set(), warnings=warned)


def _without_penalised(problem: Problem, progress: SearchProgress) -> SearchProgress:
    """Early in a search the best so far may pay a penalty, and is then no solution at all."""
    broken = problem.is_penalised(progress.incumbent_cost)
    return replace(progress, incumbent_cost=None, incumbent=None) if broken else progress


def _common_result(
    problem: Problem, method: Method, progress: SearchProgress, seconds: float
) -> Result:
    """The fields that every solver has."""
    assignment = progress.incumbent
    return Result(
        status="optimal" if progress.proved else "stopped",
        fits=None,
        n=problem.n,
        method=str(method),
        seconds=seconds,
        cost=None if progress.incumbent_cost is None else _number(problem, progress.incumbent_cost),
        assignment=None if assignment is None else tuple(assignment[: problem.facilities]),
        root_bound=None if progress.root_bound is None else _number(problem, progress.root_bound),
        lower_bound=_number(problem, progress.proven_bound),
        nodes=progress.nodes,
        facility_names=problem.facility_names,
        location_names=problem.location_names,
    )


def _run_on_host(
    problem: Problem,
    method: HostMethod,
    options: Options,
    control: RunControl,
    threads: int,
    earlier: SavedSearch,
) -> Outcome:
    admit(method, problem)
    control.stage = Stage(method.name, Phase.SOLVING)

    def save(path: Path) -> None:
        save_search(path, SavedSearch(run.checkpoint(), earlier.seconds + control.seconds), problem)

    with _cluster(options.scheduler, control) as cluster:
        run = method.begin(problem, control, threads, earlier.checkpoint, cluster)
        with Autosaver(save, options) as saver:
            run.advance(saver.save_if_due)
        seconds = earlier.seconds + control.seconds
    progress = _without_penalised(problem, run.progress)
    result = _common_result(problem, method, progress, seconds)
    unsaved = not (progress.proved or saver.up_to_date)
    warned, gave_up = tuple(saver.warnings), control.gave_up
    return Outcome(method, result, progress, warnings=warned, gave_up=gave_up, unsaved=unsaved)


@contextmanager
def _cluster(address: str | None, control: RunControl) -> Iterator[Cluster | None]:
    if address is None:
        yield None
        return
    before = control.seconds
    with connect(address) as cluster:
        cluster.insist_on_our_release()
        control.exclude_time(control.seconds - before)  # it is start-up
        yield cluster


def _run_on_machine(
    problem: Problem,
    options: Options,
    control: RunControl,
    threads: int,
    resumed: MachineRun | None,
    run_as: type[MachineRun],
) -> Outcome:
    if resumed is not None:
        run = resumed
    else:
        method, capacity = options.method or DEFAULT, options.store_words or STORE_WORDS
        assert isinstance(method, MachineMethod)
        admit(method, problem)
        program, tape = method.program_for(problem).assembled, method.tape(problem)
        # The host's bound stands in only until the machine has punched a better one.
        progress = SearchProgress(lower_bound=problem.simple_bound())
        if len(program.words) > capacity:
            return _program_too_long(problem, method, program, progress, capacity)
        trace = (
            Trace(len(method.trace_record._fields), options.trace_limit) if options.trace else None
        )
        log = PunchLog(problem.n, progress, trace)
        run = run_as(method, Machine(program, tape, capacity, options.engine), log)

    control.stage = Stage(run.method.name, Phase.SOLVING)
    with Check(problem, run.method, control, threads) as check:
        with Autosaver(lambda path: save_run(path, run, problem), options) as saver:

            def between_slices() -> None:
                saver.save_if_due()
                if options.check and not run.machine.halted:
                    check.start_if_due()

            run.advance(control, options.max_orders, between_slices)
        check_solution(problem, run.log.progress)
        confirmation = check.confirms(run.log) if options.check and run.machine.halted else None
    progress = _without_penalised(problem, run.log.progress)
    result = replace(
        _common_result(problem, run.method, progress, run.seconds),
        fits=run.machine.halted or None,
        store=run.store_use(),
        traffic=run.traffic(),
        period_seconds=run.machine.period_seconds,
        checked=True if confirmation else None,
        cells_visited=confirmation.cells_visited if confirmation else None,
        program=run.method.name_of(run.machine.program),
        trace=tuple(steps_of(problem, run)) if options.trace and not options.stream_trace else None,
    )
    if run.words_needed:
        result = _exhausted(result, run.words_needed)
    if options.trace and (kept := len(run.log.trace or ())) < run.log.steps:
        control.warnings.append(f"the trace has only the first {kept:,} of {run.log.steps:,} steps")
    unsaved = result.status == "stopped" and not saver.up_to_date
    return Outcome(
        run.method, result, progress, run, warnings=tuple(saver.warnings), unsaved=unsaved
    )


def _program_too_long(
    problem: Problem,
    method: MachineMethod,
    program: Program,
    progress: SearchProgress,
    capacity: int,
) -> Outcome:
    result = replace(
        _common_result(problem, method, progress, 0.0),
        store=StoreUse(capacity, peak=capacity, program=capacity, data=0, stack=0),
        traffic=Traffic(0, 0, 0),
        period_seconds=0.0,
        program=method.name_of(program),
    )
    return Outcome(method, _exhausted(result, len(program.words)), progress)


def _exhausted(result: Result, words_needed: int) -> Result:
    return replace(result, status="store-exhausted", fits=False, words_needed=words_needed)


def _number(problem: Problem, cost: int) -> float:
    return as_number(cost, problem.places)


def steps_of(problem: Problem, run: MachineRun) -> Iterator[TraceRecord]:
    def to_units(bound: int) -> float | None:
        return None if problem.is_penalised(bound) else _number(problem, bound)

    return (run.method.trace_record.read(fields, to_units) for fields in run.log.trace or [])
