"""Helps a description to say what each word of its program's store holds."""

from collections.abc import Iterator, Mapping

from emulator import Machine

MemoryMap = Iterator[tuple[int, str]]


def variable(machine: Machine, label: str) -> int:
    return int(machine.state.store[machine.program.labels[label]])


def records(first: int, stride: int, count: int, fields: Mapping[int, str]) -> MemoryMap:
    """Each field's text, by its offset, has {} for the record's number from 1."""
    for k in range(count):
        for offset, text in fields.items():
            yield first + k * stride + offset, text.format(k + 1)


def matrix(first: int, stride: int, n: int, text: str) -> MemoryMap:
    """The text has {} for the row and for the column."""
    for row in range(n):
        for column in range(n):
            yield first + row * stride + column, text.format(row + 1, column + 1)
