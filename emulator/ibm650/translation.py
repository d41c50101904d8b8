"""Translate a program of ours into words on the 650's drum, and say when that is faithful."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

import numpy as np

from emulator.ibm650.flow import ANYWHERE, Flow
from emulator.ibm650.hardware import DRUM_WORDS, WORD_DIGITS
from emulator.ibm650.layout import Layout
from emulator.ibm650.rules import label_of, orders_for
from emulator.ibm650.set_up import add_clearing, search_of
from emulator.ibm650.tightening import tighten
from emulator.machine import Machine
from emulator.orders import Instruction, Operand, Order, decode
from emulator.program import Program

_ADDRESSING = Operand.READ, Operand.WRITE, Operand.JUMP
_LINKING = Order.CALL, Order.RET


class TranslationError(ValueError):
    """A program that would not do on the 650 what it does on our machine."""


class PlacedWord(NamedTuple):
    """A word of the 650, which may be an order or a number, at its address on the drum."""

    address: int
    word: int
    text: str  # This is an order's function and operand, or the name of an added number.
    origin: int | None  # This is the address of the word of ours that it stands for, if any.


@dataclass(frozen=True)
class Translation:
    """A program of ours as words on the 650's drum.

    It is faithful while every number keeps within ten digits, and every index within four.

    Attributes
    ----------
    room
        The words below those that the search takes at the top of the drum. Our program and all that
        it stores must keep within them.
    set_up_room
        The same, until the search begins.
    entries
        The addresses of our orders with which the search can begin. There are none if the program
        has no set-up.
    is_pinned
        Whether each of our orders can be reached at its own address, and links hold addresses.
    """

    program: Program
    words: tuple[PlacedWord, ...]
    punch_area: range
    room: int
    set_up_room: int
    entries: tuple[int, ...]
    is_pinned: bool

    @property
    def length(self) -> int:
        """The words that the program takes when loaded, with the loader and the cards' areas."""
        return len(self.program.words) + DRUM_WORDS - self.set_up_room

    @property
    def given_up(self) -> range:
        """The words that are cleared, and left to the program's data, when the search begins."""
        return range(self.set_up_room, self.room)

    @property
    def image(self) -> dict[int, int]:
        """The words to load, by address."""
        return {placed.address: placed.word for placed in self.words}

    def check_run(self, machine: Machine) -> None:
        """Raise TranslationError if the machine's run used orders as data, or data as orders.

        `translate` cannot tell this, since only a run shows where an indexed address points.
        """
        state, is_order = machine.state, np.zeros(machine.capacity, bool)
        is_order[list(_orders_of(self.program))] = True
        for cause, broken in (
            ("the run changes this order", is_order & (state.writes > 0)),
            ("the run reads this order as a number", is_order & (state.reads > 0)),
            ("the run obeys an order that it made", ~is_order & (state.fetches > 0)),
        ):
            if broken.any():
                _refuse(self.program, int(broken.argmax()), cause)

    def must_be_pinned_for(self, machine: Machine) -> bool:
        """Return whether this translation is not pinned, and the machine's run needs one that is.

        It does if an indexed order reached a link. It may if it came back to address 0, which is
        where a routine that was never called returns to.
        """
        state, others = machine.state, dict[int, int]()
        for address, each in _orders_of(self.program).items():
            if each.order in _LINKING and not self.is_pinned and each.address < machine.capacity:
                accesses = state.reads[each.address] + state.writes[each.address]
                others[each.address] = others.get(each.address, accesses) - state.fetches[address]
        return bool(others) and bool(max(others.values()) > 0 or state.fetches[0] > 1)


