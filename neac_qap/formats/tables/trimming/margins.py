"""What stands beside a table's numbers: captions, further labels, remarks and side notes."""

from collections import defaultdict
from itertools import count

from neac_qap.formats.cells import Cell, Rows, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.trimming.captions import is_caption


def without_captions(rows: Rows, spaced: bool) -> Rows:
    """From and To, where they have a row or a column to themselves. `direction` reads them.

    .     .  To
    .     .  a  b
    From  a  0  3
    .     b  1  0
    """
    kept, numbered = [], _with_numbers(rows)
    for row in rows:
        first, *rest = words(row)
        if is_caption(first) and all(cell.text == first.text for cell in rest):
            if not any(c.key == first.key for other in rows[:20] if other != row for c in other):
                continue  # or it would be a facility's name
        elif is_caption(first) and row in numbered:
            below = [c for r in numbered for c in words(r) if c.column == first.column]
            if spaced and rest[0].is_text:
                row = row[1:]
            elif not spaced and all(c.text == first.text for c in below):
                row = [blank(*cell.at) if cell == first else cell for cell in row]
        kept.append(row)
    return kept


def up_to_an_empty_column(rows: Rows, sparse: bool) -> Rows:
    """What lies beyond one is outside the table. Sparse flows have such columns of their own."""
    cells = [cell for row in rows for cell in words(row)]
    used = {cell.column for cell in cells}
    gap = next(k for k in count(_past_most_numbers(rows)) if k not in used)
    headed = any(cell.is_text and cell.column == gap - 1 for cell in cells)
    beyond = [cell for cell in cells if cell.column > gap]
    if gap < 2 or not beyond or (sparse and not headed and any(c.is_number for c in beyond)):
        return rows
    return [part for row in rows if words(part := [c for c in row if c.column < gap])]


def with_one_column_of_labels(rows: Rows) -> Rows:
    """Of the columns that hold no values, keep the one that names the rows, and put it first.

    No  Dept   1  2  Remarks
    1   Saw    0  3  new
    2   Drill  1  0
    """
    body, columns = _with_numbers(rows), defaultdict[int, list[Cell]](list)
    for cell in (cell for row in body for cell in words(row)):
        columns[cell.column].append(cell)
    texts = {k: sum(c.is_text for c in cells) for k, cells in sorted(columns.items())}
    worded = [k for k in texts if texts[k] and not any(c.is_number for c in columns[k])]
    if not worded:
        return rows
    limit = _past_most_numbers(rows)
    edge = max((k for k in worded if k < limit and 2 * texts[k] >= len(body)), default=0)
    above = [c for row in rows if row[0].row <= body[0][0].row for c in words(row)]

    def headings(k: int, skip: int = 0) -> int:
        """How many cells of a column head some other column."""
        keys = {c.key for c in above if c.column != k and (c.is_text or c.column > edge)}
        return len(keys & {cell.key for cell in columns[k][skip:]})

    # By preference words that the header has, then numbers that it has, then any words.
    on_the_left = sorted(
        (k for k in worded if k <= edge), key=lambda k: -len({c.key for c in columns[k]})
    )
    named = [k for k in worded if headings(k) >= (1 if k <= edge else len(body))]
    ids = [k for k in texts if k < edge and headings(k, skip=1) == len(body) - 1 > 1]
    naming = [*sorted(named, key=headings, reverse=True), *ids, *on_the_left, 0][0]
    names = {cell.key for cell in columns[naming]}
    remarks = {c.column for c in above if c.is_text and c.key not in names and c.column in worded}
    parts = (
        [c for c in row if c.column == naming]
        + [c for c in row if c.column > edge and c.column != naming and c.column not in remarks]
        for row in rows
    )
    if naming == min(columns) == edge and remarks <= {naming}:
        return rows
    return [part for part in parts if words(part)]


def _with_numbers(rows: Rows) -> Rows:
    """But for a title such as `Table 1`, which has only text under it."""
    found = [k for k, row in enumerate(rows) if any(cell.is_number for cell in row)]
    titled = len(found) > 1 and found[1] > found[0] + 1 and len(words(rows[found[0]])) == 2
    return [rows[k] for k in found[titled and rows[found[0]][0].is_text :]]


def _past_most_numbers(rows: Rows) -> int:
    """A column that surely lies within the table: two thirds of the numbers are not beyond it."""
    columns = sorted(cell.column for row in rows for cell in row if cell.is_number)
    return columns[2 * len(columns) // 3] if columns else 0
