"""Every reading of a grid, each with how far the grid looks meant to be read so."""

from dataclasses import replace
from functools import partial

from neac_qap.formats.cells import Cell, Rows, filled, marking, words
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.grid import MAX_WIDTH, blank, too_large
from neac_qap.formats.tables.labels import Labels, counts_up, goes_in_steps, same_labels, shared
from neac_qap.formats.tables.layouts.bare import bare_readings
from neac_qap.formats.tables.layouts.evidence import (
    MARKED,
    Evidence,
    is_name,
    mostly_words,
    numbers_one_side,
    of_two_sides,
)
from neac_qap.formats.tables.layouts.lists import list_reading
from neac_qap.formats.tables.layouts.squares import by_order
from neac_qap.formats.tables.layouts.two_sided import two_sided_readings
from neac_qap.formats.tables.reading import Confidence, Context, Reading, Table
from neac_qap.formats.tables.trimming.block import (
    Block,
    cut_out,
    has_empty_diagonal,
    is_values,
    width,
)
from neac_qap.formats.tables.trimming.captions import rows_are_destinations
from neac_qap.problem.errors import InputError
from neac_qap.problem.provenance import LABEL


def readings_of(context: Context) -> list[Reading]:
    lists = list_reading(context)
    if any(reading.marked for reading in lists) and not context.options.layout(context.role):
        return lists
    try:
        return [*(_after_a_line_of_n(context) or _matrix_readings(context)), *lists]
    except InputError as fault:
        return [
            Reading(Layout.BARE, Confidence.USUAL, partial(_raise, fault), context, True),
            *lists,
        ]


def _raise(fault: InputError) -> Table:
    raise fault


def _after_a_line_of_n(context: Context) -> list[Reading]:
    """A lower triangle begins with one number too, but its next row has two.

    3
    0  3  8
    1  0  4
    7  2  0
    """
    rows = context.grid.rows
    k = next((k for k, row in enumerate(rows[:-1]) if is_values(row)), None)
    line = [] if k is None else words(rows[k])
    n = line[0].number if 0 < len(line) == sum(c.number == line[0].number for c in line) < 3 else 0
    if k is None or not n or n < 2 or (len(line) == 2 and len(words(rows[k + 1])) < max(3, n)):
        return []
    under_a_header = k > 0 and len(words(rows[k - 1])) > 1 and not context.grid.spaced
    too_few = context.blanks_are_zero and len(rows) - k <= n
    if (
        under_a_header
        or too_few
        or any(words(row)[0].column < line[0].column for row in rows[k + 1 :])
    ):
        return []  # a row of sparse flows

    def of_that_size(reading: Reading) -> Table:
        if reading.table.n != n:
            raise context.fault(f"{line[0].place} gives n = {n}, but the table has {reading.n}")
        return replace(reading.table, roles=reading.table.roles | marking(LABEL, line))

    try:
        rest = _matrix_readings(replace(context, grid=replace(context.grid, rows=rows[k + 1 :])))
    except InputError:
        return []
    found = [replace(reading, build=partial(of_that_size, reading), size=0) for reading in rest]
    works = any(reading.confidence >= Confidence.POSSIBLE and reading.works for reading in found)
    return found if works or len(words(rows[k + 1])) > len(line) + 1 else []


def _matrix_readings(context: Context) -> list[Reading]:
    if len(context.grid.rows) > MAX_WIDTH:
        raise too_large(context.grid.source)
    block = cut_out(context)
    found = block.header and _under_a_header(context, block.header, block.rows)

    def with_block(reading: Reading) -> Table:
        table = reading.table
        matrix, roles, notes = table.matrix, table.roles | block.totals.roles, block.totals.notes
        if rows_are_destinations(context, roles):
            matrix = matrix._replace(values=matrix.values.T)
            notes = [*notes, "by its captions, each row is where the flows go to"]
        return replace(table, matrix=matrix, roles=roles, notes=(*notes, *table.notes))

    found = found or _without_a_header(context, block)
    return [replace(reading, build=partial(with_block, reading)) for reading in found]


