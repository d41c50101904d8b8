"""Problem → tape → machine → tape → Result → check."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from emulator import Machine, Program
from emulator.machine import STORE_WORDS
from emulator.runtime.signals import deferred_interrupt
from neac_qap.host.cluster import Cluster, connect
from neac_qap.host.control import Findings, Observer, Phase, Stage, Supervisor, unobserved
from neac_qap.host.reference import Progress
from neac_qap.methods import DEFAULT, REFERENCE
from neac_qap.methods.admission import admit
from neac_qap.methods.description import HostMethod, MachineMethod, Method
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.records import Step
from neac_qap.methods.trace import Trace
from neac_qap.problem import Problem
from neac_qap.problem.decimals import as_number
from neac_qap.problem.errors import CheckError, DoubtfulRunError
from neac_qap.solving.check import Check, check_solution
from neac_qap.solving.checkpoints.files import Autosaver, load_run, save_run, save_search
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
    findings: Findings
    machine_run: MachineRun | None = None
    interrupted: bool = False
    warnings: tuple[str, ...] = ()
    gave_up: bool = False  # it stopped at no limit, and a warning says why
    unsaved: bool = False  # it stopped at a limit, and --save does not hold where


def run_problem(
    problem: Problem,
    options: Options,
    observer: Observer = unobserved,
    interrupt: threading.Event | None = None,
    run_as: type[MachineRun] = MachineRun,
) -> Outcome:
    """`interrupt` stops the run as Ctrl-C would, for callers in other threads.

    A new run on the machine is made as `run_as`, which may watch it as it goes.
    """

    def observe(stage: Stage, findings: Findings) -> None:
        observer(stage, _meeting_demands(problem, findings))

    with deferred_interrupt(interrupt) as pressed:
        supervisor = Supervisor(options.time_limit, options.max_nodes, pressed, observe)
        threads = options.threads or available_cores()
        resumed = load_run(options.resume, problem, options) if options.resume else None
        if isinstance(resumed, SavedSearch):
            outcome = _run_on_host(problem, REFERENCE, options, supervisor, threads, resumed)
        elif isinstance(options.method, HostMethod):
            fresh = SavedSearch(Progress(Findings(problem.simple_bound())), seconds=0.0)
            outcome = _run_on_host(problem, options.method, options, supervisor, threads, fresh)
        else:
            try:
                outcome = _run_on_machine(problem, options, supervisor, threads, resumed, run_as)
            except CheckError as error:
                if resumed is None:
                    raise
                raise DoubtfulRunError(
                    f"the resumed run failed its check: {error}."
                    f" {options.resume} may have been altered; if not, this is a bug in neac-qap"
                ) from error
        warned = (*outcome.warnings, *supervisor.warnings)
        return replace(outcome, interrupted=pressed.is_set(), warnings=warned)


def _meeting_demands(problem: Problem, findings: Findings) -> Findings:
    """Early in a search the best so far may pay a penalty, and is then no solution at all."""
    broken = problem.is_penalised(findings.cost)
    return replace(findings, cost=None, assignment=None) if broken else findings


def _common_result(problem: Problem, method: Method, findings: Findings, seconds: float) -> Result:
    """The fields that every solver has."""
    assignment = findings.assignment
    return Result(
        status="optimal" if findings.proved else "stopped",
        fits=None,
        n=problem.n,
        method=str(method),
        seconds=seconds,
        cost=None if findings.cost is None else _number(problem, findings.cost),
        assignment=None if assignment is None else tuple(assignment[: problem.facilities]),
        root_bound=None if findings.root_bound is None else _number(problem, findings.root_bound),
        lower_bound=_number(problem, findings.proven_bound),
        nodes=findings.nodes,
        facility_names=problem.facility_names,
        location_names=problem.location_names,
    )


def _run_on_host(
    problem: Problem,
    method: HostMethod,
    options: Options,
    supervisor: Supervisor,
    threads: int,
    earlier: SavedSearch,
) -> Outcome:
    admit(method, problem)
    supervisor.stage = Stage(method.name, Phase.SOLVING)

    def save(path: Path) -> None:
        save_search(
            path, SavedSearch(run.progress(), earlier.seconds + supervisor.seconds), problem
        )

    with _cluster(options.scheduler, supervisor) as cluster:
        run = method.begin(problem, supervisor, threads, earlier.progress, cluster)
        with Autosaver(save, options) as saver:
            run.advance(saver.save_if_due)
        seconds = earlier.seconds + supervisor.seconds
    findings = _meeting_demands(problem, run.findings)
    result = _common_result(problem, method, findings, seconds)
    unsaved = not (findings.proved or saver.up_to_date)
    warned, gave_up = tuple(saver.warnings), supervisor.gave_up
    return Outcome(method, result, findings, warnings=warned, gave_up=gave_up, unsaved=unsaved)


@contextmanager
def _cluster(address: str | None, supervisor: Supervisor) -> Iterator[Cluster | None]:
    if address is None:
        yield None
        return
    before = supervisor.seconds
    with connect(address) as cluster:
        cluster.insist_on_our_release()
        supervisor.discount(supervisor.seconds - before)  # it is start-up
        yield cluster


def _run_on_machine(
    problem: Problem,
    options: Options,
    supervisor: Supervisor,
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
        findings = Findings(lower_bound=problem.simple_bound())
        if len(program.words) > capacity:
            return _program_too_long(problem, method, program, findings, capacity)
        trace = Trace(len(method.step._fields), options.trace_limit) if options.trace else None
        log = PunchLog(problem.n, findings, trace)
        run = run_as(method, Machine(program, tape, capacity, options.engine), log)

    supervisor.stage = Stage(run.method.name, Phase.SOLVING)
    with Check(problem, run.method, supervisor, threads) as check:
        with Autosaver(lambda path: save_run(path, run, problem), options) as saver:

            def between_slices() -> None:
                saver.save_if_due()
                if options.check and not run.machine.halted:
                    check.start_if_due()

            run.advance(supervisor, options.max_orders, between_slices)
        check_solution(problem, run.log.findings)
        confirmation = check.confirms(run.log) if options.check and run.machine.halted else None
    findings = _meeting_demands(problem, run.log.findings)
    result = replace(
        _common_result(problem, run.method, findings, run.seconds),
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
        supervisor.warnings.append(
            f"the trace has only the first {kept:,} of {run.log.steps:,} steps"
        )
    unsaved = result.status == "stopped" and not saver.up_to_date
    return Outcome(
        run.method, result, findings, run, warnings=tuple(saver.warnings), unsaved=unsaved
    )


def _program_too_long(
    problem: Problem, method: MachineMethod, program: Program, findings: Findings, capacity: int
) -> Outcome:
    result = replace(
        _common_result(problem, method, findings, 0.0),
        store=StoreUse(capacity, peak=capacity, program=capacity, data=0, stack=0),
        traffic=Traffic(0, 0, 0),
        period_seconds=0.0,
        program=method.name_of(program),
    )
    return Outcome(method, _exhausted(result, len(program.words)), findings)


def _exhausted(result: Result, words_needed: int) -> Result:
    return replace(result, status="store-exhausted", fits=False, words_needed=words_needed)


def _number(problem: Problem, cost: int) -> float:
    return as_number(cost, problem.places)


def steps_of(problem: Problem, run: MachineRun) -> Iterator[Step]:
    def to_units(bound: int) -> float | None:
        return None if problem.is_penalised(bound) else _number(problem, bound)

    return (run.method.step.read(fields, to_units) for fields in run.log.trace or [])
