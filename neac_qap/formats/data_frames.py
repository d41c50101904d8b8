"""Turn arrays and data frames into a Problem. A frame's labels are matched as a file's are."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from neac_qap.formats.cells import Cell, Rows, make_cell, words
from neac_qap.formats.options import Layout, ReadingOptions, Role
from neac_qap.formats.tables.choosing.choice import Candidates, choose, rank_readings
from neac_qap.formats.tables.grid import MAX_CELLS, Grid, blank, too_large
from neac_qap.formats.tables.labels import Labels, counts_up, key_for, rises, same_labels, shared
from neac_qap.formats.tables.layouts.evidence import MARKED
from neac_qap.formats.tables.layouts.lists import list_reading
from neac_qap.formats.tables.layouts.squares import by_order
from neac_qap.formats.tables.layouts.two_sided import two_sided_readings
from neac_qap.formats.tables.reading import Confidence, Context, Reading, Table
from neac_qap.formats.tables.trimming.totals import totals_in
from neac_qap.messages.errors import InputError
from neac_qap.problem import Problem, as_matrix, check_size, check_square
from neac_qap.problem.decimals import Scaled, exact


def problem_of(flow: Any, distance: Any, linear: Any = None) -> Problem:
    """Return the problem that these matrices describe. Each may be an array or a data frame."""
    if not any(map(_is_frame, (flow, distance, linear))):
        return Problem.from_arrays(flow, distance, linear)
    flows, distances = choose(_candidates(flow, Role.FLOW), _candidates(distance, Role.DISTANCE))
    costs, notes = None, list[str]()
    if _is_frame(linear):
        costs = _linear_by_name(linear, flows, distances, notes)
    elif linear is not None:
        costs = as_matrix(linear, "linear")
    return replace(
        Problem.from_scaled(flows.matrix, distances.matrix, costs),
        facility_names=_names(flows),
        location_names=_names(distances),
        notes=(*flows.notes, *distances.notes, *notes),
    )


def _is_frame(matrix: Any) -> bool:
    return hasattr(matrix, "columns") and hasattr(matrix, "iloc")


def _names(table: Table) -> tuple[str, ...] | None:
    return None if table.labels is None or _is_default_index(table.labels) else table.names


def _is_default_index(labels: Labels) -> bool:
    """Return whether the labels are 0, 1, 2 and so on, as in a frame that nobody has labelled."""
    return counts_up(labels) and rises(labels) and labels[0].value == 0


def _candidates(matrix: Any, role: Role) -> Candidates:
    context = Context(Grid([], role), role, ReadingOptions(), is_data_frame=True)
    if not _is_frame(matrix):
        table = Table(check_square(as_matrix(matrix, role), role), None)
        return _only_reading(context, lambda: table)

    if not matrix.size:
        check_size(0, role)
    (side, top), body = _labels(matrix), _body(matrix, role)
    lists = list_reading(
        replace(context, grid=Grid([row for row in (top, *body) if words(row)], role))
    )
    if any(reading.marked for reading in lists):
        return rank_readings(lists)
    names = [cell.name for cell in side]
    are_no_names = len(set(names)) < len(names) or "" in names
    if are_no_names and names == [cell.name for cell in top]:
        return _only_reading(context, partial(by_order, context, body))
    if _is_default_index(side) and len(side) != len(top):
        raise context.fault(
            f"a frame without row labels must be square, not {len(side)} × {len(top)},"
            " or else be a list with the columns from, to and value"
        )
    lines = [[blank(0), *top], *([label, *row] for label, row in zip(side, body, strict=True))]
    totals = totals_in(context, lines)
    kept = [k for k, cell in enumerate(lines[0]) if cell.at not in totals.roles]
    (_, *top), *rows = ([line[k] for k in kept] for line in lines if line[0].at not in totals.roles)
    side, body = [row[0] for row in rows], [row[1:] for row in rows]
    aside = tuple((c, totals.roles[c.at]) for line in lines for c in line if c.at in totals.roles)
    context = replace(context, grid=Grid([], role, notes=tuple(totals.notes), aside=aside))
    readings = two_sided_readings(context, top, side, body, MARKED)
    return rank_readings([*readings, *lists] if _is_default_index(side) else readings)


def _only_reading(context: Context, build: Callable[[], Table]) -> Candidates:
    return rank_readings([Reading(Layout.BARE, Confidence.USUAL, build, context, customary=True)])


def _labels(frame: Any) -> tuple[list[Cell], list[Cell]]:

    def texts(axis: Sequence[Any]) -> list[str]:
        if not all(isinstance(label, tuple) for label in axis):
            return [str(label) for label in axis]
        # A pivot table may have a level that only repeats the name of its values.
        levels = [level for level in zip(*axis, strict=False) if len(set(level)) > 1]
        joined = [" ".join(map(str, parts)) for parts in zip(*levels, strict=True)]
        return joined or [str(label[-1]) for label in axis]

    side = [make_cell(text, k, 0) for k, text in enumerate(texts(list(frame.index)), 1)]
    top = [make_cell(text, 0, k) for k, text in enumerate(texts(list(frame.columns)), 1)]
    return side, top


def _body(frame: Any, name: str) -> Rows:
    if frame.size > MAX_CELLS:
        raise too_large(name)

    def cell(value: Any, missing: bool, row: int, column: int) -> Cell:
        if missing or isinstance(value, str):
            return blank(row, column) if missing else make_cell(value, row, column)
        try:
            number = exact(value)
        except ValueError as error:
            raise InputError(f"{name}, row {row}, column {column}: {error}") from None
        return Cell(str(number), row, column, number)

    # Convert each column separately, or a column of floats would turn all integers into floats.
    columns = [frame.iloc[:, k].to_numpy() for k in range(frame.shape[1])]
    missing = frame.isna().to_numpy()
    return [
        [cell(values[i], missing[i, j], i + 1, j + 1) for j, values in enumerate(columns)]
        for i in range(frame.shape[0])
    ]


def _linear_by_name(frame: Any, flows: Table, distances: Table, notes: list[str]) -> Scaled:
    """Return the linear costs in the order of the facilities and of the locations.

    A frame whose labels show it to be locations by facilities is transposed.
    """
    costs, (side, top) = as_matrix(frame, "linear"), _labels(frame)
    facilities, locations = flows.labels or (), distances.labels or ()
    as_it_stands = shared(side, facilities) or shared(top, locations)
    fits_transposed = same_labels(side, locations) and same_labels(top, facilities)
    if fits_transposed and not as_it_stands:
        costs, side, top = costs._replace(values=costs.values.T), top, side
    rows = _linear_order(side, flows, "row", "facility", notes)
    columns = _linear_order(top, distances, "column", "location", notes)
    return costs._replace(values=costs.values[np.ix_(rows, columns)])


def _linear_order(
    labels: Labels, table: Table, line: str, kind: str, notes: list[str]
) -> list[int]:
    """Return, for each facility or location, the index of its row or column in `linear`."""
    in_order = list(range(len(labels)))
    names = table.labels or [make_cell(str(k), 0, 0) for k in range(table.n)]
    key = key_for(labels, names)
    if same_labels(labels, names):
        at = {key(cell): k for k, cell in enumerate(labels)}
        order = [at[key(cell)] for cell in names]
        by_number = _is_default_index(labels) or table.labels is None
        if by_number and order != in_order:
            notes.append(f"linear: its {line}s are matched by their numbers, not by position")
        return order
    if _is_default_index(labels) or _names(table) is None:
        return in_order
    if shared(labels, names):
        for cell in labels:
            if key(cell) not in set(map(key, names)):
                raise InputError(f"linear: the {line} {cell.name!r} names no {kind}")
        raise InputError(f"linear needs one {line} for each {kind}, and no more")
    notes.append(f"linear: its {line}s name no {kind}, and are matched by position")
    return in_order
