"""The rules that translate our orders into the 650's. They alone fix the translation's meaning.

Our accumulator is kept in the 650's lower one, with the upper at zero. x1, x2 and x3 are its index
registers A, B and C. Q is a word on the drum. No rule expects anything of the distributor.
Each rule is right wherever it stands, and tightening.py then removes what is not needed there.

A rule lists 650 orders, each as `FUNCTION DATA`, with `> PLACE` if it does not go on to the next
in the list. The last goes on to `next`. The names are:

    e           our order's operand, or where it jumps to
    next        our next order
    entry       the first order of the routine that is called
    +1          the next order in the list
    =5          a word that holds 5
    Q, T        Q, and a word of scratch
    {x}         the letter of the index register that our order names
    {a}         our order's address, and {power} is ten to that power
    {link}      the word to return by: a copy of the rule's last order, or our next order's address
    {A=e}       orders that put the effective address itself in A; {x=e} likewise
"""

import re
from itertools import pairwise
from typing import NamedTuple

from emulator.ibm650.hardware import DRUM_WORDS
from emulator.orders import Instruction, Operand, Order

RULES = {
    Order.HALT: "HLT 0 > 0",
    Order.READ: "RD1 card_in; RAL card_in",
    Order.PUNCH: "LDD e; STD card_out; WR1 card_out",
    Order.LD: "RAL e",
    Order.LDN: "RSL e",
    Order.LDM: "RAM e",
    Order.LDQ: "LDD e; STD Q",
    Order.ENT: "{A=e}",
    Order.ST: "STL e",
    Order.STQ: "LDD Q; STD e",
    Order.STZ: "STU e",
    Order.XCH: "STL T; RAL Q; LDD T; STD Q",
    Order.ADD: "ALO e",
    Order.SUB: "SLO e",
    Order.ADM: "AML e",
    Order.SBM: "SML e",
    Order.MUL: "RAU lower; MPY e",
    Order.MAD: "STL T; RAU Q; MPY e; ALO T",
    Order.MSB: "STL T; RSU Q; MPY e; ALO T",
    # The remainder is worked out again, since SIMH gives it the quotient's sign.
    Order.DIV: "STL T; DIV e; STL Q; RSU Q; MPY e; ALO T",
    Order.SHL: "SLT {a}",
    Order.SHR: "DIV ={power}; STU Q; RAL lower",
    # Zero has a sign on the 650, so no rule goes by the sign alone.
    Order.JMP: "NOP 0 > e",
    Order.JZ: "NZE next > e",
    Order.JNZ: "NZE e",
    Order.JP: "BMI next; NZE e",
    Order.JNP: "BMI e; NZE next > e",
    Order.JN: "BMI +1 > next; NZE e",
    Order.JNN: "BMI +1 > e; NZE next > e",
    # A routine returns by obeying its link. A bare address, if obeyed, is a NOP that goes there.
    Order.CALL: "LDD {link}; STD e > entry; NOP 0",
    Order.RET: "NOP 0 > e",
    Order.LDX: "LDD e; RA{x} distributor",
    Order.STX: "LDD index_{x}; STD e",
    Order.ADX: "LDD e; AX{x} distributor",
    Order.ENX: "{x=e}",
    Order.TAX: "RA{x} lower",
    Order.JXZ: "NZ{x} next > e",
    Order.JXP: "BM{x} next; NZ{x} e",
    Order.LOOP: "SX{x} 1; BM{x} next; NZ{x} e",
}

_LETTERS = " ABC"


class Order650(NamedTuple):
    """One 650 order, with its two addresses still as names.

    `1234` is the word at that address, and `1234,B` is tagged. `@12` is the label of the first
    order that stands for ours at address 12, and `@12.1` is the label of the second.
    """

    function: str
    data: str
    then: str


def label_of(address: int) -> str:
    """Return the label of the first 650 order that stands for ours at this address."""
    return f"@{address}"


