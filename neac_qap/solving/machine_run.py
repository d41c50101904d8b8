"""A solver's run on the machine, from loading the program to reading off the store's use."""

from dataclasses import dataclass
from typing import Self

from emulator import Fault, Machine
from emulator.machine import SLICE_ORDERS, STORE_WORDS
from emulator.runtime.signals import Cancelled
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.trace import Trace
from neac_qap.problem import Problem
from neac_qap.problem.errors import CheckError
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse, Traffic

# A translated slice of this length takes a fiftieth of a second, an interpreted one a quarter.
_SLICE = 2 * SLICE_ORDERS


@dataclass
class MachineRun:
    """A machine that is running one method, and the log of what it has punched."""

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
        capacity = options.store_words or STORE_WORDS
        machine = Machine(program, method.tape(problem), capacity, options.engine)
        fields = len(method.trace_record._fields)
        trace = Trace(fields, options.trace_limit) if options.trace else None
        # The host's bound is reported only until the machine has punched a better one.
        progress = SearchProgress(lower_bound=problem.simple_bound())
        return cls(method, machine, PunchLog(problem.n, progress, trace))

    def advance(self, control: RunControl, max_orders: int | None) -> None:
        """Run until the proof is done, the store runs out, or a limit is reached."""
        machine, progress = self.machine, self.log.progress
        earlier_seconds = self.seconds - control.seconds
        last_order = None if max_orders is None else machine.orders + max_orders
        progress.proved = machine.halted
        while not (machine.halted or self.words_needed or machine.orders == last_order):
            compile_seconds = machine.compile_seconds
            self.run_slice(_SLICE if last_order is None else last_order - machine.orders)
            control.exclude_time(machine.compile_seconds - compile_seconds)
            self.seconds = earlier_seconds + control.seconds
            if control.should_stop(progress) or machine.halted:
                break
            control.pause()

    def run_slice(self, orders: int) -> None:
        """Obey at most that many orders, and read what they punch."""
        try:
            self.machine.run(min(orders, _SLICE))
        except Cancelled:
            pass
        except Fault as fault:
            if fault.words_needed is None:
                raise CheckError(str(fault)) from fault
            self.words_needed = fault.words_needed
        self.log.read(self.machine.take_punched())
        self.log.progress.proved = self.machine.halted

    def store_use(self) -> StoreUse:
        """Split the peak by address into program, data and stack."""
        peak, program = self.machine.peak, len(self.machine.program.words)
        stack = max(0, peak - (self.log.stack_start or peak))
        return StoreUse(self.machine.capacity, peak, program, peak - program - stack, stack)

    def traffic(self) -> Traffic:
        state = self.machine.state
        return Traffic(int(state.fetches.sum()), int(state.reads.sum()), int(state.writes.sum()))
