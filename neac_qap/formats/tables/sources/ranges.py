"""Apply the range by which the user points at a table, or guess one to suggest."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from neac_qap.formats.cells import Cell, column_letters, column_number, words
from neac_qap.formats.options import Role
from neac_qap.formats.tables.grid import MAX_WIDTH, OUTSIDE, Grid, blank
from neac_qap.problem.errors import InputError

_CORNER = r"\s*\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})\s*"


def within(grid: Grid, text: str, role: Role) -> Grid:
    """Return only the cells of a range such as B3:G8, empty ones included."""
    if not (match := re.fullmatch(f"{_CORNER}:{_CORNER}", text)):
        raise InputError(f"cannot read --{role}-range {text!r}; write it as B3:G8")
    left, right = sorted(min(column_number(match[k]), MAX_WIDTH + 1) for k in (1, 3))
    top, bottom = sorted(int(match[k]) for k in (2, 4))
    cells = {cell.at: cell for row in grid.rows for cell in words(row)}
    inside = {at for at in cells if top <= at[0] <= bottom and left <= at[1] <= right}
    filled, last = {row for row, _ in inside}, max((column for _, column in inside), default=0)
    columns = range(left, 1 + (right if right - left == bottom - top else last))
    return replace(
        grid,
        rows=[[cells.get((r, c), blank(r, c)) for c in columns] for r in sorted(filled)],
        source=f"{grid.source}, range {text.strip().upper()}",
        ruled=frozenset(range(top, min(bottom, top + MAX_WIDTH) + 1)) - filled,
        left=left,
        aside=tuple((cell, OUTSIDE) for at, cell in cells.items() if at not in inside),
    )


def range_option(role: Role, cells: Sequence[Cell]) -> str:
    """Return the option that selects the smallest range around these cells."""
    rows, columns = zip(*(cell.at for cell in cells), strict=True)
    first, last = (f"{column_letters(end(columns))}{end(rows)}" for end in (min, max))
    return f"--{role}-range {first}:{last}"


def likely_range(grid: Grid, role: Role) -> str | None:
    """Return the option that selects a square with an empty diagonal, if there is one.

    The square takes all the rows of numbers, or all the columns.
    name  x  y  a  b
    a     5  7  0  3
    b     8  7  3  0
    """
    cells = {cell.at: cell for row in grid.rows for cell in row if not cell.is_text}
    numbers = [at for at, cell in cells.items() if cell.is_number]
    rows, columns = (sorted({at[axis] for at in numbers}) for axis in (0, 1))
    n = min(len(rows), len(columns))
    longer_side = max(len(rows), len(columns))
    if not 2 <= n < longer_side <= MAX_WIDTH:
        return None
    for down, across in product((rows[-n:], rows[:n]), (columns[-n:], columns[:n])):
        square = [[cells.get((row, column)) for column in across] for row in down]
        if all(map(all, square)) and all(
            cells[at].is_nothing for at in zip(down, across, strict=True)
        ):
            return range_option(role, [cells[down[0], across[0]], cells[down[-1], across[-1]]])
    return None
