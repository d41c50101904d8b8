"""List the readings of a table that has no labels."""

from functools import partial

from neac_qap.formats.cells import Rows
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.layouts.squares import by_order
from neac_qap.formats.tables.layouts.triangles import Taper, taper_of
from neac_qap.formats.tables.reading import Confidence, Context, Reading
from neac_qap.formats.tables.trimming.block import Block, diagonal, has_empty_diagonal, width


def bare_readings(context: Context, block: Block) -> list[Reading]:
    """Return the readings in which every cell is a value.

    0  3  8
    1  0  4
    7  2  0
    """
    taper = taper_of(block.rows)
    if context.is_distance and taper:
        is_a_lone_cell = len(taper.runs) == 1 and not block.margin
        if not is_a_lone_cell:
            return _distance_triangle(context, taper, block.margin)
    found = [_reading(context, Layout.BARE, Confidence.USUAL, block.rows, customary=True)]
    if context.blanks_are_zero:
        if taper and _may_lack_its_diagonal(taper):
            confidence = (
                Confidence.LIKELY if block.margin or taper.is_pushed_left else Confidence.POSSIBLE
            )
            found.append(_reading(context, Layout.TRIANGLE, confidence, taper.in_place(True)))
        found += _padded_readings(context, block.rows)
    return found


def _may_lack_its_diagonal(taper: Taper) -> bool:
    """Return whether a triangle has a straight side, and a flow on its would-be diagonal."""
    return taper.is_aligned and not all(cell.is_nothing for cell in taper.edge)


def _reading(
    context: Context, layout: Layout, confidence: Confidence, body: Rows, customary: bool = False
) -> Reading:
    noted = layout is not Layout.BARE and not context.is_distance
    notes = [f"read as {layout.phrase}: {len(body)} facilities"] if noted else []
    return Reading(
        layout, confidence, partial(by_order, context, body, None, *notes), context, customary
    )


def _distance_triangle(context: Context, taper: Taper, margin: bool) -> list[Reading]:
    """Return the readings of a triangle with its diagonal and without it.

    A location is at distance 0 from itself, so a long side that is not 0 is rarely the diagonal.
    0  9  5        9  5
       0  6           6
          0
    """
    nothing = [cell.is_nothing for cell in taper.edge]
    if all(nothing):
        with_diagonal, without = Confidence.USUAL, Confidence.REMOTE
    elif margin or not any(nothing):
        # Some people forbid the diagonal by filling it with one large number.
        barred = len({cell.text for cell in taper.edge}) == 1 and len(nothing) > 1
        with_diagonal = Confidence.POSSIBLE if barred else Confidence.REMOTE
        without = Confidence.USUAL
    else:
        with_diagonal = without = Confidence.USUAL
    return [
        _reading(
            context, Layout.BARE, with_diagonal, taper.in_place(False), with_diagonal > without
        ),
        _reading(context, Layout.TRIANGLE, without, taper.in_place(True), without > with_diagonal),
    ]


def _padded_readings(context: Context, rows: Rows) -> list[Reading]:
    """Return the readings of sparse flows in which an empty row or column counts as a facility.

    .  3  8
    .  .  .
    .  2  .
    """
    grid, first, last = context.grid, rows[0][0].row, rows[-1][0].row
    by_number = {row[0].row: row for row in rows}
    inner = [
        by_number.get(k, []) for k in range(first, last + 1) if k in by_number or k in grid.ruled
    ]
    # Spaces leave no trace of an empty first row or column.
    above = 1 if grid.spaced else _count_ruled_rows(context, first - 1, -1)
    left = 1 if grid.spaced else rows[0][0].column - grid.left

    def padded(up: int, indent: int, least: int = 0) -> Rows:
        body: Rows = [[]] * up + [
            [blank(row[0].row)] * indent + row if row else [] for row in inner
        ]
        return body + [[]] * (max(width(body), least) - len(body))

    # If a delimited file is square with its empty cells counted, that square is the table's size.
    extent = above + len(inner) + _count_ruled_rows(context, last + 1, 1)
    is_square = not grid.spaced and all(left + len(row) == extent for row in rows)
    whole = padded(above, left, extent if is_square else 0)
    shifts = [(0, indent) for indent in range(left + 1)] + [(up, 0) for up in range(1, above + 1)]
    snug = (padded(*shift) for shift in sorted(shifts, key=sum))
    least = next(filter(has_empty_diagonal, snug), padded(0, 0))

    likeliest = whole if is_square and has_empty_diagonal(whole) else least
    fine_as_it_is = len(rows) == len(inner) >= width(rows) and has_empty_diagonal(rows)

    def confidence(body: Rows) -> Confidence:
        if fine_as_it_is and all(cell.text for cell in diagonal(rows)):
            return Confidence.REMOTE  # A facility's empty row would have a diagonal entry too.
        if grid.spaced:
            return Confidence.UNLIKELY
        if not has_empty_diagonal(body):
            return Confidence.POSSIBLE if is_square and body is whole else Confidence.UNLIKELY
        return Confidence.LIKELY if body is likeliest and not fine_as_it_is else Confidence.POSSIBLE

    bodies = [least] if grid.spaced else [whole, least]
    return [
        _reading(context, Layout.PADDED, confidence(body), body) for body in bodies if body != rows
    ]


def _count_ruled_rows(context: Context, row: int, step: int) -> int:
    count = 0
    while row + count * step in context.grid.ruled:
        count += 1
    return count
