"""Remove what stands beside a table's numbers: captions, further labels and remarks."""

from collections import defaultdict
from itertools import count, pairwise

from neac_qap.formats.cells import Cell, Rows, first_word, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.labels import counts_up, goes_in_steps
from neac_qap.formats.tables.trimming.captions import is_caption

_MOST_ROWS_ABOVE = 20


def without_captions(rows: Rows, spaced: bool) -> Rows:
    """Remove From and To, where they have a row or a column to themselves.

    `captions.rows_are_destinations` reads them later, from the whole grid.

    .     .  To
    .     .  a  b
    From  a  0  3
    .     b  1  0
    """
    kept, numbered = [], _rows_with_numbers(rows)
    for row in rows:
        if is_caption(first_word(row)):
            first, *rest = words(row)
            if all(cell.text == first.text for cell in rest):
                others = (other for other in rows[:20] if other != row)
                is_a_facility = any(cell.key == first.key for other in others for cell in other)
                if not is_a_facility:
                    continue
            elif row in numbered:
                below = [c for r in numbered for c in words(r) if c.column == first.column]
                if spaced and rest[0].is_text:
                    row = row[1:]
                elif not spaced and all(c.text == first.text for c in below):
                    row = [blank(*cell.at) if cell is first else cell for cell in row]
        kept.append(row)
    return kept


def up_to_an_empty_column(rows: Rows, sparse: bool) -> Rows:
    """Remove whatever lies beyond an empty column on the right of the table.

    Sparse flows can contain empty columns, so their numbers beyond the gap may be kept.

    a  0  3  .  checked in May
    b  1  0
    """
    used = {cell.column for row in rows for cell in row if cell.text}
    if len(used) > max(used, default=0) - min(used, default=0):  # No column is empty.
        return rows
    cells = [cell for row in rows for cell in words(row)]
    gap = next(k for k in count(_column_inside_the_table(rows)) if k not in used)
    beyond = [cell for cell in cells if cell.column > gap]
    if gap < 2 or not beyond:
        return rows
    headed = any(cell.is_text and cell.column == gap - 1 for cell in cells)
    may_be_a_facility = sparse and not headed
    if may_be_a_facility and any(cell.is_number for cell in beyond):
        return rows
    return [part for row in rows if words(part := [c for c in row if c.column < gap])]


def without_names_of_levels(rows: Rows) -> Rows:
    """Remove a row under the header that only names the two columns of labels, as pandas writes.

    .     Dept  a  b
    Hall  Dept
    N     a     0  3
    """
    for k in range(1, min(_MOST_ROWS_ABOVE, len(rows) - 1)):
        names = words(rows[k])
        headings = [cell for cell in words(rows[k - 1]) if cell.column > names[-1].column]
        stands_over_labels = [c.column for c in names] == [c.column for c in rows[k + 1][:2]]
        is_no_facility = not {c.key for c in names} & {c.key for c in headings}
        are_words = all(cell.is_text for cell in names)
        if are_words and stands_over_labels and is_no_facility and len(headings) > 1:
            return rows[:k] + rows[k + 1 :]
    return rows


def second_row_of_labels(rows: Rows) -> list[Cell]:
    """Return the unneeded row if a row of numbers and a row of words both label the columns.

    Otherwise return []. The words are kept if they label the rows too, as they do here:

    .  .      1    2
    .  .      Saw  Drill
    1  Saw    0    3
    2  Drill  1    0
    """
    for k, pair in enumerate(pairwise(rows[: min(_MOST_ROWS_ABOVE, len(rows) - 1)])):
        for numbers, names in pair, pair[::-1]:
            are_words = not any(cell.is_number for cell in names)
            if are_words and (spare := _spare_row(numbers, names, rows[k + 2 :])):
                return spare
    return []


