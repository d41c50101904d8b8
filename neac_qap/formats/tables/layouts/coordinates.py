"""Work out distances from the coordinates of the locations."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, product

from neac_qap.formats.cells import Cell, Rows, first_word, marking, words
from neac_qap.formats.options import Metric
from neac_qap.formats.tables.labels import check_labels, counts_up, rises
from neac_qap.formats.tables.layouts.records import Records, pointed_at
from neac_qap.formats.tables.reading import Context, Table
from neac_qap.formats.tables.trimming.block import has_empty_diagonal
from neac_qap.formats.tables.trimming.totals import totals_in
from neac_qap.formats.tables.units import common_unit, names_a_length
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import check_size
from neac_qap.problem.decimals import Number, Scaled, exact, scale, unscale
from neac_qap.problem.provenance import LABEL, VALUE

_AXIS = re.compile(
    r"(?:(?:coord|pos)[a-z]*[ _.-]?)?([xyz])([ _.(\[-].*|coord[a-z]*|pos|座標|坐标|좌표)?"
)
_EXACT = re.compile(r"[xyz]( ?[(\[].*)?")
_DEGREES = re.compile(r"(?<![a-z])(lat|lon|lng|long|(lat|long)itudes?|deg|degrees?)(?![a-z])|°")

_COLUMNS = "columns of x and y"

Points = tuple[tuple[float, ...], ...]


def has_axes(rows: Rows) -> bool:
    """Return whether the headings name x and y axes, rather than locations called X and Y."""
    header, body = _header_and_body(rows)
    axes = {match[1] for cell in header if (match := _AXIS.fullmatch(cell.folded))}
    square = len(body) == len(words(header)) and has_empty_diagonal([r[-len(body) :] for r in body])
    named_rows = {first_word(row).key for row in body} & {cell.key for cell in words(header)}
    return {"x", "y"} <= axes and not (square or named_rows)


def distances_between(context: Context, metric: Metric) -> tuple[Table, Points]:
    """Return the table of distances between the grid's points, and the points.

    Each row is a location, perhaps with a name, and with a third axis if the headings have z.

    bay  x   y
    a    0   0
    b    30  40
    """
    grid, notes = context.grid, list[str]()
    records, naming, axes = _columns(context, notes)
    roles = records.roles(naming, axes)
    rows = [list(row) for row in zip(*(records.columns[k] for k in (*naming, *axes)), strict=True)]
    if naming:
        totals = totals_in(context, rows, of_points=True)
        rows = [row for row in rows if row[0].at not in totals.roles]
        roles, notes = roles | totals.roles, notes + totals.notes
    check_size(len(rows), grid.source)
    labels = [row[0] for row in rows if naming]
    check_labels(labels, grid.source)
    cells = [cell for row in rows for cell in row[len(naming) :]]
    numbers = iter(context.numbers(cells))
    common_unit(cells, grid.source)
    points = scale([[next(numbers) for _ in axes] for _ in rows])

    lengths: list[list[Number]] = [[0] * len(rows) for _ in rows]
    for a, b in product(range(len(rows)), repeat=2):
        lengths[a][b] = lengths[b][a] if b < a else _length(points, a, b, metric)
    places = tuple(tuple(float(unscale(x, points.places)) for x in p) for p in points.values)
    roles |= marking(LABEL, labels) | marking(VALUE, cells)
    columns = records.named([*naming, *axes])
    return Table(scale(lengths), tuple(labels) or None, tuple(notes), (), roles, columns), places


def _columns(context: Context, notes: list[str]) -> tuple[Records, list[int], list[int]]:
    """Return the records, the column of names if there is one, and the columns of the axes."""
    pointed = pointed_at(context)
    records, axes = pointed or (Records(context, *_header_and_body(context.grid.rows)), [])
    check_size(len(records.rows), context.grid.source)
    naming = [axes.pop(0)] if len(axes) > 2 and records.columns[axes[0]][0].is_text else []
    axes = axes or _axes(records, notes)
    if not 1 < len(set(axes)) == len(axes) < 4:
        raise context.fault(
            f"{flag('distance-columns')} takes the coordinates' x and y, and perhaps z"
        )
    _refuse_degrees(records, axes)
    return records, naming or _naming_column(records, axes), axes


def _length(points: Scaled, a: int, b: int, metric: Metric) -> Number:
    """Return the distance between two points: exact if possible, or else the nearest double."""
    steps = abs(points.values[a] - points.values[b])
    if metric is Metric.MANHATTAN:
        return unscale(steps.sum(), points.places)
    square = (steps * steps).sum()
    if math.isqrt(square) ** 2 == square:
        return unscale(math.isqrt(square), points.places)
    root = unscale(square, 2 * points.places).sqrt()
    return exact(float(root)) if root.adjusted() < 300 else root


def _header_and_body(rows: Rows) -> tuple[list[Cell], Rows]:
    """Split the rows into the header, which may be empty, and the locations.

    If the header has a heading such as x or y, every later row is a location, even if mistyped.
    """
    start = next((k for k, r in enumerate(rows) if sum(c.is_number for c in r) > 1), len(rows))
    above = [k for k in range(start) if len(words(rows[k])) > 1]
    headers = [k for k in above if any(_EXACT.fullmatch(cell.folded) for cell in rows[k])]
    if not headers:
        if start == len(rows):
            headers = above[:1]
        elif start - 1 in above and all(c.is_text for c in words(rows[start - 1])):
            headers = [start - 1]
    return (rows[headers[-1]], rows[headers[-1] + 1 :]) if headers else ([], rows[start:])


def _axes(records: Records, notes: list[str]) -> list[int]:
    """Return the columns of x, y and perhaps z, by their headings or else by their position."""

    def headed(axis: str, exactly: bool) -> list[int]:
        matches = ((k, _AXIS.fullmatch(cell.folded)) for k, cell in records.headings.items())
        of_the_axis = ((k, match[0]) for k, match in matches if match and match[1] == axis)
        return [k for k, text in of_the_axis if not exactly or _EXACT.fullmatch(text)]

    found = [headed(axis, exactly=True) or headed(axis, exactly=False) for axis in "xyz"]
    if headed("x", exactly=True):  # Beside a plain `x`, a heading like `z size` is not an axis.
        found[2] = headed("z", exactly=True)
    headed_axes = [each[0] for each in found if each]
    if rivals := next((each for each in found if len(each) > 1), None):
        raise records.doubt(f"{records.named(rivals)} could each be the same axis", _COLUMNS)
    if len(headed_axes) > 1:
        if _look_like_degrees(records, headed_axes[:2]):
            notes.append(f"{records.named(headed_axes)} are read as lengths, but may be degrees")
        return headed_axes
    used = [k for k, cells in records.columns.items() if words(cells)]
    _refuse_degrees(records, used)
    if not any(cell.is_number for row in records.rows for cell in row):
        cell = words(records.rows[0])[-1]
        raise records.context.fault(f"{cell.place} is not a number: {cell.text[:40]!r}")
    first = records.columns[used[0]]
    numbered = len(used) == 3 and counts_up(first) and rises(first)
    named = len(used) == 3 and any(cell.is_text for cell in first)
    only_two_could_be_axes = len(used) == 2 or numbered or named
    if only_two_could_be_axes and not headed_axes:
        _refuse_likely_degrees(records, used[-2:])
        if numbered:
            notes.append("the first column is read as labels")
        if records.headings:
            notes.append(f"{records.named(used[-2:])} are read as x and y, and so as lengths")
        return used[-2:]
    for pair in pairwise(used):
        _refuse_likely_degrees(records, pair)
    cause = (
        "the headings name only one axis"
        if headed_axes
        else "cannot tell which columns are the axes"
    )
    raise records.doubt(cause, _COLUMNS)


def _refuse_likely_degrees(records: Records, columns: Sequence[int]) -> None:
    if _look_like_degrees(records, columns):
        raise records.context.fault(
            f"{records.named(columns)} look like latitude and longitude, which are not lengths;"
            f" project them first. If they are lengths, name them with {flag('distance-columns')}",
            has_remedy=True,
        )


def _look_like_degrees(records: Records, columns: Sequence[int]) -> bool:
    """Return whether two columns are decimals within ±90 and ±180, clustered far from (0, 0).

    Sede  Latitud  Longitud
    a     4.05     -74.05
    b     4.42     -74.24
    """
    if any(names_a_length(records.heading(k)) for k in columns):
        return False
    try:
        numbers = records.context.numbers([cell for k in columns for cell in records.columns[k]])
    except InputError:
        return False
    values, places = scale([numbers[: len(records.rows)], numbers[len(records.rows) :]])
    nearer, further = sorted(abs(values).max(axis=1))
    are_in_range = places > 0 and nearer <= 90 * 10**places and further <= 180 * 10**places
    spread = (values.max(axis=1) - values.min(axis=1)).max()
    # Floor plans often have one decimal and never four, so the more decimals the numbers have, the
    # nearer to the origin they may lie and still count as degrees.
    least_distance = spread * (15 if places < 2 else 4 if places < 4 else 1)
    return bool(are_in_range and abs(values).max(axis=0).min() > least_distance)


def _refuse_degrees(records: Records, columns: list[int]) -> None:
    headings = {k: records.heading(k).casefold() for k in columns}
    if found := [k for k, x in headings.items() if _DEGREES.search(x) and not names_a_length(x)]:
        raise records.context.fault(
            f"{records.named(found)}: latitude and longitude are not lengths; project them first"
        )


def _naming_column(records: Records, axes: list[int]) -> list[int]:
    """Return a list that holds the column of the locations' names, or [] if there is none.

    A column of distinct words is preferred to one that merely stands left of the axes.
    """
    others = {k: cells for k, cells in records.columns.items() if k not in axes and words(cells)}
    distinct = {
        k: cells for k, cells in others.items() if len({c.text for c in cells}) == len(cells)
    }
    worded = [k for k, cells in distinct.items() if all(cell.is_text for cell in cells)]
    return (worded or [k for k in others if k < min(axes)])[:1]