def _under_a_header(context: Context, header: list[Cell], rows: Rows) -> list[Reading]:
    """The readings in which a row of text names the columns. None if it is only a title."""
    names, spaced, longest = words(header), context.grid.spaced, width(rows)
    side, rest = [row[0] for row in rows], [row[1:] for row in rows]
    if mostly_words(side):
        top = _names_over_named_rows(header, side, longest - 1, spaced)
        return two_sided_readings(context, top, side, rest, MARKED) if top else []

    found = []
    if (
        not spaced
        and not header[0].text
        and side[0].column == header[0].column
        and all(cell.text for cell in side)
    ):
        return two_sided_readings(context, filled(header)[1:], side, rest, MARKED)
    if longest == len(rows) + 1 and len(names) >= len(rows):
        top = names[-len(rows) :]
        cornerless = len(names) == len(rows) and not spaced
        evidence = (
            MARKED if cornerless or same_labels(top, side) else _of_one_side(context, side, rest)
        )
        found = two_sided_readings(context, top, side, rest, evidence)
    elif not spaced and shared(names[1:], side):
        return two_sided_readings(context, filled(header)[1:], side, rest, MARKED)
    elif not spaced and len(names) == len(rows) + 1:  # the last column may be empty
        confidence = Confidence.USUAL if counts_up(side) and len(side) > 2 else Confidence.UNLIKELY
        found = two_sided_readings(context, names[1:], side, rest, Evidence(confidence))
    if len(names) == max(len(rows), longest) or (not spaced and len(names) >= longest):
        # Names above a triangle without its diagonal keep its empty first column in place.
        shift = 0 if spaced else max(0, rows[0][0].column - names[0].column)
        body = [[blank(row[0].row)] * shift + row for row in rows]
        found.append(_column_labels(context, names, body, Evidence(Confidence.USUAL)))
    return found if any(reading.confidence >= Confidence.USUAL for reading in found) else []


def _names_over_named_rows(header: list[Cell], side: Labels, values: int, spaced: bool) -> Labels:
    """The header without its corner, or nothing if it is a title.

    from \\ to  a  b        a  b
    a          0  3        a  0  3
    b          1  0        b  1  0
    """
    names, count = words(header), max(len(side), values)
    if not shared(names, side):
        spans_the_table = not spaced and len(filled(header)) == values + 1 <= len(names) + 1
        if (len(names) < count and not spans_the_table) or (spaced and len(names) > count + 3):
            return []
    elif spaced:  # the corner may be several words, so count from the right
        count = values
        while count < len(names) and shared([names[-count - 1]], side):
            count += 1
    if spaced:
        return names[-count:]
    cornerless = header[0].text and (
        shared(header[:1], side) or len(filled(header)) == len(side) == values
    )
    return filled(header) if cornerless else filled(header)[1:]


def _without_a_header(context: Context, block: Block) -> list[Reading]:
    rows, stated = block.rows, context.options.labels
    top, corner = filled(rows[0]), rows[0][0]
    side, rest = [row[0] for row in rows], [row[1:] for row in rows]
    found = _without_a_corner(context, top, side[1:], rest[1:])
    if mostly_words(side):
        evidence = Evidence(Confidence.REMOTE)
        if not corner.text:
            evidence = MARKED
        elif len(rows) == width(rows) == len(top) > 1:
            evidence = _of_one_side(context, top[1:], rest[1:])
        found.append(_row_labels(context, side, rest, Evidence(Confidence.USUAL)))
    else:
        evidence = of_two_sides(corner, top[1:], side[1:], rest[1:], context.is_distance)
        if stated is False:
            evidence = Evidence(Confidence.REMOTE)
        elif (
            stated
            and len(rows) > 1
            and (len(rows) == len(top) or evidence.confidence > Confidence.UNLIKELY)
        ):
            evidence = MARKED
        found += bare_readings(context, block)
        # A triangle, or sparse flows, may have labels on one side whatever its shape.
        suits = len(rows) == len(top) + 1, width(rows) == len(rows) + 1
        above, beside = (
            _of_one_side(context, line, body) if suited else _despite_the_shape(context, line, rows)
            for line, body, suited in zip((top, side), (rows[1:], rest), suits, strict=True)
        )
        found += [
            _column_labels(context, top, rows[1:], above),
            _row_labels(context, side, rest, beside),
        ]
    if len(rows) > 1 and len(top) > 1:
        pivots = not corner.is_number or context.options.layout(context.role) is not None
        found += two_sided_readings(context, top[1:], side[1:], rest[1:], evidence, pivots)
    return found


