"""Refuse sheets of routes, ratings or areas, which only look like a list of flows."""

import re
from collections import Counter
from collections.abc import Hashable
from itertools import groupby, islice, pairwise

from neac_qap.formats.cells import Cell, words
from neac_qap.formats.tables.grid import blocks_of
from neac_qap.formats.tables.layouts.records import Records

_RATINGS = "A", "E", "I", "O", "U", "X", "XX"  # Muther's, from the closest to the most distant
_BLOCKS_NAMED = 8


def refuse_routes(records: Records, ends: tuple[int, int]) -> None:
    """Raise an InputError if a third column holds the same kind of names as from and to.

    Op 1  Op 2   Op 3   Volume
    Saw   Drill  Pack   40
    Saw   Lathe  Drill  25
    """
    pairs = list(zip(*(records.columns[k] for k in ends), strict=True))
    names = {cell.key for pair in pairs for cell in pair if cell.is_text}
    for k, cells in records.columns.items():
        if k in ends or not any(cell.is_word for cell in cells):
            continue
        # A cell that repeats its own row's From or To only names that facility again, so skip it.
        shared = sum(
            cell.key in names and cell.key not in (origin.key, destination.key)
            for cell, (origin, destination) in zip(cells, pairs, strict=True)
        )
        # A route's steps stand side by side, so one shared name is enough in an adjoining column.
        adjoins = min(ends) - 1 <= k <= max(ends) + 1
        has_the_names = shared > 0 and (adjoins or 2 * shared >= len(words(cells)))
        if has_the_names or _are_numbered_alike(records, [*ends, k]):
            raise records.context.fault(
                f"{records.named(sorted([*ends, k]))} all name facilities, so this is a sheet of"
                " routes, which is not read; write each step of a route as from, to and value."
                + _unless(records),
                has_remedy=True,
            )


def _are_numbered_alike(records: Records, columns: list[int]) -> bool:
    """Return whether the headings differ only in a number, as Op 1, Op 2 and Op 3 do."""
    stems = {re.sub(r"\d+", "#", records.heading(k)) for k in columns}
    return len(stems) == 1 and "#" in stems.pop()


def refuse_ratings(records: Records, ends: tuple[int, int]) -> None:
    """Raise an InputError if the list rates pairs by letter, and no column scores the letters.

    From  To     Rating  Reason
    Saw   Drill  A       1
    Saw   Paint  X       4
    """
    others = {k: cells for k, cells in records.columns.items() if k not in ends}
    for k, cells in others.items():
        letters = {_letter(cell) for cell in words(cells)}
        # Without U or X, two letters could just as well be directions, such as I and O (in, out).
        are_ratings = letters <= set(_RATINGS) and len(letters) > (1 if letters & {"U", "X"} else 2)
        if are_ratings and not any(_falls_with(cells, scores) for scores in others.values()):
            raise records.context.fault(
                f"{records.named([k])} holds ratings of closeness, such as"
                f" {words(cells)[0].text!r} at {words(cells)[0].place}, and those are not flows;"
                " replace each by a number, in a column headed Flow." + _unless(records),
                has_remedy=True,
            )


def refuse_areas(records: Records, ends: tuple[int, int]) -> list[str]:
    """Raise an InputError if one block has a row of numbers for each facility of the others.

    Such a block gives areas or the like, unless its rows make sense as flows. If the blocks are
    read as one list, return a note that names their rows, beginning with any that may be areas.

    1  12  3
    2   9  3

    1   2  7
    """
    blocks, context = blocks_of(records.rows), records.context
    if len(blocks) < 2 or not context.may_guess:
        return []
    lines = zip(*(records.columns[k] for k in ends), strict=True)
    pairs = [list(islice(lines, len(block))) for block in blocks]
    spans = [_span(block[0][0].row, block[-1][0].row) for block in blocks]
    names = [{cell.key for pair in own for cell in pair if cell.text} for own in pairs]
    blocks_with = Counter(name for own in names for name in own)
    is_grouped, suspects = _is_grouped(pairs), []
    for k, own in enumerate(pairs):
        steps = {origin.key: destination.key for origin, destination in own}
        only_here = {name for name in names[k] if blocks_with[name] == 1}
        has_all = len((names[k] & steps.keys()) - only_here) == len(blocks_with) - len(only_here)
        has_each_once = has_all and len(steps) == len(own) > 1
        if not (has_each_once and all(cell.is_amount for _, cell in own)):
            continue
        if not (is_grouped or _is_a_round_trip(steps) or _go_to_one_other(steps)):
            raise context.fault(
                f"{spans[k]} have one row for each facility, as a table of areas has, and another"
                f" block begins at row {blocks[k + 1 if k + 1 < len(blocks) else 0][0][0].row}"
            )
        suspects.append(spans[k])
    first, *others = dict.fromkeys([*suspects, *spans])
    doubt = ", which have one row for each facility as a table of areas has," if suspects else ""
    more = f" and {len(others) - _BLOCKS_NAMED:,} more" if len(others) > _BLOCKS_NAMED else ""
    return [f"{first}{doubt} and {', '.join(others[:_BLOCKS_NAMED])}{more} are read as one list"]


def _span(first: int, last: int) -> str:
    return f"row {first}" if first == last else f"rows {first} to {last}"


def _go_to_one_other(steps: dict[Hashable, Hashable]) -> bool:
    """Return whether all the steps end at one facility, and no step starts from that facility."""
    return len(ends := set(steps.values())) == 1 and ends.isdisjoint(steps)


def _is_grouped(blocks: list[list[tuple[Cell, ...]]]) -> bool:
    """Return whether the blocks look like one list that is grouped by From or by To."""
    origins = [key for key, _ in groupby(pair[0].key for block in blocks for pair in block)]
    is_by_to = all(len({pair[1].key for pair in block}) == 1 for block in blocks)
    return len(set(origins)) == len(origins) or is_by_to


def _is_a_round_trip(steps: dict[Hashable, Hashable]) -> bool:
    """Return whether the steps lead from any facility through all the others, and back."""
    at, seen = next(iter(steps)), set[Hashable]()
    while at in steps and at not in seen:
        seen.add(at)
        at = steps[at]
    return seen == set(steps) == set(steps.values())


def _unless(records: Records) -> str:
    option = records.context.role.flag("columns")
    return "" if records.context.is_data_frame else f" If it is a list after all, use {option}"


def _letter(rating: Cell) -> str:
    return rating.text.upper().rstrip("+-")


def _falls_with(ratings: list[Cell], scores: list[Cell]) -> bool:
    """Return whether a closer rating always has a higher number, as scores do and codes do not."""
    by_rating: dict[int, list[float]] = {}
    for rating, score in zip(ratings, scores, strict=True):
        if rating.text:
            if score.value is None:
                return False
            by_rating.setdefault(_RATINGS.index(_letter(rating)), []).append(float(score.value))
    groups = (by_rating[rank] for rank in sorted(by_rating))
    return all(min(closer) > max(further) for closer, further in pairwise(groups))
