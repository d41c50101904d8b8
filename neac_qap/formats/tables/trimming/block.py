"""Cut a table free of what surrounds it: captions, titles, footnotes and margins."""

from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, filled, first_word, marking, words
from neac_qap.formats.tables.grid import FURTHER_LABELS, blank
from neac_qap.formats.tables.reading import Context, LeftOut
from neac_qap.formats.tables.trimming import margins
from neac_qap.formats.tables.trimming.totals import totals_in
from neac_qap.messages.errors import InputError


class Block(NamedTuple):
    """A Block holds a table's header and rows, without their surroundings."""

    header: list[Cell] | None  # a row of text, which may name the columns or be only a title
    rows: Rows
    margin: bool  # An empty column adjoins the rows, as it would a triangle without its diagonal.
    left_out: LeftOut  # the table's totals, and any second row of labels


def cut_out(context: Context) -> Block:
    """Return the part of the grid that holds the matrix and its labels."""
    grid = context.grid
    lines = margins.without_captions(grid.rows, grid.spaced)
    spare: list[Cell] = []
    if not grid.spaced:
        lines = margins.up_to_an_empty_column(lines, context.blanks_are_zero)
        lines = margins.without_names_of_levels(lines)
        spare = margins.second_row_of_labels(lines)
        lines = margins.with_one_column_of_labels([row for row in lines if row is not spare])
    start, end = _span_of_values(lines, grid.source)
    header = _likeliest_header(lines, start, end)
    start, end = _with_rows_of_names(lines, start, end, header, grid.spaced)
    # Keep a full last row of bad values, since dropping it as a footnote would hide the fault.
    if not grid.spaced:
        while end < len(lines) and _is_as_full(lines[end], lines[end - 1]):
            end += 1

    indent = min(map(_indent, lines[start:end]))
    rows = [row[indent:] for row in lines[start:end]]
    margin = indent > 0 or all(not row[-1].text for row in rows)
    if header is not None and not grid.spaced:
        header = header[indent:] if _indent(header) >= indent else header
    block = _without_totals(context, Block(header, rows, margin, LeftOut({}, [])))
    block.left_out.roles.update(marking(FURTHER_LABELS, spare))
    return block


def _without_totals(context: Context, block: Block) -> Block:
    header, rows = filled(block.header or []), block.rows
    # Without a corner, or set out with spaces, a header lines up with its rows on the right.
    short = (
        width(rows) - len(header) if context.grid.spaced else int(width(rows) == len(header) + 1)
    )
    top = [[blank(header[0].row)] * short + header[max(0, -short) :]] if header else []
    totals = totals_in(context, top + rows)
    if not totals.roles:
        return block._replace(left_out=totals)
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
    """Return whether a row is mostly values, after its name if it has one.

    A row with a mistyped value still counts:

    a  0  3x  8
    """
    first, *rest = words(row)
    texts = len([cell for cell in rest if cell.is_text])
    return 2 * texts < len(rest) if first.is_text else 2 * texts <= len(rest) + 1


def diagonal(body: Rows) -> list[Cell]:
    return [row[k] if k < len(row) else blank(0) for k, row in enumerate(body)]


def has_empty_diagonal(body: Rows) -> bool:
    """Return whether every cell on the diagonal is missing, blank, a dash or 0."""
    return all(cell.is_nothing for cell in diagonal(body))


def width(rows: Rows) -> int:
    """Return the length of the longest row, without its trailing blanks."""
    return max((len(filled(row)) for row in rows), default=0)


def _indent(row: list[Cell]) -> int:
    return next(k for k, cell in enumerate(row) if cell.text)


def _is_as_full(row: list[Cell], other: list[Cell]) -> bool:
    return len(words(row)) >= len(words(other)) > 2


def _span_of_values(rows: Rows, source: str) -> tuple[int, int]:
    """Return the start and the end of the slice that holds every row of values."""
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
    """Return whether row k is a title with a number, rather than a short row with a name.

    The two look alike, so the row that follows decides.

    Table  1
    0      3  8
    """
    title, (following, *later) = words(rows[k]), map(words, rows[k + 1 : k + 3])
    if not title[0].is_text:
        return False
    is_subtitle = len(following) == 1 and " " in following[0].text
    if is_subtitle and later:
        following = later[0]
    is_named_row = following[0].is_text and (is_values(following) or len(following) == 1)
    if not is_named_row:
        return not is_values(following) or len(following) > len(title)
    has_gaps = title[-1].column - title[0].column >= len(title)
    under_header = k > 0 and _could_be_a_header(rows[k - 1])
    is_much_shorter = len(following) > len(title) + 1
    return is_much_shorter and not (has_gaps or under_header)


