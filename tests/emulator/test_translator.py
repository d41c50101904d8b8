"""The translator must be indistinguishable from the interpreter."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given

from emulator import Engine, Fault, Machine, Program, Stop, assemble
from emulator.orders import WORD_MAX, Instruction, Operand, Order, decode
from emulator.runtime import native
from emulator.runtime.disk_cache import CACHE_VARIABLE, DiskCache
from emulator.state import BREAKPOINT, COUNTER
from emulator.translator import counters, native_code
from emulator.translator.blocks import find_blocks, transfers_control
from emulator.translator.native_code import NativeCode
from tests.oracles import generators

CODE, DATA, CAPACITY = 24, 12, 48


def random_program(rng, modified=0.25):
    """Mostly well-behaved, so that runs last; with stores into code, wild jumps and big numbers."""

    def instruction():
        order = rng.choice([o for o in Order if o is not Order.HALT or rng.random() < 0.1])
        order = Order(order)
        register = int(rng.integers(1, 4)) if order.names_index else 0
        if order.operand is Operand.NONE:
            return Instruction(order, register)
        if order.operand is Operand.PLACES:
            return Instruction(order, address=int(rng.integers(13 if rng.random() < 0.2 else 2)))
        into_code = order.operand is Operand.JUMP or order is Order.CALL or rng.random() < 0.15
        address = rng.integers(CODE) if into_code else CODE + rng.integers(DATA)
        if order.operand is Operand.NUMBER or rng.random() < 0.02:
            address = rng.integers(-3, 4 if order.operand is Operand.NUMBER else 60)
        modifier = int(rng.integers(8)) if rng.random() < modified else 0
        return Instruction(order, register, modifier, int(address))

    def datum():
        wild = [WORD_MAX, -WORD_MAX, 2**32, instruction().encode()]
        return int(rng.choice(wild) if rng.random() < 0.15 else rng.integers(-2, 9))

    code = [instruction().encode() for _ in range(CODE - 1)] + [Instruction(Order.JMP).encode()]
    return Program((*code, *(datum() for _ in range(DATA))), (), {}, {})


def observe(machine, orders):
    try:
        ending = machine.run(orders)
    except Fault as fault:
        ending = str(fault), fault.words_needed
    punched = machine.take_punched().tolist()
    arrays = {k: v.tolist() for k, v in machine.state._asdict().items() if k != "punch"}
    return ending, punched, machine.peak, arrays


def both(program, tape=(), capacity=2048):
    return (Machine(program, tape, capacity, e) for e in (Engine.INTERPRETER, Engine.TRANSLATOR))


@given(generators)
def test_random_programs(rng):
    interpreted, translated = both(random_program(rng), rng.integers(-5, 9, 50), CAPACITY)
    for orders in (int(rng.integers(1, 60)), 1, 3000):
        assert observe(translated, orders) == observe(interpreted, orders)


def without_computed_jumps(program):
    """Those make every block an entry point."""

    def fixed(word):
        order = decode(word)
        return order._replace(modifier=0).encode() if transfers_control(order.order) else word

    return replace(program, words=(*map(fixed, program.words[:CODE]), *program.words[CODE:]))


@pytest.mark.long
@pytest.mark.parametrize("most_counts", [counters.MOST_COUNTS, 0], ids=["own rows", "shared rows"])
@given(generators)
def test_native_code_from_any_entry_point_with_any_registers(most_counts, rng):
    """A random program soon faults, so each is started many times."""
    program = without_computed_jumps(random_program(rng, modified=0.6))
    interpreted, translated = both(program, rng.integers(-5, 9, 500), CAPACITY)
    with patch.object(counters, "MOST_COUNTS", most_counts):
        code = NativeCode(
            translated.state, find_blocks(translated.state.store, [0]), translated.job
        )
    edges = [WORD_MAX, -WORD_MAX, WORD_MAX - 1, 10**6, -(10**7), 2**32]
    for entry_point in code.entry_points * 20:
        near = rng.choice([2, 15])
        registers = np.where(
            rng.random(5) < 0.1, rng.choice(edges, 5), rng.integers(-near, near + 1, 5)
        )
        for machine in (interpreted, translated):
            machine.state.registers[: COUNTER + 1] = *registers, entry_point
            machine.state.store[: len(program.words)] = program.words
        budget = int(rng.integers(200))
        obeyed = code.run(budget)
        assert obeyed <= budget
        assert observe(translated, 0) == observe(interpreted, obeyed)


@pytest.mark.parametrize(
    "source",
    [
        "l: ENX x1, -3\nLD 2047[x1]\nADD 3[x1]\nJMP l",
        "l: ENX x1, 1\nLD 2046[x1]\nST 2046[x1]\nJMP l",
        "l: ENX x2, 1\nSTZ 2[x2]\nJMP on\nword 5\non: JMP l",
        "l: LD =999_999_999_998\nADD =1\nSHR 1\nSHL 1\nJMP l",
    ],
    ids=["negative index", "last word", "data amid code", "largest word"],
)
def test_what_is_only_near_a_fault_stays_native(source):
    _, machine = both(assemble(source))
    machine.run(100_000)
    assert machine._translator.native_orders > 99_000


SELF_MODIFYING = """
        ENX   x1, 30
