"""Apply the range by which the user points at a table, or show the ranges that could be meant."""

import re
from collections.abc import Sequence
from dataclasses import replace

from neac_qap.formats.cells import Place, Rows, column_letters, column_number, first_word, words
from neac_qap.formats.options import Role
from neac_qap.formats.tables.grid import MAX_WIDTH, OUTSIDE, Grid, blank, blocks_of
from neac_qap.messages.errors import InputError

_MOST_BLOCKS_SHOWN = 6
_CORNER = r"\s*\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})\s*"


def within(grid: Grid, text: str, role: Role) -> Grid:
    """Return only the cells of a range such as B3:G8, empty ones included."""
    if not (match := re.fullmatch(f"{_CORNER}:{_CORNER}", text)):
        raise InputError(f"cannot read {role.flag('range')} {text!r}; write it as B3:G8")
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


def range_advice(grid: Grid, role: Role) -> str | None:
    """Return advice on which ranges of the grid could be the table, or None if there is none."""
    if square := _square_under_the_rows_names(grid.rows):
        option = role.flag("range", square)
        return f"If the table is only the columns that its rows name, give {option}"
    blocks = [block for block in blocks_of(grid.rows) if _count_rows_of_numbers(block) > 1]
    if not 1 < len(blocks) <= _MOST_BLOCKS_SHOWN:
        return None
    shown = "; ".join(f"{_range_of(block)} ({_beginning_of(block)})" for block in blocks)
    return (
        "If the table goes on through the file's blocks, remove what lies between them. If it is"
        f" just one, choose it with {role.flag('range')}. The blocks are: {shown}"
    )


def _square_under_the_rows_names(rows: Rows) -> str | None:
    """Return the range under the headings that repeat the rows' names, if there are other columns.

    name  x  y  a  b
    a     5  7  0  3
    b     8  7  3  0
    """
    for k, header in enumerate(rows[: min(20, len(rows) - 2)]):
        body = rows[k + 1 :]
        names, keys = [first_word(row).key for row in body], [cell.key for cell in header]
        starts = (at for at in range(len(keys)) if keys[at : at + len(names)] == names)
        is_a_header = not any(cell.is_number for cell in header)
        has_spare_headings = is_a_header and len(words(header)) > len(names) + 1
        if has_spare_headings and (at := next(starts, None)) is not None:
            left, right = header[at].column, header[at + len(names) - 1].column
            return _range_around([(body[0][0].row, left), (body[-1][0].row, right)])
    return None


def _count_rows_of_numbers(block: Rows) -> int:
    return sum(any(cell.is_number for cell in row) for row in block)


def _beginning_of(block: Rows) -> str:
    return " / ".join(" ".join(cell.text[:20] for cell in words(row)[:3]) for row in block[:3])


def _range_of(block: Rows) -> str:
    return _range_around([cell.at for row in block for cell in words(row)])


def _range_around(places: Sequence[Place]) -> str:
    rows, columns = zip(*places, strict=True)
    return ":".join(f"{column_letters(end(columns))}{end(rows)}" for end in (min, max))
