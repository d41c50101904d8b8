"""Set aside what lies beyond an empty row, such as a legend or another table."""

from dataclasses import replace

from neac_qap.formats.cells import Cell, Rows, first_word, words
from neac_qap.formats.tables.grid import BELOW, MAX_WIDTH, Grid

_SAMPLE_ROWS = 20


def up_to_an_empty_row(grid: Grid) -> Grid:
    """Return the grid without the rows beyond an empty one, unless they would continue the table.

    A lone last line of text stays, since `choosing.audit` tells a footnote from a damaged row.

    a  0  3
    b  1  0

    Legend
    a  Saw
    """
    rows, inside = grid.rows, 0  # The table is known to reach as far as row `inside`.
    for k in range(2, len(rows)):
        follows_a_gap = rows[k][0].row > rows[k - 1][0].row + 1
        if not follows_a_gap or k <= inside or _kinds(rows[k]) == _kinds(rows[k - 1]):
            continue
        if k == len(rows) - 1 and not _count_amounts([rows[k]]):
            break
        continuing = _first_row_that_continues(rows, k)
        if continuing is None:
            aside = ((cell, BELOW) for row in rows[k:] for cell in words(row))
            return replace(grid, rows=rows[:k], aside=(*grid.aside, *aside))
        inside = continuing
    return grid


def _first_row_that_continues(rows: Rows, gap: int) -> int | None:
    """Return the index of the first row from `gap` on that continues the table above, or None.

    Only the very next row can continue a finished matrix, as its totals may. Any later row can
    continue a list, or a matrix that was printed in several pieces. If there is no table above the
    gap yet, the row at `gap` is kept.
    """
    sample = [row for row in rows[max(0, gap - _SAMPLE_ROWS) : gap] if _count_amounts([row])]
    if len(sample) < 2:
        return gap
    shape = _Shape(sample, [*rows[: min(gap, _SAMPLE_ROWS)], *sample])
    if gap <= MAX_WIDTH and _is_a_finished_matrix(rows[:gap]):
        # A stray figure, such as a budget, is much shorter than any row of the matrix.
        fewest = min(_count_amounts([row]) for row in sample)
        return gap if shape.suits(rows[gap], least_amounts=fewest / 2) else None
    later = next((k for k in range(gap, len(rows)) if shape.suits(rows[k])), None)
    if later is None and _count_amounts(rows[gap:]) > _count_amounts(rows[:gap]):
        return gap  # What lies above is only a preamble, and the table is still to come.
    return later


class _Shape:
    """A _Shape records which columns of a table hold names, and a sample of the names."""

    def __init__(self, sample: Rows, naming: Rows) -> None:
        worded = [cell.column for row in sample for cell in row if cell.is_word]
        self._named = {column for column in worded if 2 * worded.count(column) >= len(sample)}
        self._names = {cell.key for row in naming for cell in row if cell.is_word}

    def suits(self, row: list[Cell], least_amounts: float = 0) -> bool:
        """Return whether the row could belong to the table, even with a typo or no value."""
        values = [cell for cell in row if cell.column not in self._named]
        amounts = _count_amounts([values])
        if amounts > sum(cell.is_word for cell in values):
            return amounts >= least_amounts
        names = [cell for cell in words(row) if cell.column in self._named]
        is_named = len(names) == len(self._named) and all(c.key in self._names for c in names)
        # One known name and a word is a legend's row. Two known names are a list's entry.
        is_of_a_legend = len(names) == 1 and any(cell.is_word for cell in values)
        return bool(names) and is_named and not is_of_a_legend


def _is_a_finished_matrix(rows: Rows) -> bool:
    """Return whether the rows already form a complete matrix.

    Either the rows have exactly the header's names, or they are a square with an empty diagonal.
    """
    for k, row in enumerate(rows[: min(_SAMPLE_ROWS, len(rows) - 2)]):
        side = [first_word(below).key for below in rows[k + 1 :]]
        top = [cell.key for cell in words(row)]
        if len(top) - len(side) in (0, 1) and set(top[-len(side) :]) == set(side):
            return True
    cells = {cell.at: cell for row in rows for cell in row if cell.is_amount}
    down, across = (sorted({at[axis] for at in cells}, reverse=True) for axis in (0, 1))
    diagonal = [cells.get(at) for at in zip(down, across, strict=False)]
    is_square = abs(len(down) - len(across)) <= 1 and len(diagonal) > 2
    return is_square and all(cell is None or cell.is_nothing for cell in diagonal)


def _kinds(row: list[Cell]) -> list[tuple[int, bool]]:
    return [(cell.column, cell.is_text) for cell in words(row)]


def _count_amounts(rows: Rows) -> int:
    return sum(cell.is_amount for row in rows for cell in row)