def orders_for(instruction: Instruction, address: int, is_pinned: bool) -> dict[str, Order650]:
    """Return the 650's orders, by label, for one of ours that stands at `address`.

    If the program `is_pinned` to its addresses, a link holds an address, as on our machine.
    """
    order, a = instruction.order, instruction.address
    modifiers = [_LETTERS[x] for x in instruction.modifying_registers]
    x = _LETTERS[instruction.register]
    fields = {
        "x": x,
        "a": a,
        "power": 10**a if order.operand is Operand.PLACES else None,
        "link": f"={address + 1}" if is_pinned else f"{label_of(address)}.2",
        "A=e": _sum_in_lower(a, modifiers),
        "x=e": _sum_in_index(x, a, modifiers),
    }
    lines, places = [RULES[order].format_map(fields)], {"next": label_of(address + 1)}

    # The 650 adds one register to an address, and that address must be on the drum. Any other
    # destination is worked out in the word J. Any other operand is reached by moving a register,
    # and is copied through the word W if the order could not then move that register back.
    def destination(base: int) -> str:
        if not modifiers:
            return label_of(base)
        lines.insert(0, f"STL T; {_sum_in_lower(base, modifiers)}; STL J; RAL T")
        return "J"

    if order.operand is Operand.JUMP:
        places["e"] = destination(a)
    elif order.operand in (Operand.READ, Operand.WRITE):
        # The register to move comes first. One that LDX is about to set need not be moved back.
        modifiers.sort(key=lambda letter: (letter == x) != (order is Order.LDX))
        if not modifiers or (len(modifiers) == 1 and 0 <= a < DRUM_WORDS):
            places["e"] = ",".join([str(a), *modifiers])
        elif x not in modifiers and order not in (Order.CALL, Order.RET):
            lines = [_reaching(re.sub(r"\be\b", "{e}", lines[0]), a, modifiers)]
        elif order.operand is Operand.READ:
            places["e"], lines = "W", [_reaching("LDD {e}; STD W", a, modifiers), *lines]
        elif order is Order.CALL:
            lines = [f"LDD {fields['link']}; STD W", _reaching("LDD W; STD {e}", a, modifiers)]
            lines.append("NOP 0 > entry")
        else:
            places["e"], lines = "W", [*lines, _reaching("LDD W; STD {e}", a, modifiers)]
    if order is Order.CALL:
        places["entry"] = destination(a + 1)
    return parsed("; ".join(lines), label_of(address), places)


def parsed(rule: str, first: str, places: dict[str, str]) -> dict[str, Order650]:
    """Parse a rule into orders, with labels from `first` on. Replace each name in `places`."""
    texts = [text for text in rule.split(";") if text.strip()]
    labels = [first, *(f"{first}.{count}" for count in range(1, len(texts))), places["next"]]
    orders = {}
    for text, (label, following) in zip(texts, pairwise(labels), strict=True):
        function, data, *then = text.replace(">", " ").split()
        names = places | {"+1": following}
        data, onward = (names.get(name, name) for name in (data, *(then or ["+1"])))
        orders[label] = Order650(function, data, onward)
    return orders


def _sum_in_lower(a: int, modifiers: list[str]) -> str:
    """Return the rule that puts `a` plus the index registers in the lower accumulator."""
    terms = [f"index_{each}" for each in modifiers] + ([f"={a}"] if a or not modifiers else [])
    return "; ".join(f"{'ALO' if count else 'RAL'} {term}" for count, term in enumerate(terms))


def _sum_in_index(x: str, a: int, modifiers: list[str]) -> str:
    """Return the rule that puts `a` plus the index registers in index register x."""
    if not modifiers:
        return _to_index("RA", x, a)
    first = x if x in modifiers else modifiers[0]
    start = "" if first == x else f"LDD index_{first}; RA{x} distributor"
    rest = _moving(x, +1, a, [each for each in modifiers if each != first])
    return f"{start}; {rest}" if start or rest else "NOP 0"


def _reaching(copy: str, a: int, modifiers: list[str]) -> str:
    """Return the rule that does `copy` at an effective address that one tag cannot express.

    The other registers, and any offset that is off the drum, are added to the first meanwhile.
    """
    carrier, *others = modifiers
    base = a if 0 <= a < DRUM_WORDS else 0
    there, back = (_moving(carrier, sign, a - base, others) for sign in (+1, -1))
    return f"{there}; {copy.format(e=f'{base},{carrier}')}; {back}"


def _moving(x: str, sign: int, number: int, registers: list[str]) -> str:
    """Return the rule that adds a number and other registers to x. A sign of −1 subtracts them."""
    verbs = {True: "AX", False: "SX"}
    lines = [f"LDD index_{each}; {verbs[sign > 0]}{x} distributor" for each in registers]
    if number:
        lines.append(_to_index(verbs[sign * number > 0], x, abs(number)))
    return "; ".join(lines)


def _to_index(verb: str, x: str, number: int) -> str:
    """Return the rule that sets (RA), raises (AX) or lowers (SX) index register x by a number."""
    if 0 <= number < DRUM_WORDS:
        return f"{verb}{x} {number}"
    return f"LDD ={number}; {verb}{x} distributor"
