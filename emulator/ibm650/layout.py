"""Give each word of a translation its address on the drum.

Every number of the program keeps its address, so its data and its stack lie where they do on our
machine. A 650 order names the next, and so can stand anywhere. The search's orders have first
choice of the addresses that our orders had, and all that is left over goes to the top of the drum:

    0 │ search, and numbers │ data │ stack → │ set-up, until it is over │ rest of the search │ 1999
                                             └ set_up_room              └ room
"""

import re

from emulator.ibm650.flow import Flow, reached
from emulator.ibm650.hardware import (
    DISTRIBUTOR,
    DRUM_WORDS,
    INDEX,
    LOWER,
    PUNCH_AREAS,
    READ_AREA,
    TAG,
    Function,
    order,
)
from emulator.ibm650.rules import Order650
from emulator.ibm650.set_up import CLEARING, CLEARING_LOOP

_ADDED_NUMBER = re.compile("=.+|[A-Z]")  # This is the name of a constant or of a working word.
_FIXED = {
    "distributor": DISTRIBUTOR,
    "lower": LOWER,
    "card_in": READ_AREA.start,
    **{f"index_{letter}": address for letter, address in INDEX.items()},
}


class Layout:
    """The addresses of a flow's orders, constants and working words.

    `vacated` are the addresses that our orders had.

    Attributes
    ----------
    labels
        The label of the order at each address.
    numbers
        The address of each constant and working word, by its name.
    punch_area
        The words from which cards are punched.
    room, set_up_room
        The lowest address at the top of the drum that is taken during the search, and before it.
    """

    def __init__(self, flow: Flow, vacated: set[int]) -> None:
        self.labels = {0: flow.start} | flow.pinned
        self.numbers: dict[str, int] = {}
        self._addresses = {label: address for address, label in self.labels.items()}

        low = vacated - set(self.labels)
        self.punch_area = next((a for a in PUNCH_AREAS if low.issuperset(a)), PUNCH_AREAS[-1])
        self._low = sorted(low.difference(self.punch_area), reverse=True)
        self._top = DRUM_WORDS

        has_set_up = CLEARING_LOOP in flow.orders
        kept = reached([CLEARING_LOOP], flow.named_by) if has_set_up else set(flow.orders)
        search = {label: each for label, each in flow.orders.items() if label in kept}
        # The clearing loop is placed first, so that it gets low addresses and never ends the stack.
        self._place({x: each for x, each in search.items() if x.startswith(CLEARING)} | search)
        self.room = self._top
        if not low.issuperset(self.punch_area):
            self.room = min(self.room, self.punch_area.start)
        if not has_set_up or any(each.function == "RD1" for each in search.values()):
            self.room = min(self.room, READ_AREA.start)
        self._place(flow.orders)
        self.set_up_room = min(self._top, READ_AREA.start)

    def _take(self) -> int:
        """Take an unused address: the lowest that the set-up has left, or else the highest."""
        if self._low:
            return self._low.pop()
        self._top -= 1
        while self._top in READ_AREA or self._top in self.punch_area:
            self._top -= 1
        return self._top

    def _place(self, orders: dict[str, Order650]) -> None:
        """Give an address to each order that has none, and to each new word that it names."""
        for label, (_, *names) in orders.items():
            if label not in self._addresses:
                self._addresses[label] = self._take()
                self.labels[self._addresses[label]] = label
            for name in names:
                if _ADDED_NUMBER.fullmatch(name) and name not in self.numbers:
                    self.numbers[name] = self._take()

    def address_of(self, name: str) -> int:
        """Return the address that a name in a rule stands for, with its tag."""
        name, _, letter = name.partition(",")
        decided = {
            "card_out": self.punch_area.start,
            "given_up": self.set_up_room,
            "how_many": self.room - self.set_up_room,
        }
        for addresses in (_FIXED, decided, self.numbers, self._addresses):
            if name in addresses:
                return addresses[name] + TAG.get(letter, 0)
        return int(name.removeprefix("@")) + TAG.get(letter, 0)

    def word_for(self, each: Order650) -> int:
        return order(Function[each.function], *map(self.address_of, each[1:]))
