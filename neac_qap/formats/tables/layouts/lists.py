"""A table given as a list of from, to and value."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Rows, marking, split_unit, words
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.labels import counts_up, key_for, some_labels
from neac_qap.formats.tables.layouts.evidence import is_name
from neac_qap.formats.tables.layouts.records import Records, pointed_at
from neac_qap.formats.tables.reading import Confidence, Context, Placed, Reading, Roles, Table
from neac_qap.formats.tables.trimming.block import has_empty_diagonal
from neac_qap.formats.tables.trimming.captions import FROM, TO, directions
from neac_qap.formats.tables.trimming.totals import says_total, totals_in
from neac_qap.problem import check_size
from neac_qap.problem.decimals import Number
from neac_qap.problem.provenance import LABEL, VALUE


class _ListEntry(NamedTuple):
    origin: Cell
    destination: Cell
    value: Cell


def list_reading(context: Context) -> list[Reading]:
    """One reading, or none if the grid has not the shape of a list.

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
        ends = [[c for c in end if c.folded.isalpha()] or end for end in ends]  # an exact heading
        if list(map(len, ends)) == [1, 1] and not _heads_a_matrix(row, rows[k + 1 :]):
            records = Records(context, row, rows[k + 1 :])
            at = {cell: column for column, cell in records.headings.items()}
            return [_reading(records, at[ends[0][0]], at[ends[1][0]])]
    return _by_its_shape(context)


def _reading(records: Records, origin: int, destination: int, value: int = 0) -> Reading:
    build = partial(_table, records, origin, destination, value)
    return Reading(Layout.LIST, Confidence.USUAL, build, records.context, marked=True)


def _heads_a_matrix(header: list[Cell], rows: Rows) -> bool:
    """Facilities may be called Source and Target, and captions may stand side by side."""
    names, firsts = {cell.key for cell in words(header)}, [words(row)[0] for row in rows]
    square = len(rows) == len(words(header)) and has_empty_diagonal(rows)
    named_rows = len({cell.key for cell in firsts if cell.is_text} & names)
    plain = {FROM, TO} <= names and named_rows < 2
    return len(words(header)) < 3 or ((square or named_rows > 0) and not plain)


def _by_its_shape(context: Context) -> list[Reading]:
    """Two columns of the same names, or three columns in all. Those may be a matrix too."""
    rows = context.grid.rows
    amounts = [k for k, row in enumerate(rows[:1000]) if any(map(_is_amount, row[1:]))]
    if not amounts:
        return []
    start = amounts[len(amounts) > 1 and len(words(rows[amounts[0]])) < 3]  # past a `Table 1`
    above, records = rows[start - 1] if start else [], Records(context, [], rows[start:])
    names = {cell.key for row in records.rows[:2000] for cell in row if cell.is_text}
    # A line with a figure in it is the heading only if the line above it could not be.
    doubtful = any(c.text[:1].isdigit() for c in above) and len(words(rows[max(0, start - 2)])) > 2
    if (
        len(words(above)) > 2
        and not names & {c.key for c in above}
        and not (doubtful and start > 1)
    ):
        records = Records(context, above, rows[start:])
    worded = {
        k: [cell.key for cell in cells]
        for k, cells in records.columns.items()
        if 2 * sum(cell.is_text and not _is_amount(cell) for cell in cells) >= len(cells)
    }
    shapes = Counter(tuple(cell.column for cell in words(row)) for row in records.rows)
    usual = shapes.most_common(1)[0][0]
    shared = ((a, b) for a, b in pairwise(worded) if set(worded[a]) & set(worded[b]) - {""})
    ends = next((pair for pair in shared if worded[pair[0]] != worded[pair[1]]), None)
    ends = ends or (usual[:2] if len(usual) == 3 else None)
    if ends is None:
        return []
    said = [directions(records.heading(k)) for k in ends]
    reading = _reading(records, *(ends[::-1] if said[0] == [TO] or said[1] == [FROM] else ends))
    if ends[1] in worded and len(usual) > 2:
        return [reading]
    origins, destinations = (records.columns[k] for k in ends)
    if len(shapes) > 1 or not all(
        is_name(cell) or (type(cell.number) is int and cell.number >= 0)
        for cell in (*origins, *destinations)
    ):
        return []
    count, loops = (
        len(origins),
        any(a.key == b.key for a, b in zip(origins, destinations, strict=True)),
    )
    numbered = counts_up(list({cell.key: cell for cell in (*origins, *destinations)}.values()))
    if any(cell.is_text for cell in destinations[1:]):
        confidence = Confidence.POSSIBLE
    elif count > 4:
        confidence = Confidence.USUAL
    elif count == 3 and has_empty_diagonal([words(row) for row in records.rows]):
        confidence = Confidence.REMOTE
    elif count > 2 and not loops and (numbered or start > 0):
        confidence = Confidence.POSSIBLE
    else:  # it may be a matrix that has lost or gained a row
        confidence = Confidence.REMOTE if loops and count == 3 else Confidence.UNLIKELY
    return [replace(reading, confidence=confidence, marked=False)]


