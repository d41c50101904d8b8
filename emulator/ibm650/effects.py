"""What each 650 order uses and what it sets, as far as the tightening needs to know.

Only the registers and the translation's own working words are followed. `lower` stands for the
whole accumulator.
"""

from emulator.ibm650.rules import Order650

WORKING_WORDS = {"Q", "T", "W", "J"}
FOLLOWED = WORKING_WORDS | {"distributor", "lower", "index_A", "index_B", "index_C"}

_RESETS = {"RAL", "RSL", "RAM", "RAU", "RSU"}
_ARITHMETIC = {"ALO", "SLO", "AML", "SML", "MPY", "DIV"}
_STORES_OF_THE_ACCUMULATOR = {"STL", "STU"}
FETCHES = _RESETS | _ARITHMETIC | {"LDD"}  # These leave their operand in the distributor.
BRANCHES = {"NZE", "BMI", "NZA", "NZB", "NZC", "BMA", "BMB", "BMC"}


def tag_of(name: str) -> set[str]:
    """Return the index register by which an address is tagged, in a set that may be empty."""
    return {f"index_{letter}" for letter in name.split(",")[1:]}


def uses(order: Order650) -> set[str]:
    """Return the registers and working words whose values the order uses."""
    function, data, then = order
    used = tag_of(data) | tag_of(then)
    if function not in _STORES_OF_THE_ACCUMULATOR | {"STD"}:
        used.add(data)
    if function in _ARITHMETIC | _STORES_OF_THE_ACCUMULATOR | {"SLT", "NZE", "BMI"}:
        used.add("lower")
    elif function == "STD":
        used.add("distributor")
    elif function[:2] in ("AX", "SX", "NZ", "BM"):
        used.add(f"index_{function[2]}")
    return used & FOLLOWED


def sets(order: Order650) -> set[str]:
    """Return every register and word to which the order gives a value."""
    function, data, _ = order
    if function in _RESETS | _ARITHMETIC:
        return {"lower", "distributor"}
    if function in _STORES_OF_THE_ACCUMULATOR:
        return {data, "distributor"}
    if function[:2] in ("RA", "AX", "SX"):
        return {f"index_{function[2]}"}
    return {"LDD": {"distributor"}, "STD": {data}, "SLT": {"lower"}}.get(function, set())


def copies_after(order: Order650, before: frozenset[str]) -> frozenset[str]:
    """Return the places that equal the distributor after the order, given those that did before.

    The distributor is trusted to survive only a branch, and an order that uses it as it stands.
    """
    function, data, _ = order
    if function in FETCHES:
        is_again = data in before or data == "distributor"
        copies = (before if is_again else {data}) - sets(order)
        return frozenset(copies | {"lower"} if function == "RAL" else copies)
    if function in _STORES_OF_THE_ACCUMULATOR:
        return frozenset({data, "lower"} if function == "STL" else {data})
    if function == "STD":
        return before | {data}
    if function in BRANCHES | {"NOP"}:
        return before
    if data == "distributor":  # An index register is set or moved by the distributor's word.
        (register,) = sets(order)
        kept = {name for name in before if register not in tag_of(name) | {name}}
        return frozenset(kept | {register} if function[:2] == "RA" else kept)
    return frozenset()
