"""Split blocks into segments, which native code obeys either whole or not at all.

A segment's only effect outside the registers comes last. So its tests can be merged and share one
way out, and the operands that it finds through the same index values can be counted as one.
"""

from typing import NamedTuple

from emulator.orders import Instruction, Operand, Order

_CHANGE_AN_INDEX = Order.LDX, Order.ADX, Order.ENX, Order.TAX


class Segment(NamedTuple):
    start: int
    instructions: list[Instruction]
    # A cluster is the orders whose operands lie at fixed distances from one another. Its key is
    # the address of the first of them.
    clusters: dict[int, list[Instruction]]

    @property
    def following(self) -> int:
        return self.start + len(self.instructions)


def into_segments(start: int, block: list[Instruction]) -> list[Segment]:
    """Split the block at `start` after each order that writes, reads the tape or punches."""
    segments = [Segment(start, [], {})]
    by_modifier: dict[int, list[Instruction]] = {}
    for address, instruction in enumerate(block, start):
        order, register, modifier, _ = instruction
        segments[-1].instructions.append(instruction)
        if modifier and order.operand in (Operand.READ, Operand.WRITE):
            if modifier not in by_modifier:
                by_modifier[modifier] = segments[-1].clusters[address] = []
            by_modifier[modifier].append(instruction)
        if order in _CHANGE_AN_INDEX:
            by_modifier = {
                modifier: cluster
                for modifier, cluster in by_modifier.items()
                if register not in cluster[0].modifying_registers
            }
        if order.operand is Operand.WRITE or order in (Order.READ, Order.PUNCH):
            segments.append(Segment(address + 1, [], {}))
            by_modifier = {}
    return [segment for segment in segments if segment.instructions]
