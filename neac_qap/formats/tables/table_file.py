"""Read a flow table and a distance table, from text files or workbooks, into a Problem."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from neac_qap.formats.encodings import decode
from neac_qap.formats.files import Document
from neac_qap.formats.options import Layout, Metric, ReadingOptions, Role
from neac_qap.formats.tables.choosing.choice import Candidates, choose, rank_readings
from neac_qap.formats.tables.grid import Grid
from neac_qap.formats.tables.layouts import readings_of
from neac_qap.formats.tables.layouts.coordinates import Points, distances_between, has_axes
from neac_qap.formats.tables.missing import with_missing_values_blank
from neac_qap.formats.tables.reading import BlankCellError, Confidence, Context, Reading
from neac_qap.formats.tables.sources.delimited import split_text
from neac_qap.formats.tables.sources.ranges import range_advice, within
from neac_qap.formats.tables.sources.sections import names_both, section
from neac_qap.formats.tables.sources.workbook import Workbook
from neac_qap.formats.tables.sources.worksheets import is_workbook
from neac_qap.formats.tables.trimming.below import up_to_an_empty_row
from neac_qap.formats.tables.units import with_diagonal_barred, with_units
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import Origin, Problem

_NUMBER_AND_COMMENT = re.compile(r"-?[\d.,]+\s*(#|//|/\*|[%!]\s*[^\W\d])")


class TableFile:
    """A TableFile reads the flows, the distances or both from one file."""

    def __init__(self, document: Document, options: ReadingOptions) -> None:
        self._document, self._options = document, options

    @contextmanager
    def at_fault(self) -> Iterator[None]:
        """Record this file as the cause of any InputError that is raised in the block."""
        try:
            yield
        except InputError as refusal:
            refusal.file = self._document.name
            raise

    def holds_both(self) -> bool:
        if is_workbook(self._document) or all(map(self._options.range, Role)):
            return True
        text = self._text[0]
        if not names_both(text):
            return False
        return any(section(grid, Role.FLOW) for grid in split_text(text, self._document.name))

    def candidates(self, role: Role, alone: bool) -> Candidates:
        """Try each way to see the file as cells, and rank the readings of the first that works.

        `alone` says that the other table comes from another file.
        """
        refusals: list[tuple[InputError, Context]] = []
        has_blanks = self._options.blank_as_zero and role is Role.FLOW
        delimited = False
        for context in self._contexts(role, alone):
            # Splitting at spaces instead would close up a blank cell, and so hide it.
            would_hide_blanks = delimited and has_blanks
            if context.grid.spaced and would_hide_blanks:
                break
            delimited |= not context.grid.spaced
            try:
                _refuse_coordinates(context)
                return rank_readings(readings_of(context))
            except InputError as refusal:
                refusals.append((refusal, context))
                has_blanks |= isinstance(refusal, BlankCellError)
        raise _comment_fault(refusals[0][1]) or _with_range_advice(*refusals[0])

    def coordinates(self, metric: Metric, alone: bool) -> tuple[Candidates, Points]:
        """Read the file's points. Return the one reading of their distances, and the points."""
        context = next(self._contexts(Role.DISTANCE, alone))
        table, points = distances_between(context, metric)
        reading = Reading(Layout.BARE, Confidence.USUAL, lambda: table, context, customary=True)
        return rank_readings([reading]), points

    def unread_sheets(self) -> list[str]:
        return self._workbook.unread() if is_workbook(self._document) else []

    @cached_property
    def _text(self) -> tuple[str, list[str]]:
        return decode(self._document, self._options.encoding)

    @cached_property
    def _workbook(self) -> Workbook:
        return Workbook(self._document)

    def _contexts(self, role: Role, alone: bool) -> Iterator[Context]:
        """Yield each reading of the cells, with and without units and so on, likeliest first."""
        for whole in self._grids(role, alone):
            asked = self._options.range(role)
            if asked is None:
                grid = up_to_an_empty_row(section(whole, role) or whole)
            else:
                grid = within(whole, asked, role)
            if not with_diagonal_barred(grid):
                grid = with_missing_values_blank(grid)
            measured = with_units(grid)
            for seen in (with_diagonal_barred(measured or grid), measured, grid):
                if seen is not None:
                    yield Context(seen, role, self._options)

    def _grids(self, role: Role, alone: bool) -> Iterator[Grid]:
        name, asked = self._document.name, self._options.sheet(role)
        pointed = self._options.range(role) is not None
        if is_workbook(self._document):
            yield self._workbook.grid(role, asked, lone_sheet_serves=alone or pointed)
        elif asked is not None:
            raise InputError(f"{name} is not a workbook, so {role.flag('sheet')} cannot apply")
        else:
            text, notes = self._text
            yield from (
                replace(grid, notes=tuple(notes)) for grid in split_text(text, name, not pointed)
            )


@contextmanager
def _without_collecting_garbage() -> Iterator[None]:
    """Pause the garbage collector, which would scan a large table's cells many times in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting_garbage()
def read_tables(flows: TableFile, locations: TableFile, metric: Metric | None = None) -> Problem:
    """Return the problem that the two tables describe.

    With a metric, `locations` holds coordinates rather than distances.
    """
    alone, points = flows is not locations, None
    with flows.at_fault():
        flow_candidates = flows.candidates(Role.FLOW, alone)
    with locations.at_fault():
        if metric is None:
            distance_candidates = locations.candidates(Role.DISTANCE, alone)
        else:
            distance_candidates, points = locations.coordinates(metric, alone)
    flow, distance = choose(flow_candidates, distance_candidates)
    notes = flow.notes + distance.notes
    if flow.n < distance.n:
        notes += (f"there are {flow.n} facilities for {distance.n} locations; the rest stay empty",)
    grids = [
        candidates.viable[0].context.grid for candidates in (flow_candidates, distance_candidates)
    ]
    notes += (*flows.unread_sheets(), *(locations.unread_sheets() if alone else []))
    sources = (
        f"{grid.source}, columns {table.columns}" if table.columns else grid.source
        for grid, table in zip(grids, (flow, distance), strict=True)
    )
    return replace(
        Problem.from_scaled(flow.matrix, distance.matrix),
        facility_names=flow.names,
        location_names=distance.names,
        coordinates=points,
        origin=Origin(*sources),
        notes=notes,
        provenances=tuple(filter(None, (flow.provenance, distance.provenance))),
    )


def _comment_fault(context: Context) -> InputError | None:
    """Return an InputError for the first cell that has a comment after its number, or None."""
    cells = (cell for row in context.grid.rows for cell in row[1:] if cell.is_text)
    spoilt = next((cell for cell in cells if _NUMBER_AND_COMMENT.match(cell.text)), None)
    if spoilt is None:
        return None
    return context.fault(
        f"{spoilt.place} has a comment after its number: {spoilt.text[:40]!r}; remove it"
    )


def _with_range_advice(refusal: InputError, context: Context) -> InputError:
    """Add the ranges that could be the table to a refusal, unless it has another remedy."""
    has_remedy = refusal.has_remedy or context.options.columns(context.role) is not None
    advice = None if has_remedy else range_advice(context.grid, context.role)
    return InputError(f"{refusal.message}. {advice}") if advice else refusal


def _refuse_coordinates(context: Context) -> None:
    """Refuse distances that look like coordinates, unless the user said how to read them."""
    told = context.options.distance_layout or context.options.distance_columns
    if told or not context.is_distance:
        return
    if has_axes(context.grid.rows):
        raise context.fault(
            "these are coordinates, not distances;"
            f" give them as {flag('coordinates', 'FILE')}, with a {flag('metric')}",
            has_remedy=True,
        )
