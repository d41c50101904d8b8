"""A solver's run on the machine, from loading the program to reading off the store's use."""

from collections.abc import Callable
from dataclasses import dataclass

from emulator import Fault, Machine
from emulator.machine import SLICE_ORDERS
from emulator.runtime.signals import Cancelled
from neac_qap.host.control import RunControl
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.punched import PunchLog
from neac_qap.problem.errors import CheckError
from neac_qap.solving.result import StoreUse, Traffic

# A translated slice of this length takes a fiftieth of a second, an interpreted one a quarter.
_SLICE = 2 * SLICE_ORDERS


@dataclass
class MachineRun:
    method: MachineMethod
    machine: Machine
    log: PunchLog
    seconds: float = 0.0
    words_needed: int | None = None  # set when the store runs out

    def advance(
        self,
        control: RunControl,
        max_orders: int | None,
        between_slices: Callable[[], None] = lambda: None,
    ) -> None:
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
            if control.should_stop(progress):
                break
            between_slices()

    def run_slice(self, orders: int) -> None:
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
        peak, program = self.machine.peak, len(self.machine.program.words)
        stack = max(0, peak - (self.log.stack_start or peak))
        return StoreUse(self.machine.capacity, peak, program, peak - program - stack, stack)

    def traffic(self) -> Traffic:
        state = self.machine.state
        return Traffic(int(state.fetches.sum()), int(state.reads.sum()), int(state.writes.sum()))
