"""Hold a table as rows of cells, whatever kind of file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from neac_qap.formats.cells import Cell, DecimalMark, Place, Rows
from neac_qap.messages.errors import InputError
from neac_qap.problem import MAX_N

# The limits fit two of the largest matrices, or one list, with their titles, names and totals.
MAX_WIDTH = 2 * (MAX_N + 50)
MAX_CELLS = 5 * MAX_N * MAX_N
MAX_ROWS = MAX_N * MAX_N + 100

# These are the roles of the cells that are set aside before a table is read.
COMMENT, OUTSIDE, ELSEWHERE = "a comment", "outside the range", "the other table's"
BELOW = "lying beyond an empty row"
FURTHER_LABELS = "further labels"  # This is the role of a second row or column of labels.

# This is added to a merged number's text, so that it cannot be read as a value.
MERGED = ", merged over several cells"
RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"


@dataclass(frozen=True)
class Grid:
    """A Grid holds the rows that may contain one table, and what is known of their source."""

    rows: Rows  # none is empty
    source: str
    # These are the numbers of the rows whose cells are all empty, such as `,,,` (not a blank line).
    ruled: frozenset[int] = frozenset()
    spaced: bool = False  # Spaces separate the cells, so a title may look like a row of names.
    customary_mark: DecimalMark | None = None
    sheet: str | None = None
    notes: tuple[str, ...] = ()
    left: int = 1  # the number of the grid's first column
    aside: tuple[tuple[Cell, str], ...] = ()  # the file's other cells, each with its role
    empty_formulas: frozenset[Place] = frozenset()  # blank formulas, perhaps never calculated


def collect(rows: Iterable[list[Cell]], source: str) -> Grid:
    """Gather rows into a Grid, and refuse it as soon as it passes the size limit."""
    kept: Rows = []
    ruled, cells = set(), 0
    for row in rows:
        if any(cell.text for cell in row):
            kept.append(row)
            cells += len(row)
            if cells > MAX_CELLS or len(kept) > MAX_ROWS:
                raise too_large(source)
        elif row:
            ruled.add(row[0].row)
    return Grid(kept, source, frozenset(ruled))


def blocks_of(rows: Rows) -> list[Rows]:
    """Split the rows into blocks wherever the file has an empty row."""
    runs = groupby(enumerate(rows), lambda each: each[1][0].row - each[0])
    return [[row for _, row in run] for _, run in runs]


def too_large(source: str) -> InputError:
    return InputError(f"{source}: the table is larger than the limit of n = {MAX_N}")


def blank(row: int, column: int = 0) -> Cell:
    return Cell("", row, column)
