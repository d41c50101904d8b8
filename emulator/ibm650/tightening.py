"""Shorten a translation, by rules that each keep its meaning.

1. A jump takes no word, since the order before it can name where it goes.
2. An order is dropped if nothing uses what it sets.
3. A word is not fetched if the distributor is known to hold it already.
4. Equal orders share a word.

No rule knows anything of one program, or of a problem's numbers. None relies on a zero's sign.
"""

from emulator.ibm650 import effects
from emulator.ibm650.flow import Flow
from emulator.ibm650.rules import Order650


def tighten(flow: Flow) -> None:
    """Apply the rules until they find nothing more to do."""
    # Orders are shared last, because less is known of an order that is reached in more ways.
    for rules in ((_drop_unused, _drop_repeated_fetches), (_share_equal_orders,)):
        before = None
        while before != flow.orders:
            before = dict(flow.orders)
            for rule in rules:
                rule(flow)
                _skip_jumps(flow)


def _skip_jumps(flow: Flow) -> None:
    def onward(label: str) -> str:
        passed = set()
        while (order := flow.orders.get(label)) and order.function == "NOP":
            # A NOP to a tagged address stays, since the order before it may change that index.
            if label in passed or effects.tag_of(order.then):
                break
            passed.add(label)
            label = order.then
        return label

    flow.redirect(onward)


def _drop_unused(flow: Flow) -> None:
    live = flow.live_after()
    for label, order in flow.orders.items():
        results = effects.sets(order)
        if results and results <= effects.FOLLOWED - live[label]:
            flow.orders[label] = Order650("NOP", "0", order.then)


def _drop_repeated_fetches(flow: Flow) -> None:
    for label, copies in flow.copies_before().items():
        order = flow.orders.get(label)
        if order and order.function in effects.FETCHES and order.data in copies:
            if order.function == "LDD":
                flow.orders[label] = Order650("NOP", "0", order.then)
            elif order.data in effects.WORKING_WORDS:  # The store into it may then be unused.
                register = "lower" if "lower" in copies else "distributor"
                flow.orders[label] = order._replace(data=register)


def _share_equal_orders(flow: Flow) -> None:
    first: dict[Order650, str] = {}
    same = {label: first.setdefault(order, label) for label, order in flow.orders.items()}
    flow.redirect(lambda label: same.get(label, label))