def translate(program: Program, is_pinned: bool = False) -> Translation:
    """Return the program laid out on the drum, or raise TranslationError.

    The program must be assembled for ten digits. Every order of ours is longer than that, which
    tells orders from numbers. A program that works out where to jump is pinned in any case.
    """
    orders = _orders_of(program)
    for address, word in enumerate(program.words):
        if cause := _unsupported_reason(address, word, orders):
            _refuse(program, address, cause)
    is_pinned = is_pinned or _works_out_jumps(program, orders)
    flow, entries = _flow_of(orders, is_pinned), list[int]()
    if not is_pinned and flow.start not in (search := search_of(flow)):
        entries = _entries(flow, search, orders)
        add_clearing(flow, search)
    tighten(flow)
    layout = Layout(flow, set(orders))
    if layout.set_up_room < len(program.words):
        raise TranslationError(f"the translation does not fit in {DRUM_WORDS:,} words")
    kept = (PlacedWord(at, x, "", at) for at, x in enumerate(program.words) if at not in orders)
    words = (*kept, *_placed_words(flow, layout))
    return Translation(
        program, words, layout.punch_area, layout.room, layout.set_up_room, (*entries,), is_pinned
    )


def _orders_of(program: Program) -> dict[int, Instruction]:
    return {address: each for address, word in enumerate(program.words) if (each := decode(word))}


def _works_out_jumps(program: Program, orders: dict[int, Instruction]) -> bool:
    """Return whether any jump is indexed, or any link is used but by a plain call and return."""
    links = {each.address for each in orders.values() if each.order in _LINKING}

    def is_irregular(each: Instruction) -> bool:
        if each.modifier:
            return each.order in _LINKING or each.order.operand is Operand.JUMP
        names_a_link = each.order.operand in _ADDRESSING and each.address in links
        return names_a_link and each.order not in _LINKING

    is_preset = any(word for address, word in enumerate(program.words) if address in links)
    return is_preset or any(map(is_irregular, orders.values()))


def _flow_of(orders: dict[int, Instruction], is_pinned: bool) -> Flow:
    flow = Flow({}, defaultdict(list), {}, label_of(0))
    for address, each in orders.items():
        flow.orders |= orders_for(each, address, is_pinned)
        if is_pinned:
            flow.pinned[address] = label_of(address)
            flow.links[ANYWHERE].append(label_of(address))
        elif each.order is Order.CALL:
            flow.links[str(each.address)].append(flow.orders[label_of(address)].data)
    flow.redirect(lambda label: label)
    return flow


def _entries(flow: Flow, search: set[str], orders: dict[int, Instruction]) -> list[int]:
    """Return the addresses of our orders to which the set-up can go on."""
    ways = {way for label in flow.orders.keys() - search for way in flow.successors(label)} & search
    ways |= {flow.orders[back].then for x in ways & flow.links.keys() for back in flow.links[x]}
    return [address for address in orders if label_of(address) in ways]


def _placed_words(flow: Flow, layout: Layout) -> list[PlacedWord]:
    """Return the orders in the sequence of their labels, and then the added numbers."""
    words, sequence = [], {label: place for place, label in enumerate(flow.orders)}
    for address, label in sorted(layout.labels.items(), key=lambda item: sequence[item[1]]):
        each, ours = flow.orders[label], label[1:].partition(".")[0]
        operand = layout.address_of(each.data) if each.data.startswith("@") else each.data
        origin = int(ours) if ours.isdigit() else None
        words.append(
            PlacedWord(address, layout.word_for(each), f"{each.function} {operand}", origin)
        )
    for name, address in layout.numbers.items():
        words.append(PlacedWord(address, int(name[1:]) if name[0] == "=" else 0, name, None))
    return words


def _unsupported_reason(address: int, word: int, orders: dict[int, Instruction]) -> str | None:
    """Return why the word at this address cannot be translated, or None if it can."""
    if (each := orders.get(address)) is None:
        if abs(word) >= 10**WORD_DIGITS:
            return f"the number has over {WORD_DIGITS} digits"
        return None if address else "the run begins with a number, and not an order"
    operand = each.order.operand
    if operand is Operand.PLACES and each.address >= WORD_DIGITS:
        return f"the 650 shifts by at most {WORD_DIGITS - 1} digits"
    if each.modifier or operand not in _ADDRESSING:
        return None
    if not 0 <= each.address < DRUM_WORDS:
        return "the address is not on the drum"
    if operand is not Operand.JUMP and each.address in orders:
        return f"the program {'reads' if operand is Operand.READ else 'changes'} its own orders"
    return None


def _refuse(program: Program, address: int, cause: str) -> NoReturn:
    raise TranslationError(f"{program.place_of(address)}: {cause}")
