"""Judge programs: test each on problems that it declares it takes, and rank the ones that pass.

trials      the test problems, made to suit a program's declarations
attempt     one run of one program, and the checks on that run
coverage    the kinds of problem in a task that a program does not take
verdicts    the judge's results
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from functools import cache
from pathlib import Path

from emulator.orders import Order
from emulator.runtime.job import Job
from neac_qap.host.assignments import LARGEST_N
from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods import CORNERS, ENUMERATION, GILMORE_LAWLER, MACHINE_METHODS
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.from_source import read_users_method
from neac_qap.methods.lookup import MethodName, find_method
from neac_qap.methods.source.declarations import Contract, contract_of
from neac_qap.methods.source.files import declarations_in
from neac_qap.solving.options import available_cores
from neac_qap.studies.judging.attempt import Ending, Entrant
from neac_qap.studies.judging.coverage import left_out
from neac_qap.studies.judging.trials import (
    LONG_RUNS_AT,
    Trial,
    lookalikes,
    ranking_trials,
    sizes_within,
    takes,
    trials_at,
)
from neac_qap.studies.judging.verdicts import FailedError, Failure, Judging, Verdict

PAR = GILMORE_LAWLER, ENUMERATION, CORNERS
MAX_SEED = 10**15


def judge(
    programs: Iterable[MethodName],
    seed: int | None = None,
    task: Path | None = None,
    on_verdict: Callable[[Verdict, int, int], None] = lambda verdict, done, total: None,
) -> Judging:
    """Judge each program, which is a source file or the name of one of our methods."""
    check_count(flag("seed"), seed, MAX_SEED, least=0)
    bench = _Bench(None if seed is None else int(seed), task)
    # The machine releases the interpreter's lock, so threads keep every core at work.
    pool = ThreadPoolExecutor(available_cores())
    try:
        futures = [pool.submit(bench.verdict_on, os.fspath(each)) for each in programs]
        for done, future in enumerate(as_completed(futures), 1):
            on_verdict(future.result(), done, len(futures))
        verdicts = [future.result() for future in futures]
        par = list(pool.map(bench.par, PAR if any(each.orders for each in verdicts) else ()))
    finally:
        bench.job.cancelled.set()
        pool.shutdown(cancel_futures=True)
    ranked_on = tuple(trial.name for trial in bench.ranking)
    return Judging(verdicts, par, ranked_on, bench.seed, task.name if task else None)


class _Bench:
    """Judges programs against one shared task, seed and set of problems."""

    def __init__(self, seed: int | None, task: Path | None) -> None:
        self.seed, self.job = seed, Job(jobs_to_come=1)
        self._task = task and contract_of(declarations_in(task))
        self._trials_at = cache(trials_at)
        self.ranking = ranking_trials(seed)
        if self._task and not all(takes(self._task, trial.problem) for trial in self.ranking):
            self.ranking = []

    def verdict_on(self, program: str) -> Verdict:
        try:
            entrant = Entrant(program, _method_of(program), self.job)
            own = entrant.method.contract
            leaves_out = left_out(own, self._task or Contract())
            if self._task and leaves_out:
                came = f"it takes less than the task, since it leaves out {'; '.join(leaves_out)}"
                return Verdict(program, False, failure=Failure(came), leaves_out=leaves_out)
            tried = self._tried(
                entrant, replace(self._task, guard=own.guard) if self._task else own
            )
            return self._ranked(entrant, replace(tried, leaves_out=leaves_out))
        except FailedError as failed:
            return Verdict(program, False, failure=failed.failure)

    def par(self, method: MachineMethod) -> Verdict:
        return self._ranked(Entrant(method.name, method, self.job), Verdict(method.name, True))

    def _tried(self, entrant: Entrant, contract: Contract) -> Verdict:
        """Test the program at each size, smallest first, and return a pass or raise FailedError."""
        runs: list[tuple[Trial, Ending]] = []
        for n in sizes_within(contract):
            found = _attempts(entrant, self._trials_at(n, contract, self.seed))
            runs += found
            if found and all(ending is Ending.OUT_OF_STORE for _, ending in found):
                break
        ran: list[tuple[Trial, Ending]] = [
            (trial, ending) for trial, ending in runs if ending is not Ending.OUT_OF_STORE
        ]
        if not runs:
            raise FailedError(Failure("its declarations rule out every problem that can be tried"))
        # A program that quits after a fixed amount of work is most likely to quit at its greatest
        # n, so repeat the last run with the full limit on orders.
        if ran and ran[-1][1] is Ending.AT_A_LIMIT and ran[-1][0].problem.n > LARGEST_N:
            ran[-1] = ran[-1][0], entrant.attempt(ran[-1][0])[0]
        if not (finished := sum(ending is Ending.HALTED for _, ending in ran)):
            raise FailedError(Failure("it finished none of the problems that it takes"))
        entries = [entry for trial, _ in ran for entry in (min(trial.entries), max(trial.entries))]
        unfinished = {trial.problem.n for trial, ending in runs if ending is not Ending.HALTED}
        return Verdict(
            entrant.program,
            passed=True,
            tried=len(ran),
            finished=finished,
            sizes=(ran[0][0].problem.n, ran[-1][0].problem.n),
            entries=(min(entries), max(entries)),
            not_finished=tuple(sorted(n for n in unfinished if n <= LARGEST_N)),
        )

    def _ranked(self, entrant: Entrant, verdict: Verdict) -> Verdict:
        """Add words and orders to the verdict, if the program finishes the ranking's problems."""
        if not (
            self.ranking and all(takes(entrant.method.contract, x.problem) for x in self.ranking)
        ):
            return verdict
        machines = []
        for trial in [*self.ranking, *lookalikes(self.ranking)]:
            ending, machine = entrant.attempt(trial, must_fit=True)
            if ending is not Ending.HALTED:
                not_finished = tuple(sorted({*verdict.not_finished, trial.problem.n}))
                return replace(verdict, not_finished=not_finished)
            if trial in self.ranking:
                machines.append(machine)
        return replace(
            verdict,
            words=max(machine.peak for machine in machines),
            orders=sum(machine.orders for machine in machines),
            program_words=len(machines[0].program.words),
            punched=sum(int(machine.state.executed[Order.PUNCH]) for machine in machines),
        )


def _attempts(entrant: Entrant, trials: list[Trial]) -> list[tuple[Trial, Ending]]:
    """Run the trials of one size. Once `patience` runs reach a limit, the rest get SHORT_ORDERS."""
    found: list[tuple[Trial, Ending]] = []
    for trial in trials:
        n = trial.problem.n
        patience = 2 if n <= LARGEST_N else int(n in LONG_RUNS_AT)
        is_short = sum(ending is Ending.AT_A_LIMIT for _, ending in found) >= patience
        found.append((trial, entrant.attempt(trial, is_short)[0]))
    return found


def _method_of(program: str) -> MachineMethod:
    try:
        if program in map(str, MACHINE_METHODS):
            return find_method(program, MACHINE_METHODS)
        return read_users_method(Path(program), Path(program).name, confined=True)
    except InputError as error:
        raise FailedError(Failure(str(error))) from None
