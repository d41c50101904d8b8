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
    """The role of every filled cell of one table's file, row by row.

    The cells are kept as three lists, since a tuple for each would double a large table's memory.
    """

    source: str
    places: list[tuple[int, int]]
    texts: list[str]
    roles: list[str]

    @property
    def entries(self) -> list[CellRole]:
        cells = zip(self.places, self.texts, self.roles, strict=True)
        return [CellRole(*at, text, role) for at, text, role in cells]

    def notes(self, untold: str, together: tuple[str, ...]) -> list[str]:
        """Return notes of what was left out, by whole rows or else by columns.

        Cells with the role `untold` get no note, and all with a role in `together` share one.
        """
        used = VALUE, LABEL
        read = {at[0] for at, role in zip(self.places, self.roles, strict=True) if role in used}
        lines: dict[tuple[str, int, int], list[CellRole]] = defaultdict(list)
        for at, text, role in zip(self.places, self.texts, self.roles, strict=True):
            if role not in used and role != untold:
                line = (0, at[1]) if at[0] in read else (at[0], 0)
                lines[role, *((0, 0) if role in together else line)].append(
                    CellRole(*at, text, role)
                )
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
