"""Working out the host's answer on a spare thread, while the machine is still running.

The host is given only the problem, so it need not wait for the machine. Nothing that it finds is
looked at until the machine has halted.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial

from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.host.reference import solve_reference
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.solving.check import AskTheHost
from neac_qap.solving.host_answers import HostAnswer, HostAnswers, host_answer
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options

# The run's time limit applies to each stage too, but a short one would leave the check to luck.
LEAST_SECONDS = 10.0
# A run that is shorter than this is not worth a thread.
HEAD_START_AFTER_SECONDS = 0.3
_SECONDS_FOR_A_BOUND = 2.0


@contextmanager
def asking_the_host(
    run: MachineRun, options: Options, control: RunControl
) -> Iterator[AskTheHost | None]:
    """Give a `with` block a function that gets the host's optimum, or None under `--no-check`."""
    if not options.check:
        yield None
        return
    background = _Background(run.problem, run.method, control, options)
    control.at_pauses.append(background.start_if_due)
    try:
        yield background.wait_for_answer
    finally:
        background.stop()


class _Background:
    def __init__(
        self, problem: Problem, method: MachineMethod, run_control: RunControl, options: Options
    ) -> None:
        self._problem, self._method, self._threads = problem, method, options.thread_count
        self._answers = options.host_answers or HostAnswers()
        self._run_control = run_control
        self._machine_halted, self._cancelled = threading.Event(), threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._started: Future[HostAnswer] | None = None

    def start_if_due(self) -> None:
        """Start on one spare thread, so that the machine keeps a core to itself."""
        due = self._threads > 1 and self._run_control.seconds >= HEAD_START_AFTER_SECONDS
        if due and self._started is None:
            try:
                self._started = self._pool.submit(self._solve, self._cancelled, threads=1)
            except RuntimeError:  # No thread could be started.
                self._threads = 1

    def wait_for_answer(self, must_prove: bool) -> HostAnswer:
        """Return the host's answer, working it out on this thread if it was never started.

        Unless it `must_prove` the optimum, a short search will do, to test a lower bound.
        """
        if not must_prove:
            brief = RunControl(time_limit=_SECONDS_FOR_A_BOUND)
            brief.make_part_of(self._run_control)
            return HostAnswer(solve_reference(self._problem, brief, trials=False), None)
        self._machine_halted.set()
        if self._started is None:
            return self._solve(self._run_control.cancelled, self._threads)
        while not wait([self._started], timeout=0.05).done:
            if self._run_control.cancelled.is_set():
                self._cancelled.set()
        return self._started.result()

    def stop(self) -> None:
        self._cancelled.set()
        self._pool.shutdown()

    def _solve(self, cancelled: threading.Event, threads: int) -> HostAnswer:
        control_for = partial(self._control_for, cancelled)
        work_out = partial(host_answer, self._problem, self._method, control_for, threads)
        return self._answers.get(self._problem, self._method, work_out)

    def _control_for(self, cancelled: threading.Event, phase: Phase) -> RunControl:
        """Return a stage's control. It is silent, and has no limit, until the machine halts."""
        run = self._run_control

        def report(stage: Stage, progress: SearchProgress) -> None:
            if self._machine_halted.is_set():
                if control.time_limit is None and run.time_limit is not None:
                    control.time_limit = control.seconds + max(run.time_limit, LEAST_SECONDS)
                run.report(stage, progress)

        stage = run.stage._replace(phase=phase)
        control = RunControl(
            cancelled=cancelled,
            jobs_to_come=run.jobs_to_come,
            report=report,
            stage=stage,
            warnings=run.warnings,
            foreseen_nodes=run.nodes_so_far,
        )
        return control
