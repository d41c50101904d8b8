"""Judge whether a first row or column of numbers looks like labels, with a rule for each case."""

from itertools import combinations
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows
from neac_qap.formats.tables.labels import (
    Labels,
    counts_up,
    goes_in_steps,
    rises,
    same_labels,
    shared,
)
from neac_qap.formats.tables.reading import Confidence
from neac_qap.formats.tables.trimming.block import diagonal, has_empty_diagonal

# These texts stand for a missing or mistyped value, so they are not taken as names.
_NOT_NAMES = {"nan", "na", "n/a", "#n/a", "inf", "infinity", "∞", "null", "none", "?", "o"}


class Evidence(NamedTuple):
    """Evidence holds the confidence that a line is labels, and whether the table marks it so."""

    confidence: Confidence
    marked: bool = False


MARKED = Evidence(Confidence.USUAL, marked=True)


def is_name(cell: Cell) -> bool:
    return cell.is_text and cell.key not in _NOT_NAMES


def mostly_words(side: Labels) -> bool:
    """Return whether most cells are words, with or without the first, which may be a corner."""
    texts = [cell.is_text for cell in side]
    return 2 * sum(texts) > len(side) or 2 * sum(texts[1:]) >= len(side) > 1


def numbers_one_side(line: Labels, body: Rows) -> bool:
    """Return whether a row or column of numbers is labels, in a table with no other labels.

    Otherwise the line is data, in a table that has lost a row or a column.

    1  2  3
    0  3  8
    1  0  4
    7  2  0
    """
    if has_empty_diagonal(body):
        return counts_up(line) or goes_in_steps(line)
    return len(line) > 2 and _counts_from_one(line)


def _counts_from_one(line: Labels) -> bool:
    return all(cell.value == k for k, cell in enumerate(line, 1))


def of_two_sides(
    corner: Cell, top: Labels, side: Labels, body: Rows, is_distance: bool
) -> Evidence:
    """Return the evidence that a top row and a first column of mostly numbers are labels."""
    edges = [*top, *side]
    if not (top and side) or not all(map(_could_be_a_label, edges)):
        return Evidence(Confidence.REMOTE)
    if corner.is_number:
        return _under_a_number(top, side, body)
    if any(cell.is_text for cell in edges):
        return MARKED if shared(top, side) else Evidence(Confidence.REMOTE)
    if corner.is_text:
        return _under_a_word(corner, top, side)
    if _corner_stands_out(corner, body):
        return _under_a_lone_blank(top, side, is_distance)
    if same_labels(top, side):
        return Evidence(_of_equal_sides(corner, top, side, body))
    return Evidence(Confidence.REMOTE if corner.text else _of_unequal_sides(top, side, body))


def _could_be_a_label(cell: Cell) -> bool:
    return not cell.is_void and (cell.is_number or is_name(cell))


def _under_a_word(corner: Cell, top: Labels, side: Labels) -> Evidence:
    """Return the evidence of labels when the corner is a word. One letter may be just a typo.

    Dept  7  4
    7     0  3
    4     1  0
    """
    related = same_labels(top, side) or (rises(top) and rises(side))
    is_a_heading = is_name(corner) and (related or len(corner.text) > 1)
    return MARKED if is_a_heading else Evidence(Confidence.REMOTE)


def _under_a_number(top: Labels, side: Labels, body: Rows) -> Evidence:
    """Return the evidence that the first row and column are labels, when the corner is a number.

    Such a table is read as all data, but the user gets a note if the table looks like this:
    0  1  2  3
    1  0  9  5
    2  9  0  6
    3  5  6  0
    """
    in_steps = goes_in_steps(top) and goes_in_steps(side)
    odd = same_labels(top, side) and (_is_asymmetric(body) or _dwarfs(top, body))
    return Evidence(
        Confidence.UNLIKELY if len(top) > 2 and (in_steps or odd) else Confidence.REMOTE
    )


