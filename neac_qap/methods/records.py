"""The records that the programs punch. asm/records.asm defines them for the machine."""

import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from emulator.orders import WORD_DIGITS
from emulator.state import Words

LAYOUT, BOUND, SOLUTION, BRANCH, NODE = range(1, 6)


def infinity(word_digits: int) -> int:
    """Return the number that stands for infinity in a program assembled for this word length."""
    return int(10**word_digits - 1) // 2


INFINITY = infinity(WORD_DIGITS)

ToUnits = Callable[[int], float | None]  # from whole numbers to the user's units


class Branching(NamedTuple):
    """A step of the note's search. Row and column count from 1, and None is infinity."""

    row: int
    column: int
    theta: float | None
    excluded: float | None
    included: float | None

    @classmethod
    def read(cls, fields: Sequence[int], to_units: ToUnits) -> Self:
        """Return the step that a BRANCH record's fields give, in the user's units."""
        row, column, *bounds = fields
        return cls(row, column, *(None if x == INFINITY else to_units(x) for x in bounds))

    @staticmethod
    def suits(fields: Sequence[int], n: int) -> bool:
        """Return whether the row and the column exist in a problem of size n."""
        return all(1 <= pair <= n * (n - 1) // 2 for pair in fields[:2])


class Visit(NamedTuple):
    """A facility put at a location. Both count from 1; the root has neither.

    The bound is None where the search has none, or the assignment is forbidden.
    """

    depth: int
    facility: int | None
    location: int | None
    bound: float | None

    @classmethod
    def read(cls, fields: Sequence[int], to_units: ToUnits) -> Self:
        """Return the step that a NODE record's fields give, in the user's units."""
        depth, facility, location, bound = fields
        known = None if bound == -INFINITY else to_units(bound)
        return cls(depth, facility or None, location or None, known)

    @staticmethod
    def suits(fields: Sequence[int], n: int) -> bool:
        """Return whether the depth, facility and location are possible in a problem of size n."""
        return all(bool(fields[0]) <= number <= n for number in fields[:3])


TraceRecord = Branching | Visit
STEP_FIELDS = {BRANCH: len(Branching._fields), NODE: len(Visit._fields)}


def extend_checksum(checksum: int, branchings: Words) -> int:
    """Return the checksum with these branchings added to it.

    It lets two trees be compared branching by branching, with neither kept in memory.
    """
    return zlib.crc32(branchings.astype("<i8").tobytes(), checksum)
