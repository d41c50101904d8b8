"""Undo the grouping of a list, as pivot tables write it: blank names, and rows of totals.

From     To  Trips
a        b   3
.        c   8
a Total  .   11
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from neac_qap.formats.cells import Cell, marking
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import CellRoles, Context
from neac_qap.formats.tables.trimming.totals import says_total
from neac_qap.problem.decimals import Number
from neac_qap.problem.provenance import LABEL

_TOTAL = "a total"


class Entry(NamedTuple):
    origin: Cell
    destination: Cell
    value: Cell
    others: tuple[Cell, ...] = ()  # the rest of its row, such as its product

    @property
    def amount(self) -> Number:
        return self.value.value or 0

    def as_total(self) -> CellRoles:
        return marking(_TOTAL, (self.origin, self.destination, self.value, *self.others))

    def reversed(self) -> "Entry":
        return self._replace(origin=self.destination, destination=self.origin)


class Ungrouped(NamedTuple):
    entries: list[Entry]  # the entries that are not totals, with their names filled in
    roles: CellRoles  # of the cells in the rows that were left out
    notes: list[str]


def without_groups(context: Context, entries: list[Entry]) -> Ungrouped:
    """Leave out a list's totals, and fill each blank name with the one above it."""
    to_is_first = bool(entries) and entries[0].destination.column < entries[0].origin.column
    blank_from, blank_to = (sum(not entry[:2][end].text for entry in entries) for end in (0, 1))
    if to_is_first and blank_to >= blank_from:
        found = _ungrouped(context, [entry.reversed() for entry in entries], "To")
        found = found._replace(entries=[entry.reversed() for entry in found.entries])
    else:
        found = _ungrouped(context, entries, "From")
    return _without_sums_over_products(found) if context.adds_repeats else found


def _ungrouped(context: Context, entries: list[Entry], outer: str) -> Ungrouped:
    """Ungroup entries that are grouped by origin. Notes call the origin's column `outer`."""
    labels = _labels_of_totals(context, entries)
    suspects = {k for k, e in enumerate(entries) if _lacks_a_name(e) or e.destination.key in labels}
    whole = [entry.amount for k, entry in enumerate(entries) if k not in suspects]
    kept, roles, filled = list[Entry](), CellRoles(), list[Cell]()
    above, group = Entry(blank(0), blank(0), blank(0)), list[Number]()
    for k, entry in enumerate(entries):
        if k in suspects and _heads_its_group(entries, k):
            above = entry
            roles |= entry.as_total() | marking(LABEL, [entry.origin])
            continue
        is_footer = k == len(entries) - 1 and says_total(entry.origin)
        if k in suspects and (is_footer or _sums_a_group(entry, group, kept, whole)):
            group = []
            roles |= entry.as_total()
            continue
        if not entry.origin.text and above.origin.text and not _lacks_a_name(entry):
            filled.append(entry.origin)
            destination = entry.destination if entry.destination.text else above.destination
            entry = entry._replace(origin=above.origin, destination=destination)
        kept.append(above := entry)
        group.append(entry.amount)
    notes = [f"a blank {outer} is read as the one above it, from {c.place} on" for c in filled[:1]]
    return Ungrouped(kept, roles, notes)


def _sums_a_group(
    entry: Entry, group: list[Number], kept: list[Entry], whole: list[Number]
) -> bool:
    """Return whether the entry's value is the sum of a group of other rows.

    The group may be the rows since the last total, the rows of the latest From, or the whole list.
    """
    same_origin = takewhile(lambda other: other.origin is kept[-1].origin, reversed(kept))
    return any(_is_sum(entry, terms) for terms in (group, [e.amount for e in same_origin], whole))


def _lacks_a_name(entry: Entry) -> bool:
    """Return whether the row lacks a name that cannot be filled in from the row above.

    A blank To is filled in only if From is blank too, and a further level of grouping, such as a
    product, stands to its right.
    """
    if entry.destination.text:
        return False
    levels = (cell for cell in entry.others if cell.column > entry.destination.column)
    has_a_further_level = any(cell.is_word and not says_total(cell) for cell in levels)
    return bool(entry.origin.text) or not has_a_further_level


