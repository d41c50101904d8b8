"""The tightening and the layout keep a program's meaning, and give its set-up to its stack."""

import random

import pytest
from hypothesis import settings

from emulator import Fault, Machine, Stop, assemble
from emulator.ibm650.cards import deck
from emulator.ibm650.fit import run_set_up
from emulator.ibm650.listing import listing
from emulator.ibm650.simh import DECK_FILE, SCRIPT, SCRIPT_FILE
from emulator.ibm650.translation import translate
from emulator.orders import Operand, Order
from tests.emulator.test_ibm650 import SHOW_ALL, suits_a_650
from tests.ibm650 import IBM650, on_simh

PROGRAMS = max(40, settings().max_examples)
PLAIN = [o for o in Order if o.operand is not Operand.JUMP and o not in (Order.HALT, Order.CALL)]
PLAIN.remove(Order.RET)
JUMPS = [order for order in Order if order.operand is Operand.JUMP]


def random_statements(rng, name, count, callees, ways_out=()):
    """Orders on so few words that most results are unused or at hand, with jumps forwards."""
    for place in range(count):
        order = rng.choice(JUMPS if rng.random() < 0.2 else PLAIN)
        operand = {
            Operand.NONE: "",
            Operand.PLACES: str(rng.randrange(3)),
            Operand.NUMBER: rng.choice(["0", "1", "-1", "[x1]", "1[x2]", "-1[x3]", "[x1+x2]"]),
            Operand.JUMP: f"{name}{rng.randint(place + 1, count)}",
        }.get(order.operand) or rng.choice(["data", "data", "data + 1", "data[x1]", "data[x2+x3]"])
        operands = [f"x{rng.randint(1, 3)}"] * order.names_index
        text = f"{order.name} {', '.join(operands + [operand] * (order.operand != Operand.NONE))}"
        if rng.random() < 0.2 and (choices := [*(f"CALL {x}" for x in callees), *ways_out]):
            text = rng.choice(choices)
        yield f"{name}{place}: {text}"
    yield f"{name}{count}:"


def random_lines(rng):
    """A set-up, a loop, and routines that either may call. The loop reads the top of the drum."""
    routines = "f", "g", "h"
    lines = [*random_statements(rng, "s", 12, routines, ["JZ turn", "JN t3"]), "turn:"]
    lines += random_statements(rng, "t", 30, routines)
    lines += ["PUNCH 1930", "ST 1930", "PUNCH data", "LD turns", "SUB =1", "ST turns", "JP turn"]
    lines += [*SHOW_ALL.splitlines() * rng.randrange(2), "HALT"]
    for place, name in enumerate(routines):
        exits = [f"RET {name}"] * 4 + [f"RET {rng.choice(routines)}"]
        lines += [
            f"{name}: routine",
            *random_statements(rng, name, 5, routines[place + 1 :], exits),
        ]
        lines.append(f"RET {name}")
    numbers = ", ".join(str(rng.choice([0, 0, 1, -1, 2, -3, 14])) for _ in range(41))
    return [*lines, "turns: word 3", "out: word 0", f"around: word {numbers}", "data = around + 20"]


def random_program(seed):
    """Return such a program, less any order that our machine shows to overflow or to stray."""
    rng = random.Random(seed)
    lines, tape = random_lines(rng), [rng.randint(-3, 3) for _ in range(200)]
    while True:
        machine = Machine(program := assemble("\n".join(lines)), tape, 2000)
        at = 0
        try:
            while machine.orders < 2000 and suits_a_650(machine) and not machine.halted:
                text = lines[program.sources[at := machine.counter].number - 1]
                x1, x2, x3 = machine.state.registers[1:4]
                offset = x1 if "data[x1]" in text else x2 + x3 if "data[x2" in text else 0
                if abs(offset) > 20:
                    break
                machine.run(1)
        except Fault:
            pass
        if machine.halted:
            return program, tape, machine
        label, colon, _ = lines[place := program.sources[at].number - 1].partition(":")
        if machine.orders == 2000 or not colon:
            lines = random_lines(rng)
        else:
            lines[place] = f"{label}:"


def punched_by_650(translation, tape=()):
    return IBM650(deck(translation, tape)).run()


@pytest.mark.seeded
def test_random_programs(tmp_path):
    given_up = 0
    for seed in range(PROGRAMS):
        program, tape, ours = random_program(seed)
        punched, translation = ours.take_punched().tolist(), translate(program)
        translations = [translate(program, is_pinned=True)]
        translations += [translation] * (not translation.must_be_pinned_for(ours))
        for each in translations:
            if ours.peak <= each.room and run_set_up(each, tape, 2000).peak <= each.set_up_room:
                assert punched_by_650(each, tape) == punched, seed
                (tmp_path / DECK_FILE).write_text(deck(each, tape))
                (tmp_path / SCRIPT_FILE).write_text(SCRIPT)
                assert on_simh(tmp_path) in (None, punched), seed
                given_up += 1930 in each.given_up
    assert given_up > PROGRAMS / 8


def orders_of(source):
    """The 650's orders for a source, without their operands."""
    words = translate(assemble(f"{source}\na: word 0\nb: word 0")).words
    return " ".join(each.text.split()[0] for each in words if " " in each.text)


