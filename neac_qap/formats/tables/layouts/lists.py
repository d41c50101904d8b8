"""Read a table that is given as a list of from, to and value."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, first_word, marking, words
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.labels import counts_up, key_for, some_labels
from neac_qap.formats.tables.layouts.evidence import is_name
from neac_qap.formats.tables.layouts.records import Records, pointed_at
from neac_qap.formats.tables.reading import CellRoles, Confidence, Context, Placed, Reading, Table
from neac_qap.formats.tables.trimming.block import has_empty_diagonal
from neac_qap.formats.tables.trimming.captions import FROM, TO, directions
from neac_qap.formats.tables.trimming.totals import says_total, totals_in
from neac_qap.problem import check_size
from neac_qap.problem.decimals import Number
from neac_qap.problem.provenance import LABEL, VALUE

_MOST_COLUMNS = 100  # A wider table is a list only if its headings or the user say so.


class _ListEntry(NamedTuple):
    origin: Cell
    destination: Cell
    value: Cell


def list_reading(context: Context) -> list[Reading]:
    """Return the grid's one reading as a list, or no reading if it does not have that shape.

    from  to  trips
    a     b   3
    b     a   1
    """
    if pointed := pointed_at(context):
        if len(set(pointed[1])) != 3:
            raise context.fault(f"--{context.role}-columns takes a list's from, to and value")
        return [_reading(pointed[0], *pointed[1])]
    rows = context.grid.rows
    for k, row in enumerate(rows[: min(20, len(rows) - 1)]):
        ends = [[c for c in row if directions(c.text) == [way]] for way in (FROM, TO)]
        # A heading of one word, such as From, is preferred to one such as From name.
        ends = [[c for c in end if c.folded.isalpha()] or end for end in ends]
        if list(map(len, ends)) == [1, 1] and not _heads_a_matrix(row, rows[k + 1 :]):
            records = Records(context, row, rows[k + 1 :])
            at = {cell: column for column, cell in records.headings.items()}
            return [_reading(records, at[ends[0][0]], at[ends[1][0]])]
    return _by_its_shape(context)


def _reading(records: Records, origin: int, destination: int, value: int = 0) -> Reading:
    """Return the reading of these columns. A `value` of 0 leaves that column to be found."""
    build = partial(_table, records, origin, destination, value)
    return Reading(Layout.LIST, Confidence.USUAL, build, records.context, marked=True)


def _heads_a_matrix(header: list[Cell], rows: Rows) -> bool:
    """Return whether a row that names both directions heads a matrix, and not a list.

    Facilities may be called Source and Target, and captions may stand side by side.

    .       Source  Mill  Target        From  To
    Source  0       3     8             .     a   b
    """
    if len(words(header)) < 3:
        return True
    names, firsts = {cell.key for cell in words(header)}, [first_word(row) for row in rows]
    named_rows = len({cell.key for cell in firsts if cell.is_text} & names)
    is_plainly_a_list = {FROM, TO} <= names and named_rows < 2
    if is_plainly_a_list:
        return False
    is_square = len(rows) == len(words(header)) and has_empty_diagonal(rows)
    return is_square or named_rows > 0


def _by_its_shape(context: Context) -> list[Reading]:
    """Return the reading of a list whose headings do not say from and to, if it looks like one.

    It must have two columns of the same names, or three columns in all.

    a  b  3        1  2  3
    b  a  1        2  1  1
    """
    start = _first_record(context.grid.rows)
    if start is None or len(words(context.grid.rows[start])) > _MOST_COLUMNS:
        return []
    records = _records_from(context, start)
    worded = _columns_of_names(records)
    shapes = Counter(tuple(cell.column for cell in words(row)) for row in records.rows)
    usual = shapes.most_common(1)[0][0]
    ends = _columns_that_share_names(worded) or (usual[:2] if len(usual) == 3 else None)
    if ends is None:
        return []
    said = [directions(records.heading(k)) for k in ends]
    is_reversed = said[0] == [TO] or said[1] == [FROM]
    reading = _reading(records, *(ends[::-1] if is_reversed else ends))
    if ends[1] in worded and len(usual) > 2:  # no matrix has a second column of names
        return [reading]
    origins, destinations = (records.columns[k] for k in ends)
    if len(shapes) > 1 or not all(map(_could_name_a_place, (*origins, *destinations))):
        return []
    confidence = _confidence_against_a_matrix(
        records, origins, destinations, has_row_above=start > 0
    )
    return [replace(reading, confidence=confidence, marked=False)]


def _first_record(rows: Rows) -> int | None:
    """Return the index of the first row with an amount, passing over a title such as `Table 1`."""
    found = [k for k, row in enumerate(rows[:1000]) if any(c.is_amount for c in row[1:])]
    if not found:
        return None
    is_title = len(found) > 1 and len(words(rows[found[0]])) < 3
    return found[1] if is_title else found[0]


def _records_from(context: Context, start: int) -> Records:
    """Return the records from row `start` on, headed by the row above if that looks like headings.

    Sender  Receiver  Trips
    a       b         3
    """
    rows = context.grid.rows
    above, records = rows[start - 1] if start else [], Records(context, [], rows[start:])
    names = {cell.key for row in records.rows[:2000] for cell in row if cell.is_text}
    could_be_headings = len(words(above)) > 2 and not names & {cell.key for cell in above}
    # A line with a figure in it is the heading only if the line above it could not be.
    has_figure = any(cell.text[:1].isdigit() for cell in above)
    has_rival = start > 1 and len(words(rows[start - 2])) > 2
    if could_be_headings and not (has_figure and has_rival):
        return Records(context, above, rows[start:])
    return records


def _columns_of_names(records: Records) -> dict[int, list[str | Number]]:
    """Return the keys of the cells of each column that is at least half words."""
    return {
        k: [cell.key for cell in cells]
        for k, cells in records.columns.items()
        if 2 * sum(cell.is_text and not cell.is_amount for cell in cells) >= len(cells)
    }


def _columns_that_share_names(worded: dict[int, list[str | Number]]) -> tuple[int, int] | None:
    """Return the first two successive columns that have a name in common, but are not copies."""
    for a, b in pairwise(worded):
        in_common = (set(worded[a]) & set(worded[b])) - {""}
        if in_common and worded[a] != worded[b]:
            return a, b
    return None


def _could_name_a_place(cell: Cell) -> bool:
    return is_name(cell) or (type(cell.number) is int and cell.number >= 0)


def _confidence_against_a_matrix(
    records: Records, origins: list[Cell], destinations: list[Cell], has_row_above: bool
) -> Confidence:
    """Return the confidence that three columns, which may be a matrix too, are a list.

    1  2  5                0  3  8
    1  3  4  POSSIBLE      1  0  4  REMOTE
    2  3  9                7  2  0
    """
    count = len(origins)
    if any(cell.is_text for cell in destinations[1:]):
        return Confidence.POSSIBLE
    if count > 4:
        return Confidence.USUAL
    if count == 3 and has_empty_diagonal([words(row) for row in records.rows]):
        return Confidence.REMOTE
    has_loop = any(a.key == b.key for a, b in zip(origins, destinations, strict=True))
    numbered = counts_up(list({cell.key: cell for cell in (*origins, *destinations)}.values()))
    has_several_pairs = count > 2 and not has_loop
    if has_several_pairs and (numbered or has_row_above):
        return Confidence.POSSIBLE
    # It may be a matrix that has lost or gained a row.
    return Confidence.REMOTE if has_loop and count == 3 else Confidence.UNLIKELY


def _value_column(records: Records, ends: tuple[int, int]) -> int:
    """Return the one column that could hold the values, or the one whose heading says it does."""
    exact = re.compile(rf"(value|{records.context.role})s?( ?[(\[].*)?", re.I)
    others = {k: cells for k, cells in records.columns.items() if k not in ends}

    def is_index(k: int) -> bool:
        return k < min(ends) and (not records.heading(k) or counts_up(others[k]))

    found = [k for k in others if exact.fullmatch(records.heading(k))] or [
        k for k, cells in others.items() if any(c.is_amount for c in cells) and not is_index(k)
    ]
    only_one_follows = len(others) == 1 and min(others) > max(ends)
    if len(found) == 1 or only_one_follows:
        return (found or list(others))[0]
    listed = records.named(found) if found else "none"
    cause = f"a list needs one column of values, and this has {listed}"
    raise records.doubt(cause, [*ends, found[0]] if found else [])


def _table(records: Records, origin: int, destination: int, value: int) -> Table:
    """Build the matrix from the list's entries, leaving out its totals."""
    context, value = records.context, value or _value_column(records, (origin, destination))
    roles = records.roles([origin, destination], [value])
    amounts = [cell.with_unit() for cell in records.columns[value]]
    entries = list(map(_ListEntry, records.columns[origin], records.columns[destination], amounts))
    roles |= _grand_totals(entries)
    labels, listed = _place_entries(
        context, [entry for entry in entries if entry.value.at not in roles]
    )

    # A name whose entries are all subtotals is a line of sums in the matrix that the list makes.
    body = [[listed.get((a, b), blank(0)) for b in range(len(labels))] for a in range(len(labels))]
    found = totals_in(
        context, [[blank(0), *labels], *([x, *row] for x, row in zip(labels, body, strict=True))]
    )
    for entry in entries:
        why = found.roles.get(entry.value.at) or roles.get(entry.value.at)
        roles |= (
            marking(why, entry) if why else marking(LABEL, entry[:2]) | marking(VALUE, entry[2:])
        )
    if found.roles:
        labels, listed = _place_entries(context, [e for e in entries if roles[e.value.at] == VALUE])

    given = {pair: cell for pair, cell in listed.items() if not cell.is_void}
    matrix, notes = context.matrix(_mirrored(context, given, labels), len(labels))
    senders, receivers = ({pair[side] for pair in listed} for side in (0, 1))
    one_sided = tuple(labels[k] for k in sorted(senders ^ receivers) if not context.is_distance)
    if one_sided:
        notes.append(f"{some_labels(one_sided)}: on one side of the list only; check for a slip")
    is_headed = any(directions(records.heading(k)) in ([FROM], [TO]) for k in (origin, destination))
    if not (is_headed or context.options.columns(context.role)):
        notes.append(f"read as {Layout.LIST.phrase}")
    heading = None if context.in_python else records.headings.get(value)
    if heading and heading.text[0].isdigit():
        notes.append(f"{heading.text!r} at {heading.place} is read as a heading")
    columns = records.named([origin, destination, value])
    return Table(matrix, tuple(labels), (*found.notes, *notes), one_sided, roles, columns)


