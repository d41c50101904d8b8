"""Holding the machine's results to the host's solvers."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Self

from emulator.runtime.signals import cancel_on_signal
from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.host.reference import solve_reference
from neac_qap.methods.description import MachineMethod, TwinTree
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.records import infinity
from neac_qap.problem import Problem
from neac_qap.problem.errors import CheckError

# A time limit binds each stage too, but a short one would make the check a matter of luck.
LEAST_SECONDS = 10.0
HEAD_START_AFTER_SECONDS = 0.3  # a shorter run is not worth a thread


def check_solution(problem: Problem, progress: SearchProgress) -> None:
    """The punched cost must be the punched assignment's. This is cheap, so it is always done."""
    assignment = progress.incumbent
    if assignment is None:
        if progress.proved:
            raise CheckError("the machine halted without a solution")
    elif (
        sorted(assignment) != list(range(problem.n))
        or problem.cost(assignment) != progress.incumbent_cost
    ):
        places = " ".join(str(location + 1) for location in assignment)
        raise CheckError(
            f"the machine's assignment {places} does not cost {progress.incumbent_cost}"
        )


class Confirmation(NamedTuple):
    """What a check that ran to its end adds to the result."""

    cells_visited: int | None  # None if the search has no twin to count them


class _Evidence(NamedTuple):
    optimum: SearchProgress
    tree: TwinTree | None  # if the search has a twin, and the optimum was proved


class Check:
    """The host proves the optimum again, from nothing, and walks the tree again.

    It is given only the problem, so it can work beside the machine. Nothing that it finds is
    looked at before `confirms`. Leaving the block ends it.
    """

    def __init__(
        self, problem: Problem, method: MachineMethod, solve: RunControl, threads: int
    ) -> None:
        self._problem, self._method, self._solve, self._threads = problem, method, solve, threads
        self._awaited, self._stop = threading.Event(), threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._beside: Future[_Evidence] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stop.set()
        self._pool.shutdown()

    def start_if_due(self) -> None:
        """On one spare thread, so that the machine keeps a core to itself."""
        due = self._threads > 1 and self._solve.seconds >= HEAD_START_AFTER_SECONDS
        if due and self._beside is None:
            try:
                self._beside = self._pool.submit(self._gather_beside)
            except RuntimeError:  # no thread could be started
                self._threads = 1

    def confirms(self, log: PunchLog) -> Confirmation | None:
        """Finish the check. Return None if it is stopped, and raise CheckError if it fails."""
        self._awaited.set()
        if self._beside is None:
            return _agrees(self._gather(self._solve.cancelled, self._threads), log)
        while not wait([self._beside], timeout=0.05).done:
            if self._solve.cancelled.is_set():
                self._stop.set()
        return _agrees(self._beside.result(), log)

    def _gather_beside(self) -> _Evidence:
        with cancel_on_signal(self._stop):  # so that it need not wait for a compiler to stop
            return self._gather(self._stop, threads=1)

    def _gather(self, stop: threading.Event, threads: int) -> _Evidence:
        problem, twin = self._problem, self._method.search.twin
        optimum = solve_reference(problem, self._control(Phase.CHECKING_OPTIMUM, stop), threads)
        if twin is None or not optimum.proved:
            return _Evidence(optimum, None)
        control = self._control(Phase.CHECKING_TREE, stop)
        return _Evidence(optimum, twin(problem, control, infinity(self._method.word_digits)))

    def _control(self, phase: Phase, stop: threading.Event) -> RunControl:
        """A stage is silent, and its time limit does not run, until the machine has halted."""
        solve = self._solve

        def observe(stage: Stage, progress: SearchProgress) -> None:
            if self._awaited.is_set():
                if control.time_limit is None and solve.time_limit is not None:
                    allowed = max(solve.time_limit, LEAST_SECONDS)
                    control.time_limit = control.seconds + allowed
                solve.observer(stage, progress)

        stage = solve.stage._replace(phase=phase)
        control = RunControl(None, None, stop, observe, stage, solve.warnings)
        return control


def _agrees(evidence: _Evidence, log: PunchLog) -> Confirmation | None:
    claimed, (optimum, tree) = log.progress, evidence
    if optimum.proved and optimum.incumbent_cost != claimed.incumbent_cost:
        raise CheckError(
            f"the machine's optimum is {claimed.incumbent_cost}, but the reference's is {optimum.incumbent_cost}"
        )
    if tree is None:
        return Confirmation(cells_visited=None) if optimum.proved else None
    walked = tree.progress
    if walked.proved and (tree.checksum, walked.nodes) != (log.checksum, claimed.nodes):
        raise CheckError(
            f"the machine's tree of {claimed.nodes:,} nodes is not the twin's of {walked.nodes:,}"
        )
    return Confirmation(tree.cells_visited) if walked.proved else None
