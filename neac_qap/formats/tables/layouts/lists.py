"""Recognise a table that is a list of from, to and value, and find those three columns."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from neac_qap.formats.cells import Cell, Rows, first_word, make_cell, words
from neac_qap.formats.options import Layout
from neac_qap.formats.tables.grid import MERGED, blank
from neac_qap.formats.tables.labels import counts_up, rises
from neac_qap.formats.tables.layouts.evidence import is_name
from neac_qap.formats.tables.layouts.list_entries import table_of
from neac_qap.formats.tables.layouts.list_groups import Entry
from neac_qap.formats.tables.layouts.list_lookalikes import (
    refuse_areas,
    refuse_ratings,
    refuse_routes,
)
from neac_qap.formats.tables.layouts.records import Records, first_entry, pointed_at
from neac_qap.formats.tables.reading import (
    Confidence,
    Context,
    Reading,
    Table,
    refused,
)
from neac_qap.formats.tables.trimming.block import has_empty_diagonal
from neac_qap.formats.tables.trimming.captions import FROM, TO, directions
from neac_qap.messages.errors import InputError
from neac_qap.problem.decimals import Number

_DITTO_MARKS = '"', "''", "〃", "”", "„"
_COLUMNS = "columns of from, to and value"
_MOST_ROWS_OF_A_MATRIX = 4  # A matrix of three columns has three rows, and perhaps a header.
_MOST_COLUMNS = 100  # A wider table is a list only if its headings or the user say so.


def list_reading(context: Context) -> list[Reading]:
    """Return the grid's one reading as a list, or no reading if it does not have that shape.

    from  to  trips
    a     b   3
    b     a   1
    """
    if pointed := pointed_at(context):
        records, columns = pointed
        if len(set(columns)) != 3:
            raise context.fault(f"{context.role.flag('columns')} takes a list's from, to and value")
        return [_reading(records, *columns)]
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
    build = partial(_table, records, (origin, destination), value)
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

    The grid must have two columns that share names, or three columns in all.

    a  b  3        1  2  3
    b  a  1        2  1  1
    """
    start = _first_record(context.grid.rows)
    if start is None or len(words(context.grid.rows[start])) > _MOST_COLUMNS:
        return []
    records = Records(context, [], context.grid.rows[start:])
    worded = _columns_of_names(records)
    shapes = Counter(tuple(cell.column for cell in words(row)) for row in records.rows)
    widest = max(shapes, key=len)
    usual = widest if _is_one_list(context, shapes, start) else shapes.most_common(1)[0][0]
    ends = _columns_that_share_names(worded) or (usual[:2] if len(usual) == 3 else None)
    if ends is None:
        return _as_a_list_of_numbers(_records_from(context, start))
    start = first_entry(context.grid.rows, start, ends)
    records = _records_from(context, start)
    said = [directions(records.heading(k)) for k in ends]
    is_reversed = said[0] == [TO] or said[1] == [FROM]
    reading = _reading(records, *(ends[::-1] if is_reversed else ends))
    if ends[1] in worded and len(widest) > 2:  # no matrix has a second column of names
        return [reading]
    origins, destinations = (words(records.columns[k]) for k in ends)
    is_regular = len(shapes) == 1 or _is_one_list(context, shapes, start)
    if not (is_regular and all(map(_could_name_a_place, (*origins, *destinations)))):
        return []
    cannot_label_rows = len(origins) > max(
        _MOST_ROWS_OF_A_MATRIX, len({cell.key for cell in origins})
    )
    if cannot_label_rows and isinstance(reading.outcome, InputError):
        return [refused(context, reading.outcome, Confidence.LIKELY)]
    confidence = _confidence_against_a_matrix(records, origins, destinations, start > 0)
    return [replace(reading, confidence=confidence, marked=False)]


def _is_one_list(context: Context, shapes: Counter[tuple[int, ...]], start: int) -> bool:
    """Return whether rows that fill different columns are still a list of three columns.

    Some entries may lack their value or their From. With no header, sparse flows may look so too.
    """
    widest = max(shapes, key=len)
    fits = len(widest) == 3 and set(shapes) <= {widest, widest[:2], widest[1:]}
    could_be_sparse = context.blanks_are_zero and start == 0
    rows = shapes.total() + (start > 0)
    return fits and rows > _MOST_ROWS_OF_A_MATRIX and not could_be_sparse


def _as_a_list_of_numbers(records: Records) -> list[Reading]:
    """Return a refusal that asks for the columns, if the rows may be a list with extra columns.

    No  Dari  Ke  Frekuensi
    1   1     2   40
    2   1     3   12
    """
    whole = [
        [cell.key for cell in cells]
        for cells in records.columns.values()
        if all(cell.is_number and _could_name_a_place(cell) for cell in cells)
    ]
    count, width = len(records.rows), len(records.columns)
    # In a list, some From is repeated, but no pair of From and To is.
    has_ends = any(
        len(set(a)) < count == len(set(zip(a, b, strict=True))) and _number_the_same_things(a, b)
        for a, b in pairwise(whole)
    )
    is_far_from_square = count > width + 2 and len(whole) > 1
    if width < 4 or not (has_ends or is_far_from_square):
        return []
    cause = f"its {count:,} rows of {width} columns are no matrix, but may be a list"
    return [refused(records.context, records.doubt(cause, _COLUMNS), Confidence.LIKELY)]


