"""Going back over part of a run, to find the order that punched a word."""

from typing import NamedTuple

import numpy as np

from emulator.interpreter import Event
from emulator.machine import SLICE_ORDERS, Machine
from emulator.runtime.job import Job
from emulator.state import COUNTER, PUNCHED, Words, blank_state
from emulator.stepper import Stepper


class Bookmark(NamedTuple):
    """All that decides how a machine will go on. It holds none of the counts."""

    registers: Words
    store: Words
    tape: Words

    @classmethod
    def of(cls, machine: Machine) -> "Bookmark":
        return cls(machine.state.registers.copy(), machine.state.store.copy(), machine.state.tape)

    def address_of_punch(self, earlier_words: int) -> int:
        """Run on from here, and return where the machine punches after that many other words.

        The machine must be known to get that far. The bookmark cannot be used again.
        """
        # The interpreter stops at the very order that finds the punch's buffer full.
        buffer, self.registers[PUNCHED] = np.zeros(earlier_words, np.int64), 0
        state = blank_state(len(self.store), self.tape)
        state = state._replace(registers=self.registers, store=self.store, punch=buffer)
        stepper = Stepper(state, Job())
        while stepper.obey(state, SLICE_ORDERS)[0] == Event.BUDGET_SPENT:
            pass
        return int(self.registers[COUNTER])
