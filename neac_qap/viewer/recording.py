"""Record the machine's state as it runs. Nothing here changes what it does."""

import zlib
from copy import deepcopy
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from emulator import Engine, Machine
from emulator.orders import Order, decode
from emulator.runtime.job import Job
from emulator.snapshot import restore, snapshot
from emulator.state import BREAKPOINT, WATCH, Words
from neac_qap.methods.io.punched import PunchLog
from neac_qap.methods.io.records import SOLUTION, Branching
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
    packed: bytes  # the store and its heat, compressed

    @classmethod
    def of(cls, run: MachineRun, kind: MomentKind) -> "Moment":
        machine, found = run.machine, run.log.progress
        state, peak = machine.state, machine.peak
        traffic = state.fetches[:peak] + state.reads[:peak] + state.writes[:peak]
        heat = np.ceil(HEAT_LEVELS_A_DECADE * np.log10(1.0 + traffic)).astype(np.int64)
        packed = zlib.compress(np.stack([state.store[:peak], heat]).tobytes(), level=1)
        counts = machine.orders, peak, found.nodes, run.log.steps
        return cls(kind, *counts, found.incumbent_cost, found.incumbent, packed)

    def store_and_heat(self, length: int) -> Words:
        """Return a row of the store's words and a row of their heat, padded to `length`.

        A word's heat is its traffic on a logarithmic scale.
        """
        used = np.frombuffer(zlib.decompress(self.packed), np.int64).reshape(2, -1)
        return np.pad(used, ((0, 0), (0, length - self.peak)))


class _Bookmark(NamedTuple):
    """Where a slice of the run began, so that it can be run again more slowly."""

    machine: dict[str, Any]
    log: PunchLog


@dataclass
class RecordedRun(MachineRun):
    """A run that keeps moments for the page.

    At first it stops after each record. Then it runs at full speed, and replays a slice when it
    needs a moment from within it.
    """

    detailed: list[Moment] = field(default_factory=list)
    solutions: list[Moment] = field(default_factory=list)  # those that come later
    _last_growth: _Bookmark | None = None
    _stops: int = 0

    def __post_init__(self) -> None:
        self.log.trace = Trace(DETAILED_STEPS)
        self.detailed.append(Moment.of(self, MomentKind.LOADED))
        self._after_any_punch = _after_punches(self.machine)
        self._after_a_solutions_tag = (
            _after_punches(self.machine, SOLUTION) or self._after_any_punch
        )
        self.machine.state.traps[self._after_any_punch] = BREAKPOINT

    def run_slice(self, orders: int) -> None:
        self._stops += 1
        if len(self.detailed) <= DETAILED_STEPS and self._stops <= _MOST_STOPS:
            self._run_to_a_record(orders)
            return
        self.machine.state.traps[:] = 0
        start = _Bookmark(snapshot(self.machine), deepcopy(replace(self.log, trace=None)))
        peak = self.machine.peak
        super().run_slice(orders)
        if self.machine.peak > peak:
            self._last_growth = start
        if len(self.log.solutions) > len(start.log.solutions):
            self._go_back_for_solutions(start)

    def later_moments(self) -> list[Moment]:
        """Return the moments after the detailed ones: each better solution, the peak and the end.

        Call this only when the run is over.
        """
        moments = list(self.solutions)
        if self._last_growth is not None:
            again = self._again(self._last_growth)
            again.machine.job.make_part_of(Job())  # A run that was cancelled has its peak too.
            again.machine.state.traps[self.machine.peak - 1] = WATCH
            again.run_slice(self.machine.orders - again.machine.orders)
            moments.append(Moment.of(again, MomentKind.PEAK))
        return [*sorted(moments, key=lambda moment: moment.orders), Moment.of(self, MomentKind.END)]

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

    def _go_back_for_solutions(self, start: _Bookmark) -> None:
        """Replay the slice that began at `start`, and keep a moment for each solution in it."""
        again = self._again(start)
        traps = again.machine.state.traps
        while (found := len(again.log.solutions)) < len(self.log.solutions):
            under_way = again.log.unfinished[:1] == [SOLUTION]
            traps[:] = 0
            traps[self._after_any_punch if under_way else self._after_a_solutions_tag] = BREAKPOINT
            before = again.machine.orders
            again.run_slice(self.machine.orders - before)
            if again.machine.orders == before:  # The run has been cancelled.
                return
            if len(again.log.solutions) > found:
                self.solutions.append(Moment.of(again, MomentKind.SOLUTION))

    def _again(self, start: _Bookmark) -> MachineRun:
        """Return a separate, interpreted run that stands at the bookmark."""
        machine = restore(start.machine, None, Engine.INTERPRETER)
        machine.job.make_part_of(self.machine.job)
        return MachineRun(self.problem, self.method, machine, deepcopy(start.log))


def _after_punches(machine: Machine, tag: int | None = None) -> list[int]:
    """Return the addresses that follow the PUNCH orders, or only those that punch this tag."""
    words = machine.program.words
    orders = ((address, decode(word)) for address, word in enumerate(words[: machine.capacity - 1]))
    return [
        address + 1
        for address, order in orders
        if order and order.order is Order.PUNCH
        if tag is None or words[order.address : order.address + 1] == (tag,)
    ]
