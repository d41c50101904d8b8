"""The machine as its users see it: load a program, run it, and read off what it did."""

import time
from collections.abc import Sequence
from enum import Enum, StrEnum, auto
from typing import TYPE_CHECKING

import numpy as np

from emulator.interpreter import Event, interpret
from emulator.orders import WORD_DIGITS, WORD_MAX, Order
from emulator.program import Program
from emulator.state import COUNTER, PUNCH_BUFFER_WORDS, PUNCHED, Words, blank_state

if TYPE_CHECKING:
    from emulator.translator import Translator

STORE_WORDS = 2048
DECIMAL_2K = 2000  # the least that "2K" can mean
MAX_STORE_WORDS = 1_000_000

# About a tenth of a second when interpreted, so that Python sees signals and the clock.
SLICE_ORDERS = 20_000_000
# A short tape promises a short run. Plain Python obeys this many orders before numba has compiled.
_SKIP_JIT_TAPE, _SKIP_JIT_ORDERS = 50, 50_000
# The most that may wait in the punch, so that a program that never stops cannot take all memory.
MAX_PUNCHED_WORDS = 2**24


class Engine(StrEnum):
    """How orders are obeyed. Nothing that the machine shows depends on it."""

    AUTO = "auto"  # interpret a short run, translate a long one
    INTERPRETER = "interpreter"
    TRANSLATOR = "translator"


class Stop(Enum):
    HALTED = auto()
    ORDER_LIMIT = auto()
    BREAKPOINT = auto()
    WATCH = auto()


class Fault(Exception):
    """An order that the machine could not obey."""

    def __init__(self, message: str, words_needed: int | None = None) -> None:
        super().__init__(message)
        # Set only if the store was too small: the size that would have let this order run.
        self.words_needed = words_needed


_STOPS = {Event.HALTED: Stop.HALTED, Event.BREAKPOINT: Stop.BREAKPOINT, Event.WATCH: Stop.WATCH}


class Machine:
    """A cleared store with a program loaded from address 0, and a tape in the reader."""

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
        self._translator: Translator | None = None
        self._punched: list[Words] = []
        self._punched_words = 0
        self._interpret = interpret.plain
        self._compile_seconds = 0.0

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
        return sum(int(self.state.executed[order]) * order.microseconds for order in Order) / 1e6

    @property
    def compile_seconds(self) -> float:
        """Host time spent on compiling and translating, which is no part of the run."""
        return self._compile_seconds + (self._translator.compile_seconds if self._translator else 0)

    def take_punched(self) -> Words:
        """Tear off what has been punched since the last call."""
        self._empty_punch()
        pieces, self._punched, self._punched_words = self._punched, [], 0
        return np.concatenate(pieces) if pieces else np.zeros(0, np.int64)

    def run(self, max_orders: int | None = None) -> Stop:
        """Go on until a halt or a trap, or for exactly `max_orders` orders. Raises Fault."""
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
        eager = self._engine is Engine.TRANSLATOR
        if self._interpret is interpret.plain:
            skip_jit = len(self.state.tape) <= _SKIP_JIT_TAPE and self.orders < _SKIP_JIT_ORDERS
            self._prepare(skip_jit and not eager)
        if self._interpret is interpret.plain:
            budget = min(budget, _SKIP_JIT_ORDERS)
        long_run = self._engine is Engine.AUTO and self.orders >= SLICE_ORDERS
        # Only the interpreter looks at breakpoints and watches.
        if not (eager or long_run) or self.state.traps.any():
            return self._interpret(self.state, budget)
        if self._translator is None:
            from emulator.translator import Translator  # short runs never pay for the import

            self._translator = Translator(
                self.state, self._interpret, jit_threshold=1 if eager else SLICE_ORDERS
            )
        return self._translator.obey(budget)

    def _prepare(self, skip_jit: bool) -> None:
        started = time.perf_counter()
        try:
            self._interpret = interpret.prepare(self.state, 0, skip_jit=skip_jit)
        finally:
            self._compile_seconds += time.perf_counter() - started

    def _empty_punch(self) -> None:
        filled = self.state.registers[PUNCHED]
        if filled:
            self._punched.append(self.state.punch[:filled].copy())
            self._punched_words += int(filled)
            self.state.registers[PUNCHED] = 0

    def _fault(self, event: Event, address: int) -> Fault:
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
        )


def as_words(values: Sequence[int] | Words, holder: str) -> Words:
    array = np.asarray(values)
    if array.size and (
        array.dtype.kind not in "iu" or array.max() > WORD_MAX or array.min() < -WORD_MAX
    ):
        raise ValueError(f"the {holder} may hold only whole numbers of up to {WORD_DIGITS} digits")
    return array.astype(np.int64)
