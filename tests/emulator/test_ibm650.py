"""On a 650, a deck must punch what its program punches on our machine."""

import random

import pytest
from hypothesis import settings

from emulator import Fault, Machine, Stop, assemble
from emulator.ibm650.cards import deck, first_words
from emulator.ibm650.listing import listing
from emulator.ibm650.rules import RULES
from emulator.ibm650.simh import DECK_FILE, SCRIPT, SCRIPT_FILE
from emulator.ibm650.translation import TranslationError, translate
from emulator.orders import Operand, Order
from emulator.state import X1, X3, A, Q
from tests.ibm650 import IBM650, on_simh, punch_card

PROGRAMS, ORDERS, DATA = max(25, settings().max_examples // 2), 16, 4
SHOW_ALL = "ST out\nPUNCH out\nSTQ out\nPUNCH out\n" + "".join(
    f"STX x{x}, out\nPUNCH out\n" for x in (1, 2, 3)
)


def random_order(rng, order, place):
    """With its index registers set so that the address lands somewhere sensible."""
    values = {x: rng.choice([0, 1, -2, 700, 3000, -2500]) for x in (1, 2, 3) if rng.random() < 0.3}
    if order.operand in (Operand.NONE, Operand.PLACES):
        values, operand = {}, str(rng.randrange(10)) if order.operand is Operand.PLACES else ""
    elif order.operand is Operand.NUMBER:
        operand = str(rng.choice([0, 0, 5, -5, 2600, -2600]))
    elif order.operand is Operand.JUMP:
        operand = f"after{place}"
    else:
        operand = f"data + {rng.randrange(DATA)}"
    if order is Order.CALL:
        operand = "show"
    if order is Order.RET:
        return f"CALL back{place}\nJMP after{place}\nback{place}: routine\nRET back{place}"
    if values and order.operand is not Operand.NUMBER:
        operand += f" - ({sum(values.values())})"
    if values:
        operand += f"[{'+'.join(f'x{x}' for x in values)}]"
    register = [f"x{rng.randint(1, 3)}"] if order.names_index else []
    setting = "".join(f"ENX x{x}, {value}\n" for x, value in values.items())
    return f"{setting}{order.name} {', '.join(filter(None, [*register, operand]))}"


def source_of(statements, data):
    body = "".join(
        f"{text}\nPUNCH ={place}\nafter{place}: CALL show\n"
        for place, text in enumerate(statements)
    )
    ending = "".join(f"PUNCH data + {k}\n" for k in range(DATA))
    return (
        f"CALL show\n{body}{ending}HALT\nshow: routine\n{SHOW_ALL}RET show\n"
        f"out: word 0\ndata: word {', '.join(map(str, data))}"
    )


def suits_a_650(machine):
    registers = machine.state.registers
    return abs(registers[[A, Q]]).max() < 10**10 and abs(registers[X1 : X3 + 1]).max() < 10**4


def random_program(seed):
    """Orders of every kind, less those that our machine shows to overflow or to fault."""
    rng = random.Random(seed)

    def number():
        return rng.choice([-1, 1]) * rng.randrange(10 ** rng.choice([0, 1, 1, 3, 10]))

    # With a short tape the machine would run uncompiled, which is slow an order at a time.
    data, tape = [number() for _ in range(DATA)], [number() for _ in range(60)]
    kinds = [order for order in Order if order is not Order.HALT]
    chosen = [rng.choice(kinds) for _ in range(ORDERS)]
    statements = [random_order(rng, order, place) for place, order in enumerate(chosen)]
    while True:
        program = assemble(source_of(statements, data))
        machine = Machine(program, tape)
        try:
            while machine.run(1) is not Stop.HALTED and suits_a_650(machine):
                pass
        except Fault:
            pass
        if machine.halted:
            return program, tape, machine
        passed = sum(program.labels[f"after{k}"] < machine.counter for k in range(ORDERS))
        statements[passed] = ""


@pytest.mark.seeded
def test_random_programs(tmp_path):
    obeyed = set()
    for seed in range(PROGRAMS):
        program, tape, ours = random_program(seed)
        translation, punched = translate(program), ours.take_punched().tolist()
        translation.check_run(ours)
        cards = deck(translation, tape)
        assert IBM650(cards).run() == punched
        (tmp_path / DECK_FILE).write_text(cards)
        (tmp_path / SCRIPT_FILE).write_text(SCRIPT)
        assert on_simh(tmp_path) in (None, punched)
        obeyed |= {order for order in Order if ours.state.executed[order]}
    assert obeyed == set(RULES) == set(Order)


def test_the_deck_clears_the_drum_and_the_registers():
    program = assemble(f"{SHOW_ALL}PUNCH 1000\nPUNCH 1950\nHALT\nout: word 0")
    machine = IBM650(deck(translate(program), []))
    assert machine.run() == [0] * 7
    assert set(machine.punched) == {"0" * 80}


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("LD 2\nHALT\nword 1\nST 1", "4: the program changes its own orders"),
        ("CALL 1\nHALT", "1: the program changes its own orders"),
        ("LD 1\nHALT", "1: the program reads its own orders"),
        ("HALT\nword 90_000_000_000", "2: the number has over 10 digits"),
        ("SHL 10", "1: the 650 shifts by at most 9"),
        ("LD 2000", "1: the address is not on the drum"),
        ("PUNCH 1000\n" * 40 + "HALT\nblock 1900", "does not fit in 2,000 words"),
        ("PUNCH 1000\n" * 700, "does not fit in 2,000 words"),
        ("word 5\nHALT", "1: the run begins with a number"),
        ("HALT\nblock 1960", "does not fit in 2,000 words"),
    ],
)
def test_what_cannot_be_translated(source, cause):
    with pytest.raises(TranslationError, match=cause):
        translate(assemble(source))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("ENX x1, 1\nSTZ -1[x1]\nHALT", "1: the run changes this order"),
        ("ENX x1, 1\nLD [x1]\nHALT", "2: the run reads this order"),
        ("ENT 1\nSHL 5\nSHL 5\nST made\nmade: word 0", "5: the run obeys an order that it made"),
    ],
)
def test_what_only_a_run_can_show(source, cause):
    program = assemble(source)
    translation, machine = translate(program), Machine(program)
    machine.run()
    with pytest.raises(TranslationError, match=cause):
        translation.check_run(machine)


