"""An interactive monitor: step, break, watch and look."""

import cmd
import re

import numpy as np

from emulator.assembler.expressions import ExpressionError, evaluate
from emulator.console import run_and_punch
from emulator.machine import Fault, Machine, Stop
from emulator.monitor import views
from emulator.monitor.lines import addresses_of_line
from emulator.state import BREAKPOINT, WATCH

_SHORT_FORMS = {
    "s": "step",
    "c": "continue",
    "b": "break",
    "w": "watch",
    "d": "delete",
    "r": "registers",
    "x": "words",
    "l": "source",
    "list": "source",
    "q": "quit",
    "exit": "quit",
    "EOF": "quit",
}

# A space parts two expressions only where no sign joins them, so `term + 1` is one.
_BETWEEN_OPERANDS = re.compile(r"(?<=[\w)\]])\s+(?=[\w(])")
_FILE_AND_LINE = re.compile(r"(.+?) ?: ?([0-9]{1,9})")
_MODIFIED = re.compile(r"(.*?) ?\[( ?x[123] ?(?:\+ ?x[123] ?)*)\]", re.IGNORECASE)
_TAKE_NOTHING = "continue", "registers", "quit"


class Monitor(cmd.Cmd):
    """The monitor's command loop. The docstrings of the do_* methods are its help.

    A PLACE is a number, a label, or an expression of them, to which [x1] adds that register as it
    does in an order. It may also be FILE:LINE.
    """

    prompt = "(neac) "

    def __init__(self, machine: Machine) -> None:
        super().__init__()
        self._machine, self._has_stopped = machine, False
        self.intro = f"Type help for the commands.\n{views.source(machine, 0, 0)}"

    def onecmd(self, line: str) -> bool:
        word, _, rest = " ".join(line.split()).partition(" ")
        command = _SHORT_FORMS.get(word, word)
        try:
            if rest and command in _TAKE_NOTHING:
                raise ExpressionError(f"{command} takes nothing after it")
            return super().onecmd(f"{command} {rest}")
        except (ExpressionError, Fault) as error:
            self._say(str(error))
            return False

    def default(self, line: str) -> None:
        self._say(f"unknown command {line.split()[0]!r}; type help")

    def do_step(self, count: str) -> None:
        """step [COUNT]: obey one order, or COUNT of them."""
        self._run(self._value(count or "1"))

    def do_continue(self, _: str) -> None:
        """continue: run to a breakpoint, a watched write, a halt or a fault. Ctrl-C stops it."""
        machine = self._machine
        # The machine stops only on arriving at an order, and it never arrives at its first.
        if not (machine.orders or self._has_stopped) and machine.state.traps[0] & BREAKPOINT:
            self._has_stopped = True
            self._say(f"breakpoint at {views.place_name(machine.program, 0)}")
            self._say(views.source(machine, 0, 0))
        else:
            self._run(None)

    def do_break(self, place: str) -> None:
        """break [PLACE]: stop on arriving there, or at FILE:LINE. Alone, list the breakpoints."""
        self._trap(place, BREAKPOINT, "breakpoint at")

    def do_watch(self, place: str) -> None:
        """watch [PLACE]: stop after each write to that word. Alone, list the watches."""
        self._trap(place, WATCH, "watching")

    def do_delete(self, place: str) -> None:
        """delete [PLACE]: remove the breakpoint and the watch there, or all of them."""
        traps = self._machine.state.traps
        if place:
            for address in self._addresses(place):
                traps[address] = 0
                traps[self._first_order(address)] &= WATCH
        else:
            traps[:] = 0

    def do_registers(self, _: str) -> None:
        """registers: show the registers and the counts."""
        self._say(views.registers(self._machine))

    def do_words(self, arguments: str) -> None:
        """words PLACE [COUNT]: show words of the store, as numbers and as orders."""
        place, count = [*_BETWEEN_OPERANDS.split(arguments, 1), ""][:2]
        self._say(views.words(self._machine, self._address(place), self._value(count or "1")))

    def do_source(self, place: str) -> None:
        """source [PLACE]: show the source around a place, or around the counter."""
        centre = self._address(place) if place else self._machine.counter
        self._say(views.source(self._machine, centre, 5))

    def do_quit(self, _: str) -> bool:
        """quit: leave the monitor."""
        return True

    def _say(self, text: str) -> None:
        print(text, file=self.stdout)

    def _run(self, orders: int | None) -> None:
        machine = self._machine
        watched = np.flatnonzero(machine.state.traps & WATCH)
        values, writes = machine.state.store[watched], machine.state.writes[watched]
        stop = run_and_punch(
            machine, lambda text: self._say("punched " + text.replace("\n", " ")), orders
        )
        for address, before, count in zip(watched.tolist(), values, writes, strict=True):
            if machine.state.writes[address] > count:
                name = views.place_name(machine.program, address)
                self._say(f"watch {name}: {before} -> {machine.state.store[address]}")
        if stop is Stop.BREAKPOINT:
            self._say(f"breakpoint at {views.place_name(machine.program, machine.counter)}")
        elif stop in (Stop.HALTED, None):
            self._say("halted" if stop else "interrupted")
        self._say(views.source(machine, machine.counter, 0))

    def _trap(self, place: str, kind: int, announcement: str) -> None:
        """Set a breakpoint or a watch at the place, or list those of that kind if it is empty."""
        traps = self._machine.state.traps
        addresses = np.flatnonzero(traps & kind).tolist()
        if place:
            addresses = self._addresses(place)
            addresses = list(map(self._first_order, addresses)) if kind == BREAKPOINT else addresses
            traps[addresses] |= kind
        for address in addresses:
            self._say(f"{announcement} {views.place_name(self._machine.program, address)}")

    def _first_order(self, address: int) -> int:
        """Return the address, or the next one if it is a routine's link word.

        A routine's label is that of its link word, at which control never arrives.
        """
        line = self._machine.program.source_of(address)
        is_link = line and line.text.partition(";")[0].split(":")[-1].strip().lower() == "routine"
        return min(address + 1, self._machine.capacity - 1) if is_link else address

    def _addresses(self, place: str) -> list[int]:
        """Return the place's address. A line of a macro has one for each use of the macro."""
        if line := _FILE_AND_LINE.fullmatch(place):
            return addresses_of_line(self._machine.program, line[1], int(line[2]))
        return [self._address(place)]

    def _address(self, place: str) -> int:
        if _FILE_AND_LINE.fullmatch(place):
            return self._addresses(place)[0]
        modified = _MODIFIED.fullmatch(place)
        base, registers = (modified[1] or "0", modified[2]) if modified else (place, "")
        indexes = self._machine.state.registers[[int(x) for x in re.findall("[123]", registers)]]
        address = self._value(base) + int(indexes.sum())
        if not 0 <= address < self._machine.capacity:
            raise ExpressionError(f"address {address} is outside the store")
        return address

    def _value(self, expression: str) -> int:
        symbols = self._machine.program.labels | self._machine.program.constants

        def value_of(name: str) -> int:
            if name not in symbols:
                raise ExpressionError(f"{name} is not defined")
            return symbols[name]

        return evaluate(expression, value_of)