def _corner_stands_out(corner: Cell, body: Rows) -> bool:
    """Return whether the void corner differs from every cell of a fully written diagonal.

    If the corner were data, it would be written like the rest of the diagonal.

    .  7  4
    7  0  3
    4  1  0
    """
    return all(cell.text and cell.text != corner.text for cell in diagonal(body))


def _under_a_lone_blank(top: Labels, side: Labels, is_distance: bool) -> Evidence:
    """Return the evidence of labels when the void corner differs from the rest of the diagonal."""
    if min(len(top), len(side)) < 2:
        return Evidence(Confidence.POSSIBLE if same_labels(top, side) else Confidence.UNLIKELY)
    # Distances are symmetric, so their first row and column are equal anyway.
    equal = same_labels(top, side) and not is_distance
    related = equal or goes_in_steps(top) or goes_in_steps(side)
    return MARKED if related else Evidence(Confidence.LIKELY)


def _of_equal_sides(corner: Cell, top: Labels, side: Labels, body: Rows) -> Confidence:
    """Return the confidence that a first row and column of the same numbers are labels.

    A symmetric table with a blank diagonal has the same cells as a labelled one.

    .  1  2
    1  .  1
    2  1  .
    """
    if len(side) < 2:
        return Confidence.REMOTE
    in_steps = goes_in_steps(side) or counts_up(side)
    if len(side) > 2:
        reordered = [cell.key for cell in top] != [cell.key for cell in side]
        # In real data, the first row rarely equals the first column unless the rest is symmetric.
        if reordered or _is_asymmetric(body):
            return Confidence.LIKELY
        like_rooms = in_steps or (rises(side) and _dwarfs(side, body))
        if like_rooms and _breaks_triangle_inequality(side, body):
            return Confidence.LIKELY
    if in_steps:
        return Confidence.USUAL
    return Confidence.POSSIBLE if not corner.text or rises(side) else Confidence.REMOTE


def _of_unequal_sides(top: Labels, side: Labels, body: Rows) -> Confidence:
    """Return the confidence that a first row and column of different numbers are labels.

    The corner is blank. The sides may differ in a pivot table, with a row index, or by a typo.
    .  1  2  3
    0  4  .  7
    1  .  .  2
    """
    shortest = min(len(top), len(side))
    in_steps = goes_in_steps(top) + goes_in_steps(side)
    if shortest < 2:
        return Confidence.UNLIKELY if len(top) != len(side) else Confidence.REMOTE
    if len(top) != len(side):
        return Confidence.LIKELY if rises(top) and rises(side) else Confidence.POSSIBLE
    if shortest > 2 and in_steps == 2:
        return Confidence.LIKELY
    differ_in_one = shortest > 2 and shared(top, side) == shortest - 1
    if in_steps and differ_in_one:
        return Confidence.USUAL
    if in_steps or any(cell.text for cell in diagonal(body)):
        return Confidence.POSSIBLE
    return Confidence.UNLIKELY if rises(top) and rises(side) else Confidence.REMOTE


def _is_asymmetric(body: Rows) -> bool:
    texts = {(i, j): cell.text for i, row in enumerate(body) for j, cell in enumerate(row)}
    return any(texts.get((j, i), "") != text for (i, j), text in texts.items())


def _dwarfs(line: Labels, body: Rows) -> bool:
    """Return whether the line's numbers all exceed the body's, as room numbers exceed metres."""
    largest = max((cell.value or 0 for row in body for cell in row), default=0)
    return all((cell.value or 0) > largest for cell in line)


def _breaks_triangle_inequality(line: Labels, body: Rows) -> bool:
    """Return whether the line could not be the distances from a first place to the others."""
    away = [float(cell.value or 0) for cell in line]
    return any(
        not abs(away[a] - away[b]) <= float(body[a][b].value or 0) <= away[a] + away[b]
        for a, b in combinations(range(len(line)), 2)
        if b < len(body[a])
    )