def _is_amount(cell: Cell) -> bool:
    return cell.is_number or bool(split_unit(cell.text)[1])


def _value_column(records: Records, ends: tuple[int, int]) -> int:
    """The one that could hold the values, or of several the one whose heading says just that."""
    exact = re.compile(rf"(value|{records.context.role})s?( ?[(\[].*)?", re.I)
    others = {k: cells for k, cells in records.columns.items() if k not in ends}
    found = [k for k in others if exact.fullmatch(records.heading(k))] or [
        k
        for k, cells in others.items()
        if any(map(_is_amount, cells))
        and not (k < min(ends) and (not records.heading(k) or counts_up(cells)))  # an index
    ]
    if len(found) == 1 or (len(others) == 1 and min(others) > max(ends)):
        return (found or list(others))[0]
    listed = records.named(found) if found else "none"
    cause = f"a list needs one column of values, and this has {listed}"
    raise records.doubt(cause, [*ends, found[0]] if found else [])


def _table(records: Records, origin: int, destination: int, value: int) -> Table:
    context, value = records.context, value or _value_column(records, (origin, destination))
    roles = records.roles([origin, destination], [value])
    amounts = [
        cell._replace(unit=cell.unit or split_unit(cell.text)[1]) for cell in records.columns[value]
    ]
    entries = list(map(_ListEntry, records.columns[origin], records.columns[destination], amounts))
    roles |= _grand_totals(entries)
    labels, listed = _listed(context, [entry for entry in entries if entry.value.at not in roles])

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
        labels, listed = _listed(context, [e for e in entries if roles[e.value.at] == VALUE])

    given = {pair: cell for pair, cell in listed.items() if not cell.is_void}
    matrix, notes = context.matrix(_mirrored(context, given, labels), len(labels))
    senders, receivers = ({pair[side] for pair in listed} for side in (0, 1))
    lonely = tuple(labels[k] for k in sorted(senders ^ receivers) if not context.is_distance)
    if lonely:
        notes.append(f"{some_labels(lonely)}: on one side of the list only; check for a slip")
    if not {(FROM,), (TO,)} & {
        tuple(directions(records.heading(k))) for k in (origin, destination)
    }:
        notes += [f"read as {Layout.LIST.phrase}"] * (not context.options.columns(context.role))
    heading = records.headings.get(value)
    if heading and heading.text[0].isdigit() and not context.in_python:
        notes.append(f"{heading.text!r} at {heading.place} is read as a heading")
    columns = records.named([origin, destination, value])
    return Table(matrix, tuple(labels), (*found.notes, *notes), lonely, roles, columns)


def _grand_totals(entries: list[_ListEntry]) -> Roles:
    """An entry that lacks a name, and is the sum of all the others or of those since the last."""
    uses = Counter(cell.key for entry in entries for cell in entry[:2])

    def is_nameless(origin: Cell, destination: Cell, value: Cell) -> bool:
        only_here = origin.key == destination.key and uses[origin.key] == 2
        return not (origin.text and destination.text) or (only_here and says_total(origin))

    whole = sum(entry.value.value or 0 for entry in entries if not is_nameless(*entry))
    latest: Number = 0
    roles = Roles()
    for entry in entries:
        is_footer = says_total(entry.origin) and entry is entries[-1]
        if not is_nameless(*entry):
            latest += entry.value.value or 0
        elif entry.value.value in (whole, latest) or is_footer:
            roles, latest = roles | marking("a total", entry), 0
    return roles


def _listed(context: Context, entries: list[_ListEntry]) -> tuple[list[Cell], Placed]:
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
            if not cell.text or (cell.is_text and not is_name(cell) and len(cell.text) > 2):
                raise context.fault(f"{cell.place} has no name")
        pair = at[key(origin)], at[key(destination)]
        if pair in listed:
            raise context.fault(
                f"row {value.row} lists {origin.text!r} to {destination.text!r} again,"
                f" after row {listed[pair].row}"
            )
        if value.is_void and pair[0] != pair[1] and not context.blanks_are_zero:
            raise context.blank_fault(value)
        listed[pair] = value
    return labels, listed


def _mirrored(context: Context, given: Placed, labels: list[Cell]) -> Placed:
    """A distance that is given one way holds both ways."""
    if context.is_distance:
        given = {(b, a): cell for (a, b), cell in given.items()} | given
        for (a, first), (b, second) in combinations(enumerate(labels), 2):
            if (a, b) not in given:
                raise context.fault(
                    f"no distance is listed between {first.text!r} and {second.text!r}"
                )
    return given
