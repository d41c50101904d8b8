"""A translation before it has addresses: orders with labels, and the ways from one to another."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from emulator.ibm650.effects import BRANCHES, WORKING_WORDS, copies_after, sets, uses
from emulator.ibm650.rules import Order650

ANYWHERE = "anywhere"  # A jump that is worked out goes by this link, which leads to every order.


@dataclass
class Flow:
    """The 650's orders for a program, as a graph.

    Attributes
    ----------
    orders
        Each order, by its label.
    links
        For each word that is obeyed after the run has filled it, the labels that it may lead to.
    pinned
        The label that a jump to each address must lead to, if the program works out addresses.
    start
        The label of the first order to obey.
    closed
        The links of routines that always return to the call that entered them.
    """

    orders: dict[str, Order650]
    links: dict[str, list[str]]
    pinned: dict[int, str]
    start: str
    closed: set[str] = field(default_factory=set)

    def ways_on(self, label: str) -> list[str]:
        """Return the name of each word that may be obeyed straight after this one."""
        if label not in self.orders:
            return self.links.get(label, [])
        function, data, then = self.orders[label]
        return [] if function == "HLT" else [then, data] if function in BRANCHES else [then]

    def successors(self, label: str) -> list[str]:
        """Return the orders and links that those ways lead to.

        A way that is neither holds an address that was worked out, and so leads ANYWHERE.
        """
        ways = self.ways_on(label)
        known = [way for way in ways if way in self.orders or way in self.links]
        return known if known == ways else [*known, *self.links.keys() & {ANYWHERE}]

    def named_by(self, label: str) -> list[str]:
        """Return the labels that this one needs: those that it goes to, and any that it copies."""
        if label in self.closed:  # Each call needs only its own way back, which it copies.
            return []
        named = self.orders[label][1:] if label in self.orders else ()
        return [*self.successors(label), *(name for name in named if name in self.orders)]

    def redirect(self, new_label: Callable[[str], str]) -> None:
        """Rename the labels that the orders refer to, and drop the orders that nothing leads to.

        A call copies the order to return to. Its label is never renamed to a link, which is a word
        that holds such a copy, since a link may change between being copied and being obeyed.
        """

        def new_order(label: str) -> str:
            return new if (new := new_label(label)) in self.orders else label

        self.links = {link: list(map(new_order, ways)) for link, ways in self.links.items()}
        self.pinned = {address: new_order(label) for address, label in self.pinned.items()}
        self.start = new_order(self.start)
        self.orders = {
            label: Order650(
                function, (new_label if function in BRANCHES else new_order)(data), new_label(then)
            )
            for label, (function, data, then) in self.orders.items()
        }
        needed = reached([self.start, *self.pinned.values()], self.named_by)
        self.orders = {label: order for label, order in self.orders.items() if label in needed}
        self.links = {
            link: [way for way in ways if way in needed]
            for link, ways in self.links.items()
            if link in needed
        }

    def live_after(self) -> dict[str, set[str]]:
        """Return, for each label, the registers and working words that may be used after it."""
        predecessors = defaultdict(list)
        for label in (*self.orders, *self.links):
            for each in self.successors(label):
                predecessors[each].append(label)
        live = {x: WORKING_WORDS.intersection(self.ways_on(x)) for x in (*self.orders, *self.links)}
        waiting = list(live)
        while waiting:
            order = self.orders.get(label := waiting.pop())
            before = (live[label] - sets(order)) | uses(order) if order else live[label]
            for each in predecessors[label]:
                if not before <= live[each]:
                    live[each] |= before
                    waiting.append(each)
        return live

    def copies_before(self) -> dict[str, frozenset[str]]:
        """Return, for each label that can be reached, the places known to equal the distributor."""
        copies, waiting = {self.start: frozenset[str]()}, [self.start]
        while waiting:
            order = self.orders.get(label := waiting.pop())
            after = copies_after(order, copies[label]) if order else copies[label]
            for each in self.successors(label):
                if (common := copies.get(each, after) & after) != copies.get(each):
                    copies[each] = common
                    waiting.append(each)
        return copies


def reached(labels: Iterable[str], step: Callable[[str], Iterable[str]]) -> set[str]:
    """Return the labels, and all that any number of steps lead to from them."""
    found = set(labels)
    waiting = list(found)
    while waiting:
        new = set(step(waiting.pop())) - found
        found |= new
        waiting += new
    return found
