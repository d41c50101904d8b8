"""List the readings of a table that has labels both above and beside it."""

from dataclasses import replace

from neac_qap.formats.cells import Rows, marking
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.labels import (
    Labels,
    check_labels,
    counts_up,
    match_by_name,
    match_by_position,
    rises,
    same_labels,
    shared,
)
from neac_qap.formats.tables.layouts.evidence import Evidence, mostly_words
from neac_qap.formats.tables.layouts.squares import by_matching, one_sided_text, place
from neac_qap.formats.tables.reading import Confidence, Context, Reading, Table
from neac_qap.formats.tables.trimming.block import has_empty_diagonal
from neac_qap.formats.tables.units import check_stated_units
from neac_qap.problem.provenance import LABEL


def two_sided_readings(
    context: Context, top: Labels, side: Labels, body: Rows, evidence: Evidence, pivots: bool = True
) -> list[Reading]:
    """Return the readings that match rows to columns by name, and by position.

    `evidence` says how far the two lines look like labels at all. `pivots` allows a label that is
    on one side only, as in a pivot table.
    .  c  a  b        .  1  2  3        .  a  b  c
    a  8  0  3        0  4  0  7        0  0  3  8
    b  4  1  0        1  0  5  2        1  1  0  4
    c  0  7  2        by name: 0 to 3   2  7  2  0
    """
    notes = () if evidence.marked else ("the first row and column are read as labels",)

    def check() -> None:
        for labels in (side, top):
            check_labels(labels, context.grid.source)
            check_stated_units(labels, context.grid.source, bare=False)

    def labelled(table: Table) -> Table:
        return replace(table, roles=table.roles | marking(LABEL, [*top, *side]))

    def by_name() -> Table:
        check()
        matching = match_by_name(side, top)
        may_be_a_pivot = pivots and _could_be_one_set(top, side)
        if matching.one_sided and not may_be_a_pivot:
            raise context.fault(one_sided_text(matching.one_sided[0], matching))
        return labelled(by_matching(context, body, matching, *notes))

    def by_position() -> Table:
        check()
        note = "rows and columns have different names, and are matched by position"
        plain = context.is_data_frame and not _could_be_one_set(top, side)
        all_notes = notes if plain else (*notes, note)
        return labelled(by_matching(context, body, match_by_position(side, top), *all_notes))

    named = Reading(
        Layout.LABELLED,
        evidence.confidence,
        by_name,
        context,
        marked=evidence.marked,
        size=len(side),
    )
    if len(top) != len(side):
        return [named]
    placed = replace(named, layout=Layout.POSITIONAL, build=by_position, customary=evidence.marked)
    if evidence.confidence is Confidence.REMOTE:
        return [named, placed]
    name_confidence, position_confidence = _confidences(named, top, side, body)
    if not evidence.marked:  # Give the likelier matching the evidence's confidence.
        best = max(name_confidence, position_confidence)
        name_confidence, position_confidence = (
            evidence.confidence if confidence is best else min(confidence, Confidence.UNLIKELY)
            for confidence in (name_confidence, position_confidence)
        )
    return [
        replace(named, confidence=name_confidence),
        replace(placed, confidence=position_confidence),
    ]


def _confidences(
    named: Reading, top: Labels, side: Labels, body: Rows
) -> tuple[Confidence, Confidence]:
    """Return the confidence in matching by name, and the confidence in matching by position.

    A facility rarely has a flow to itself, so the reading with an empty diagonal is likelier.
    """
    position_is_clean = has_empty_diagonal(body)
    if same_labels(top, side):
        return Confidence.USUAL, Confidence.REMOTE
    if not _could_go_by_position(top, side, position_is_clean):
        return Confidence.USUAL, Confidence.UNLIKELY if position_is_clean else Confidence.REMOTE
    if not _could_be_one_set(top, side):
        return Confidence.REMOTE, Confidence.USUAL
    if named.context.is_distance and not named.works:
        return Confidence.REMOTE, Confidence.USUAL
    if named.context.is_distance and not position_is_clean:
        return Confidence.USUAL, Confidence.REMOTE
    matching = match_by_name(side, top)
    placed = place(body, matching.row_at, matching.column_at)
    name_is_clean = all(cell.is_nothing for (a, b), cell in placed.items() if a == b)
    if name_is_clean != position_is_clean:
        return Confidence.LIKELY if name_is_clean else Confidence.UNLIKELY, Confidence.USUAL
    return Confidence.POSSIBLE, Confidence.USUAL


def _could_be_one_set(top: Labels, side: Labels) -> bool:
    """Return whether the sides share a label, or are both words or both numbers."""
    return bool(shared(top, side)) or mostly_words(top) == mostly_words(side)


def _could_go_by_position(top: Labels, side: Labels, position_is_clean: bool) -> bool:
    """Return whether the sides share no label, or one of them is a plain index.

    Labels that agree in some places and not in others probably include a typo, as here:

    .  a  b
    a  0  3
    d  1  0
    """
    indexes = [counts_up(labels) and rises(labels) for labels in (top, side)]
    agree_somewhere = any(a.key == b.key for a, b in zip(top, side, strict=True))
    suits_position = position_is_clean and not agree_somewhere
    has_an_index = all(indexes) or (any(indexes) and suits_position)
    return has_an_index or not shared(top, side)
