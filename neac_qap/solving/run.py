"""Solving one problem. `solve_on_machine` is the main job, and `outcomes_of` wraps it."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from emulator.runtime.signals import Cancelled, cancel_on_signal
from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.messages.errors import BlamedError, CheckError
from neac_qap.methods import DEFAULT, REFERENCE
from neac_qap.methods.admission import admit
from neac_qap.methods.description import HostMethod, MachineMethod
from neac_qap.problem import Problem
from neac_qap.solving.background_check import asking_the_host
from neac_qap.solving.check import check
from neac_qap.solving.checkpoints.autosave import Autosaver
from neac_qap.solving.checkpoints.files import load_checkpoint
from neac_qap.solving.machine_run import MachineRun, RunError
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import (
    UNOBSERVED,
    Observer,
    Outcome,
    machine_outcome,
    search_outcome,
    unloadable_outcome,
)

if TYPE_CHECKING:
    from neac_qap.host.cluster import Cluster

Loader = Callable[[Problem, MachineMethod, Options], MachineRun]


def solve_on_machine(
    run: MachineRun, options: Options, control: RunControl, saver: Autosaver
) -> Iterator[Outcome]:
    """Run a loaded machine, check what it punched, and yield the outcome.

    The answer of a program that we know is also yielded before its check, which may take long.
    """
    with blaming(run.method, options.resume), asking_the_host(run, options, control) as ask:
        # The check raises this error again, unless it finds an earlier one.
        with suppress(RunError), saver.saving(lambda: run):
            run.advance(control, options.max_orders)
        if run.log.progress.proved and run.method.is_proven:
            yield machine_outcome(run, check(run, None), options)
        yield machine_outcome(run, check(run, ask), options)


def solve_on_host(
    problem: Problem,
    method: HostMethod,
    options: Options,
    control: RunControl,
    start: ReferenceCheckpoint,
    saver: Autosaver,
) -> Outcome:
    """Run a host solver on from `start`, and give the result."""

    def seconds() -> float:
        return start.seconds + control.seconds

    with _cluster_at(options.scheduler, control) as cluster:
        run = method.begin(problem, control, options.thread_count, start, cluster)
        with saver.saving(lambda: replace(run.checkpoint(), seconds=seconds())):
            run.advance()
        return search_outcome(problem, method, run.progress, seconds())


def run_problem(
    problem: Problem,
    options: Options,
    observer: Observer = UNOBSERVED,
    cancelled: threading.Event | None = None,
    load: Loader = MachineRun.load,
) -> Outcome:
    """Solve the problem as the options ask, and return the checked outcome."""
    return [*outcomes_of(problem, options, observer, cancelled, load)][-1]


def outcomes_of(
    problem: Problem,
    options: Options,
    observer: Observer,
    cancelled: threading.Event | None = None,
    load: Loader = MachineRun.load,
) -> Generator[Outcome, None, None]:
    """Solve the problem, with signals, resuming and saving, and yield each outcome as it comes.

    Setting `cancelled` stops the run as Ctrl-C would, for callers on other threads. `load` makes
    a new run on the machine, and the viewer passes one that records it.
    """
    with cancel_on_signal(cancelled) as cancelled:
        control = options.control(cancelled, observer.progress)
        saver = Autosaver(problem, options, control)
        resumed = load_checkpoint(options.resume, problem, options) if options.resume else None
        method = _method_of(resumed, options)
        control.stage = Stage(method, Phase.SOLVING)
        admit(method, problem)
        outcomes: Iterable[Outcome]
        if isinstance(method, HostMethod):
            assert not isinstance(resumed, MachineRun)
            start = resumed or ReferenceCheckpoint(SearchProgress(problem.simple_bound()))
            outcomes = [solve_on_host(problem, method, options, control, start, saver)]
        elif isinstance(resumed, MachineRun):
            outcomes = solve_on_machine(resumed, options, control, saver)
        elif len(method.program_for(problem).assembled.words) > options.capacity:
            outcomes = [unloadable_outcome(problem, method, options)]
        else:
            outcomes = solve_on_machine(load(problem, method, options), options, control, saver)
        for outcome in outcomes:
            yield replace(
                outcome,
                interrupted=cancelled.is_set(),
                warnings=(*saver.warnings, *control.warnings, *outcome.warnings),
                gave_up=control.gave_up,
                unsaved=outcome.result.status == "stopped" and not saver.up_to_date,
            )


def _method_of(
    resumed: MachineRun | ReferenceCheckpoint | None, options: Options
) -> MachineMethod | HostMethod:
    """Return the method that a checkpoint was made with, or else the one that the options name."""
    if resumed is not None:
        return resumed.method if isinstance(resumed, MachineRun) else REFERENCE
    assert isinstance(options.method, MachineMethod | HostMethod | None)
    return options.method or DEFAULT


@contextmanager
def blaming(method: MachineMethod, resumed: Path | None = None) -> Iterator[None]:
    """Say of a failed check that the user's program is at fault, or that a resumed file may be."""
    try:
        yield
    except CheckError as error:
        if method.is_users:
            raise BlamedError(f"{method} is at fault: {error}") from error
        if resumed:
            raise BlamedError(
                f"the resumed run failed its check: {error}."
                f" {resumed} may have been altered; if not, this is a bug in neac-qap"
            ) from error
        raise


@contextmanager
def _cluster_at(address: str | None, control: RunControl) -> Iterator["Cluster | None"]:
    """Connect to the cluster, if there is one, and keep that wait off the run's clock."""
    with ExitStack() as stack:
        cluster = None
        if address is not None:
            from neac_qap.host.cluster import connect

            # After Ctrl-C the run goes on without it, and so stops at once with what it has.
            with control.off_the_clock(), suppress(Cancelled):
                cluster = stack.enter_context(connect(address, control))
        yield cluster
