"""Helpers for a memory map, which says what each word of a program's data holds."""

from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

from emulator import Machine
from neac_qap.problem import Problem, is_symmetric


class Field(NamedTuple):
    """What a word holds, and how the viewer is to read it.

    Attributes
    ----------
    text
        A phrase that is true of the decoded value.
    decoder
        The name of a decoder in viewer/web/decoders.js. "plain" means that the word is the value
        itself, and "working" that it has no one value worth giving.
    phase
        When the text holds: only as the root bound is punched, only after that, or at both times.
    numbers
        The numbers that stand in the text, which the decoder is given too.
    """

    text: str
    decoder: str = "plain"
    phase: Literal["set-up", "search", "both"] = "both"
    numbers: tuple[int, ...] = ()

    def of(self, *numbers: int) -> "Field":
        """Return the field of one record, with its numbers in place of each {} in the text."""
        return self._replace(text=self.text.format(*numbers), numbers=numbers)


MemoryMap = Iterator[tuple[int, Field]]  # An address may come twice, for different phases.
Mapper = Callable[[Machine, Problem], MemoryMap]  # Its machine must have laid out its data.


def variable(machine: Machine, label: str) -> int:
    """Return the word that the store now holds at a label."""
    return int(machine.state.store[machine.program.labels[label]])


def records(first: int, stride: int, count: int, fields: Mapping[int, Field]) -> MemoryMap:
    """Yield the fields of `count` records, `stride` words apart, which are numbered from 1.

    `fields` goes by each one's offset in a record.
    """
    for k in range(count):
        for offset, field in fields.items():
            yield first + k * stride + offset, field.of(k + 1)


def array(first: int, count: int, field: Field) -> MemoryMap:
    return records(first, 1, count, {0: field})


def matrix(first: int, stride: int, n: int, field: Field) -> MemoryMap:
    """Yield the entries of an n × n matrix, whose rows are `stride` words apart.

    The field's numbers are the row and the column, from 1.
    """
    for row in range(n):
        for column in range(n):
            yield first + row * stride + column, field.of(row + 1, column + 1)


def folded_matrix(problem: Problem) -> Literal["flow", "distance"] | None:
    """Return which matrix a program that places facilities adds to its transpose, if either."""
    if is_symmetric(problem.distance):
        return "flow"
    return "distance" if is_symmetric(problem.flow) else None
