"""The machine as its users see it: load a program, run it, and read off what it did.

Orders are obeyed in one of three ways, and each is taken up once it pays:

    plain        the interpreter, as Python                    stepper.py
    compiled     the same interpreter, compiled by numba       stepper.py
    translated   the store's own orders, as native code        translator/
"""

from collections.abc import Sequence
from enum import Enum, StrEnum, auto

import numpy as np

from emulator.interpreter import Event
from emulator.orders import WORD_DIGITS, WORD_MAX, Order
from emulator.program import Program
from emulator.runtime.job import Job
from emulator.state import COUNTER, PUNCH_BUFFER_WORDS, PUNCHED, Words, blank_state
from emulator.stepper import Stepper
from emulator.timing import MARK_IV, OrderCounts
from emulator.translator import Translator

STORE_WORDS = 2048
DECIMAL_2K = 2000  # the least that "2K" can mean
MAX_STORE_WORDS = 1_000_000

# About a tenth of a second when interpreted, so that Python sees signals and the clock.
SLICE_ORDERS = 20_000_000
# The most that may wait in the punch, so that a program that never stops cannot take all memory.
MAX_PUNCHED_WORDS = 2**24


class Engine(StrEnum):
    """How orders are obeyed. Nothing that the machine shows depends on it."""

    AUTO = "auto"  # This interprets a short run, and translates a long one.
    INTERPRETER = "interpreter"
    TRANSLATOR = "translator"


class Stop(Enum):
    """Why `Machine.run` returned."""

    HALTED = auto()
    ORDER_LIMIT = auto()
    BREAKPOINT = auto()
    WATCH = auto()


class Fault(Exception):
    """An order that the machine could not obey."""

    def __init__(
        self, message: str, words_needed: int | None = None, is_overflow: bool = False
    ) -> None:
        super().__init__(message)
        self.is_overflow = is_overflow
        # Set only if the store was too small: the size that would have let this order run.
        self.words_needed = words_needed


_STOPS = {Event.HALTED: Stop.HALTED, Event.BREAKPOINT: Stop.BREAKPOINT, Event.WATCH: Stop.WATCH}


