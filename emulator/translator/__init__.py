"""Run whatever program lies in the store as native code, with the interpreter's exact results.

Native code handles only the ordinary. Shortly before an order that would fault, halt, change
translated code or pass the budget, it returns with the state exact, and the interpreter goes on.
"""

import numpy as np

from emulator.interpreter import Event
from emulator.runtime.job import Job
from emulator.state import BREAKPOINT, COUNTER, State
from emulator.stepper import Stepper
from emulator.translator.blocks import Blocks, find_blocks
from emulator.translator.native_code import NativeCode, account_of

__all__ = ["Translator"]

# These are seconds of interpreting, at the rates that `break_even` reckons in.
_SECONDS_TO_LOAD = 0.02  # It takes this long to set up a translation that is in the cache.
_SECONDS_TO_ENTER = 100e-6  # A native run that saves less than this was not worth entering.
_BACK_OFF_SECONDS = 2e-3  # After such a run, the interpreter goes on for this long.
_FORGIVEN_FOR_A_NATIVE_ORDER = 4e-10


class Translator:
    """Decides when to translate, and passes the run between native code and the interpreter."""

    def __init__(self, state: State, stepper: Stepper, job: Job, eager: bool) -> None:
        """An eager translator does not wait until translating would pay."""
        self.native_orders = 0
        self._state, self._stepper, self._job, self._eager = state, stepper, job, eager
        # Translating is considered whenever the time spent interpreting reaches the threshold.
        self._threshold = stepper.seconds_per_order if eager else _SECONDS_TO_LOAD
        self._interpreted = self._threshold if eager else 0.0
        self._code: NativeCode | None = None
        self._to_entry_point = state

    def obey(self, budget: int) -> tuple[int, int, int]:
        """Obey orders as `Stepper.obey` does, and return the same."""
        if self._interpreted >= self._threshold:
            self._translate_if_it_pays()
        code, native, an_order = self._code, 0, self._stepper.seconds_per_order
        if code is None or not code.matches_store():
            state, seconds = self._state, self._threshold - self._interpreted
        else:
            state, seconds = self._to_entry_point, _BACK_OFF_SECONDS
            if int(self._state.registers[COUNTER]) in code.entry_points:
                native = code.run(budget)
                self.native_orders += native
                if native * an_order < _SECONDS_TO_ENTER:
                    state, seconds = self._state, min(seconds, self._threshold)
        allowance = min(budget - native, 1 + int(seconds / an_order))
        event, obeyed, address = self._stepper.obey(state, allowance)
        # Native progress pays off the odd interpreted order, so a good translation is kept.
        owed = obeyed * an_order - native * _FORGIVEN_FOR_A_NATIVE_ORDER
        self._interpreted = max(0.0, self._interpreted + owed)
        return Event.BUDGET_SPENT if event == Event.BREAKPOINT else event, native + obeyed, address

    def _translate_if_it_pays(self) -> None:
        state = self._state
        # The first translation starts from address 0 too. It is then the same wherever the run has
        # got to, so one entry in the cache serves every tape.
        starts = ([] if self._code is not None else [0]) + [int(state.registers[COUNTER])]
        with self._job.off_the_clock():
            blocks = find_blocks(state.store, starts)
            account = account_of(blocks, len(state.store))
            account.charge(self._interpreted, load_seconds=0)
            # A run that has come this far is likely to go as far again.
            foreseen = self._job.with_those_to_come(self._interpreted)
            if self._eager or account.is_reached(foreseen, load_seconds=0):
                self._translate(blocks)
                account.mark_compiled()
        # Doubling bounds the time lost on a program that never stops changing itself.
        self._interpreted, self._threshold = 0.0, 2 * self._threshold

    def _translate(self, blocks: Blocks) -> None:
        self._code = NativeCode(self._state, blocks, self._job)
        entry_points = np.zeros_like(self._state.traps)
        entry_points[self._code.entry_points] = BREAKPOINT
        self._to_entry_point = self._state._replace(traps=entry_points)
