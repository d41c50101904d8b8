"""The records that the programs punch. asm/records.asm defines them for the machine."""

import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from emulator.orders import WORD_DIGITS
from emulator.state import Words

LAYOUT, BOUND, SOLUTION, BRANCH, NODE = range(1, 6)


def infinity(word_digits: int) -> int:
    """Return the number that stands for infinity in a program assembled for this word length."""
    return int(10**word_digits - 1) // 2


INFINITY = infinity(WORD_DIGITS)

ToUnits = Callable[[int], float | None]  # from whole numbers to the user's units


class Branching(NamedTuple):
    """The fields of a BRANCH record. Row and column count from 1, and None is infinity."""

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
    def suit(steps: Words, n: int) -> NDArray[np.bool_]:
        """Return, for each step, whether its row and column exist in a problem of size n."""
        cells = steps[:, :2]
        return np.asarray(np.all((cells >= 1) & (cells <= n * (n - 1) // 2), axis=1))

    @staticmethod
    def nodes(steps: int) -> int:
        return 1 + 2 * steps

    @staticmethod
    def checksum(so_far: int, steps: Words) -> int:
        """Return the checksum with these steps added. It compares two trees with neither kept."""
        return _crc(so_far, steps)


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
    def suit(steps: Words, n: int) -> NDArray[np.bool_]:
        """Return, for each step, whether its depth, facility and location are possible."""
        numbers = steps[:, :3]
        return np.asarray(np.all((numbers >= (steps[:, :1] != 0)) & (numbers <= n), axis=1))

    @staticmethod
    def nodes(steps: int) -> int:
        return steps

    @staticmethod
    def checksum(so_far: int, steps: Words) -> int:
        return _crc(so_far, steps)


TraceRecord = Branching | Visit
STEP_KINDS: dict[int, type[TraceRecord]] = {BRANCH: Branching, NODE: Visit}


def field_counts(n: int) -> dict[int, int]:
    """Return how many fields follow each tag, for a problem of size n."""
    steps = {tag: len(kind._fields) for tag, kind in STEP_KINDS.items()}
    return {LAYOUT: 1, BOUND: 1, SOLUTION: 1 + n} | steps


def _crc(so_far: int, steps: Words) -> int:
    return zlib.crc32(steps.astype("<i8").tobytes(), so_far)
