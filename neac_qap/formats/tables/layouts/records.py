"""What a list and a table of coordinates share: one record to a row, perhaps under headings."""

from collections.abc import Sequence
from functools import cached_property

from neac_qap.formats.cells import Cell, Rows, column_letters, column_number, marking, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import CellRoles, Context
from neac_qap.formats.tables.units import check_stated_units
from neac_qap.problem.constraints import folded
from neac_qap.problem.errors import InputError
from neac_qap.problem.provenance import LABEL


class Records:
    """Rows of one record each, seen as columns with their headings."""

    def __init__(self, context: Context, header: list[Cell], rows: Rows) -> None:
        self.context, self.rows = context, list(rows)
        # A last line of one text is no record. The audit judges whether it is a footnote.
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

    def doubt(self, cause: str, guess: Sequence[int]) -> InputError:
        """Return a refusal that suggests the option that would choose the columns in `guess`."""
        texts = [self.heading(k) for k in self.headings]
        names = [self.heading(k) if texts.count(self.heading(k)) == 1 else "" for k in guess]
        option = ",".join(
            name if name and "," not in name else column_letters(k)
            for name, k in zip(names, guess, strict=True)
        )
        quoted = f'"{option}"' if set(option) & set(" ()[]$#&;") else option
        remedy = f"; if it is those that you mean, give --{self.context.role}-columns {quoted}"
        return self.context.fault(cause + remedy * (bool(guess) and not self.context.in_python))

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
            f"--{context.role}-columns: {name!r} is not one of the columns {listed}"
        )
    return records, columns
