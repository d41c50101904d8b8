"""Emit LLVM code for the orders that change only registers.

Each value carries a bound on its magnitude, so an overflow test that cannot fail is left out.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir

from emulator.orders import WORD_MAX, Instruction, Order
from emulator.state import A, Q

Value = Any
WORD = ir.IntType(64)


class Ranged(NamedTuple):
    """An LLVM value, with a bound on its magnitude."""

    value: Value
    most: int = WORD_MAX  # its magnitude cannot be greater


Registers = dict[int, Ranged]  # by their slots in State.registers


def constant(number: int) -> Ranged:
    return Ranged(WORD(number), abs(number))


class Arithmetic:
    def __init__(
        self, build: Any, refuse_if: Callable[[Value], None], limits: tuple[Value, Value]
    ) -> None:
        """Emit through the IR builder `build`. `limits` are WORD_MAX and its double.

        `refuse_if` emits a test that hands the present segment to the interpreter.
        """
        self._build, self._refuse_if, self._limits = build, refuse_if, limits

    def results(self, instruction: Instruction, operand: Ranged, before: Registers) -> Registers:
        """Emit an order, and return the new values of the registers that it changes.

        `operand` is [e], or e if the order reads no word.
        """
        x, a, q = instruction.register, before[A], before[Q]
        match instruction.order:
            case Order.LD:
                return {A: operand}
            case Order.LDN:
                return {A: self._negated(operand)}
            case Order.LDM:
                return {A: self._magnitude(operand)}
            case Order.LDQ:
                return {Q: operand}
            case Order.ENT:
                return {A: self._word(operand)}
            case Order.XCH:
                return {A: q, Q: a}
            case Order.ADD:
                return {A: self._word(self.sum(a, operand))}
            case Order.SUB:
                return {A: self._word(self._difference(a, operand))}
            case Order.ADM:
                return {A: self._word(self.sum(a, self._magnitude(operand)))}
            case Order.SBM:
                return {A: self._word(self._difference(a, self._magnitude(operand)))}
            case Order.MUL:
                return {A: self._word(self._product(a, operand))}
            case Order.MAD:
                return {A: self._word(self.sum(a, self._product(q, operand)))}
            case Order.MSB:
                return {A: self._word(self._difference(a, self._product(q, operand)))}
            case Order.DIV:
                self._refuse_if(self._build.icmp_signed("==", operand.value, WORD(0)))
                quotient = Ranged(self._build.sdiv(a.value, operand.value), a.most)
                return {Q: quotient, A: self._remainder(a, operand)}
            case Order.SHL:
                return {A: self._word(self._product(a, constant(10**instruction.address)))}
            case Order.SHR:
                power = constant(10**instruction.address)
                quotient = Ranged(self._build.sdiv(a.value, power.value), a.most // power.most)
                return {A: quotient, Q: self._remainder(a, power)}
            case Order.LDX:
                return {x: operand}
            case Order.ADX:
                return {x: self._word(self.sum(before[x], operand))}
            case Order.ENX:
                return {x: self._word(operand)}
            case Order.TAX:
                return {x: a}
            case Order.LOOP:
                return {x: self._word(self.sum(before[x], constant(-1)))}
            case order:
                raise NotImplementedError(f"no translation for {order.name}")

    def sum(self, left: Ranged, right: Ranged) -> Ranged:
        # A product plus a word may wrap in 64 bits, but never so far as to look like a word.
        return Ranged(self._build.add(left.value, right.value), left.most + right.most)

    def _difference(self, left: Ranged, right: Ranged) -> Ranged:
        return Ranged(self._build.sub(left.value, right.value), left.most + right.most)

    def _negated(self, number: Ranged) -> Ranged:
        return Ranged(self._build.neg(number.value), number.most)

    def _magnitude(self, number: Ranged) -> Ranged:
        negative = self._build.icmp_signed("<", number.value, WORD(0))
        chosen = self._build.select(negative, self._build.neg(number.value), number.value)
        return Ranged(chosen, number.most)

    def _product(self, left: Ranged, right: Ranged) -> Ranged:
        most = left.most * right.most
        if most < 2**63:
            return Ranged(self._build.mul(left.value, right.value), most)
        product = self._build.smul_with_overflow(left.value, right.value)
        self._refuse_if(self._build.extract_value(product, 1))
        return Ranged(self._build.extract_value(product, 0), most)

    def _remainder(self, dividend: Ranged, divisor: Ranged) -> Ranged:
        return Ranged(self._build.srem(dividend.value, divisor.value), divisor.most)

    def _word(self, number: Ranged) -> Ranged:
        """Return the number as a word, emitting an overflow test unless its bound rules one out."""
        if number.most <= WORD_MAX:
            return number
        shifted = self._build.add(number.value, self._limits[0])
        self._refuse_if(self._build.icmp_unsigned(">", shifted, self._limits[1]))
        return Ranged(number.value)