outer:  ENX   x2, 3000
inner:  LD    total
step:   ADD   table
        ST    total
        LOOP  x2, inner
        LD    step
        ADD   =1
        ST    step[x2]
        LOOP  x1, outer
        HALT
total:  word  0
table:  word  1, 2, 3, 4, 5
        block 25
"""


@pytest.mark.libraries
def test_a_store_into_running_code_takes_effect():
    interpreted, translated = both(assemble(SELF_MODIFYING))
    assert observe(translated, None) == observe(interpreted, None)
    assert translated.state.store[translated.program.labels["total"]] == 15 * 3000
    assert 0 < translated._translator.native_orders < translated.orders


def test_a_long_run_is_translated_unasked_and_stops_exactly():
    machine = Machine(assemble("l: ADD =1\nENX x1, 1[x1]\nJMP l"))
    assert machine.run(100_000_001) is Stop.ORDER_LIMIT
    assert machine.state.fetches[:3].tolist() == [33_333_334, 33_333_334, 33_333_333]
    assert machine._translator.native_orders > 70_000_000


@pytest.mark.parametrize(("jumps", "translated"), [(9, True), (900, False)])
def test_a_program_with_many_entry_points_is_translated_only_for_a_very_long_run(
    jumps, translated, tmp_path, monkeypatch
):
    """Its one indexed jump makes an entry point of every block, which LLVM is slow to compile."""
    monkeypatch.setattr(native_code, "_ACCOUNTS", DiskCache(str(tmp_path), ".spent"))
    steps = (f"l{k}: LD v\nADD =1\nST v\nJN l{k + 1}" for k in range(jumps))
    machine = Machine(assemble("\n".join([*steps, f"l{jumps}: JMP l0[x1]", "v: word 0"])), (), 4000)
    machine.run(120_000_000)
    assert bool(machine._translator.native_orders) == translated


def test_a_breakpoint_set_after_translation_holds():
    _, machine = both(assemble("l: ADD =1\nSUB =1\nJMP l"))
    machine.run(9000)
    machine.state.traps[2] = BREAKPOINT
    assert (machine.run(), machine.counter, machine.orders) == (Stop.BREAKPOINT, 2, 9002)


@pytest.mark.parametrize("damaged", [False, True])
def test_the_disk_cache_is_used_unless_damaged(tmp_path, monkeypatch, damaged):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path))
    compilations, compile_ = [], native._compile
    monkeypatch.setattr(native, "_compile", lambda *a: compilations.append(1) or compile_(*a))
    for _ in range(2):
        native._loaded.clear()
        machine = Machine(assemble("l: ADD =3\nJMP l"), engine=Engine.TRANSLATOR)
        machine.run(10_000)
        assert np.array_equal(machine.state.registers[:1], [15_000])
        for path in tmp_path.rglob("*.o") if damaged else ():
            path.write_bytes(path.read_bytes()[:-40])
    assert len(compilations) == 1 + damaged