def _could_be_a_header(row: list[Cell]) -> bool:
    return len(words(row)) > 1 and not is_values(row)


def _likeliest_header(rows: Rows, start: int, end: int) -> list[Cell] | None:
    """Return the row above the values that has most of the rows' names, the nearest if tied."""
    names = {first.key for row in rows[start:end] if (first := first_word(row)).is_text}
    # One word is a title, unless it stands right over the only column of values.
    columns = sorted({cell.column for row in rows[start:end] for cell in row if cell.text})
    above = [
        row
        for row in reversed(rows[:start])
        if len(words(row)) > 1 or (names and [first_word(row).column] == columns[1:])
    ]
    return max(above, key=lambda row: len(names & {cell.key for cell in row}), default=None)


def _with_rows_of_names(
    rows: Rows, start: int, end: int, header: list[Cell] | None, spaced: bool
) -> tuple[int, int]:
    """Widen the span to include rows with a name and no value, such as a facility without flows.

    a    .  9  5
    b    .  .  6
    c
    """
    firsts = [first_word(row) for row in rows]
    if not any(cell.is_text for cell in firsts[start:end]):
        return start, end
    unseen = {cell.key for cell in words(header or [])} - {cell.key for cell in firsts[start:end]}
    named_above = len(unseen) < len(words(header or []))

    def could_be_named(k: int) -> bool:
        if not 0 <= k < len(rows) or rows[k] is header:
            return False
        is_lone_word = len(words(rows[k])) == 1
        if firsts[k].key in unseen:
            return is_lone_word or not spaced
        if named_above:
            return False
        adjoins = abs(firsts[k].row - firsts[k + 1 if k < start else k - 1].row) == 1
        in_the_names_column = firsts[k].column == firsts[start].column
        return is_lone_word and adjoins and in_the_names_column

    top, bottom = start, end
    while could_be_named(top - 1):
        top -= 1
    while could_be_named(bottom):
        bottom += 1
    added = [*range(top, start), *range(end, bottom)]
    if named_above or all(firsts[k].key in unseen for k in added):
        return top, bottom
    return _span_that_makes_a_square(rows, (top, bottom), (start, end))


def _span_that_makes_a_square(
    rows: Rows, widest: tuple[int, int], span: tuple[int, int]
) -> tuple[int, int]:
    """Widen `span` towards `widest` by the fewest rows that make the table square.

    With no header, a lone word may as well be a title, and only the table's shape can tell.

    Flows
    a    .  9  5
    b    .  .  6
    c
    """
    (top, bottom), (start, end) = widest, span
    bodies = [row[_indent(row) + 1 :] for row in rows]
    runs = [words(body) for body in bodies[start:end]]
    written_out = {len(body) for body in bodies[top:bottom]} == {bottom - top}  # blanks and all
    sparse = 2 * sum(map(len, runs)) < len(runs) * (len(runs) + 1)
    may_fill_the_widest = written_out and (top < start or sparse)
    if may_fill_the_widest and has_empty_diagonal(bodies[top:bottom]):
        return widest
    is_triangle = sorted(map(len, runs)) == list(range(1, len(runs) + 1))
    if is_triangle:
        if bottom > end and _is_tip_off_the_diagonal(runs[-1]):
            return start, end + 1
        if top < start and _is_tip_off_the_diagonal(runs[0]):
            return start - 1, end
    spans = [(a, b) for a in range(start, top - 1, -1) for b in range(end, bottom + 1)]
    square = (
        (a, b)
        for a, b in sorted(spans, key=lambda span: span[1] - span[0])
        if b - a >= width(bodies[a:b]) and has_empty_diagonal(bodies[a:b])
    )
    return next(square, span)


def _is_tip_off_the_diagonal(run: list[Cell]) -> bool:
    """Return whether a triangle's tip is one nonzero value, which implies one more row past it."""
    return len(run) == 1 and not run[0].is_nothing
