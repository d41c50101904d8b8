"""List the readings of a grid as a matrix, each with a confidence that it is the intended one."""

from dataclasses import replace
from functools import partial

from neac_qap.formats.cells import Cell, Rows, filled, first_word, marking, words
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
from neac_qap.formats.tables.layouts.squares import by_order
from neac_qap.formats.tables.layouts.two_sided import two_sided_readings
from neac_qap.formats.tables.reading import Confidence, Context, Reading, Table, refused
from neac_qap.formats.tables.trimming.block import (
    Block,
    cut_out,
    has_empty_diagonal,
    is_values,
    width,
)
from neac_qap.formats.tables.trimming.captions import rows_are_destinations
from neac_qap.messages.errors import InputError
from neac_qap.problem.decimals import Number
from neac_qap.problem.provenance import LABEL


def matrix_readings(context: Context) -> list[Reading]:
    """Return the grid's readings as a matrix, or one reading that says why trimming failed."""
    try:
        return _after_a_line_of_n(context) or _trimmed_readings(context)
    except InputError as fault:
        return [refused(context, fault, Confidence.USUAL)]


def _after_a_line_of_n(context: Context) -> list[Reading]:
    """Return the readings of a matrix under a line that gives its size, or [] with no such line.

    A lower triangle begins with one number too, but its next row has two.

    3
    0  3  8
    1  0  4
    7  2  0
    """
    rows = context.grid.rows
    k = next((k for k, row in enumerate(rows[:-1]) if is_values(row)), None)
    if k is None:
        return []
    line = words(rows[k])
    n = _stated_size(line, words(rows[k + 1]))
    if n is None or _is_a_row_of_sparse_flows(context, k, n):
        return []

    def of_that_size(reading: Reading) -> Table:
        if reading.table.n != n:
            raise context.fault(f"{line[0].place} gives n = {n}, but the table has {reading.n}")
        return replace(reading.table, roles=reading.table.roles | marking(LABEL, line))

    try:
        rest = _trimmed_readings(replace(context, grid=replace(context.grid, rows=rows[k + 1 :])))
    except InputError:
        return []
    found = [replace(reading, build=partial(of_that_size, reading), size=0) for reading in rest]
    works = any(reading.confidence >= Confidence.POSSIBLE and reading.works for reading in found)
    return found if works or len(words(rows[k + 1])) > len(line) + 1 else []


def _stated_size(line: list[Cell], following: list[Cell]) -> Number | None:
    """Return n, if the line is `n` or `n n` and could give the size of the rows that follow."""
    n = line[0].number
    if n is None or n < 2:
        return None
    if len(line) == 1:
        return n
    is_given_twice = len(line) == 2 and line[1].number == n
    return n if is_given_twice and len(following) >= max(3, n) else None


def _is_a_row_of_sparse_flows(context: Context, k: int, n: Number) -> bool:
    """Return whether row k, which looks like a line of n, is a row with few flows.

    .  .  3
    1  .  4
    7  2  .
    """
    rows = context.grid.rows
    follows_several_cells = k > 0 and len(words(rows[k - 1])) > 1
    is_under_a_header = follows_several_cells and not context.grid.spaced
    too_few_rows_follow = context.blanks_are_zero and len(rows) - k <= n
    if is_under_a_header or too_few_rows_follow:
        return True
    indent = first_word(rows[k]).column
    return any(first_word(row).column < indent for row in rows[k + 1 :])


def _trimmed_readings(context: Context) -> list[Reading]:
    """Trim the grid and return its readings, transposed if the captions say that rows are To."""
    if len(context.grid.rows) > MAX_WIDTH:
        raise too_large(context.grid.source)
    block = cut_out(context)
    found = block.header and _under_a_header(context, block.header, block.rows)

    def with_totals_and_captions(reading: Reading) -> Table:
        table = reading.table
        matrix, (roles, notes) = table.matrix, block.left_out
        roles = table.roles | roles
        if rows_are_destinations(context, roles):
            matrix = matrix._replace(values=matrix.values.T)
            notes = [*notes, "by its captions, each row is where the flows go to"]
        return replace(table, matrix=matrix, roles=roles, notes=(*notes, *table.notes))

    found = found or _without_a_header(context, block)
    return [replace(reading, build=partial(with_totals_and_captions, reading)) for reading in found]


