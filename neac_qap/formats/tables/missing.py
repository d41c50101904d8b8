"""Read NA, NaN and NULL as blanks among the values. Elsewhere they may be names."""

from collections import Counter
from dataclasses import replace
from itertools import dropwhile

from neac_qap.formats.cells import Cell
from neac_qap.formats.tables.grid import Grid


def with_missing_values_blank(grid: Grid) -> Grid:
    """Return the grid with a blank in place of each value that is NA, NaN or NULL.

    Names are kept. In this example, only the two NAs on the diagonal become blanks:

    .   NA  EU
    NA  NA  3
    EU  1   NA
    """
    if not any(cell.is_text and cell.says_missing for row in grid.rows for cell in row):
        return grid
    named = _columns_of_names(grid)

    def blanked(row: list[Cell]) -> list[Cell]:
        values = [cell for cell in row if cell.column not in named]
        is_a_header = any(map(_is_a_name, values)) and not any(c.is_amount for c in values)
        if is_a_header:
            return row
        return [c.as_blank() if c.says_missing and c.column not in named else c for c in row]

    return replace(grid, rows=list(map(blanked, grid.rows)))


def _columns_of_names(grid: Grid) -> set[int]:
    """Return the columns that have at least as many words as numbers, below any headings."""
    body = dropwhile(lambda row: not any(cell.is_amount for cell in row), grid.rows)
    cells = [cell for row in body for cell in row]
    words = Counter(cell.column for cell in cells if _is_a_name(cell))
    numbers = Counter(cell.column for cell in cells if cell.is_amount)
    return {column for column, count in words.items() if count >= numbers[column]}


def _is_a_name(cell: Cell) -> bool:
    return cell.is_word and not cell.says_missing
