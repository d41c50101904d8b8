"""Compile the program in the store to native code, and call it."""

import ctypes
import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from emulator.runtime.break_even import BreakEven
from emulator.runtime.compiler_thread import announce_compiling, compile_in_thread
from emulator.runtime.disk_cache import DiskCache, digest_of_sources
from emulator.runtime.job import Job
from emulator.state import COUNTER, State
from emulator.translator.blocks import Blocks, find_entry_points
from emulator.translator.counters import MOST_ORDERS, Counters
from emulator.translator.segments import Segment, into_segments

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 2)
_COMPILE_SECONDS_AN_ORDER = 0.0008
_FEW_LABELS = 250
_NOTICEABLE_SECONDS = 1.0
_ACCOUNTS = DiskCache("translations", ".spent")
_SOURCES = digest_of_sources("emulator")


def account_of(blocks: Blocks, capacity: int) -> BreakEven:
    """Return the account of the time that has gone on interpreting these blocks."""
    return _account(_identity(blocks, capacity), _compile_seconds(blocks))


@lru_cache(maxsize=64)
def _account(identity: str, compile_seconds: float) -> BreakEven:
    return BreakEven(identity, compile_seconds, _ACCOUNTS)


def _compile_seconds(blocks: Blocks) -> float:
    """Forecast how long LLVM will take over the blocks.

    Each order takes it longer the more places there are at which paths meet. An entry point counts
    twice, as a block and as a case of the dispatch, and one indexed jump makes every block one.
    """
    orders, labels = sum(map(len, blocks.values())), len(blocks) + len(find_entry_points(blocks))
    return orders * _COMPILE_SECONDS_AN_ORDER * math.pow(max(1, labels / _FEW_LABELS), 1.5)


def _identity(blocks: Blocks, capacity: int) -> str:
    words = {start: [each.encode() for each in block] for start, block in blocks.items()}
    return f"{_SOURCES} {capacity} {words}"


class NativeCode:
    """The compiled form of some blocks of the store."""

    def __init__(self, state: State, blocks: Blocks, job: Job) -> None:
        self._state, self.entry_points = state, find_entry_points(blocks)
        segments = [into_segments(start, block) for start, block in blocks.items()]
        self._counters = Counters(segments, state)
        self._is_slow_to_compile = _compile_seconds(blocks) >= _NOTICEABLE_SECONDS
        self._words = state.store[self._counters.addresses]
        identity = f"{_identity(blocks, len(state.store))} {len(self._counters.counts)}"
        self._function = compile_in_thread(lambda: self._load_or_compile(identity, segments), job)

    def _load_or_compile(self, identity: str, segments: list[list[Segment]]) -> Callable[..., int]:
        # LLVM and the generator are imported only when they are needed, because that is slow.
        from emulator.runtime.native import native_function

        def source() -> str:
            from emulator.translator.codegen import generate

            if self._is_slow_to_compile:
                announce_compiling()
            capacity = len(self._state.store)
            return generate(segments, self.entry_points, self._counters, capacity)

        function: Callable[..., int] = native_function(identity, source, "run", _SIGNATURE)
        return function

    def matches_store(self) -> bool:
        """Return whether every translated word is still as it was when it was compiled."""
        return np.array_equal(self._state.store[self._counters.addresses], self._words)

    def run(self, budget: int) -> int:
        """Obey at most `budget` orders natively, and return how many were obeyed."""
        state = self._state
        arrays = state.registers, state.store, self._counters.counts, state.tape, state.punch
        # Between two tests of the budget the counter only rises, so no order is obeyed twice.
        safe_budget = min(budget, MOST_ORDERS) - len(self._words)
        refused = self._function(*(a.ctypes.data for a in arrays), len(state.tape), safe_budget)
        return self._counters.settle(int(state.registers[COUNTER]) if refused else None)
