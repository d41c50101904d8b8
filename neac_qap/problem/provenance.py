"""Record what became of every filled cell of a table's file."""

from collections import defaultdict
from typing import NamedTuple

VALUE, LABEL = "value", "label"  # any other role is the reason why the cell was left out

_MOST_CELLS_NAMED, _MOST_NOTES = 4, 12


class CellRole(NamedTuple):
    row: int
    column: int
    text: str
    role: str


class Provenance(NamedTuple):
    """The role of every filled cell of one table's file."""

    source: str
    entries: tuple[CellRole, ...]  # row by row

    def notes(self, untold: str, together: str) -> list[str]:
        """Return notes of what was left out, by whole rows or else by columns.

        Cells with the role `untold` get no note, and those with the role `together` share one.
        """
        read = {entry.row for entry in self.entries if entry.role in (VALUE, LABEL)}
        lines: dict[tuple[str, int, int], list[CellRole]] = defaultdict(list)
        for entry in self.entries:
            line = (0, entry.column) if entry.row in read else (entry.row, 0)
            if entry.role not in (VALUE, LABEL, untold):
                lines[entry.role, *((0, 0) if entry.role == together else line)].append(entry)
        notes = [
            f"left out as {why}: {_describe_cells(entries)}"
            for (why, _, _), entries in lines.items()
        ]
        if len(notes) > _MOST_NOTES:
            more = f"{len(notes) - _MOST_NOTES + 1:,} more lines are left out"
            notes[_MOST_NOTES - 1 :] = [f"{more}; show --cells marks them"]
        return notes


def _describe_cells(entries: list[CellRole]) -> str:
    named = ", ".join(repr(entry.text[:60]) for entry in entries[:_MOST_CELLS_NAMED])
    if len(entries) > _MOST_CELLS_NAMED:
        named += f" and {len(entries) - _MOST_CELLS_NAMED:,} more"
    rows, columns = {entry.row for entry in entries}, {entry.column for entry in entries}
    return f"{named}, in {_span('row', rows)}, {_span('column', columns)}"


def _span(line: str, numbers: set[int]) -> str:
    first, *others = sorted(numbers)
    return f"{line}s {first} to {others[-1]}" if others else f"{line} {first}"
