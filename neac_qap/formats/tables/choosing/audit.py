"""Give every filled cell of a table's file a role, so that none is dropped in silence.

A reading gives roles to the cells that it used. This module judges the remaining cells.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Container
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, make_cell, words
from neac_qap.formats.tables.grid import BELOW, COMMENT, ELSEWHERE, FURTHER_LABELS, OUTSIDE
from neac_qap.formats.tables.reading import CellRoles, Context, Table
from neac_qap.formats.tables.trimming.captions import is_caption
from neac_qap.problem.provenance import LABEL, VALUE, Provenance

_FIGURE = re.compile(r"(?<![\w.])\d")


class _Extent(NamedTuple):
    """An _Extent says where in its file the table that was read lies."""

    lines: dict[int, list[Cell]]  # the lines that hold a value or a label, by row number
    top: int  # the first row of values
    left: int  # the first column of values


def with_provenance(context: Context, table: Table) -> Table:
    """Return the table with its provenance, and with notes of whatever was left out.

    Refuse the table if a line that was left out looks like data.
    """
    grid = context.grid
    roles = {cell.at: why for cell, why in grid.aside} | table.roles
    lines = [words(row) for row in grid.rows] + [[c] for c, why in grid.aside if why == COMMENT]
    extent = _extent_of(table, lines, roles)
    _refuse_unread_data(context, table, lines, roles, extent)
    for line in lines:
        for cell in [cell for cell in line if cell.at not in roles]:
            roles[cell.at] = _role_by_position(cell, line[0].row, extent, grid.spaced)
    texts = {cell.at: cell.text for cell in chain((c for c, _ in grid.aside), *lines)}
    places = sorted(texts)
    provenance = Provenance(
        grid.source, places, [texts[at] for at in places], [roles[at] for at in places]
    )
    odd = [] if table.columns else _notes_on_odd_labels(list(extent.lines.values()), roles)
    notes = *provenance.notes(ELSEWHERE, (OUTSIDE, BELOW)), *odd, *table.notes
    return replace(table, provenance=provenance, notes=notes)


def _extent_of(table: Table, lines: Rows, roles: CellRoles) -> _Extent:
    read = {r[0].row: r for r in lines if any(roles.get(c.at) in (VALUE, LABEL) for c in r)}
    values = [at for at, role in table.roles.items() if role == VALUE] or [(0, 0)]
    return _Extent(read, top=min(values)[0], left=min(column for _, column in values))


def _refuse_unread_data(
    context: Context, table: Table, lines: Rows, roles: CellRoles, extent: _Extent
) -> None:
    """Raise an InputError if a comment, or a line that has no role, looks like data."""
    read_rows = sorted(extent.lines)
    names = {cell.key for cell in table.labels or () if cell.is_text}
    for line in lines:
        row = line[0].row
        is_explained = row in extent.lines or roles.get(line[0].at, COMMENT) != COMMENT
        if is_explained or is_caption(line[0]):
            continue
        at = bisect_left(read_rows, row)
        nearest = read_rows[max(0, at - 1) : at + 1]
        if _is_like_data(line, [extent.lines[k] for k in nearest if k >= extent.top], names):
            raise context.fault(
                f"row {row} looks like a row of the table, but cannot be read as one:"
                f" {' '.join(cell.text for cell in line)[:60]!r}; mend it or remove it"
            )


def _role_by_position(cell: Cell, row: int, extent: _Extent, spaced: bool) -> str:
    """Return the role of a cell that the reading did not use, by where it stands.

    title
    corner           .  a  b
    further labels   a  0  3  remark
    further labels   b  1  0
    footnote
    """
    if is_caption(cell):
        return LABEL
    if row not in extent.lines:
        return "a title" if row < extent.top else "a footnote"
    is_corner = row < extent.top and (spaced or cell.column < extent.left)
    if is_corner:
        return LABEL
    return FURTHER_LABELS if cell.column < extent.left else "a remark"


def _notes_on_odd_labels(lines: Rows, roles: CellRoles) -> list[str]:
    """Return a note for each label that may really be a mistyped value or a stray line."""
    labels = [cell for line in lines for cell in line if roles[cell.at] == LABEL]
    worded = [cell for cell in labels if cell.is_text and not is_caption(cell)]
    uses = Counter(cell.key for cell in labels)
    odd = [(cell, "no other label is a word") for cell in worded if len(worded) == 1]
    odd += [(r[0], "nothing else is in its row") for r in lines if len(r) == 1 == uses[r[0].key]]
    return [f"{cell.text!r} at {cell.place} is read as a label, though {why}" for cell, why in odd]


def _is_like_data(line: list[Cell], neighbours: Rows, names: Container[object]) -> bool:
    """Return whether an unread line looks like a row of the table that has gone wrong."""
    has_figure = any(cell.is_void or _FIGURE.search(cell.text) for cell in line)
    aligned = any([c.column for c in line] == [c.column for c in other] for other in neighbours)
    is_below = any(other[0].row < line[0].row for other in neighbours)
    could_be_a_row = has_figure or is_below or aligned
    if could_be_a_row and _uses_the_names(line, names):
        return True
    return has_figure and _is_shaped_like_a_neighbour(line, neighbours, names, aligned)


def _uses_the_names(line: list[Cell], names: Container[object]) -> bool:
    """Return whether a line has one of the table's names and is not prose, like the last here.

    a,b,3
    a,c,8
    c;b;2 (est)
    """
    pieces = _split_again(line, r"[,;|\t]")
    is_prose = 2 * sum(cell.is_text and cell.key not in names for cell in pieces) > len(pieces)
    return not is_prose and any(cell.key in names for cell in pieces)


def _is_shaped_like_a_neighbour(
    line: list[Cell], neighbours: Rows, names: Container[object], aligned: bool
) -> bool:
    """Return whether a line has a nearby row's pattern of words and numbers, in all but one cell.

    0,3,8
    1,0,4
    7 2 0
    """
    tokens = _split_again(line, r"[,;|\s]")
    if all(cell.key in names or not cell.is_text for cell in tokens):
        shape = tokens
    elif aligned and len(line) > 1:
        shape = line
    else:
        return False
    nearby = (other for other in neighbours if abs(line[0].row - other[0].row) < 3)
    return any(
        sum(a.is_text != b.is_text for a, b in zip(shape, other, strict=True)) <= 1
        for other in nearby
        if len(other) == len(shape)
    )


def _split_again(line: list[Cell], separators: str) -> list[Cell]:
    """Split a line's text at a pattern, since the line may have used the wrong separator."""
    text = "\t".join(cell.text for cell in line).removeprefix("# ")
    return [make_cell(piece, 0, 0) for piece in re.split(separators, text) if piece.strip()]
