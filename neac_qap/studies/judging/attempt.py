"""Run a program on one trial, and check the run against all that is known of the problem."""

import os
import re
import shlex
import sys
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from emulator import Machine
from emulator.machine import MAX_STORE_WORDS, STORE_WORDS
from emulator.orders import Order
from emulator.runtime.job import Job
from neac_qap.messages.errors import CheckError
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.lookup import is_path
from neac_qap.solving.audit import LARGEST_AUDITED_N
from neac_qap.solving.check import check
from neac_qap.solving.host_answers import HostAnswer
from neac_qap.solving.machine_run import MachineRun, RunError
from neac_qap.solving.options import Options
from neac_qap.studies.judging.terms import Terms
from neac_qap.studies.judging.trials import Trial
from neac_qap.studies.judging.verdicts import FailedError, Failure

SHORT_ORDERS = 2_000_000
_MOST_PUNCHED = 1_000_000  # A hundredth of the limit on orders is allowed, if that is more.
_SLICE = 1_000_000  # The punched words are counted after every so many orders.


class Demand(IntEnum):
    """What a run must do, beyond punching nothing false. Each includes the one before it."""

    NOTHING = auto()
    FIT = auto()
    FINISH = auto()


class Ending(Enum):
    """The ways in which a run can end without having punched anything false."""

    HALTED = auto()
    AT_A_LIMIT = auto()
    OUT_OF_STORE = auto()


class Attempt(NamedTuple):
    """The figures of one run that the judge has accepted, whether or not it finished."""

    trial: Trial
    ending: Ending
    orders: int
    peak: int
    punched: int
    program_words: int


@dataclass(frozen=True)
class Entrant:
    """A program that is being judged, and the terms on which it is."""

    program: str  # This is the program's path or name, as the user gave it.
    method: MachineMethod
    terms: Terms
    job: Job

    def attempt(
        self, trial: Trial, demand: Demand = Demand.NOTHING, is_short: bool = False
    ) -> Attempt:
        """Run the program on the trial.

        Raises FailedError if the run is wrong, or does less than `demand` or the terms require.
        """
        demand = max(demand, self.demand_at(trial.problem.n))
        length = len(self.method.program_for(trial.problem).assembled.words)
        if length > STORE_WORDS:
            raise self.failed(trial, _out_of_store(length))
        is_audited = trial.problem.n <= LARGEST_AUDITED_N
        run = MachineRun.load(trial.problem, self.method, Options(trace=is_audited))
        machine = run.machine
        machine.job.make_part_of(self.job)
        limit = min(SHORT_ORDERS, self.terms.limit) if is_short else self.terms.limit
        try:
            ending = self._run_and_check(run, trial, limit)
        except CheckError as error:
            # A false bound may show only in a stopped run, so the command must stop there too.
            is_stopped = not machine.halted and self._is_at_a_limit(machine, limit)
            raise self.failed(trial, str(error), machine.orders if is_stopped else None) from None
        place = f" ({machine.program.place_of(machine.counter)})"
        # An address beyond the largest possible store is a fault, whatever the problem's size.
        if run.words_needed and (demand >= Demand.FIT or run.words_needed > MAX_STORE_WORDS):
            raise self.failed(trial, _out_of_store(run.words_needed) + place)
        if ending is Ending.AT_A_LIMIT and demand is Demand.FINISH:
            came = f"it had not halted after {machine.orders:,} orders"
            if _punched(machine) > self._most_punched:
                came = f"it punched over {self._most_punched:,} words, and had not halted"
            raise self.failed(trial, came + place, machine.orders)
        return Attempt(trial, ending, machine.orders, machine.peak, _punched(machine), length)

    def demand_at(self, n: int) -> Demand:
        """Return what the terms require of every run of size n."""
        if n <= (self.terms.must_finish or 0):
            return Demand.FINISH
        return Demand.FIT if n <= (self.terms.must_fit or 0) else Demand.NOTHING

    def failed(self, trial: Trial, came: str, stopped_after: int | None = None) -> FailedError:
        """Return the failure on this trial, with a command that repeats the run."""
        best, program = trial.optimum, self.program
        locations = " ".join(str(location + 1) for location in best.incumbent or [])
        cost = trial.problem.amount(best.upper_bound)
        expected = f"a cost of {cost}, which the assignment {locations} has"
        if self.method.is_users and (program.startswith("-") or not is_path(program)):
            program = os.path.join(os.curdir, program)
        problem = os.path.join(os.curdir, trial.name) if trial.name.startswith("-") else trial.name
        command = f"neac-qap solve {quoted(problem)} --method {quoted(program)}"
        if stopped_after is not None:
            command += f" --max-orders {stopped_after}"
        return FailedError(
            Failure(came, trial.name, expected, command if trial.is_loadable else None)
        )

    def _run_and_check(self, run: MachineRun, trial: Trial, limit: int) -> Ending:
        """Run until a halt or a limit, and raise CheckError if the run punched anything false."""
        machine, optimum = run.machine, trial.optimum
        with suppress(RunError):  # The check raises this error again, or an earlier one.
            while not (machine.halted or run.words_needed or self._is_at_a_limit(machine, limit)):
                run.run_slice(min(limit - machine.orders, _SLICE))
                self.job.raise_if_cancelled()
        check(run, lambda _: HostAnswer(optimum, None))
        if machine.halted:
            return Ending.HALTED
        return Ending.OUT_OF_STORE if run.words_needed else Ending.AT_A_LIMIT

    @property
    def _most_punched(self) -> int:
        return max(_MOST_PUNCHED, self.terms.limit // 100)

    def _is_at_a_limit(self, machine: Machine, orders: int) -> bool:
        return machine.orders >= orders or _punched(machine) > self._most_punched


def quoted(argument: str) -> str:
    """Return the argument as it must be typed in this system's shell."""
    if sys.platform != "win32":
        return shlex.quote(argument)
    # Only double quotes work in every Windows shell, and a Windows file name cannot contain one.
    return argument if re.fullmatch(r"[\w.:/\\-]+", argument) else f'"{argument}"'


def _punched(machine: Machine) -> int:
    return int(machine.state.executed[Order.PUNCH])


def _out_of_store(words_needed: int) -> str:
    return f"it ran out of store, and needs at least {words_needed:,} words"
