"""Run a program on one trial, and check the run against all that is known of the problem."""

import os
import re
import shlex
import sys
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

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
from neac_qap.studies.judging.trials import MUST_FINISH_UP_TO, Trial
from neac_qap.studies.judging.verdicts import FailedError, Failure

MOST_ORDERS, MOST_PUNCHED = 100_000_000, 1_000_000  # These are the limits on each run.
SHORT_ORDERS = 2_000_000


class Ending(Enum):
    """The ways in which a run can end without having punched anything false."""

    HALTED = auto()
    AT_A_LIMIT = auto()
    OUT_OF_STORE = auto()


@dataclass(frozen=True)
class Entrant:
    program: str  # This is the program's path or name, as the user gave it.
    method: MachineMethod
    job: Job

    def attempt(
        self, trial: Trial, is_short: bool = False, must_fit: bool = False
    ) -> tuple[Ending, Machine]:
        """Run the program on the trial, and return the ending and the machine.

        Raises FailedError if the run is wrong, or if on a small problem it does not halt or fit.
        """
        is_small = trial.problem.n <= MUST_FINISH_UP_TO
        length = len(self.method.program_for(trial.problem).assembled.words)
        if length > STORE_WORDS:
            raise self._failed(trial, _out_of_store(length))
        is_audited = trial.problem.n <= LARGEST_AUDITED_N
        run = MachineRun.load(trial.problem, self.method, Options(trace=is_audited))
        run.machine.job.make_part_of(self.job)
        limit = SHORT_ORDERS if is_short else MOST_ORDERS
        try:
            ending = self._run_and_check(run, trial, limit)
        except CheckError as error:
            # A false bound may show only in a stopped run, so the command must stop there too.
            is_stopped = not run.machine.halted and _is_at_a_limit(run.machine, limit)
            options = f" --max-orders {run.machine.orders}" if is_stopped else ""
            raise self._failed(trial, str(error), options) from None
        place = f" ({run.machine.program.place_of(run.machine.counter)})"
        # An address beyond the largest possible store is a fault, whatever the problem's size.
        if run.words_needed and (is_small or must_fit or run.words_needed > MAX_STORE_WORDS):
            raise self._failed(trial, _out_of_store(run.words_needed) + place)
        if ending is Ending.AT_A_LIMIT and is_small:
            orders = run.machine.orders
            came = f"it had not halted after {orders:,} orders"
            if _has_punched_too_much(run.machine):
                came = f"it punched over {MOST_PUNCHED:,} words, and had not halted"
            raise self._failed(trial, came + place, f" --max-orders {orders}")
        return ending, run.machine

    def _run_and_check(self, run: MachineRun, trial: Trial, limit: int) -> Ending:
        """Run until a halt or a limit, and raise CheckError if the run punched anything false."""
        machine, optimum = run.machine, trial.optimum
        with suppress(RunError):  # The check raises this error again, or an earlier one.
            while not (machine.halted or run.words_needed or _is_at_a_limit(machine, limit)):
                run.run_slice(min(limit - machine.orders, MOST_PUNCHED))
                self.job.raise_if_cancelled()
        check(run, lambda _: HostAnswer(optimum, None))
        if machine.halted:
            return Ending.HALTED
        return Ending.OUT_OF_STORE if run.words_needed else Ending.AT_A_LIMIT

    def _failed(self, trial: Trial, came: str, options: str = "") -> FailedError:
        best, program = trial.optimum, self.program
        locations = " ".join(str(location + 1) for location in best.incumbent or [])
        expected = f"a cost of {best.incumbent_cost}, which the assignment {locations} has"
        if self.method.is_users and (program.startswith("-") or not is_path(program)):
            program = os.path.join(os.curdir, program)
        command = f"neac-qap solve {trial.name} --method {quoted(program)}{options}"
        return FailedError(Failure(came, trial.name, expected, command))


def quoted(argument: str) -> str:
    """Return the argument as it must be typed in this system's shell."""
    if sys.platform != "win32":
        return shlex.quote(argument)
    # Only double quotes work in every Windows shell, and a Windows file name cannot contain one.
    return argument if re.fullmatch(r"[\w.:/\\-]+", argument) else f'"{argument}"'


def _is_at_a_limit(machine: Machine, orders: int) -> bool:
    return machine.orders >= orders or _has_punched_too_much(machine)


def _has_punched_too_much(machine: Machine) -> bool:
    return bool(machine.state.executed[Order.PUNCH] > MOST_PUNCHED)


def _out_of_store(words_needed: int) -> str:
    return f"it ran out of store, and needs at least {words_needed:,} words"