def _without_a_corner(context: Context, top: Labels, side: Labels, body: Rows) -> list[Reading]:
    """As R and pandas print a table.

    0  1
    0  0  3
    1  1  0
    """
    if not (len(top) == len(side) == width(body) > 0) or context.options.labels is False:
        return []
    if same_labels(top, side) and not context.options.blank_as_zero:
        return two_sided_readings(context, top, side, body, MARKED)
    numbered = goes_in_steps(side) or goes_in_steps([top[0], *side])  # or from the second on
    indexes = goes_in_steps(top) and (numbered or mostly_words(side))
    if same_labels(top, side) or indexes:
        return two_sided_readings(context, top, side, body, Evidence(Confidence.LIKELY))
    return []


def _despite_the_shape(context: Context, line: Labels, rows: Rows) -> Evidence:
    if context.options.labels is False:
        return Evidence(Confidence.REMOTE)
    if len(line) > 2 and goes_in_steps(line) and line[0].value in (0, 1):
        return Evidence(Confidence.POSSIBLE)
    unbroken = rows[-1][0].row - rows[0][0].row < len(rows) or not context.grid.ruled
    return Evidence(
        Confidence.REMOTE if unbroken and has_empty_diagonal(rows) else Confidence.UNLIKELY
    )


def _of_one_side(context: Context, line: Labels, body: Rows) -> Evidence:
    """The sign that a line of mostly numbers is labels."""
    stated = context.options.labels
    if stated is False or not body:
        return Evidence(Confidence.REMOTE)
    mixed = any(map(is_name, line)) and has_empty_diagonal(body)
    return (
        MARKED if stated or mixed or numbers_one_side(line, body) else Evidence(Confidence.UNLIKELY)
    )


def _column_labels(context: Context, labels: Labels, body: Rows, evidence: Evidence) -> Reading:
    """Labels above only.

    a  b
    0  3
    1  0
    """
    if labels and context.blanks_are_zero:
        by_number = {row[0].row: row for row in body}
        beneath = range(labels[0].row + 1, labels[0].row + 1 + len(labels))
        if by_number.keys() <= set(beneath) <= by_number.keys() | context.grid.ruled:
            body = [by_number.get(number, []) for number in beneath]
    return _one_sided(context, Layout.COLUMN_LABELS, "row", labels, body, evidence)


def _row_labels(context: Context, labels: Labels, body: Rows, evidence: Evidence) -> Reading:
    """Labels beside only.

    a  0  3
    b  1  0
    """
    return _one_sided(context, Layout.ROW_LABELS, "column", labels, body, evidence)


def _one_sided(
    context: Context, layout: Layout, line: str, labels: Labels, body: Rows, evidence: Evidence
) -> Reading:
    notes = [] if mostly_words(labels) else [f"the first {line} is read as labels"]
    build = partial(by_order, context, body, labels, *notes)
    return Reading(
        layout,
        evidence.confidence,
        build,
        context,
        evidence.confidence is Confidence.USUAL,
        evidence.marked,
    )