def _labels_of_totals(context: Context, entries: list[Entry]) -> set[Hashable]:
    """Return the words in the To column that may label totals rather than name a facility.

    A label never has a facility in the From cell beside it. Nor may a facility that only receives,
    so an unknown word, such as the Polish Razem below, is a label only if each of its values is a
    sum of other rows, and one of them a sum of several.

    a  b      3
    .  c      8
    .  Razem  11
    """
    complete = (entry for entry in entries if entry.origin.text and entry.destination.text)
    paired = [entry for entry in complete if entry.origin.key != entry.destination.key]
    named = {cell.key for entry in paired for cell in entry[:2]}
    rows = defaultdict[Hashable, list[int]](list)
    for k, entry in enumerate(entries):
        if entry.destination.text and entry.destination.key not in named:
            rows[entry.destination.key].append(k)
    labels = {key for key, (k, *_) in rows.items() if says_total(entries[k].destination)}
    labels |= _names_with_one_suffix(set(rows), {*named, *rows})
    blank_from = {key: ks for key, ks in rows.items() if not entries[ks[0]].origin.text}
    for key, ks in sorted(blank_from.items(), key=lambda each: -len(each[1])):
        if key not in labels and _sums_each_time(entries, ks, labels):
            labels.add(key)
    blanks = [entry for entry in entries if entry.destination.text and not entry.origin.text]
    last = entries[-1] if entries else None
    if last and blanks == [last] and last.destination.key in set(rows) - labels:
        raise context.fault(
            f"{last.origin.place} has no name, and {last.destination.text!r} is in no other row;"
            " name it if this is a flow, and remove the row if it is a total"
        )
    return labels


def _names_with_one_suffix(unknown: set[Hashable], named: set[Hashable]) -> set[Hashable]:
    """Return the unknown names that add one shared word to a known name: `a Summa`, `b Summa`."""
    by_suffix = defaultdict[str, set[Hashable]](set)
    for key in unknown:
        name, _, suffix = str(key).rpartition(" ")
        if name in named and suffix.isalpha():
            by_suffix[suffix].add(key)
    return {key for keys in by_suffix.values() if len(keys) > 1 for key in keys}


def _sums_each_time(entries: list[Entry], rows: list[int], labels: set[Hashable]) -> bool:
    """Return whether each of `rows` is the sum of the entries since the previous one of `rows`.

    With no entries in between, a row must be the sum of all earlier entries. A single row could be
    a sum by chance, so it counts only if it ends the list.
    """
    if len(rows) == 1 and rows[0] < len(entries) - 1:
        return False

    def terms(start: int, end: int) -> list[Number]:
        skipped = labels | {entries[end].destination.key}
        between = entries[start:end]
        return [e.amount for e in between if not (_lacks_a_name(e) or e.destination.key in skipped)]

    most_terms = 0
    for start, end in zip([0, *rows], rows, strict=False):
        group = terms(start, end) or terms(0, end)
        if not _is_sum(entries[end], group):
            return False
        most_terms = max(most_terms, len(group))
    return most_terms > 1


def _is_sum(entry: Entry, terms: Sequence[Number]) -> bool:
    """Return whether the entry's value is the sum of the terms, to the decimals that it shows."""
    value = entry.value.value
    if value is None:
        return False
    last_digit = min(0, int(Decimal(value).as_tuple().exponent))
    rounding = Decimal(len(terms) + 1).scaleb(last_digit) / 2 if last_digit else 0
    return abs(Decimal(value - sum(terms))) <= rounding


def _heads_its_group(entries: list[Entry], k: int) -> bool:
    """Return whether row k holds only the From of the rows below it, and perhaps their sum.

    a  .  11
    .  b  3
    .  c  8
    """
    head = entries[k]
    if head.destination.text or not head.origin.text:
        return False
    below = (entries[later] for later in range(k + 1, len(entries)))
    group = takewhile(lambda entry: entry.destination.text and not entry.origin.text, below)
    terms = [entry.amount for entry in group]
    return bool(terms) and (_is_sum(head, terms) or not head.value.text)


def _without_sums_over_products(found: Ungrouped) -> Ungrouped:
    """Leave out the rows of a "product" that is, for every pair, the sum of the other products.

    a  b  P1     10
    a  b  P2     2
    a  b  Total  12
    """
    pairs = defaultdict[Hashable, list[Entry]](list)
    products = defaultdict[Hashable, list[Entry]](list)
    for entry in found.entries:
        pairs[entry.origin.key, entry.destination.key].append(entry)
        for cell in entry.others:
            if not cell.is_number:
                products[cell.column, cell.key].append(entry)

    def rest_of_its_pair(entry: Entry) -> list[Number]:
        return [e.amount for e in pairs[entry.origin.key, entry.destination.key] if e is not entry]

    for rows in products.values():
        if len(rows) == len(pairs) and all(_is_sum(e, rest_of_its_pair(e)) for e in rows):
            # Two products with equal flows would each be the sum of the other.
            has_several_terms = any(len(rest_of_its_pair(entry)) > 1 for entry in rows)
            if has_several_terms or any(map(says_total, rows[0].others)):
                totals = {at: role for entry in rows for at, role in entry.as_total().items()}
                kept = [entry for entry in found.entries if entry.value.at not in totals]
                return Ungrouped(kept, found.roles | totals, found.notes)
    return found