class Machine:
    """A cleared store with a program loaded from address 0, and a tape in the reader.

    Parameters
    ----------
    program : Program
        What `assemble` or `assemble_file` returned.
    tape : sequence of int
        The words that the program can read, in order.
    capacity : int
        The number of words in the store.
    engine : Engine
        How orders are obeyed. It affects only the speed.

    Raises
    ------
    Fault
        If the program is longer than the store.
    ValueError
        If the capacity is out of range, or the tape holds something that is not a word.

    Examples
    --------
    >>> from emulator import assemble
    >>> machine = Machine(assemble("READ\\nST 9\\nPUNCH 9\\nHALT"), tape=[7])
    >>> machine.run()
    <Stop.HALTED: 1>
    >>> machine.take_punched().tolist(), machine.peak, machine.orders
    ([7], 10, 4)
    """

    def __init__(
        self,
        program: Program,
        tape: Sequence[int] | Words = (),
        capacity: int = STORE_WORDS,
        engine: Engine = Engine.AUTO,
    ) -> None:
        if not 1 <= capacity <= MAX_STORE_WORDS:
            raise ValueError(f"the store must have 1 to {MAX_STORE_WORDS:,} words")
        length = len(program.words)
        if length > capacity:
            raise Fault(f"a program of {length:,} words does not fit in {capacity:,}", length)
        self.program = program
        self.capacity = capacity
        self.state = blank_state(capacity, as_words(tape, "tape"))
        self.state.store[:length] = as_words(program.words, "program")
        self._engine = Engine(engine)
        self.job = Job()  # Whoever runs the machine may make this part of a larger job.
        self._stepper = Stepper(self.state, self.job)
        self._translator = Translator(
            self.state, self._stepper, self.job, eager=self._engine is Engine.TRANSLATOR
        )
        self._punched: list[Words] = []
        self._punched_words = 0

    @property
    def counter(self) -> int:
        return int(self.state.registers[COUNTER])

    @property
    def halted(self) -> bool:
        return bool(self.state.executed[Order.HALT])

    @property
    def orders(self) -> int:
        """How many orders have been obeyed."""
        return int(self.state.executed.sum())

    @property
    def peak(self) -> int:
        """The highest address loaded, fetched, read or written, plus one."""
        used = np.flatnonzero(self.state.fetches | self.state.reads | self.state.writes)
        return max(len(self.program.words), int(used[-1]) + 1 if len(used) else 0)

    @property
    def period_seconds(self) -> float:
        """An estimate of the run's time on hardware of the period."""
        return MARK_IV.seconds(OrderCounts.of(self.state.executed))

    @property
    def compile_seconds(self) -> float:
        """Host time that went on compiling, or on running uncompiled in its place."""
        return self.job.excluded_seconds

    def __copy__(self) -> "Machine":
        """Return a machine that will go on as this one will, with no traps and an empty punch."""
        other = Machine(self.program, self.state.tape, self.capacity, self._engine)
        for name in ("store", "fetches", "reads", "writes", "executed"):
            getattr(other.state, name)[:] = getattr(self.state, name)
        other.state.registers[:PUNCHED] = self.state.registers[:PUNCHED]
        return other

    def take_punched(self) -> Words:
        """Return the words that have been punched since the last call, and forget them."""
        self._empty_punch()
        pieces, self._punched, self._punched_words = self._punched, [], 0
        return np.concatenate(pieces) if pieces else np.zeros(0, np.int64)

    def run(self, max_orders: int | None = None) -> Stop:
        """Run until a halt or a trap, or for exactly `max_orders` orders, and say which it was.

        Raises Fault at an order that cannot be obeyed.
        """
        remaining = float("inf") if max_orders is None else max_orders
        while not self.halted:
            if remaining <= 0:
                return Stop.ORDER_LIMIT
            code, obeyed, address = self._obey(int(min(remaining, SLICE_ORDERS)))
            remaining -= obeyed
            event = Event(code)
            if event in _STOPS:
                return _STOPS[event]
            if (
                event is Event.PUNCH_FULL
                and self._punched_words + PUNCH_BUFFER_WORDS < MAX_PUNCHED_WORDS
            ):
                self._empty_punch()
            elif event is not Event.BUDGET_SPENT:
                raise self._fault(event, address)
        return Stop.HALTED

    def _obey(self, budget: int) -> tuple[int, int, int]:
        """Obey at most `budget` orders, and return what `Stepper.obey` would."""
        # Only the interpreter looks at breakpoints and watches.
        if self._engine is Engine.INTERPRETER or self.state.traps.any():
            return self._stepper.obey(self.state, budget)
        return self._translator.obey(budget)

    def _empty_punch(self) -> None:
        filled = self.state.registers[PUNCHED]
        if filled:
            self._punched.append(self.state.punch[:filled].copy())
            self._punched_words += int(filled)
            self.state.registers[PUNCHED] = 0

    def _fault(self, event: Event, address: int) -> Fault:
        """Return the Fault for an interpreter's event, with the source line of the order."""
        cause = {
            Event.OUTSIDE_STORE: f"address {address} is outside the {self.capacity:,}-word store",
            Event.OVERFLOW: f"the result overflows {WORD_DIGITS} digits",
            Event.DIVISION_BY_ZERO: "division by zero",
            Event.BAD_ORDER: "the word is not an order",
            Event.PUNCH_FULL: f"{MAX_PUNCHED_WORDS:,} punched words wait; call take_punched",
            Event.END_OF_TAPE: "read past the end of the tape",
        }[event]
        line = self.program.source_of(self.counter)
        source = f"{line.place}: {' '.join(line.shown.split())}" if line else "outside the program"
        exhausted = event is Event.OUTSIDE_STORE and address >= self.capacity
        return Fault(
            f"fault at address {self.counter} ({source}): {cause}",
            address + 1 if exhausted else None,
            event is Event.OVERFLOW,
        )


def as_words(values: Sequence[int] | Words, holder: str) -> Words:
    """Return the values as an array, or raise ValueError if any is not a word."""
    array = np.asarray(values)
    if array.size and (
        array.dtype.kind not in "iu" or array.max() > WORD_MAX or array.min() < -WORD_MAX
    ):
        raise ValueError(f"the {holder} may hold only whole numbers of up to {WORD_DIGITS} digits")
    return array.astype(np.int64)
