"""Cutting a table free of what surrounds it: captions, titles, footnotes and margins."""

from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, filled, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import Context, LeftOut
from neac_qap.formats.tables.trimming import margins
from neac_qap.formats.tables.trimming.totals import totals_in
from neac_qap.problem.errors import InputError


class Block(NamedTuple):
    header: list[Cell] | None  # a row of text, which may name the columns or be only a title
    rows: Rows
    margin: bool  # an empty column adjoins, as it does a triangle without its diagonal
    totals: LeftOut


def cut_out(context: Context) -> Block:
    grid = context.grid
    lines = margins.without_captions(grid.rows, grid.spaced)
    if not grid.spaced:
        lines = margins.up_to_an_empty_column(lines, context.blanks_are_zero)
        lines = margins.with_one_column_of_labels(lines)
    start, end = _span_of_values(lines, grid.source)
    header = _likeliest_header(lines, start, end)
    start, end = _with_rows_of_names(lines, start, end, header, grid.spaced)
    # A last row of junk is no footnote: dropping it would hide the fault.
    while end < len(lines) and not grid.spaced and _as_full(lines[end], lines[end - 1]):
        end += 1

    indent = min(map(_indent, lines[start:end]))
    rows = [row[indent:] for row in lines[start:end]]
    margin = indent > 0 or all(not row[-1].text for row in rows)
    if header is not None and not grid.spaced and _indent(header) >= indent:
        header = header[indent:]
    return _without_totals(context, Block(header, rows, margin, LeftOut({}, [])))


def _without_totals(context: Context, block: Block) -> Block:
    header, rows = filled(block.header or []), block.rows
    # Without a corner, or set out with spaces, a header lines up with its rows on the right.
    short = (
        width(rows) - len(header) if context.grid.spaced else int(width(rows) == len(header) + 1)
    )
    top = [[blank(header[0].row)] * short + header[max(0, -short) :]] if header else []
    totals = totals_in(context, top + rows)
    if not totals.roles:
        return block._replace(totals=totals)
    kept = [cell for row in rows for cell in words(row) if cell.at not in totals.roles]
    if not kept:
        raise context.fault("it holds only totals")
    lines = {cell.row for cell in kept}
    gone = {k for row, k in totals.roles if row in lines} - {cell.column for cell in kept}
    rows = [
        [cell for cell in row if cell.column not in gone] for row in rows if row[0].row in lines
    ]
    header = [cell for cell in header if cell.at not in totals.roles]
    return Block(header if words(header) else None, rows, block.margin, totals)


def is_values(row: list[Cell]) -> bool:
    """Mostly values, after a name if there is one. A slip of the pen leaves a row values."""
    first, *rest = words(row)
    values = rest if first.is_text else [first, *rest]
    texts = sum(cell.is_text for cell in values)
    return 2 * texts < len(values) or (2 * texts == len(values) and not first.is_text)


def diagonal(body: Rows) -> list[Cell]:
    return [row[k] if k < len(row) else blank(0) for k, row in enumerate(body)]


def has_empty_diagonal(body: Rows) -> bool:
    return all(cell.is_nothing for cell in diagonal(body))


def width(rows: Rows) -> int:
    return max((len(filled(row)) for row in rows), default=0)


def _indent(row: list[Cell]) -> int:
    return next(k for k, cell in enumerate(row) if cell.text)


def _as_full(row: list[Cell], other: list[Cell]) -> bool:
    return len(words(row)) >= len(words(other)) > 2


def _span_of_values(rows: Rows, source: str) -> tuple[int, int]:
    values = [k for k, row in enumerate(rows) if is_values(row)]
    if not values or not any(cell.is_number for row in rows for cell in row):
        cell = next((c for row in rows[1:] for c in words(row)[1:] if c.is_text), None)
        if cell or not values:
            where = f": {cell.place} is {cell.text[:40]!r}" if cell else ""
            raise InputError(f"{source} holds no table of numbers{where}")
    while len(values) > 1 and _is_numbered_title(rows, values[0]):
        values.pop(0)
    return values[0], values[-1] + 1


