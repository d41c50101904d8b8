"""A solver's run on the machine, from loading the program to reading off the store's use."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

from emulator import Fault, Machine
from emulator.runtime.signals import Cancelled
from emulator.timing import OrderCounts, Timing
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.messages.errors import CheckError
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.io.punched import FalseBoundError, PunchLog
from neac_qap.methods.io.trace import Trace
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse, Traffic

# A slice takes a fraction of a second, and is too short to fill the machine's punch.
_SLICE = 16_000_000
_LONGEST_STRIDE = 2**23  # This is a power of two, so that halving it can reach every order.
_NARROWING = (
    ". If the program is not meant for entries so large, a line such as"
    " `declare entries from 0 to 9999`, or a `declare guard`, can narrow what it takes"
)


class RunError(CheckError):
    """Something false or impossible that a run did. The message names the line."""

    orders = 0  # This many orders came before the one that did it.


@dataclass
class MachineRun:
    """A machine that is running one method, and the log of what it has punched."""

    problem: Problem
    method: MachineMethod
    machine: Machine
    log: PunchLog
    seconds: float = 0.0
    words_needed: int | None = None  # This is set when the store runs out.
    error: RunError | None = None  # This is set if the run shows by itself that it is wrong.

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

        At a fault, or at a record that cannot be right, this sets `error` and raises it.
        """
        start = self.bookmark()
        try:
            self.obey(orders)
        except FalseBoundError as error:
            self.error = self.false_bound(error.cost)
        except RunError as error:
            self.error = error
        except CheckError as error:
            self.error = start.just_before(lambda _: False, self.machine.orders).blame(str(error))
        if self.error:
            raise self.error

    def obey(self, orders: int) -> None:
        """Do what `run_slice` does, but do not go back to find which order punched a bad record."""
        machine, fault = self.machine, None
        try:
            machine.run(min(orders, _SLICE))
        except Cancelled:
            pass
        except Fault as error:
            fault, self.words_needed = error, error.words_needed
        self.log.read(machine.take_punched(), self.problem)
        if fault and not self.words_needed:
            hint = _NARROWING if fault.is_overflow and self.method.is_users else ""
            raise self.blame(f"{fault}{hint}", verb=None)
        if machine.halted and self.log.unfinished:
            raise self.blame("the machine halted in the middle of a record", "halted")
        if machine.halted and self.log.progress.incumbent is None:
            raise self.blame("the machine halted without a solution", "halted")
        self.log.progress.proved = machine.halted

    def blame(self, cause: str, verb: str | None = "punched") -> RunError:
        """Return an error that blames the order at the machine's counter."""
        machine = self.machine
        error = RunError(
            f"{cause} ({verb} at {machine.program.place_of(machine.counter)})" if verb else cause
        )
        error.orders = machine.orders - machine.halted
        return error

    def false_bound(self, cost: int) -> RunError:
        """Return the error for the first BOUND above this cost, of an assignment then unseen."""
        last = self.machine.orders
        before = self.afresh().just_before(lambda run: run.log.progress.lower_bound > cost, last)
        after = before.bookmark()
        after.obey(1)
        bound, found = map(self.problem.amount, (after.log.progress.lower_bound, cost))
        return before.blame(
            f"the machine punched a BOUND of {bound}, but an assignment that it had not yet found"
            f" costs {found}"
        )

    def afresh(self) -> "MachineRun":
        """Return a new run of the same words on the same tape, which is cancelled with this one."""
        machine = Machine(self.machine.program, self.machine.state.tape, self.machine.capacity)
        machine.job.make_part_of(self.machine.job)
        log = PunchLog(SearchProgress(self.problem.simple_bound()), self.method.contract.trace)
        return MachineRun(self.problem, self.method, machine, log)

    def bookmark(self) -> "MachineRun":
        """Return a separate run that stands where this one does, and that keeps no trace."""
        machine, log = copy(self.machine), self.log
        machine.job.make_part_of(self.machine.job)
        log = replace(log, progress=copy(log.progress), solutions=[*log.solutions], trace=None)
        return MachineRun(self.problem, self.method, machine, log)

    def just_before(self, has_happened: Callable[["MachineRun"], bool], last: int) -> "MachineRun":
        """Return a separate run that stands just before the order which makes something happen.

        This is the one way to go back in a run: start from an earlier bookmark, and go forwards.
        An error counts as the thing happening. The run goes no further than `last` orders.
        """
        before, ahead, stride, has_overshot = self.bookmark(), self.bookmark(), 1024, False
        while stride:
            try:
                ahead.obey(min(stride, last - before.machine.orders))
                is_too_far = has_happened(ahead) or ahead.machine.orders == before.machine.orders
            except CheckError:
                is_too_far = True
            before, ahead = (before, before.bookmark()) if is_too_far else (ahead.bookmark(), ahead)
            has_overshot |= is_too_far
            stride = stride // 2 if has_overshot else min(2 * stride, _LONGEST_STRIDE)
        return before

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
