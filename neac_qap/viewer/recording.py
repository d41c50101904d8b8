"""Record the machine's state as it runs. Nothing here changes what it does."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from emulator import Machine
from emulator.orders import Order, decode
from emulator.runtime.job import Job
from emulator.state import BREAKPOINT, Words
from neac_qap.messages.errors import CheckError
from neac_qap.methods.io.punched import FalseBoundError
from neac_qap.methods.io.records import Branching
from neac_qap.methods.io.trace import Trace
from neac_qap.solving.machine_run import MachineRun

DETAILED_STEPS = 2000
HEAT_LEVELS_A_DECADE = 4
_MOST_STOPS = 30_000  # A program may punch a great deal that makes no step.


class MomentKind(StrEnum):
    LOADED = "loaded"
    SET_UP = "set-up"  # the root's bound has been punched
    SEARCH = "search"  # a branching, or a node
    SOLUTION = "solution"
    RECORD = "record"  # any other record, which is kept because it is false
    PEAK = "peak"
    END = "end"


class Moment(NamedTuple):
    """The machine between two orders."""

    kind: MomentKind
    orders: int
    peak: int
    nodes: int
    records: int  # how many branchings or nodes it has punched
    cost: int | None
    assignment: list[int] | None
    address: int | None  # of the order that punched the record, or that is in hand at the end
    packed: bytes  # the store and its heat, compressed

    @classmethod
    def of(cls, run: MachineRun, kind: MomentKind) -> "Moment":
        machine, found = run.machine, run.log.progress
        state, peak = machine.state, machine.peak
        traffic = state.fetches[:peak] + state.reads[:peak] + state.writes[:peak]
        heat = np.ceil(HEAT_LEVELS_A_DECADE * np.log10(1.0 + traffic)).astype(np.int64)
        packed = zlib.compress(np.stack([state.store[:peak], heat]).tobytes(), level=1)
        counts = machine.orders, peak, found.nodes, run.log.steps
        return cls(
            kind, *counts, found.incumbent_cost, found.incumbent, _address(machine, kind), packed
        )

    def store_and_heat(self, length: int) -> Words:
        """Return a row of the store's words and a row of their heat, padded to `length`.

        A word's heat is its traffic on a logarithmic scale.
        """
        used = np.frombuffer(zlib.decompress(self.packed), np.int64).reshape(2, -1)
        return np.pad(used, ((0, 0), (0, length - self.peak)))


@dataclass
class RecordedRun(MachineRun):
    """A run that keeps moments for the page.

    At first it stops after each record. Then it runs at full speed, and replays a slice when it
    needs a moment from within it.
    """

    detailed: list[Moment] = field(default_factory=list)
    solutions: list[Moment] = field(default_factory=list)  # those that come later
    _last_growth: MachineRun | None = None  # The last slice that raised the peak began here.
    _stops: int = 0

    def __post_init__(self) -> None:
        self.log.trace = Trace(DETAILED_STEPS)
        self.detailed.append(Moment.of(self, MomentKind.LOADED))
        for address, word in enumerate(self.machine.program.words[: self.machine.capacity - 1]):
            if (order := decode(word)) and order.order is Order.PUNCH:
                self.machine.state.traps[address + 1] = BREAKPOINT

    def run_slice(self, orders: int) -> None:
        self._stops += 1
        if len(self.detailed) <= DETAILED_STEPS and self._stops <= _MOST_STOPS:
            self._run_to_a_record(orders)
            return
        self.machine.state.traps[:] = 0
        start = self.bookmark()
        super().run_slice(orders)
        if self.machine.peak > start.machine.peak:
            self._last_growth = start
        while len(start.log.solutions) < len(self.log.solutions):
            start = self._until_it_rises(start, lambda run: len(run.log.solutions))
            self.solutions.append(Moment.of(start, MomentKind.SOLUTION))

    def later_moments(self) -> list[Moment]:
        """Return the points that the page keeps once it has stopped keeping every step.

        They are each better solution, the store's peak and the end. Call this once the run is over.
        """
        moments = list(self.solutions)
        if self._last_growth is not None:
            at_peak = self._until_it_rises(
                self._last_growth, lambda run: run.machine.peak == self.machine.peak
            )
            moments.append(Moment.of(at_peak, MomentKind.PEAK))
        return [*sorted(moments, key=lambda moment: moment.orders), Moment.of(self, MomentKind.END)]

    def moment_after(self, orders: int) -> Moment:
        """Return the moment at which the machine has obeyed one order more than `orders`."""
        again = self._until_it_rises(self.afresh(), lambda run: run.machine.orders > orders)
        return Moment.of(again, MomentKind.RECORD)

    def refuting_cost(self, blamed: int | None) -> int | None:
        """Return the cost of the solution that the next order completes, if it refutes a BOUND.

        That BOUND must be the one that was punched after `blamed` orders.
        """
        try:
            self.bookmark().obey(1)
        except FalseBoundError as error:
            return error.cost if self.false_bound(error.cost).orders == blamed else None
        except CheckError:
            pass
        return None

    def _run_to_a_record(self, orders: int) -> None:
        log = self.log
        steps, solutions, nodes = log.steps, len(log.solutions), log.progress.nodes
        super().run_slice(orders)
        if log.steps > steps:
            self.detailed.append(Moment.of(self, MomentKind.SEARCH))
        elif len(log.solutions) > solutions:
            self.detailed.append(Moment.of(self, MomentKind.SOLUTION))
        elif log.progress.nodes > nodes and log.step_kind is Branching:
            self.detailed.append(Moment.of(self, MomentKind.SET_UP))

    def _until_it_rises(
        self, start: MachineRun, measure: Callable[[MachineRun], int]
    ) -> MachineRun:
        """Return a run that has gone on from `start`, through the order that raises the measure."""
        start.machine.job.make_part_of(Job())  # A run that was cancelled has its moments too.
        earlier = measure(start)
        again = start.just_before(lambda run: measure(run) > earlier, self.machine.orders)
        again.run_slice(1)
        return again


def _address(machine: Machine, kind: MomentKind) -> int | None:
    """Return the address of the order that a moment is about, if there is one."""
    if kind is MomentKind.END:
        return machine.counter
    address = machine.counter - 1
    order = decode(int(machine.state.store[address])) if 0 <= address < machine.capacity else None
    return address if order and order.order is Order.PUNCH and kind is not MomentKind.PEAK else None
