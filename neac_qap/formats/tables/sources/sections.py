"""Find the flows and the distances by their titles, among sheets or within one sheet."""

import re
from dataclasses import replace

from neac_qap.formats.cells import Cell, Rows, first_word, words
from neac_qap.formats.options import Role
from neac_qap.formats.tables.grid import ELSEWHERE, Grid
from neac_qap.messages.errors import InputError
from neac_qap.problem.provenance import LABEL

_NAMES = {
    Role.FLOW: r"flows?|from.?to|traffic|fluss|flux|流量|フロー",
    Role.DISTANCE: r"dist|distances?|distanz(?:en)?|entfernung(?:en)?|距離",
}
_WORDS = {role: re.compile(rf"(?<![a-z])(?:{names})(?![a-z])") for role, names in _NAMES.items()}
_STEMS = {
    Role.FLOW: re.compile("flow|fluss"),
    Role.DISTANCE: re.compile("distan|entfernung|dist(?:mat|tab)"),
}


def role_named(title: str, loosely: bool = False) -> Role | None:
    """Return the role that a title names, or None.

    `Flow 2026` and `FlowMatrix` name the flows. `Workflow` does so only loosely.
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold()
    found = [role for role in Role if (_STEMS if loosely else _WORDS)[role].search(spaced)]
    says_flow = loosely or _STEMS[Role.FLOW].search(spaced)
    if len(found) > 1 and not says_flow:
        return Role.DISTANCE  # as for "From-to distances"
    return found[0] if len(found) == 1 else None


def names_both(text: str) -> bool:
    """Return whether the text has a word for the flows and a word for the distances."""
    return all(pattern.search(text.casefold()) for pattern in _STEMS.values()) or all(
        pattern.search(text.casefold()) for pattern in _WORDS.values()
    )


def section(grid: Grid, role: Role) -> Grid | None:
    """Return the role's table, or None unless two titled tables are stacked or side by side.

    Flow            Distance
    0  3            0  5
    1  0            5  0
    """
    titles = [(cell, named) for row in grid.rows for cell, named in _titles(row, grid.spaced)]
    tables = [(cell, named, _rows_under(cell, titles, grid.rows)) for cell, named in titles]
    tables = [table for table in tables if _holds_numbers(table[2], below=table[0].row)]
    if {named for _, named, _ in tables} != set(Role):
        return None
    (title, rows), *rivals = [(cell, rows) for cell, named, rows in tables if named is role]
    if rivals:
        raise InputError(
            f"{grid.source}: the {role} table could be the one at {title.place} or the one at"
            f" {rivals[0][0].place}; remove one, or change its title"
        )
    # A title that is not alone in its row is the table's corner cell.
    titled = {c.at: LABEL for c in rows.pop(0)} if grid.spaced or len(words(rows[0])) == 1 else {}
    others = {
        c.at: ELSEWHERE for _, named, part in tables if named is not role for r in part for c in r
    }
    inside = {c.at for row in rows for c in row}
    cells = (c for row in grid.rows for c in words(row))
    rest = "a title" if role is Role.FLOW else ELSEWHERE  # Only the flows note a stray cell.
    aside = [(c, titled.get(c.at) or others.get(c.at, rest)) for c in cells if c.at not in inside]
    source = f"{grid.source}, table {title.name!r}"
    return replace(grid, rows=rows, source=source, aside=(*grid.aside, *aside))


def _titles(row: list[Cell], spaced: bool) -> list[tuple[Cell, Role]]:
    """Return the row's titles, with their roles.

    A title names a role, and begins its row or follows a blank cell. In spaced text, the title is
    the whole row, which must not be mostly numbers.
    """
    if spaced:
        numbers = sum(cell.is_number for cell in row)
        named = role_named(" ".join(cell.text for cell in row)) if 2 * numbers <= len(row) else None
        return [(first_word(row), named)] if named else []
    opening = [cell for k, cell in enumerate(row) if cell.is_text and not (k and row[k - 1].text)]
    return [(cell, named) for cell in opening if (named := role_named(cell.text))]


def _rows_under(title: Cell, titles: list[tuple[Cell, Role]], rows: Rows) -> Rows:
    """Return the cells from a title on, as far as the next title beside it or below it."""
    beside = [cell.column for cell, _ in titles if cell.row == title.row]
    left = title.column if title.column > min(beside) else 0
    right = min((column for column in beside if column > title.column), default=float("inf"))
    bottom = min((cell.row for cell, _ in titles if cell.row > title.row), default=float("inf"))
    within = (row for row in rows if title.row <= row[0].row < bottom)
    parts = ([cell for cell in row if left <= cell.column < right] for row in within)
    return [part for part in parts if words(part)]


def _holds_numbers(rows: Rows, below: int) -> bool:
    return any(cell.is_number or cell.unit for row in rows if row[0].row > below for cell in row)