def _spare_row(numbers: list[Cell], names: list[Cell], body: Rows) -> list[Cell]:
    """Return the row that is not needed, if both label the same columns of the body."""
    ids = [cell for cell in numbers if cell.is_number]
    over = {cell.column: cell for cell in words(names)}
    if len({cell.key for cell in ids}) < max(2, len(ids)) or any(c.column not in over for c in ids):
        return []
    headed = {cell.key for cell in over.values() if cell.column >= ids[0].column}
    if any(cell.key in headed for cell in numbers):  # `numbers` is a facility's row of values.
        return []
    left = _by_column([[c for c in row if c.column < ids[0].column] for row in body])
    sides = {column: {cell.key for cell in cells} for column, cells in left.items()}
    with_ids = {k for k, side in sides.items() if side >= {cell.key for cell in ids}}
    with_names = {k for k, side in sides.items() if side >= {over[c.column].key for c in ids}}
    begins_with_the_values = ids[0].column - 1 in with_ids | with_names
    are_like_labels = bool(with_ids) or counts_up(ids) or goes_in_steps(ids)
    # In symmetric distances the first row of values equals the first column, just as ids would.
    has_only_ids = len(words(numbers)) == len(ids)
    is_a_first_row = bool(with_ids & set(over)) and not (with_names and has_only_ids)
    if is_a_first_row or not (begins_with_the_values and are_like_labels):
        return []
    return numbers if with_names else names


def with_one_column_of_labels(rows: Rows) -> Rows:
    """Of the columns that hold no values, keep the one that names the rows, and put it first.

    No  Dept   1  2  Remarks
    1   Saw    0  3  new
    2   Drill  1  0
    """
    body = _rows_with_numbers(rows)
    columns = _by_column(body)
    worded = [k for k in sorted(columns) if _has_words_but_no_numbers(columns[k])]
    if not worded:
        return rows
    # The columns of labels end at `edge`, the last on the left in which most rows have a word.
    limit = _column_inside_the_table(rows)
    well_filled = (k for k in worded if 2 * sum(c.is_text for c in columns[k]) >= len(body))
    edge = max((k for k in well_filled if k < limit), default=0)
    above = [c for row in rows if row[0].row <= body[0][0].row for c in words(row)]

    naming = _naming_column(columns, worded, edge, above, len(body))
    names = {cell.key for cell in columns.get(naming, [])}
    remarks = {c.column for c in above if c.is_text and c.key not in names} & set(worded)
    if naming == min(columns) == edge and remarks <= {naming}:
        return rows
    dropped = remarks | {naming}
    parts = (
        [c for c in row if c.column == naming]
        + [c for c in row if c.column > edge and c.column not in dropped]
        for row in rows
    )
    return [part for part in parts if words(part)]


def _by_column(rows: Rows) -> dict[int, list[Cell]]:
    columns = defaultdict[int, list[Cell]](list)
    for row in rows:
        for cell in words(row):
            columns[cell.column].append(cell)
    return dict(columns)


def _has_words_but_no_numbers(cells: list[Cell]) -> bool:
    return not any(cell.is_number for cell in cells) and any(cell.is_text for cell in cells)


def _naming_column(
    columns: dict[int, list[Cell]], worded: list[int], edge: int, above: list[Cell], height: int
) -> int:
    """Return the column that names the rows, or 0 if none does.

    Prefer words that are also in the header, then numbers that are, then any words on the left.
    Here the column is `Dept`, though `Hall` comes first:

    Hall   Dept   Saw  Drill
    North  Saw    0    3
    South  Drill  1    0
    """

    def headings(k: int, skip: int = 0) -> int:
        """Count the cells of a column that also head some other column."""
        keys = {c.key for c in above if c.column != k and (c.is_text or c.column > edge)}
        return len(keys & {cell.key for cell in columns[k][skip:]})

    if named := [k for k in worded if headings(k) >= (1 if k <= edge else height)]:
        return max(named, key=headings)
    if ids := [k for k in columns if k < edge and headings(k, skip=1) == height - 1 > 1]:
        return min(ids)
    on_the_left = [k for k in worded if k <= edge]
    return max(on_the_left, key=lambda k: len({cell.key for cell in columns[k]}), default=0)


def _rows_with_numbers(rows: Rows) -> Rows:
    """Return the rows that hold a number, except a title that has only text under it.

    Table  1
    .      a  b
    a      0  3
    """
    found = [k for k, row in enumerate(rows) if any(cell.is_number for cell in row)]
    if len(found) > 1 and found[1] > found[0] + 1:
        first = rows[found[0]]
        if len(words(first)) == 2 and first[0].is_text:
            del found[0]
    return [rows[k] for k in found]


def _column_inside_the_table(rows: Rows) -> int:
    """Return the column two thirds of the way through the numbers, which is surely in the table."""
    columns = sorted([cell.column for row in rows for cell in row if cell.is_number])
    return columns[2 * len(columns) // 3] if columns else 0
