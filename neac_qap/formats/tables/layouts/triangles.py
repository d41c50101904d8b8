"""Recognise tables that give only one triangle."""

from collections.abc import Container
from itertools import combinations
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, words
from neac_qap.formats.tables.grid import blank


class Taper(NamedTuple):
    """A Taper holds rows whose unbroken runs of values grow or shrink by one, at any indent.

    9  5        9
    6           5  6
    """

    runs: Rows
    upper: bool

    @property
    def edge(self) -> list[Cell]:
        """Return the long side, which is the diagonal if the triangle has one."""
        return [run[0] if self.upper else run[-1] for run in self.runs]

    @property
    def is_pushed_left(self) -> bool:
        """Return whether this is an upper triangle whose rows all start in one column."""
        starts = {run[0].column for run in self.runs}
        return self.upper and len(self.runs) > 2 and len(starts) == 1

    @property
    def is_aligned(self) -> bool:
        """Return whether the triangle has a straight side, unlike flows that taper by chance."""
        side = {run[-1 if self.upper else 0].column for run in self.runs}
        return self.is_pushed_left or (len(self.runs) > 1 and len(side) == 1)

    def in_place(self, lacks_diagonal: bool) -> Rows:
        """Return the rows of the square that holds the triangle."""
        if not self.upper:
            return [[], *self.runs] if lacks_diagonal else self.runs
        runs = enumerate(self.runs, lacks_diagonal)
        rows = [[blank(run[0].row)] * indent + run for indent, run in runs]
        return [*rows, []] if lacks_diagonal else rows


def taper_of(body: Rows) -> Taper | None:
    runs = [run for row in body if (run := words(row))]
    lengths, growing = [len(run) for run in runs], list(range(1, len(runs) + 1))
    unbroken = all(run[-1].column - run[0].column == len(run) - 1 for run in runs)
    tapers = bool(runs) and lengths in (growing, growing[::-1])
    if tapers and unbroken:
        return Taper(runs, upper=lengths == growing[::-1])
    return None


def is_triangle(given: Container[tuple[int, int]], n: int) -> bool:
    """Return whether every pair of locations has its distance in just one direction."""
    pairs = combinations(range(n), 2)
    return n > 1 and all(((a, b) in given) != ((b, a) in given) for a, b in pairs)