@pytest.mark.parametrize(
    ("source", "orders"),
    [
        ("ST a\nJMP on\nHALT\non: JMP 4\nHALT", "STL HLT"),
        ("LD a\nXCH\nST b\nHALT", "RAL STL HLT"),
        ("LD a\nDIV b\nSTQ a\nHALT", "RAL DIV RSU STD HLT"),
        ("ST a\nLDX x1, a\nSTX x1, b\nHALT", "STL STD HLT"),
        ("JZ on\nST a\nHALT\non: ST a\nHALT", "NZE STL HLT"),
        ("CALL f\nCALL f\nHALT\nf: routine\nST a\nRET f", "LDD STD LDD HLT STL"),
    ],
)
def test_each_rule_shortens(source, orders):
    assert orders_of(source) == orders


@pytest.mark.parametrize(
    "source",
    [
        "LDX x1, a[x1]\nPUNCH a[x1]",
        "STX x1, b\nADX x1, a\nSTX x1, b\nPUNCH b",
        "LDX x1, a\nADX x1, a\nSTX x1, b\nPUNCH b",
        "LDQ a\nSTZ a[x1]\nPUNCH a",
    ],
)
def test_a_word_is_fetched_again_once_it_may_have_changed(source):
    program = assemble(f"{source}\nHALT\na: word 1\nb: word 7")
    assert punched_by_650(translate(program)) == ours(program)


# The stack is punched before it is written, so that a word that was not cleared would show.
STACK = """
        ENX  x2, 7
        CALL show
{set_up}
        ENX  x1, {depth}
        ENX  x3, stack
push:   PUNCH [x3]
        STX  x1, [x3]
        CALL show
        ENX  x3, 1[x3]
        ENX  x2, 1[x2]
        LOOP x1, push
        HALT
show:   routine
        STX  x2, out
        PUNCH out
        RET  show
out:    word 0
stack:
"""


def with_a_stack(depth):
    return assemble(STACK.format(depth=depth, set_up="PUNCH out\n" * 60), "stack.asm")


def ours(program, tape=()):
    machine = Machine(program, tape)
    assert machine.run() is Stop.HALTED
    return machine.take_punched().tolist()


def test_the_stack_may_take_all_the_room():
    room = translate(program := with_a_stack(1)).room - len(program.words)
    translation = translate(program := with_a_stack(room))
    theirs = IBM650(deck(translation, []))
    assert theirs.run() == ours(program)
    assert len(theirs.reused.intersection(translation.given_up)) > 100


def test_a_search_that_reads_cards_keeps_the_read_area():
    source = "PUNCH n\n" * 60 + "more: READ\nST n\nPUNCH n\nJNZ more\nHALT\nn: word 0"
    translation = translate(assemble(source))
    assert translation.set_up_room < translation.room == 1951
    assert punched_by_650(translation, [4, 0]) == [0] * 60 + [4, 0]


def test_the_listing_says_which_words_are_given_up_and_when():
    translation = translate(with_a_stack(1))
    text, (first, *_, last) = listing(translation), translation.given_up
    marked = {int(line[:4]) for line in text.splitlines() if line[:4].isdigit() and line[20] == "*"}
    assert marked == set(translation.image) & set(translation.given_up) and len(marked) > 100
    assert f"words {first} to {last} are given up" in text
    assert text.endswith("first reaches stack.asm:67.\n")


@pytest.mark.parametrize(
    "source",
    [
        "ENX x1, 1\nJMP 2[x1]\nHALT\nPUNCH =1\nHALT",
        "RET where\nHALT\non: PUNCH =1\nHALT\nwhere: word on",
        "CALL f\nword 5\nHALT\nf: routine\nLDX x1, f\nPUNCH [x1]\nJMP 1[x1]",
        "CALL f\nHALT\nf: routine\nPUNCH f\nRET f",
        "RET f\nCALL f\nHALT\nf: word 4\nPUNCH =1\nHALT",
        "ENX x1, 1\nCALL f - 1[x1]\nHALT\nf: routine\nPUNCH =1\nRET f - 1[x1]",
        "ENX x1, f + 1\nCALL -1[x1]\nHALT\nf: routine\nPUNCH =1\nRET -1[x1]",
    ],
)
def test_a_program_that_works_out_its_jumps_keeps_its_addresses(source):
    translation = translate(program := assemble(source))
    assert translation.is_pinned and punched_by_650(translation) == ours(program) != []


@pytest.mark.parametrize(
    "source",
    [
        "CALL f\nHALT\nf: routine\nENX x1, f\nPUNCH [x1]\nRET f",
        "LD n\nADD =1\nST n\nPUNCH n\nSUB =2\nJN 9\nCALL f\nHALT\nf: routine\nRET f\nn: word 0",
    ],
)
def test_a_run_shows_that_a_link_must_hold_an_address(source):
    machine = Machine(program := assemble(source))
    machine.run()
    assert translate(program).must_be_pinned_for(machine)
    pinned = translate(program, is_pinned=True)
    assert not pinned.must_be_pinned_for(machine) and punched_by_650(pinned) == ours(program)
