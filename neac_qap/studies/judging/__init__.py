"""Judge programs: test each on problems that it declares it takes, and rank the ones that pass.

terms         what the teacher sets: the task, the seed and the requirements
maker         drawing recipes for problems that suit a program's declarations
trials        the test problems, each with its optimum
attempt       one run of one program, and the checks on that run
examination   all the runs of one program, within its budget of orders
coverage      the kinds of problem in a task that a program does not take
verdicts      the judge's results
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from emulator.runtime.job import Job
from neac_qap.messages.errors import InputError
from neac_qap.methods import CORNERS, ENUMERATION, GILMORE_LAWLER, MACHINE_METHODS
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.from_source import read_users_method
from neac_qap.methods.lookup import MethodName, find_method
from neac_qap.methods.source.declarations import Contract
from neac_qap.solving.options import available_cores
from neac_qap.studies.judging.attempt import Demand, Ending, Entrant
from neac_qap.studies.judging.coverage import left_out
from neac_qap.studies.judging.examination import Examination, Stock
from neac_qap.studies.judging.maker import takes
from neac_qap.studies.judging.terms import Terms
from neac_qap.studies.judging.trials import ranking_trials
from neac_qap.studies.judging.verdicts import FailedError, Failure, Judging, Verdict

PAR = GILMORE_LAWLER, ENUMERATION, CORNERS


def judge(
    programs: Iterable[MethodName],
    terms: Terms,
    on_verdict: Callable[[Verdict, int, int], None] = lambda verdict, done, total: None,
) -> Judging:
    """Judge each program, which is a source file or the name of one of our methods."""
    terms.prepare()
    bench = _Bench(terms)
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
    return Judging(verdicts, par, tuple(trial.name for trial in bench.ranking), terms)


class _Bench:
    """Judges programs on the same terms, and on one shared stock of problems."""

    def __init__(self, terms: Terms) -> None:
        self.job, self._terms, self._stock = Job(jobs_to_come=1), terms, Stock()
        self.ranking = ranking_trials(terms.seed)
        if terms.task and not all(takes(terms.task, trial.problem) for trial in self.ranking):
            self.ranking = []

    def verdict_on(self, program: str) -> Verdict:
        try:
            method = _method_of(program)
        except InputError as error:
            return Verdict(program, False, failure=Failure(str(error)))
        leaves_out = left_out(method.contract, self._terms.task or Contract())
        try:
            verdict = self._examined(Entrant(program, method, self._terms, self.job), leaves_out)
        except FailedError as failed:
            verdict = Verdict(program, False, failure=failed.failure)
        return replace(verdict, leaves_out=leaves_out, copy_of=_original_of(method))

    def par(self, method: MachineMethod) -> Verdict:
        """Return the figures of one of ours, which the teacher's limit on orders does not stop."""
        entrant = Entrant(method.name, method, Terms(), self.job)
        return self._ranked(entrant, Verdict(method.name, True))

    def _examined(self, entrant: Entrant, leaves_out: tuple[str, ...]) -> Verdict:
        """Return the verdict on a program that passes, or raise FailedError."""
        own, task = entrant.method.contract, self._terms.task
        if task and leaves_out:
            came = f"it takes less than the task, since it leaves out {'; '.join(leaves_out)}"
            raise FailedError(Failure(came))
        for n in self._terms.required_sizes.values():
            if not own.n.holds(n, n):
                raise FailedError(Failure(f"it declares n {own.n}, but n = {n} is required"))
        contract = replace(task, guard=own.guard) if task else own
        return self._ranked(entrant, Examination(entrant, contract, self._stock).verdict())

    def _ranked(self, entrant: Entrant, verdict: Verdict) -> Verdict:
        """Add words and orders to the verdict, if the program finishes the ranking's problems."""
        if not (
            self.ranking and all(takes(entrant.method.contract, x.problem) for x in self.ranking)
        ):
            return verdict
        attempts = []
        for trial in self.ranking:
            n = trial.problem.n
            attempts.append(entrant.attempt(trial, Demand.FIT))
            if attempts[-1].ending is not Ending.HALTED:
                return verdict.with_unfinished(n)
        return replace(
            verdict,
            words=max(each.peak for each in attempts),
            orders=sum(each.orders for each in attempts),
            program_words=attempts[0].program_words,
            punched=sum(each.punched for each in attempts),
        )


def _method_of(program: str) -> MachineMethod:
    if program in map(str, MACHINE_METHODS):
        return find_method(program, MACHINE_METHODS)
    return read_users_method(Path(program), Path(program).name, confined=True)


def _original_of(method: MachineMethod) -> str | None:
    """Return the name of our method that has exactly the words of this user's program, if any."""
    if not (method.is_users and method.is_proven):
        return None
    return next((ours.name for ours in MACHINE_METHODS if ours.digest == method.digest), None)
