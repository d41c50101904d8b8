"""Generate one LLVM function from blocks of segments.

    i64 run(registers, store, counts, tape, punch, tape_length, budget)

It returns 1 if it refused a segment, else 0. Either way the counter points at the first order not
obeyed. It also stops at the first entry point that it reaches with the budget overdrawn.
"""

from functools import reduce
from typing import Any

from llvmlite import ir

from emulator.orders import WORD_MAX, Instruction, Operand, Order
from emulator.state import COUNTER, PUNCH_BUFFER_WORDS, PUNCHED, TAPE_POSITION, X1, X2, X3, A, Q
from emulator.translator.arithmetic import WORD, Arithmetic, Ranged, Registers, Value, constant
from emulator.translator.blocks import transfers_control
from emulator.translator.counters import Counters
from emulator.translator.segments import Segment

_WORDS, _COUNTS = WORD.as_pointer(), ir.IntType(32).as_pointer()
_ARGUMENTS = _WORDS, _WORDS, _COUNTS, _WORDS, _WORDS, WORD, WORD
_SLOTS = A, Q, X1, X2, X3
# With LLVM's usual 1 to 99, a loop behind many tests would seem to be seldom reached.
_ALMOST_NEVER = [1, 1_000_000]
_SELDOM = [1, 1000]
_TESTS = {
    Order.JZ: "==",
    Order.JNZ: "!=",
    Order.JP: ">",
    Order.JNP: "<=",
    Order.JN: "<",
    Order.JNN: ">=",
    Order.JXZ: "==",
    Order.JXP: ">",
    Order.LOOP: ">",
}


def generate(
    blocks: list[list[Segment]], entry_points: list[int], counters: Counters, capacity: int
) -> str:
    """Return the LLVM IR of the function, for a store of `capacity` words."""
    return str(_Generator(blocks, entry_points, counters, capacity).module)


