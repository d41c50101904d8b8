"""Compare labels and match them by name, for files, sheets and data frames alike."""

from collections.abc import Callable, Hashable, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from neac_qap.formats.cells import Cell
from neac_qap.messages.errors import InputError

Labels = Sequence[Cell]
Key = Callable[[Cell], Hashable]


class Matching(NamedTuple):
    """A Matching says where each row and column of a table belongs in the matrix."""

    labels: list[Cell]  # in the matrix's order
    row_at: list[int]  # where each row of the table belongs in the matrix
    column_at: list[int]
    one_sided: list[Cell]  # the labels that have only a row, or only a column


def key_for(*sides: Labels) -> Key:
    """Return the loosest comparison key under which each side's labels all remain distinct.

    So `1` matches `1.0` and `Saw` matches `SAW`, but bays 1.1 and 1.10 remain different bays.
    """
    for key in map(attrgetter, ("key", "folded")):
        if all(len(set(map(key, side))) == len({cell.name for cell in side}) for side in sides):
            return key
    return attrgetter("name")


def shared(first: Labels, second: Labels) -> int:
    key = key_for(first, second)
    return len({key(cell) for cell in first if cell.text} & set(map(key, second)))


def same_labels(first: Labels, second: Labels) -> bool:
    return len(first) == len(second) == shared(first, second)


def check_labels(labels: Labels, source: str) -> None:
    """Raise an InputError if a label is blank or repeated."""
    seen = set()
    for cell in labels:
        if not cell.text:
            raise InputError(f"{source}: {cell.place} has no name, though others have")
        if cell.name in seen:
            raise InputError(f"{source}: {cell.place} has a duplicate name, {cell.text!r}")
        seen.add(cell.name)


def some_labels(labels: Labels) -> str:
    named = ", ".join(f"{cell.text!r} at {cell.place}" for cell in labels[:4])
    return f"{named} and {len(labels) - 4} more" if len(labels) > 4 else named


def match_by_name(rows: Labels, columns: Labels) -> Matching:
    """Match rows to columns by their labels.

    The matrix has every label of either side, and the labels that have a row keep the rows' order.
    """
    key = key_for(rows, columns)
    in_rows, in_columns = set(map(key, rows)), set(map(key, columns))
    # A label that has only a column goes before the next column that has a row too.
    before, waiting = dict[Hashable, list[Cell]](), list[Cell]()
    for cell in columns:
        if key(cell) in in_rows:
            before[key(cell)], waiting = waiting, []
        else:
            waiting.append(cell)
    labels = [each for cell in rows for each in (*before.get(key(cell), ()), cell)] + waiting
    if rises(rows) and rises(columns):
        labels.sort(key=lambda cell: cell.value or 0)
    at = {key(cell): k for k, cell in enumerate(labels)}
    in_both = in_rows & in_columns
    one_sided = [cell for cell in labels if key(cell) not in in_both]
    return Matching(labels, [at[key(c)] for c in rows], [at[key(c)] for c in columns], one_sided)


def match_by_position(rows: Labels, columns: Labels) -> Matching:
    """Match row k to column k. Use the row labels, unless they are numbers under named columns."""
    labels = columns if rows[0].is_number and columns[0].is_text else rows
    return Matching(list(labels), list(range(len(rows))), list(range(len(columns))), [])


def rises(labels: Labels) -> bool:
    values = [cell.value for cell in labels if cell.value is not None]
    return len(values) == len(labels) and all(a < b for a, b in pairwise(values))


def counts_up(labels: Labels) -> bool:
    """Return whether the labels count from 0 or from 1, in any order."""
    numbers = {cell.value for cell in labels}
    return any(numbers == set(range(first, first + len(labels))) for first in (0, 1))


def goes_in_steps(labels: Labels) -> bool:
    """Return whether the labels rise in equal steps, as 110, 120, 130 do.

    Any two rising numbers make an equal step, so a pair counts only if it is 0, 1 or 1, 2.
    """
    if len(labels) < 2 or not rises(labels):
        return False
    steps = {(b.value or 0) - (a.value or 0) for a, b in pairwise(labels)}
    return len(steps) == 1 if len(labels) > 2 else counts_up(labels)