def _is_numbered_title(rows: Rows, k: int) -> bool:
    """A title such as this looks like a short row with a name, but for the row after it.

    Table  1
    0      3  8
    """
    title, (following, *later) = words(rows[k]), map(words, rows[k + 1 : k + 3])
    if len(following) == 1 and " " in following[0].text and later:  # a subtitle
        following = later[0]
    has_gaps = title[-1].column - title[0].column >= len(title)
    under_header = k > 0 and len(words(rows[k - 1])) > 1 and not is_values(rows[k - 1])
    if not title[0].is_text:
        return False
    if following[0].is_text and (is_values(following) or len(following) == 1):
        return not (has_gaps or under_header) and len(following) > len(title) + 1
    return not is_values(following) or len(following) > len(title)


def _likeliest_header(rows: Rows, start: int, end: int) -> list[Cell] | None:
    """Of the rows above, the one with most of the rows' names, and of equals the nearest."""
    names = {first.key for row in rows[start:end] if (first := words(row)[0]).is_text}
    # One word is a title, unless it stands right over the only column of values.
    columns = sorted({cell.column for row in rows[start:end] for cell in words(row)})
    above = [
        row
        for row in reversed(rows[:start])
        if len(words(row)) > 1 or (names and [words(row)[0].column] == columns[1:])
    ]
    return max(above, key=lambda row: len(names & {cell.key for cell in row}), default=None)


def _with_rows_of_names(
    rows: Rows, start: int, end: int, header: list[Cell] | None, spaced: bool
) -> tuple[int, int]:
    """Widen the span over rows that have a name and no value, as a facility without flows has.

    a    .  9  5
    b    .  .  6
    c
    """
    firsts = [words(row)[0] for row in rows]
    if not any(cell.is_text for cell in firsts[start:end]):
        return start, end
    unseen = {cell.key for cell in words(header or [])} - {cell.key for cell in firsts[start:end]}
    named_above = len(unseen) < len(words(header or []))

    def could_be_named(k: int) -> bool:
        if not 0 <= k < len(rows) or rows[k] is header:
            return False
        if named_above or firsts[k].key in unseen:
            return firsts[k].key in unseen and (len(words(rows[k])) == 1 or not spaced)
        adjoins = abs(firsts[k].row - firsts[k + 1 if k < start else k - 1].row) == 1
        return adjoins and len(words(rows[k])) == 1 and firsts[k].column == firsts[start].column

    top, bottom = start, end
    while could_be_named(top - 1):
        top -= 1
    while could_be_named(bottom):
        bottom += 1
    if named_above or all(
        firsts[k].key in unseen for k in [*range(top, start), *range(end, bottom)]
    ):
        return top, bottom
    return _fewest_that_square_it(rows, (top, bottom), (start, end))


def _fewest_that_square_it(
    rows: Rows, widest: tuple[int, int], span: tuple[int, int]
) -> tuple[int, int]:
    """With no header, a lone word may as well be a title. Only the table's shape can tell."""
    (top, bottom), (start, end) = widest, span
    bodies = [row[_indent(row) + 1 :] for row in rows]
    runs = [words(body) for body in bodies[start:end]]
    written_out = {len(body) for body in bodies[top:bottom]} == {bottom - top}  # blanks and all
    sparse = 2 * sum(map(len, runs)) < len(runs) * (len(runs) + 1)
    if written_out and (top < start or sparse) and has_empty_diagonal(bodies[top:bottom]):
        return widest
    if sorted(map(len, runs)) == list(range(1, len(runs) + 1)):  # a triangle
        if bottom > end and len(runs[-1]) == 1 and not runs[-1][0].is_nothing:
            return start, end + 1
        if top < start and len(runs[0]) == 1 and not runs[0][0].is_nothing:
            return start - 1, end
    spans = [(a, b) for a in range(start, top - 1, -1) for b in range(end, bottom + 1)]
    square = (
        (a, b)
        for a, b in sorted(spans, key=lambda span: span[1] - span[0])
        if b - a >= width(bodies[a:b]) and has_empty_diagonal(bodies[a:b])
    )
    return next(square, span)