def _under_a_header(context: Context, header: list[Cell], rows: Rows) -> list[Reading]:
    """Return the readings in which a row of text names the columns, or none if it is a title."""
    names, spaced, longest = words(header), context.grid.spaced, width(rows)
    side, rest = [row[0] for row in rows], [row[1:] for row in rows]
    if mostly_words(side):
        top = _names_over_named_rows(header, side, longest - 1, spaced)
        return two_sided_readings(context, top, side, rest, MARKED) if top else []
    if not spaced and _has_blank_corner_over(side, header):
        return two_sided_readings(context, filled(header)[1:], side, rest, MARKED)

    found = []
    has_a_spare_column = longest == len(rows) + 1
    if has_a_spare_column and len(names) >= len(rows):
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
    names_every_column = not spaced and len(names) >= longest
    if names_every_column or len(names) == max(len(rows), longest):
        # Names above a triangle without its diagonal keep its empty first column in place.
        shift = 0 if spaced else max(0, rows[0][0].column - names[0].column)
        body = [[blank(row[0].row)] * shift + row for row in rows]
        found.append(_column_labels(context, names, body, Evidence(Confidence.USUAL)))
    return found if any(reading.confidence >= Confidence.USUAL for reading in found) else []


def _has_blank_corner_over(side: Labels, header: list[Cell]) -> bool:
    """Return whether the header leaves a blank over a full first column, which is then labels.

    .  a  b
    1  0  3
    2  1  0
    """
    is_blank_above = not header[0].text and header[0].column == side[0].column
    return is_blank_above and all(cell.text for cell in side)


def _names_over_named_rows(header: list[Cell], side: Labels, values: int, spaced: bool) -> Labels:
    """Return the header without its corner, or [] if the header is only a title.

    from \\ to  a  b        a  b
    a          0  3        a  0  3
    b          1  0        b  1  0
    """
    names, count = words(header), max(len(side), values)
    if not shared(names, side):
        spans_the_table = not spaced and len(filled(header)) == values + 1 <= len(names) + 1
        is_too_short = len(names) < count and not spans_the_table
        is_a_sentence = spaced and len(names) > count + 3
        if is_too_short or is_a_sentence:
            return []
    elif spaced:  # the corner may be several words, so count from the right
        count = values
        while count < len(names) and shared([names[-count - 1]], side):
            count += 1
    if spaced:
        return names[-count:]
    has_no_spare_cell = len(filled(header)) == len(side) == values
    cornerless = header[0].text and (has_no_spare_cell or shared(header[:1], side))
    return filled(header) if cornerless else filled(header)[1:]


def _without_a_header(context: Context, block: Block) -> list[Reading]:
    """Return the readings of a table with no row of text above. Its first row may be labels."""
    rows = block.rows
    top, corner = filled(rows[0]), rows[0][0]
    side, rest = [row[0] for row in rows], [row[1:] for row in rows]
    found = _without_a_corner(context, top, side[1:], rest[1:])
    if mostly_words(side):
        evidence = _of_numbers_over_named_rows(context, rows)
        found.append(_row_labels(context, side, rest, Evidence(Confidence.USUAL)))
    else:
        evidence = _of_numbers_on_both_sides(context, rows)
        found += bare_readings(context, block)
        found += _with_numbers_on_one_side(context, rows)
    if len(rows) > 1 and len(top) > 1:
        pivots = not corner.is_number or context.options.layout(context.role) is not None
        found += two_sided_readings(context, top[1:], side[1:], rest[1:], evidence, pivots)
    return found


def _of_numbers_over_named_rows(context: Context, rows: Rows) -> Evidence:
    """Return the evidence that a first row of numbers labels the columns, when rows have names.

    Dept  1  2
    a     0  3
    b     1  0
    """
    top = filled(rows[0])
    if not rows[0][0].text:
        return MARKED
    if len(rows) == width(rows) == len(top) > 1:
        return _of_one_side(context, top[1:], [row[1:] for row in rows[1:]])
    return Evidence(Confidence.REMOTE)


def _of_numbers_on_both_sides(context: Context, rows: Rows) -> Evidence:
    """Return the evidence that the first row and column are labels, heeding --labels."""
    stated = context.options.labels
    if stated is False:
        return Evidence(Confidence.REMOTE)
    top, side, body = filled(rows[0]), [row[0] for row in rows[1:]], [row[1:] for row in rows[1:]]
    evidence = of_two_sides(rows[0][0], top[1:], side, body, context.is_distance)
    could_have_both = len(rows) == len(top) or evidence.confidence > Confidence.UNLIKELY
    return MARKED if stated and side and could_have_both else evidence