def test_the_listing_has_every_word_of_the_deck_beside_its_source():
    program = assemble("LDQ =3 ; three\nMAD -1[x1+x2]\nST 9\nHALT", "tiny.asm")
    translation = translate(program)
    rows = [line.split() for line in listing(translation).splitlines() if line[:4].isdigit()]
    assert {int(row[0]): int("".join(row[1:4])) for row in rows} == translation.image
    assert " ".join(rows[0]) == "0000 +69 0004 0001 LDD 4 tiny.asm:1 LDQ =3 ; three"


def test_punched_cards_are_read_with_their_signs():
    numbers = [0, 7, -1, -10, 9_999_999_999, -9_999_999_999]
    cards = [punch_card([number] + [0] * 7) for number in numbers]
    assert list(first_words(cards)) == numbers
    assert list(first_words(["000000000!" + "0" * 70, "000000001B" + "0" * 70 + "\r"])) == [0, 12]
    for spoilt in ("", cards[1][1:], cards[1] + "0", " " + cards[1][1:], "0,1," * 20):
        with pytest.raises(ValueError, match="card of eight words"):
            list(first_words([spoilt]))


def test_a_source_is_given_the_length_of_the_word():
    source = "word WORD_DIGITS, WORD_MAX"
    assert assemble(source).words == (12, 999_999_999_999)
    assert assemble(source, word_digits=10).words == (10, 9_999_999_999)
    assert assemble(f"WORD_DIGITS = 3\nWORD_MAX: {source}").words == (3, 0)
