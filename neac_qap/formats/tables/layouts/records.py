"""Read rows of one record each, perhaps under headings, for lists and for coordinates."""

from collections.abc import Sequence
from functools import cached_property

from neac_qap.formats.cells import Cell, Rows, column_letters, column_number, marking, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import CellRoles, Context
from neac_qap.formats.tables.units import check_stated_units
from neac_qap.messages.errors import InputError
from neac_qap.problem.constraints import folded
from neac_qap.problem.provenance import LABEL

_MOST_COLUMNS_SHOWN = 12


class Records:
    """Records presents rows of one record each as columns with their headings."""

    def __init__(self, context: Context, header: list[Cell], rows: Rows) -> None:
        self.context, self.rows = context, list(rows)
        # A last row with just one text cell is not a record. The audit judges if it is a footnote.
        while len(self.rows) > 1 and [c.is_text for c in words(self.rows[-1])] == [True]:
            self.rows.pop()
        # R and pandas print no heading over the index.
        unheaded = context.grid.spaced and all(len(row) == len(header) + 1 for row in self.rows)
        self.headings = {cell.column + unheaded: cell for cell in words(header)}

    @cached_property
    def columns(self) -> dict[int, list[Cell]]:
        """Return the cells of each column that has a heading or a cell, from the left."""
        cells = [{cell.column: cell for cell in row} for row in self.rows]
        used = {cell.column for row in self.rows for cell in words(row)} | set(self.headings)
        lines = list(zip(cells, self.rows, strict=True))
        return {k: [at.get(k) or blank(row[0].row, k) for at, row in lines] for k in sorted(used)}

    def heading(self, column: int) -> str:
        return self.headings[column].text if column in self.headings else ""

    def named(self, columns: Sequence[int]) -> str:
        """Return the columns' headings, or else their letters, as a phrase for a message."""
        *others, last = (repr(self.heading(k) or column_letters(k)) for k in columns)
        return " and ".join(filter(None, [", ".join(others), last]))

    def doubt(self, cause: str, wanted: str, supported: Sequence[int] = ()) -> InputError:
        """Return a refusal that asks the user to name the columns that `wanted` describes.

        If the headings point to certain columns, pass them as `supported` to have them suggested.
        """
        option = self.context.role.flag("columns", self._as_argument(supported) or None)
        if self.context.is_data_frame:
            return self.context.fault(f"{cause}; pass a frame of just its {wanted}")
        if supported:
            return self.context.fault(f"{cause}; give {option}", has_remedy=True)
        shown = list(map(self._with_first_values, list(self.columns)[:_MOST_COLUMNS_SHOWN]))
        if len(self.columns) > _MOST_COLUMNS_SHOWN:
            shown.append("and more")
        return self.context.fault(
            f"{cause}. Name the {wanted}, by heading or letter, with {option}."
            f" The columns are: {'; '.join(shown)}",
            has_remedy=True,
        )

    def _with_first_values(self, column: int) -> str:
        heading = f" {self.heading(column)[:30]!r}" if self.heading(column) else ""
        first = ", ".join(cell.text[:20] for cell in words(self.columns[column])[:3])
        return f"{column_letters(column)}{heading} ({first or 'empty'})"

    def _as_argument(self, columns: Sequence[int]) -> str:
        """Return the columns as the option takes them: by heading, or else by letter."""
        texts = [self.heading(k) for k in self.headings]
        names = [self.heading(k) for k in columns]
        if not all(texts.count(name) == 1 and "," not in name for name in names):
            names = list(map(column_letters, columns))
        return ",".join(names)

    def roles(self, labels: Sequence[int], values: Sequence[int]) -> CellRoles:
        """Return the roles of the headings and of the unread columns, and refuse mixed units.

        An index without a heading counts as labels.
        """
        unread = [k for k in self.columns if k not in (*labels, *values)]
        heads = [self.headings[k] for k in values if k in self.headings]
        for cells in (
            heads,
            *(self.columns[k] for k in unread if "unit" in folded(self.heading(k))),
        ):
            check_stated_units(cells, self.context.grid.source)
        roles = marking(LABEL, self.headings.values())
        for k in unread:
            why = "an unread column" if self.heading(k) or k > min(*labels, *values) else LABEL
            roles |= marking(why, [*self.columns[k], self.headings.get(k, blank(0))])
        return roles


def first_entry(rows: Rows, start: int, ends: Sequence[int]) -> int:
    """Return the index of a list's first entry, which may lie above its first value at `start`.

    A row that has both its names and no value is an entry, and neither a heading nor a title.
    The exception is a line of counts, such as `4 5` above four facilities' five entries.

    dept1  dept2  loads
    a      b
    b      a      1
    """
    names = {c.key for row in rows[start:] for c in words(row) if c.column in ends}
    valued = {cell.column for cell in rows[start] if cell.is_amount} - set(ends)

    def is_an_entry(k: int) -> bool:
        own = [cell.key for cell in words(rows[k]) if cell.column in ends]
        if len(own) < 2 or any(cell.is_text for cell in rows[k] if cell.column in valued):
            return False
        is_headed = k > 0 and {*ends, *valued} <= {c.column for c in rows[k - 1] if c.is_text}
        return is_headed or (bool(names.intersection(own)) and not counts_the_list(k))

    def counts_the_list(k: int) -> bool:
        """Return whether the row gives the number of facilities and the number of entries."""
        numbers, entries = [cell.number for cell in words(rows[k])], len(rows) - k - 1
        if len(numbers) != 2 or not all(type(number) is int for number in numbers):
            return False
        return any(a == entries and (b or 0) >= len(names) for a, b in (numbers, numbers[::-1]))

    while start > 0 and is_an_entry(start - 1):
        start -= 1
    return start


def pointed_at(context: Context) -> tuple[Records, list[int]] | None:
    """Return the records and the columns that the user has named, or None if none are named."""
    if (asked := context.options.columns(context.role)) is None:
        return None
    return _by_headings(context, asked) or _by_letters_or_numbers(context, asked)


def _by_headings(context: Context, asked: Sequence[str]) -> tuple[Records, list[int]] | None:
    rows, names = context.grid.rows, [folded(name) for name in asked]
    for k, row in enumerate(rows[:20]):
        records = Records(context, row, rows[k + 1 :])
        found = [[c for c, cell in records.headings.items() if cell.folded == x] for x in names]
        could_be_a_header = bool(records.rows) and any(cell.is_text for cell in row)
        if could_be_a_header and all(len(each) == 1 for each in found):
            return records, [each[0] for each in found]
    return None


def _by_letters_or_numbers(context: Context, asked: Sequence[str]) -> tuple[Records, list[int]]:
    rows, columns = context.grid.rows, [column_number(folded(name)) for name in asked]
    start = next(
        (k for k, r in enumerate(rows) if any(c.is_number for c in r if c.column == columns[-1])), 0
    )
    if rows and len(columns) == 3:
        start = first_entry(rows, start, columns[:2])
    headed = start > 0 and not any(
        cell.text[:1].isdigit() or cell.is_void for cell in words(rows[start - 1])
    )
    records = Records(context, rows[start - 1] if headed else [], rows[start:])
    if not set(columns) <= set(records.columns):
        heads = next((words(row) for row in rows[:20] if len(words(row)) > 1), [])
        known = {cell.folded for cell in heads}
        name = next((name for name in asked if folded(name) not in known), asked[0])
        listed = ", ".join(repr(cell.text) for cell in heads[:12])
        raise context.fault(
            f"{context.role.flag('columns')}: {name!r} is not one of the columns {listed}"
        )
    return records, columns
