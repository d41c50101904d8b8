"""Measure what a translated program needs of the drum while its set-up is still there."""

from typing import NamedTuple

from emulator.ibm650.translation import Translation
from emulator.machine import SLICE_ORDERS, Fault, Machine, Stop
from emulator.state import BREAKPOINT


class SetUp(NamedTuple):
    """How far a run got before its search began, in the room that the 650 leaves it until then."""

    peak: int  # This is in words of our machine, and is a lower bound if it is over that room.
    is_over: bool


def run_set_up(translation: Translation, tape: list[int], most_orders: int) -> SetUp:
    """Run the program on our machine until its search begins, or for `most_orders` orders."""
    if not translation.entries:
        return SetUp(len(translation.program.words), is_over=True)
    machine = Machine(translation.program, tape, translation.set_up_room)
    machine.state.traps[list(translation.entries)] = BREAKPOINT
    try:
        while (left := most_orders - machine.orders) > 0:
            if machine.run(min(left, SLICE_ORDERS)) is not Stop.ORDER_LIMIT:
                return SetUp(machine.peak, is_over=True)
            machine.take_punched()
    except Fault as fault:
        return SetUp(fault.words_needed or machine.peak, is_over=False)
    return SetUp(machine.peak, is_over=False)
