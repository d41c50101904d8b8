"""Turn a table's body into a square matrix, or say which cell prevents that."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, combinations, product

from neac_qap.formats.cells import Cell, Rows, filled, marking
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.labels import Labels, Matching, check_labels
from neac_qap.formats.tables.layouts.triangles import is_triangle, taper_of
from neac_qap.formats.tables.reading import Context, Placed, Table
from neac_qap.formats.tables.trimming.block import has_empty_diagonal, width
from neac_qap.formats.tables.units import BARRED
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import check_size
from neac_qap.problem.provenance import LABEL, VALUE

_SEVERAL_NUMBERS = re.compile(r"-?[0-9.]+(?:[\s,;]+-?[0-9.]+)+")


def by_order(context: Context, body: Rows, labels: Labels | None = None, *notes: str) -> Table:
    """Build the table in which row k and column k are the same facility or location.

    One side may have labels.
    """
    check_labels(labels or [], context.grid.source)
    _refuse_pasted_rows(context, body)
    if context.is_distance and labels is not None:
        body = _triangle_in_place(context, body, len(labels))
    n = max(len(body), len(labels or []))
    check_size(n, context.grid.source)
    if not (
        context.is_distance and is_triangle(_without_voids(place(body, range(n), range(n))), n)
    ):
        _check_square(context, body, labels)
    table = _filled_in(context, body, Matching([], list(range(n)), list(range(n)), []), n)
    table.roles.update(marking(LABEL, labels or []))
    return replace(table, labels=tuple(labels) if labels else None, notes=(*notes, *table.notes))


def by_matching(context: Context, body: Rows, matching: Matching, *notes: str) -> Table:
    """Build a table with labels on both sides, whose rows and columns go where `matching` says."""
    _refuse_pasted_rows(context, body)
    n, columns = len(matching.labels), len(matching.column_at)
    check_size(n, context.grid.source)
    if context.is_distance and not _is_triangle(body, matching):
        # Spaces do not keep the gaps before an upper triangle's rows.
        to_the_right = [_at_the_right(filled(row), columns) for row in body]
        taper = taper_of(body)
        is_upper_triangle = taper is not None and taper.upper
        if is_upper_triangle and _is_triangle(to_the_right, matching):
            body = to_the_right
        elif matching.one_sided:
            raise context.fault(one_sided_text(matching.one_sided[0], matching))
    is_spaced_flows = context.grid.spaced and not context.is_distance
    if is_spaced_flows and width(body) < columns:
        raise context.fault(f"there are {columns} names, but {width(body)} columns of values")
    table = _filled_in(context, body, matching, n)
    if matching.one_sided and not context.is_distance:
        unmatched = "; ".join(one_sided_text(cell, matching) for cell in matching.one_sided[:4])
        more = f"; and {len(matching.one_sided) - 4} more" if len(matching.one_sided) > 4 else ""
        notes += (f"{unmatched}{more}. As in a pivot table, each is a facility; check for a slip",)
        table = replace(table, one_sided=tuple(matching.one_sided))
    return replace(table, labels=tuple(matching.labels), notes=(*notes, *table.notes))


def _refuse_pasted_rows(context: Context, body: Rows) -> None:
    """Raise an InputError at a cell with several numbers, before the table's shape is blamed."""
    for cell in chain.from_iterable(body):
        if cell.is_text and _SEVERAL_NUMBERS.fullmatch(cell.text):
            raise context.fault(
                f"{cell.place} is not a number, but several numbers: {cell.text[:40]!r};"
                " give each a cell of its own"
            )


def place(body: Rows, row_at: Sequence[int], column_at: Sequence[int]) -> Placed:
    return {
        (row, column): cell
        for row, cells in zip(row_at, body, strict=False)
        for column, cell in zip(column_at, cells, strict=False)
    }


def one_sided_text(label: Cell, matching: Matching) -> str:
    lacking = "column" if matching.labels.index(label) in matching.row_at else "row"
    return f"{label.place} names {label.text!r}, but no {lacking} does"


def _without_voids(placed: Placed) -> Placed:
    return {at: cell for at, cell in placed.items() if not cell.is_void}


def _is_triangle(body: Rows, matching: Matching) -> bool:
    n, columns = len(matching.labels), len(matching.column_at)
    if sum(len([c for c in row[:columns] if not c.is_void]) for row in body) > n * (n + 1) // 2:
        return False
    return is_triangle(_without_voids(place(body, matching.row_at, matching.column_at)), n)


def _at_the_right(row: list[Cell], columns: int) -> list[Cell]:
    return [blank(row[0].row)] * (columns - len(row)) + row if row else row


def _triangle_in_place(context: Context, body: Rows, labels: int) -> Rows:
    """Return a triangle laid out as the rows of a square, or any other body unchanged.

    The number of labels says whether the triangle has its diagonal.
    """
    taper = taper_of(body)
    if taper is None or labels < 2:
        return body
    if labels == len(taper.runs) and not all(cell.is_nothing for cell in taper.edge):
        raise context.fault(
            "cannot tell whether this triangle includes its diagonal;"
            " write 0 or a dash all along the diagonal"
        )
    return taper.in_place(lacks_diagonal=labels == len(taper.runs) + 1)