class _Generator:
    def __init__(
        self,
        blocks: list[list[Segment]],
        entry_points: list[int],
        counters: Counters,
        capacity: int,
    ) -> None:
        self.module = ir.Module()
        self._entry_points, self._counters, self._capacity = entry_points, counters, capacity
        self._last_segments = [block[-1] for block in blocks]
        self._code = set(counters.addresses.tolist())
        self._code_map = self._define_code_map()

        function = ir.Function(self.module, ir.FunctionType(WORD, _ARGUMENTS), "run")
        for array in function.args[:5]:
            array.add_attribute("noalias")
        self._registers, self._store, self._counts, self._tape, self._punch = function.args[:5]
        self._tape_length, budget = function.args[5:]

        build = self._build = ir.IRBuilder(function.append_basic_block())
        self._local = {slot: build.alloca(WORD) for slot in (*_SLOTS, COUNTER)}
        self._budget, self._refused = build.alloca(WORD), build.alloca(WORD)
        for slot in self._local:
            self._set(slot, build.load(self._at(self._registers, WORD(slot))))
        build.store(budget, self._budget)
        build.store(WORD(0), self._refused)
        limits = self._hidden(WORD_MAX), self._hidden(2 * WORD_MAX)
        self._arithmetic = Arithmetic(build, self._refuse_if, limits)
        self._labels = {block[0].start: build.append_basic_block() for block in blocks}
        self._dispatch, self._exit = build.append_basic_block(), build.append_basic_block()
        build.branch(self._dispatch)

        build.position_at_end(self._dispatch)
        self._switch(self._get(COUNTER), entry_points, self._exit)
        build.position_at_end(self._exit)
        for slot in self._local:
            build.store(self._get(slot), self._at(self._registers, WORD(slot)))
        build.ret(build.load(self._refused))
        for block in blocks:
            self._emit_block(block)

    def _define_code_map(self) -> Value:
        """Define a constant array that says, by address, which words have been translated."""
        flags = [address in self._code for address in range(max(self._code, default=0) + 1)]
        kind = ir.ArrayType(ir.IntType(8), len(flags))
        table = ir.GlobalVariable(self.module, kind, "is_code")
        table.global_constant, table.linkage = True, "private"
        table.initializer = kind(bytearray(flags))
        return table

    # Registers and arrays

    def _hidden(self, number: int) -> Value:
        """Return a constant whose value LLVM cannot see, and must therefore keep.

        It would build a visible constant afresh at each use.
        """
        return self._build.asm(ir.FunctionType(WORD, [WORD]), "", "=r,0", [WORD(number)], False)

    def _get(self, slot: int) -> Value:
        return self._build.load(self._local[slot])

    def _set(self, slot: int, value: Value) -> None:
        self._build.store(value, self._local[slot])

    def _at(self, array: Value, index: Value) -> Value:
        return self._build.gep(array, [index], True)

    def _raise(self, array: Value, index: Value) -> None:
        """Emit code that adds one to an element of an array."""
        place = self._at(array, index)
        before = self._build.load(place)
        self._build.store(self._build.add(before, before.type(1)), place)

    # Ways out

    def _way_out(self, address: int, refused: bool) -> Any:
        """Return a new LLVM block that leaves the function with the counter at `address`."""
        label = self._build.append_basic_block()
        with self._build.goto_block(label):
            self._set(COUNTER, WORD(address))
            self._build.store(WORD(int(refused)), self._refused)
            self._build.branch(self._exit)
        return label

    def _leave_if(self, condition: Value, way_out: Any) -> None:
        onward = self._build.append_basic_block()
        self._build.cbranch(condition, way_out, onward).set_weights(_ALMOST_NEVER)
        self._build.position_at_end(onward)

    def _refuse_if(self, condition: Value) -> None:
        """Hand the present segment to the interpreter if the condition holds.

        No part of the segment may have taken effect yet.
        """
        self._leave_if(condition, self._refusal)

    def _go_to(self, address: int) -> None:
        self._build.branch(self._labels.get(address) or self._way_out(address, refused=False))

    def _go_to_computed(self, address: Value, expected: list[int]) -> None:
        """Jump to an address known only at run time, trying the `expected` ones first."""
        self._set(COUNTER, address)
        self._switch(address, expected, self._dispatch)

    def _switch(self, address: Value, starts: list[int], otherwise: Value) -> None:
        switch = self._build.switch(address, otherwise)
        for start in starts:
            switch.add_case(WORD(start), self._labels[start])

    # Blocks, segments and orders

    def _emit_block(self, block: list[Segment]) -> None:
        build, start, last = self._build, block[0].start, block[-1]
        build.position_at_end(self._labels[start])
        budget = build.load(self._budget)
        if start in self._entry_points:
            self._leave_if(build.icmp_signed("<", budget, WORD(0)), self._way_out(start, False))
        build.store(build.sub(budget, WORD(last.following - start)), self._budget)
        registers = {slot: Ranged(self._get(slot)) for slot in _SLOTS}
        for segment in block:
            operand = self._emit_segment(segment, registers)
        self._emit_transfer(last.instructions[-1], operand, last.following)

    def _emit_segment(self, segment: Segment, registers: Registers) -> Value:
        """Emit a segment, and return its last order's operand: [e] if it reads that, or else e."""
        self._refusal, counts = self._way_out(segment.start, refused=True), []
        for address, instruction in enumerate(segment.instructions, segment.start):
            modifiers = (registers[x] for x in instruction.modifying_registers)
            index = reduce(self._arithmetic.sum, modifiers, constant(0))
            if cluster := segment.clusters.get(address):
                self._hold_within_store(cluster, index, registers)
                places = self._counters.of_cluster(address)
                counts += [self._build.add(index.value, WORD(place)) for place in places]
            operand = self._arithmetic.sum(index, constant(instruction.address))
            if instruction.order.operand is Operand.READ:
                operand = Ranged(self._build.load(self._at(self._store, operand.value)))
            self._emit_order(instruction, address, operand, registers)

        if (own_count := self._counters.of_block(segment)) is not None:
            counts.append(WORD(own_count))
        for count in counts:
            self._raise(self._counts, count)
        for slot in _SLOTS:
            self._set(slot, registers[slot].value)
        return operand.value

    def _hold_within_store(
        self, cluster: list[Instruction], index: Ranged, registers: Registers
    ) -> None:
        """Refuse the segment if an operand is outside the store, or it writes translated code."""
        build, offsets, last = self._build, [each.address for each in cluster], cluster[-1]
        lowest, end = -min(offsets), self._capacity - max(offsets)
        writes, code_end = last.order.operand is Operand.WRITE, self._code_map.value_type.count

        def outside(start: int) -> Value:
            above_start = build.sub(index.value, WORD(start))
            return build.icmp_unsigned(">=", above_start, WORD(max(0, end - start)))

        # One test clears the usual case, which is a write above all code, or an index from 0 up.
        usual = max(lowest, code_end - last.address if writes else 0)
        unusual, cleared = build.append_basic_block(), build.append_basic_block()
        build.cbranch(outside(usual), unusual, cleared).set_weights(_SELDOM)
        build.position_at_end(unusual)
        self._refuse_if(outside(lowest))
        if writes:
            e = build.add(index.value, WORD(last.address))
            with build.if_then(build.icmp_unsigned("<", e, WORD(code_end))):
                flag = build.load(build.gep(self._code_map, [WORD(0), e], True))
                self._refuse_if(build.trunc(flag, ir.IntType(1)))
        build.branch(cleared)
        build.position_at_end(cleared)
        match last.modifying_registers:
            case [x]:
                registers[x] = Ranged(registers[x].value, max(abs(lowest), abs(end)))

    def _emit_order(
        self, instruction: Instruction, address: int, operand: Ranged, registers: Registers
    ) -> None:
        build, order = self._build, instruction.order
        if order.operand is Operand.WRITE:
            if not instruction.modifier and instruction.address in self._code:
                self._refuse_if(ir.IntType(1)(1))
            slots = {Order.ST: A, Order.STQ: Q, Order.STX: instruction.register}
            fixed = constant(address + 1 if order is Order.CALL else 0)
            written = registers[slots[order]] if order in slots else fixed
            build.store(written.value, self._at(self._store, operand.value))
        elif order is Order.READ:
            position = self._advance(TAPE_POSITION, self._tape_length)
            registers[A] = Ranged(build.load(self._at(self._tape, position)))
        elif order is Order.PUNCH:
            position = self._advance(PUNCHED, WORD(PUNCH_BUFFER_WORDS))
            build.store(operand.value, self._at(self._punch, position))
        elif order is Order.LOOP or not transfers_control(order):
            registers.update(self._arithmetic.results(instruction, operand, registers))

    def _advance(self, slot: int, end: Value) -> Value:
        """Step the tape or the punch on, and return its position before the step."""
        position = self._build.load(self._at(self._registers, WORD(slot)))
        self._refuse_if(self._build.icmp_signed("==", position, end))
        self._raise(self._registers, WORD(slot))
        return position

    def _emit_transfer(self, instruction: Instruction, operand: Value, following: int) -> None:
        """Emit the end of a block: its last order's jump, or the fall through to `following`."""
        build, order = self._build, instruction.order
        if order in _TESTS:
            tested = self._get(instruction.register if order.names_index else A)
            with build.if_then(build.not_(build.icmp_signed(_TESTS[order], tested, WORD(0)))):
                self._go_to(following)
        past_link = int(order is Order.CALL)
        if not transfers_control(order):
            self._go_to(following)
        elif order is Order.RET:
            self._go_to_computed(operand, self._return_points(instruction.address))
        elif instruction.modifier:
            self._go_to_computed(build.add(operand, WORD(past_link)), [])
        else:
            self._go_to(instruction.address + past_link)

    def _return_points(self, link: int) -> list[int]:
        """Return the translated addresses that follow a CALL through this link word."""
        call = Instruction(Order.CALL, address=link)
        after_calls = [
            segment.following for segment in self._last_segments if segment.instructions[-1] == call
        ]
        return [address for address in after_calls if address in self._labels]