def _grand_totals(entries: list[_ListEntry]) -> CellRoles:
    """Find the entries that lack a name and sum all the others, or those since the last total.

    a      b  3
    b      a  1
    Total  .  4
    """
    uses = Counter(cell.key for entry in entries for cell in entry[:2])

    def is_nameless(origin: Cell, destination: Cell, value: Cell) -> bool:
        only_here = origin.key == destination.key and uses[origin.key] == 2
        has_a_blank = not (origin.text and destination.text)
        return has_a_blank or (only_here and says_total(origin))

    whole = sum(entry.value.value or 0 for entry in entries if not is_nameless(*entry))
    latest: Number = 0
    roles = CellRoles()
    for entry in entries:
        is_footer = says_total(entry.origin) and entry is entries[-1]
        if not is_nameless(*entry):
            latest += entry.value.value or 0
        elif entry.value.value in (whole, latest) or is_footer:
            roles, latest = roles | marking("a total", entry), 0
    return roles


def _place_entries(context: Context, entries: list[_ListEntry]) -> tuple[list[Cell], Placed]:
    """Return the list's labels, and each entry's value by its row and column in the matrix."""
    ends = [cell for entry in entries for cell in entry[:2]]
    # A list names each place many times, so two spellings of a word are one place.
    key = key_for([cell for cell in ends if cell.is_number and "." in cell.text])
    first_seen = {key(cell): cell for cell in reversed(ends)}
    labels = [first_seen[name] for name in dict.fromkeys(map(key, ends))]
    if all(cell.value is not None for cell in labels):
        labels.sort(key=lambda cell: cell.value or 0)
    check_size(len(labels), context.grid.source)
    at, listed = {key(cell): k for k, cell in enumerate(labels)}, Placed()
    for origin, destination, value in entries:
        for cell in (origin, destination):
            if _is_missing_name(cell):
                raise context.fault(f"{cell.place} has no name")
        pair = at[key(origin)], at[key(destination)]
        if pair in listed:
            raise context.fault(
                f"row {value.row} lists {origin.text!r} to {destination.text!r} again,"
                f" after row {listed[pair].row}"
            )
        may_be_blank = pair[0] == pair[1] or context.blanks_are_zero
        if value.is_void and not may_be_blank:
            raise context.blank_fault(value)
        listed[pair] = value
    return labels, listed


def _is_missing_name(cell: Cell) -> bool:
    """Return whether a cell is blank or says so, as `NaN` does. A short `NA` may be a name."""
    is_placeholder = cell.is_text and not is_name(cell)
    return not cell.text or (is_placeholder and len(cell.text) > 2)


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