def _check_square(context: Context, body: Rows, labels: Labels | None) -> None:
    widths = {len(filled(row)) for row in body} or {0}
    if labels is not None and len(labels) != len(body):
        raise context.fault(f"there are {len(labels)} names, but {len(body)} rows")
    # Sparse flows may well end in empty columns, but their diagonal then shows the alignment.
    sparse = context.blanks_are_zero and has_empty_diagonal(body)
    narrow = max(widths) < len(body) and context.options.blank_as_zero
    oblong = len(widths) == 1 and widths != {len(body)}
    if (narrow or oblong) and not sparse:
        raise context.fault(f"the table is not square: {len(body)} rows of {max(widths)} values")


def _filled_in(context: Context, body: Rows, matching: Matching, n: int) -> Table:
    """Place the body's cells in an n × n table, mirroring a triangle of distances."""
    columns = len(matching.column_at)
    for row in body:
        if len(filled(row)) > columns:
            raise context.fault(f"row {row[0].row} has {len(filled(row))} values, not {columns}")
    placed = place(body, matching.row_at, matching.column_at)
    given, notes = _without_voids(placed), []
    is_full = len(given) == len(matching.row_at) * columns
    # A word is reported before any blank is.
    if word := next((cell for cell in given.values() if cell.is_text), None):
        raise context.fault(f"{word.place} is not a number: {word.text[:40]!r}")
    if bars := [given.pop((k, k)) for k in range(n) if given.get((k, k), blank(0)).unit == BARRED]:
        notes.append(f"{bars[0].text!r} bars the diagonal, from {bars[0].place}, and is read as 0")
    if context.is_distance and is_triangle(given, n):
        given |= {(column, row): cell for (row, column), cell in given.items()}
        notes.append(f"a triangle of {n} locations, mirrored")
    elif not context.blanks_are_zero:
        if not is_full:
            _check_complete(context, body, matching, placed)
    elif _is_pushed_left(body) and not _diagonal_is_empty(placed):
        raise context.fault("this triangle is pushed to the left; put each flow in its column")
    matrix, on_spelling = context.matrix(given, n)
    if context.is_distance:
        notes += _notes_on_odd_distances(matrix.values.tolist(), given)
    return Table(matrix, None, (*notes, *on_spelling), roles=marking(VALUE, placed.values()))


def _is_pushed_left(body: Rows) -> bool:
    taper = taper_of(body)
    return taper is not None and taper.is_pushed_left


def _diagonal_is_empty(placed: Placed) -> bool:
    return all(cell.is_nothing for (row, column), cell in placed.items() if row == column)


def _check_complete(context: Context, body: Rows, matching: Matching, placed: Placed) -> None:
    """Raise an InputError if a row is short, or a cell off the diagonal has no number."""
    # A row that ends before its diagonal has lost a value, unless another diagonal cell is blank.
    blank_diagonal = any(not cell.text for (a, b), cell in placed.items() if a == b)
    for (k, row), column in product(enumerate(matching.row_at), matching.column_at):
        cell = placed.get((row, column))
        is_accounted_for = cell is not None or blank_diagonal
        if row == column and is_accounted_for:
            continue
        if cell is None:
            raise _short_row_fault(context, body, k, len(matching.column_at))
        if cell.is_void:
            unmatched = [
                c
                for c in matching.one_sided
                if c in (matching.labels[row], matching.labels[column])
            ]
            # The two labels probably spell one name, which would put this cell on the diagonal.
            if len(unmatched) == 2:
                raise context.fault(
                    "; ".join(one_sided_text(label, matching) for label in unmatched)
                )
            raise context.blank_fault(cell)


def _short_row_fault(context: Context, body: Rows, k: int, columns: int) -> InputError:
    cells = body[k] if k < len(body) else []
    line = f"row {cells[0].row}" if cells else f"row {k + 1} of the table"
    # A sheet does not store the blanks at the end of a row.
    sparse = context.grid.sheet is not None and not context.is_distance
    remedy = f"; write 0, or give {flag('blank-as-zero', True)}" if sparse else ""
    return context.fault(f"{line} has {len(cells)} values, not {columns}{remedy}", sparse)


def _notes_on_odd_distances(rows: list[list[int]], given: Placed) -> list[str]:
    """Return notes on a nonzero diagonal or an all-zero triangle, which often mean a misreading."""
    own = [given[k, k] for k in range(len(rows)) if rows[k][k]]
    notes = [f"{cell.place} puts a location at {cell.text} from itself" for cell in own[:1]]
    pairs = list(combinations(range(len(rows)), 2))
    if len(rows) > 2 and any(rows[a][b] for a, b in pairs) != any(rows[b][a] for a, b in pairs):
        notes.append(
            "one triangle is all 0, and is used as it stands; blank it to mirror the other"
        )
    return notes
