"""Build a matrix from a list's entries, with its totals left out and its repeats added up."""

from decimal import MAX_PREC, localcontext
from itertools import combinations
from typing import NamedTuple

from neac_qap.formats.cells import Cell, marking
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.labels import key_for, some_labels
from neac_qap.formats.tables.layouts.evidence import is_name
from neac_qap.formats.tables.layouts.list_groups import Entry, without_groups
from neac_qap.formats.tables.reading import Context, Placed, Table
from neac_qap.formats.tables.trimming.totals import totals_in
from neac_qap.formats.tables.units import common_unit
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import check_size
from neac_qap.problem.provenance import LABEL, VALUE


class _Listing(NamedTuple):
    """A _Listing holds a list's labels, and its entries by their row and column in the matrix."""

    labels: list[Cell]
    entries: dict[tuple[int, int], list[Entry]]
    values: Placed


def table_of(context: Context, entries: list[Entry]) -> Table:
    """Return the table that the entries make, with a role for each of their cells."""
    entries, roles, notes = without_groups(context, entries)
    listing = _place(context, entries)

    # Search the matrix for totals too, since a name that has only subtotals makes a line of sums.
    places = range(len(listing.labels))
    body = [
        [x, *(listing.values.get((a, b), blank(0)) for b in places)]
        for a, x in enumerate(listing.labels)
    ]
    totals = totals_in(context, [[blank(0), *listing.labels], *body])
    for pair, value in listing.values.items():
        why = totals.roles.get(value.at)
        for entry in listing.entries[pair]:
            roles |= marking(why or LABEL, entry[:2]) | marking(why or VALUE, [entry.value])
    if totals.roles:
        listing = _place(context, [e for e in entries if roles.get(e.value.at, VALUE) == VALUE])

    labels, listed, values = listing
    given = {pair: cell for pair, cell in values.items() if not cell.is_void}
    matrix, on_numbers = context.matrix(_mirrored(context, given, labels), len(labels))
    notes = [*totals.notes, *notes, *on_numbers]
    if repeated := sum(len(each) > 1 for each in listed.values()):
        notes.append(f"the pairs that are listed more than once, {repeated:,} in all, are added up")
    senders, receivers = ({pair[side] for pair in listed} for side in (0, 1))
    one_sided = tuple(labels[k] for k in sorted(senders ^ receivers) if not context.is_distance)
    if one_sided:
        notes.append(f"{some_labels(one_sided)}: on one side of the list only; check for a slip")
    return Table(matrix, tuple(labels), tuple(notes), one_sided, roles)


def _place(context: Context, entries: list[Entry]) -> _Listing:
    """Find the list's labels, and put each entry in its row and column of the matrix."""
    ends = [cell for entry in entries for cell in entry[:2]]
    # A list repeats each name, so `Saw` and `SAW` are one name. But 1.1 and 1.10 must stay apart.
    key = key_for([cell for cell in ends if cell.is_number and "." in cell.text])
    first_seen = {key(cell): cell for cell in reversed(ends)}
    labels = [first_seen[name] for name in dict.fromkeys(map(key, ends))]
    if all(cell.value is not None for cell in labels):
        labels.sort(key=lambda cell: cell.value or 0)
    check_size(len(labels), context.grid.source)
    at = {key(cell): k for k, cell in enumerate(labels)}
    listed: dict[tuple[int, int], list[Entry]] = {}
    for entry in entries:
        origin, destination, value, _ = entry
        for cell in (origin, destination):
            if _is_missing_name(cell):
                raise context.fault(f"{cell.place} has no name")
        pair = at[key(origin)], at[key(destination)]
        if pair in listed and not context.adds_repeats:
            raise _repeat_fault(context, entry, listed[pair][0])
        may_be_blank = pair[0] == pair[1] or context.blanks_are_zero
        if value.is_void and not may_be_blank:
            raise context.blank_fault(value)
        listed.setdefault(pair, []).append(entry)
    if len(listed) < len(entries):
        return _Listing(labels, listed, _added_up(context, listed))
    return _Listing(labels, listed, {pair: each[0].value for pair, each in listed.items()})


def _repeat_fault(context: Context, entry: Entry, earlier: Entry) -> InputError:
    cause = (
        f"row {entry.value.row} lists {entry.origin.text!r} to {entry.destination.text!r} again,"
        f" after row {earlier.value.row}"
    )
    if context.is_distance:
        return context.fault(cause)
    remedy = "use groupby and sum" if context.is_data_frame else f"give {flag('sum-repeats', True)}"
    if filled := next((e for e in (entry, earlier) if e.origin.row != e.value.row), None):
        return context.fault(
            f"{cause}, since the blank From in row {filled.value.row} is read as the one above it."
            f" Only if that is meant, and each row is a flow of its own, {remedy}",
            has_remedy=True,
        )
    return context.fault(f"{cause}; if each row is a flow of its own, {remedy}", has_remedy=True)


def _added_up(context: Context, listed: dict[tuple[int, int], list[Entry]]) -> Placed:
    """Return a cell for each pair, with the exact sum of its values and the first one's place."""
    cells = [e.value for each in listed.values() for e in each if not e.value.is_void]
    numbers = context.numbers(cells)
    common_unit(cells, context.grid.source)
    number_of, sums = dict(zip(cells, numbers, strict=True)), Placed()
    with localcontext(prec=MAX_PREC):
        for pair, each in listed.items():
            terms = [entry.value for entry in each if not entry.value.is_void]
            total = sum(number_of[cell] for cell in terms)
            sums[pair] = terms[0].with_number(total) if terms else each[0].value
    return sums


def _is_missing_name(cell: Cell) -> bool:
    """Return whether a name is blank or a placeholder such as `NaN`. `NA` may be a real name."""
    is_placeholder = cell.is_text and not is_name(cell) and len(cell.text) > 2
    return not cell.text or is_placeholder or (cell.is_void and cell.says_missing)


def _mirrored(context: Context, given: Placed, labels: list[Cell]) -> Placed:
    """Let a distance that is given one way hold both ways, and refuse a pair that has none."""
    if context.is_distance:
        given = {(b, a): cell for (a, b), cell in given.items()} | given
        for (a, first), (b, second) in combinations(enumerate(labels), 2):
            if (a, b) not in given:
                raise context.fault(
                    f"no distance is listed between {first.text!r} and {second.text!r}"
                )
    return given
