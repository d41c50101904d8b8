"""Judge programs: try each on awkward problems, and measure those that pass on plain ones."""

import os
import shlex
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from emulator import Engine
from emulator.orders import Order
from neac_qap.host.control import RunControl
from neac_qap.host.reference import solve_reference
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.admission import refusal
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.from_source import read_users_method
from neac_qap.methods.lookup import MethodName, find_method
from neac_qap.problem import Problem
from neac_qap.problem.errors import CheckError, InputError
from neac_qap.problem.generated import AWKWARD, generate_named
from neac_qap.solving.host_answers import HostAnswers
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem

# At each size a program gets the first so many problems that it takes, among these seeds.
SIZES, TRIALS_A_SIZE, SEEDS = range(1, 7), 40, range(1, 1001)
TRIALS = len(SIZES) * TRIALS_A_SIZE
RANKED_ON = "uniform:7:1", "uniform:7:2", "uniform:7:3"
MOST_ORDERS, MOST_PUNCHED = 100_000_000, 1_000_000  # These are the limits on each run.


@dataclass(frozen=True)
class Failure:
    """Why a program failed. Only `came` is set if it never ran."""

    came: str
    problem: str | None = None
    expected: str | None = None
    command: str | None = None  # This repeats the run, in a POSIX shell.


@dataclass(frozen=True)
class Verdict:
    """What the judge found of one program. The figures are None unless it was ranked."""

    program: str
    passed: bool
    words: int | None = None  # This is its greatest peak on the problems of the ranking.
    orders: int | None = None  # This is their sum, as is `punched`.
    program_words: int | None = None
    punched: int | None = None
    failure: Failure | None = None
    tried: int = 0  # This counts the awkward problems of a program that passed.


class Judging(NamedTuple):
    verdicts: list[Verdict]
    par: list[Verdict]  # These are of our own programs. There are none if nothing was ranked.


class _FailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


def judge(
    programs: Iterable[MethodName], on_verdict: Callable[[Verdict], None] = lambda verdict: None
) -> Judging:
    """Judge each program, which is a source file or the name of one of our methods."""
    answers, verdicts = HostAnswers(), []
    for program in (os.fspath(each) for each in programs):
        try:
            method = _method_of(program)
            tried = _try_out(program, method, answers)
            verdicts.append(replace(_ranked(program, method, answers), tried=tried))
        except _FailedError as failed:
            verdicts.append(Verdict(program, False, failure=failed.failure))
        on_verdict(verdicts[-1])
    is_ranked = any(verdict.orders for verdict in verdicts)
    return Judging(verdicts, [_ranked(m.name, m, answers) for m in MACHINE_METHODS if is_ranked])


def _method_of(program: str) -> MachineMethod:
    try:
        if program in map(str, MACHINE_METHODS):
            return find_method(program, MACHINE_METHODS)
        return read_users_method(Path(program), Path(program).name, confined=True)
    except InputError as error:
        raise _FailedError(Failure(str(error))) from None


def _try_out(program: str, method: MachineMethod, answers: HostAnswers) -> int:
    """Run the program on the awkward problems, from the smallest up, and return their number."""
    tried = 0
    for n in SIZES:
        for name in sorted(islice(_taken_by(method, n), TRIALS_A_SIZE), key=_sum_of_entries):
            _run(program, method, name, answers)
            tried += 1
    if not tried:
        sizes = f"n = {SIZES[0]} to {SIZES[-1]}"
        raise _FailedError(Failure(f"its declarations rule out every problem of {sizes}"))
    return tried


def _ranked(program: str, method: MachineMethod, answers: HostAnswers) -> Verdict:
    if any(refusal(method, problem_named(name)) for name in RANKED_ON):
        return Verdict(program, True)
    machines = [_run(program, method, name, answers).machine for name in RANKED_ON]
    return Verdict(
        program,
        passed=True,
        words=max(machine.peak for machine in machines),
        orders=sum(machine.orders for machine in machines),
        program_words=len(machines[0].program.words),
        punched=sum(int(machine.state.executed[Order.PUNCH]) for machine in machines),
    )


def _run(program: str, method: MachineMethod, name: str, answers: HostAnswers) -> MachineRun:
    """Return the program's checked run on the problem, or raise _FailedError."""
    # The runs are short, so translating each program would cost more time than it saved.
    options = Options(
        method, max_orders=MOST_ORDERS, threads=1, engine=Engine.INTERPRETER, host_answers=answers
    )
    limit = ""
    try:
        outcome = run_problem(problem_named(name), options, load=_RationedRun.load)
        run, needed = outcome.machine_run, outcome.result.words_needed
        if outcome.interrupted:
            raise KeyboardInterrupt
        if run and outcome.result.checked:
            return run
        place = f" ({run.machine.program.place_of(run.machine.counter)})" if run else ""
        if needed:
            came = f"it ran out of store, and needs at least {needed:,} words{place}"
        else:
            came = f"it had not halted after {MOST_ORDERS:,} orders{place}"
            limit = f" --max-orders {MOST_ORDERS}"
    except _TooManyWordsError as error:
        came, limit = str(error), f" --max-orders {error.orders}"
    except CheckError as error:
        came = str(error.__cause__ if method.is_users else error)
    best = solve_reference(problem_named(name), RunControl(), threads=1)
    locations = " ".join(str(location + 1) for location in best.incumbent or [])
    expected = f"a cost of {best.incumbent_cost}, which the assignment {locations} has"
    command = f"neac-qap solve {name} --method {shlex.quote(program)}{limit}"
    raise _FailedError(Failure(came, name, expected, command))


class _TooManyWordsError(Exception):
    def __init__(self, place: str, orders: int) -> None:
        super().__init__(f"it punched over {MOST_PUNCHED:,} words, and had not halted ({place})")
        self.orders = orders


class _RationedRun(MachineRun):
    """A run that ends with an error once it has punched too many words."""

    def run_slice(self, orders: int) -> None:
        machine = self.machine
        super().run_slice(min(orders, MOST_PUNCHED))
        if machine.state.executed[Order.PUNCH] > MOST_PUNCHED and not machine.halted:
            raise _TooManyWordsError(machine.program.place_of(machine.counter), machine.orders)


@cache
def problem_named(name: str) -> Problem:
    return generate_named(name)


def _taken_by(method: MachineMethod, n: int) -> Iterator[str]:
    names = (f"{AWKWARD}:{n}:{seed}" for seed in SEEDS)
    return (name for name in names if not refusal(method, problem_named(name)))


def _sum_of_entries(name: str) -> int:
    problem = problem_named(name)
    return int(sum(abs(each).sum() for each in (problem.flow, problem.distance, problem.linear)))
