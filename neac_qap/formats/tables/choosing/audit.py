"""The one account of a table. A reading names the cells that it used; the rest are judged here."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Container
from dataclasses import replace
from itertools import chain
from operator import attrgetter

from neac_qap.formats.cells import Cell, Rows, make_cell, words
from neac_qap.formats.tables.grid import COMMENT, ELSEWHERE, OUTSIDE
from neac_qap.formats.tables.reading import Context, Roles, Table
from neac_qap.formats.tables.trimming.captions import is_caption
from neac_qap.problem.provenance import LABEL, VALUE, CellRole, Provenance

_FIGURE = re.compile(r"(?<![\w.])\d")


def with_provenance(context: Context, table: Table) -> Table:
    """With its account, and a note of whatever was left out. Refuses if that looks like data."""
    grid = context.grid
    roles = {cell.at: why for cell, why in grid.aside} | table.roles
    lines = [words(row) for row in grid.rows] + [[c] for c, why in grid.aside if why == COMMENT]
    read = {r[0].row: r for r in lines if any(roles.get(c.at) in (VALUE, LABEL) for c in r)}
    values = [at for at, role in table.roles.items() if role == VALUE] or [(0, 0)]
    top, left = min(values)[0], min(column for _, column in values)
    order = sorted(read)
    names = {cell.key for cell in table.labels or () if cell.is_text}
    for line in lines:
        row, at = line[0].row, bisect_left(order, line[0].row)
        beside = [read[k] for k in order[max(0, at - 1) : at + 1] if k >= top]
        unexplained = row not in read and roles.get(line[0].at, COMMENT) == COMMENT
        if unexplained and not is_caption(line[0]) and _is_like_data(line, beside, names):
            raise context.fault(
                f"row {row} looks like a row of the table, but cannot be read as one:"
                f" {' '.join(cell.text for cell in line)[:60]!r}; mend it or remove it"
            )
        for cell in (cell for cell in line if cell.at not in roles):
            if is_caption(cell) or (
                row in read and row < top and (grid.spaced or cell.column < left)
            ):
                roles[cell.at] = LABEL  # a caption, or the corner
            elif row in read:
                roles[cell.at] = "further labels" if cell.column < left else "a remark"
            else:
                roles[cell.at] = "a title" if row < top else "a footnote"
    cells = sorted({*(c for c, _ in grid.aside), *chain(*lines)}, key=attrgetter("at"))
    provenance = Provenance(grid.source, tuple(CellRole(*c.at, c.text, roles[c.at]) for c in cells))
    odd = _odd_labels([line for line in read.values() if not table.columns], roles)
    notes = *provenance.notes(ELSEWHERE, OUTSIDE), *odd, *table.notes
    return replace(table, provenance=provenance, notes=notes)


def _odd_labels(lines: Rows, roles: Roles) -> list[str]:
    """A slip among values may pass for a label, and so may a stray line."""
    labels = [cell for line in lines for cell in line if roles[cell.at] == LABEL]
    worded = [cell for cell in labels if cell.is_text and not is_caption(cell)]
    uses = Counter(cell.key for cell in labels)
    odd = [(cell, "no other label is a word") for cell in worded if len(worded) == 1]
    odd += [(r[0], "nothing else is in its row") for r in lines if len(r) == 1 == uses[r[0].key]]
    return [f"{cell.text!r} at {cell.place} is read as a label, though {why}" for cell, why in odd]


def _is_like_data(line: list[Cell], neighbours: Rows, names: Container[object]) -> bool:
    """It uses the table's names, or is shaped like a row beside it but for one slip.

    a,b,3 (est)
    a,c,8
    c;b;2
    """
    text = "\t".join(cell.text for cell in line).removeprefix("# ")
    pieces, tokens = (
        [make_cell(piece, 0, 0) for piece in re.split(marks, text) if piece.strip()]
        for marks in (r"[,;|\t]", r"[,;|\s]")
    )
    has_figure = any(cell.is_void or _FIGURE.search(cell.text) for cell in line)
    aligned = any([c.column for c in line] == [c.column for c in other] for other in neighbours)
    is_below = any(other[0].row < line[0].row for other in neighbours)
    is_prose = 2 * sum(cell.is_text and cell.key not in names for cell in pieces) > len(pieces)
    if any(c.key in names for c in pieces) and not is_prose and (has_figure or is_below or aligned):
        return True
    shape = tokens if all(cell.key in names or not cell.is_text for cell in tokens) else line
    return has_figure and any(
        len(shape) == len(other) > (shape is line)
        and (shape is tokens or aligned)
        and abs(line[0].row - other[0].row) < 3
        and sum(a.is_text != b.is_text for a, b in zip(shape, other, strict=True)) <= 1
        for other in neighbours
    )
