"""Whether a first row or column of numbers looks like labels. Each sign is a rule of its own."""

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

# A value gone wrong, rather than a name.
_NOT_NAMES = {"nan", "na", "n/a", "#n/a", "inf", "infinity", "∞", "null", "none", "?", "o"}


class Evidence(NamedTuple):
    confidence: Confidence
    marked: bool = False


MARKED = Evidence(Confidence.USUAL, marked=True)


def is_name(cell: Cell) -> bool:
    return cell.is_text and cell.key not in _NOT_NAMES


def mostly_words(side: Labels) -> bool:
    """The first cell may be a corner, so the rest can decide without it."""
    texts = [cell.is_text for cell in side]
    return 2 * sum(texts) > len(side) or 2 * sum(texts[1:]) >= len(side) > 1


def numbers_one_side(line: Labels, body: Rows) -> bool:
    """A line of numbers on one side only, which might be data with a row or a column lost.

    1  2  3
    0  3  8
    1  0  4
    7  2  0
    """
    if has_empty_diagonal(body):
        return counts_up(line) or goes_in_steps(line)
    return len(line) > 2 and goes_in_steps(line) and counts_up(line) and line[0].value == 1


def of_two_sides(
    corner: Cell, top: Labels, side: Labels, body: Rows, is_distance: bool
) -> Evidence:
    """For a top row and a first column that are mostly numbers."""
    edges = [*top, *side]
    if not (top and side) or any(c.is_void or (c.is_text and not is_name(c)) for c in edges):
        return Evidence(Confidence.REMOTE)
    if corner.is_number:
        return _under_a_number(top, side, body)
    if any(cell.is_text for cell in edges):
        return MARKED if shared(top, side) else Evidence(Confidence.REMOTE)
    if corner.is_text:
        related = same_labels(top, side) or (rises(top) and rises(side))
        return (
            MARKED
            if is_name(corner) and (related or len(corner.text) > 1)
            else Evidence(Confidence.REMOTE)
        )
    if _stands_out(corner, body):
        return _under_a_lone_blank(top, side, is_distance)
    if same_labels(top, side):
        return Evidence(_of_equal_sides(corner, top, side, body))
    return Evidence(Confidence.REMOTE if corner.text else _of_unequal_sides(top, side, body))


def _under_a_number(top: Labels, side: Labels, body: Rows) -> Evidence:
    """A number in the corner makes a table all data, but the user should hear of one like this.

    0  1  2  3
    1  0  9  5
    2  9  0  6
    3  5  6  0
    """
    in_steps = goes_in_steps(top) and goes_in_steps(side)
    odd = same_labels(top, side) and (_is_lopsided(body) or _dwarfs(top, body))
    return Evidence(
        Confidence.UNLIKELY if len(top) > 2 and (in_steps or odd) else Confidence.REMOTE
    )


def _stands_out(corner: Cell, body: Rows) -> bool:
    """A blank corner over a filled diagonal. Were it data, it would be filled too.

    .  7  4
    7  0  3
    4  1  0
    """
    return all(cell.text and cell.text != corner.text for cell in diagonal(body))


def _under_a_lone_blank(top: Labels, side: Labels, is_distance: bool) -> Evidence:
    if min(len(top), len(side)) < 2:
        return Evidence(Confidence.POSSIBLE if same_labels(top, side) else Confidence.UNLIKELY)
    # Distances are symmetric, so their first row and column are equal anyway.
    equal = same_labels(top, side) and not is_distance
    related = equal or goes_in_steps(top) or goes_in_steps(side)
    return MARKED if related else Evidence(Confidence.LIKELY)


def _of_equal_sides(corner: Cell, top: Labels, side: Labels, body: Rows) -> Confidence:
    """A symmetric table with a blank diagonal has the same cells as a labelled one.

    .  1  2
    1  .  1
    2  1  .
    """
    in_steps = len(side) > 1 and (goes_in_steps(side) or counts_up(side))
    reordered = [cell.key for cell in top] != [cell.key for cell in side]
    if len(side) > 2 and (reordered or _is_lopsided(body)):
        return Confidence.LIKELY
    like_rooms = in_steps or (rises(side) and _dwarfs(side, body))
    if len(side) > 2 and like_rooms and _is_no_metric(side, body):
        return Confidence.LIKELY
    if in_steps:
        return Confidence.USUAL
    return (
        Confidence.POSSIBLE
        if len(side) > 1 and (not corner.text or rises(side))
        else Confidence.REMOTE
    )


def _of_unequal_sides(top: Labels, side: Labels, body: Rows) -> Confidence:
    """Under a blank corner: a pivot table, an index that is not the columns, or a slip.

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
    if shortest > 2 and in_steps and shared(top, side) == shortest - 1:
        return Confidence.USUAL
    if in_steps or any(cell.text for cell in diagonal(body)):
        return Confidence.POSSIBLE
    return Confidence.UNLIKELY if rises(top) and rises(side) else Confidence.REMOTE


def _is_lopsided(body: Rows) -> bool:
    """Data would hardly be symmetric in its first line and nowhere else."""
    texts = {(i, j): cell.text for i, row in enumerate(body) for j, cell in enumerate(row)}
    return any(texts.get((j, i), "") != text for (i, j), text in texts.items())


def _dwarfs(line: Labels, body: Rows) -> bool:
    """As room numbers dwarf the metres between the rooms."""
    largest = max((cell.value or 0 for row in body for cell in row), default=0)
    return all((cell.value or 0) > largest for cell in line)


def _is_no_metric(line: Labels, body: Rows) -> bool:
    """As distances from a first place, these would break the triangle inequality."""
    away = [float(cell.value or 0) for cell in line]
    return any(
        not abs(away[a] - away[b]) <= float(body[a][b].value or 0) <= away[a] + away[b]
        for a, b in combinations(range(len(line)), 2)
        if b < len(body[a])
    )