def _with_numbers_on_one_side(context: Context, rows: Rows) -> list[Reading]:
    """Return two readings: one takes the first row as labels, and the other the first column."""
    top, side, rest = filled(rows[0]), [row[0] for row in rows], [row[1:] for row in rows]
    # A triangle, or sparse flows, may have labels on one side whatever its shape.
    suits = len(rows) == len(top) + 1, width(rows) == len(rows) + 1
    above, beside = (
        _of_one_side(context, line, body) if suited else _despite_the_shape(context, line, rows)
        for line, body, suited in zip((top, side), (rows[1:], rest), suits, strict=True)
    )
    return [_column_labels(context, top, rows[1:], above), _row_labels(context, side, rest, beside)]


def _without_a_corner(context: Context, top: Labels, side: Labels, body: Rows) -> list[Reading]:
    """Return the readings of a table whose header has no corner, as R and pandas print it.

    0  1
    0  0  3
    1  1  0
    """
    if not (len(top) == len(side) == width(body) > 0) or context.options.labels is False:
        return []
    if same_labels(top, side) and not context.options.blank_as_zero:
        return two_sided_readings(context, top, side, body, MARKED)
    numbered = goes_in_steps(side) or goes_in_steps([top[0], *side])  # top[0] may begin the side
    indexes = goes_in_steps(top) and (numbered or mostly_words(side))
    if same_labels(top, side) or indexes:
        return two_sided_readings(context, top, side, body, Evidence(Confidence.LIKELY))
    return []


def _despite_the_shape(context: Context, line: Labels, rows: Rows) -> Evidence:
    """Return the evidence that a line is labels, though the rest would not be square.

    1  2  3
    .  9  5
    .  .  6
    """
    if context.options.labels is False:
        return Evidence(Confidence.REMOTE)
    is_an_index = goes_in_steps(line) and line[0].value in (0, 1)
    if len(line) > 2 and is_an_index:
        return Evidence(Confidence.POSSIBLE)
    unbroken = rows[-1][0].row - rows[0][0].row < len(rows) or not context.grid.ruled
    fine_as_it_is = unbroken and has_empty_diagonal(rows)
    return Evidence(Confidence.REMOTE if fine_as_it_is else Confidence.UNLIKELY)


def _of_one_side(context: Context, line: Labels, body: Rows) -> Evidence:
    """Return the evidence that a line of mostly numbers is labels."""
    stated = context.options.labels
    if stated is False or not body:
        return Evidence(Confidence.REMOTE)
    mixed = any(map(is_name, line)) and has_empty_diagonal(body)
    looks_like_labels = mixed or numbers_one_side(line, body)
    return MARKED if stated or looks_like_labels else Evidence(Confidence.UNLIKELY)


def _column_labels(context: Context, labels: Labels, body: Rows, evidence: Evidence) -> Reading:
    """Return the reading that has labels above only.

    a  b
    0  3
    1  0
    """
    if labels and context.blanks_are_zero:
        by_number = {row[0].row: row for row in body}
        beneath = range(labels[0].row + 1, labels[0].row + 1 + len(labels))
        if by_number.keys() <= set(beneath) <= by_number.keys() | context.grid.ruled:
            body = [by_number.get(number, []) for number in beneath]
    return _one_sided_reading(context, Layout.COLUMN_LABELS, "row", labels, body, evidence)


def _row_labels(context: Context, labels: Labels, body: Rows, evidence: Evidence) -> Reading:
    """Return the reading that has labels beside only.

    a  0  3
    b  1  0
    """
    return _one_sided_reading(context, Layout.ROW_LABELS, "column", labels, body, evidence)


def _one_sided_reading(
    context: Context, layout: Layout, line: str, labels: Labels, body: Rows, evidence: Evidence
) -> Reading:
    notes = [] if mostly_words(labels) else [f"the first {line} is read as labels"]
    build = partial(by_order, context, body, labels, *notes)
    customary = evidence.confidence is Confidence.USUAL
    return Reading(layout, evidence.confidence, build, context, customary, evidence.marked)
