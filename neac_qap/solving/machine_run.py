"""A solver's run on the machine, from loading the program to reading off the store's use."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from emulator import Fault, Machine
from emulator.replay import Bookmark
from emulator.runtime.signals import Cancelled
from emulator.timing import OrderCounts, Timing
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.messages.errors import CheckError
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.io.punched import FalseBoundError, PunchLog, RecordError
from neac_qap.methods.io.trace import Trace
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse, Traffic

# A slice takes a fraction of a second, and is too short to fill the machine's punch.
_SLICE = 16_000_000
_STRIDES = 250_000, 500, 1


@dataclass
class MachineRun:
    """A machine that is running one method, and the log of what it has punched."""

    problem: Problem
    method: MachineMethod
    machine: Machine
    log: PunchLog
    seconds: float = 0.0
    words_needed: int | None = None  # This is set when the store runs out.

    @classmethod
    def load(cls, problem: Problem, method: MachineMethod, options: Options) -> Self:
        """Load the method's program and the problem's tape into a new machine.

        Raises Fault if the program is longer than the store.
        """
        program = method.program_for(problem).assembled
        machine = Machine(program, method.tape(problem), options.capacity, options.engine)
        trace = Trace(options.trace_limit) if options.trace else None
        # The host's bound is reported only until the machine has punched a better one.
        progress = SearchProgress(lower_bound=problem.simple_bound())
        return cls(problem, method, machine, PunchLog(progress, method.contract.trace, trace))

    @property
    def claims_a_bound(self) -> bool:
        """Whether its lower bound rests on BOUND records that nothing is known to make true."""
        is_raised = self.log.progress.proven_bound > self.problem.simple_bound()
        return is_raised and not (self.machine.halted or self.method.is_proven)

    def advance(self, control: RunControl, max_orders: int | None) -> None:
        """Run until the proof is done, the store runs out, or a limit is reached."""
        machine, progress = self.machine, self.log.progress
        earlier_seconds = self.seconds - control.seconds
        last_order = None if max_orders is None else machine.orders + max_orders
        progress.proved = machine.halted
        machine.job.make_part_of(control)
        while not (machine.halted or self.words_needed or machine.orders == last_order):
            compile_seconds = machine.compile_seconds
            self.run_slice(_SLICE if last_order is None else last_order - machine.orders)
            control.exclude_time(machine.compile_seconds - compile_seconds)
            self.seconds = earlier_seconds + control.seconds
            if control.should_stop(progress) or machine.halted:
                break
            control.pause()

    def run_slice(self, orders: int) -> None:
        """Obey at most that many orders, and read what they punch.

        Raises CheckError, which names the line, at a fault or at a record that cannot be right.
        """
        machine, start, fault = self.machine, Bookmark.of(self.machine), None
        try:
            machine.run(min(orders, _SLICE))
        except Cancelled:
            pass
        except Fault as error:
            fault, self.words_needed = error, error.words_needed
        try:
            self.log.read(machine.take_punched(), self.problem)
        except RecordError as error:
            place = machine.program.place_of(start.address_of_punch(error.word))
            raise CheckError(f"{error} (punched at {place})") from None
        except FalseBoundError as error:
            if self.log.attainable is not None:  # This is already the run that looks for the line.
                raise
            raise self.false_bound(error.cost) from None
        if fault and not self.words_needed:
            raise CheckError(str(fault)) from fault
        self.log.progress.proved = machine.halted
        if machine.halted and self.log.unfinished:
            raise self.wrong("the machine halted in the middle of a record")
        if machine.halted and self.log.progress.incumbent is None:
            raise self.wrong("the machine halted without a solution")

    def wrong(self, cause: str) -> CheckError:
        """Return the error for a run that has halted with a wrong answer. It names the HALT."""
        place = self.machine.program.place_of(self.machine.counter)
        return CheckError(f"{cause} (halted at {place})")

    def false_bound(self, attainable: int) -> CheckError:
        """Return the error for a BOUND above the cost of an assignment that was then unseen.

        That BOUND may be long past, so the run is made again to find its line.
        """
        again = self.afresh()
        again.log.attainable = attainable
        try:
            again.run_to(self.machine.orders)
        except CheckError as error:
            return error
        return FalseBoundError(attainable)

    def afresh(self) -> "MachineRun":
        """Return a new run of the same words on the same tape, which is cancelled with this one."""
        machine = Machine(self.machine.program, self.machine.state.tape, self.machine.capacity)
        machine.job.make_part_of(self.machine.job)
        log = PunchLog(SearchProgress(self.problem.simple_bound()), self.method.contract.trace)
        return MachineRun(self.problem, self.method, machine, log)

    def run_to(self, orders: int) -> None:
        """Run until that many orders in all are obeyed, unless the run ends or is cancelled."""
        machine = self.machine
        while machine.orders < orders and not (machine.halted or self.words_needed):
            if machine.job.cancelled.is_set():
                return
            self.run_slice(orders - machine.orders)

    def orders_before(self, has_happened: Callable[["MachineRun"], bool]) -> int:
        """Return how many orders came before the one that made it happen, or that was an error.

        The run is made again, in ever finer strides. If neither comes about, this returns all the
        orders so far.
        """
        sound = 0
        for stride in _STRIDES:
            again = self.afresh()
            again.run_to(sound)
            with suppress(CheckError):
                while sound <= self.machine.orders:
                    again.run_to(sound + stride)
                    if has_happened(again) or again.machine.orders == sound:
                        break
                    sound = again.machine.orders
        return min(sound, self.machine.orders)

    def store_use(self) -> StoreUse:
        """Split the peak by address into program, data and stack."""
        peak, program = self.machine.peak, len(self.machine.program.words)
        stack = max(0, peak - max(program, self.log.stack_start or peak))
        return StoreUse(self.machine.capacity, peak, program, peak - program - stack, stack)

    def period_seconds(self, timing: Timing) -> float:
        return timing.seconds(OrderCounts.of(self.machine.state.executed))

    def traffic(self) -> Traffic:
        state = self.machine.state
        return Traffic(int(state.fetches.sum()), int(state.reads.sum()), int(state.writes.sum()))