def _number_the_same_things(first: list[str | Number], second: list[str | Number]) -> bool:
    """Return whether two columns share a number, and together count from 1 without a gap."""
    numbers = {*first, *second}
    return numbers == set(range(1, len(numbers) + 1)) and bool(set(first) & set(second))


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
    # A row with a cell that begins with a digit is the header only if the row above cannot be.
    has_figure = any(cell.text[:1].isdigit() for cell in above)
    has_rival = start > 1 and len(words(rows[start - 2])) > 2
    if could_be_headings and not (has_figure and has_rival):
        return Records(context, above, rows[start:])
    return records


def _columns_of_names(records: Records) -> dict[int, list[str | Number]]:
    """Return the keys of the cells of each column that is at least half words.

    A From column may have fewer words, if each From is written only once for its group of rows.
    """
    columns = records.columns
    worded = {k for k, cells in columns.items() if 2 * sum(c.is_word for c in cells) >= len(cells)}
    for k, following in pairwise(columns):
        names = [cell.key for cell in words(columns[following])]
        heads_groups = columns[k][0].is_word and not any(c.is_number for c in columns[k])
        if following in worded and heads_groups and len(set(names)) < len(names):
            worded.add(k)
    return {k: [cell.key for cell in columns[k]] for k in sorted(worded)}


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
    count = len(records.rows)
    if any(cell.is_text for cell in destinations[1:]):
        return Confidence.POSSIBLE
    if count > _MOST_ROWS_OF_A_MATRIX:
        return Confidence.USUAL
    if count == 3 and has_empty_diagonal([words(row) for row in records.rows]):
        return Confidence.REMOTE
    has_loop = any(a.key == b.key for a, b in zip(origins, destinations, strict=False))
    numbered = counts_up(list({cell.key: cell for cell in (*origins, *destinations)}.values()))
    has_several_pairs = count > 2 and not has_loop
    if has_several_pairs and (numbered or has_row_above):
        return Confidence.POSSIBLE
    # The rows may be a matrix that has lost or gained a row.
    return Confidence.REMOTE if has_loop and count == 3 else Confidence.UNLIKELY


def _value_column(records: Records, ends: tuple[int, int]) -> int:
    """Return the column of values: the one that is headed so, or else the only candidate."""
    others = {k: cells for k, cells in records.columns.items() if k not in ends}

    def is_index(k: int) -> bool:
        return k < min(ends) and (not records.heading(k) or counts_up(others[k]))

    found = _headed_as_values(records, others) or [
        k for k, cells in others.items() if any(c.is_amount for c in cells) and not is_index(k)
    ]
    only_one_follows = len(others) == 1 and min(others) > max(ends)
    if len(found) == 1 or only_one_follows:
        return (found or list(others))[0]
    # Under From and To, suggest a column if all the other candidates only number the rows.
    left = [k for k in found if not (counts_up(others[k]) and rises(others[k]))]
    is_plain = len(left) == 1 and len(records.rows) > 4 and _says_from_and_to(records, ends)
    listed = records.named(found) if found else "none"
    cause = f"a list needs one column of values, and this has {listed}"
    raise records.doubt(cause, _COLUMNS, [*ends, *left] if is_plain else [])


def _headed_as_values(records: Records, columns: Iterable[int]) -> list[int]:
    exact = re.compile(rf"(value|{records.context.role})s?( ?[(\[].*)?", re.I)
    return [k for k in columns if exact.fullmatch(records.heading(k))]


def _says_from_and_to(records: Records, ends: tuple[int, int]) -> bool:
    return any(directions(records.heading(k)) in ([FROM], [TO]) for k in ends)


def _table(records: Records, ends: tuple[int, int], value: int) -> Table:
    """Build the table from these columns. If `value` is 0, find the column of values first."""
    context, is_pointed_at = records.context, bool(value)
    if not is_pointed_at:
        if not (context.is_distance or _headed_as_values(records, records.columns)):
            refuse_ratings(records, ends)
        refuse_routes(records, ends)
        value = _value_column(records, ends)
    roles = records.roles(ends, [value])
    on_blocks = refuse_areas(records, ends)
    table = table_of(context, _entries(records, ends, value))
    notes = [*table.notes, *on_blocks]
    if not (is_pointed_at or _says_from_and_to(records, ends)):
        notes.append(f"read as {Layout.LIST.phrase}")
    heading = None if context.is_data_frame else records.headings.get(value)
    if heading and heading.text[0].isdigit():
        notes.append(f"{heading.text!r} at {heading.place} is read as a heading")
    columns = records.named([*ends, value])
    return replace(table, notes=tuple(notes), roles=roles | table.roles, columns=columns)


def _entries(records: Records, ends: tuple[int, int], value: int) -> list[Entry]:
    def as_name(cell: Cell) -> Cell:
        """Blank a ditto mark, and restore a merged number, which is unambiguous as a name."""
        if cell.text in _DITTO_MARKS:
            return blank(*cell.at)
        is_merged = cell.text.endswith(MERGED)
        return make_cell(cell.text.removesuffix(MERGED), *cell.at) if is_merged else cell

    columns = [records.columns[k] for k in dict.fromkeys([*ends, value, *records.columns])]
    return [
        Entry(as_name(origin), as_name(destination), amount.with_unit(), tuple(others))
        for origin, destination, amount, *others in zip(*columns, strict=True)
    ]
