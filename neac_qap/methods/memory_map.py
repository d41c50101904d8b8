"""Helpers for a memory map, which says what each word of a program's data holds."""

from collections.abc import Iterator, Mapping

from emulator import Machine

MemoryMap = Iterator[tuple[int, str]]


def variable(machine: Machine, label: str) -> int:
    """Return the word that the store now holds at a label."""
    return int(machine.state.store[machine.program.labels[label]])


def records(first: int, stride: int, count: int, fields: Mapping[int, str]) -> MemoryMap:
    """Yield the address and description of each field of `count` records, `stride` words apart.

    `fields` maps each offset to a text, in which {} stands for the record's number from 1.
    """
    for k in range(count):
        for offset, text in fields.items():
            yield first + k * stride + offset, text.format(k + 1)


def matrix(first: int, stride: int, n: int, text: str) -> MemoryMap:
    """Yield the address and description of each entry of an n × n matrix.

    Its rows are `stride` words apart. `text` has a {} for the row and one for the column, from 1.
    """
    for row in range(n):
        for column in range(n):
            yield first + row * stride + column, text.format(row + 1, column + 1)
