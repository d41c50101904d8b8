"""Find a program's set-up, and add the orders that give up its words once it is over.

The search is the largest loop of orders, with all that can follow it. The set-up is every other
order, so none of them can be obeyed once the search has begun, whatever the problem.
"""

from dataclasses import replace

import numpy as np

from emulator.ibm650.effects import BRANCHES
from emulator.ibm650.flow import Flow, reached
from emulator.ibm650.rules import Order650, parsed

# The words that are given up are cleared, since a program may expect a word that it has not used to
# be 0. This is a routine with the link X. The layout says what `given_up` and `how_many` stand for.
_RULE = (
    "STD X; LDD index_A; STD T; RAA how_many; NZA +1 > done; SXA 1; STU given_up,A > again;"
    " LDD T; RAA distributor"
)
CLEARING = "@clear"
CLEARING_LOOP = f"{CLEARING}.4"  # This order, and all that it leads to, must outlast the set-up.


def search_of(flow: Flow) -> set[str]:
    """Return the labels of the search, apart from closed routines, which it marks in the flow.

    Such a routine may serve the set-up too, so a call to it does not begin the search.
    """
    outline = replace(flow, orders=dict(flow.orders))
    while link := next((x for x in outline.links if _is_closed(outline, x)), None):
        flow.closed.add(link)
        for label, (function, back, _) in outline.orders.items():
            if function == "LDD" and back in outline.links[link]:
                outline.orders[label] = Order650("NOP", "0", back)
        outline.redirect(lambda label: label)
    return reached(_largest_loop(outline), outline.named_by)


def _is_closed(flow: Flow, link: str) -> bool:
    """Return whether this is the link of a routine with several callers, and no other way in."""
    calls = {label for label, each in flow.orders.items() if each[:2] == ("STD", link)}
    entries = (flow.orders[call].then for call in calls)
    body = reached(entries, lambda label: [] if label == link else flow.successors(label))
    others = {*flow.orders, *flow.links} - body - calls
    ways_in = {flow.start, *calls, *(way for label in others for way in flow.successors(label))}
    return len(calls) > 1 and link in body and body.isdisjoint(ways_in)


def add_clearing(flow: Flow, search: set[str]) -> None:
    """Send every way from the set-up into the search through a routine that clears the set-up."""
    entries: dict[str, str] = {}

    def through_clearing(way: str) -> str:
        return entries.setdefault(way, f"@enter.{len(entries)}") if way in search else way

    for label, (function, data, then) in flow.orders.items():
        if label not in search:
            data = through_clearing(data) if function in BRANCHES else data
            flow.orders[label] = Order650(function, data, through_clearing(then))
    flow.orders |= {label: Order650("LDD", way, CLEARING) for way, label in entries.items()}
    places = {"again": CLEARING_LOOP, "done": f"{CLEARING}.7", "next": "X"}
    flow.orders |= parsed(_RULE, CLEARING, places)
    flow.links["X"] = list(entries)


def _largest_loop(flow: Flow) -> list[str]:
    """Return the largest strongly connected component, or the first of those on a tie."""
    # SciPy is slow to import, and every command would otherwise wait for it.
    from scipy.sparse import dok_array
    from scipy.sparse.csgraph import connected_components

    places = {label: place for place, label in enumerate((*flow.orders, *flow.links))}
    ways = dok_array((len(places), len(places)), dtype=bool)
    for label, place in places.items():
        for each in flow.successors(label):
            ways[place, places[each]] = True
    _, loops = connected_components(ways, connection="strong")
    largest = loops[np.bincount(loops)[loops].argmax()]
    return [label for label, place in places.items() if loops[place] == largest]
