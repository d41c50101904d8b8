"""Find the flows or the distances among a workbook's sheets."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from neac_qap.formats.files import Document
from neac_qap.formats.options import Role
from neac_qap.formats.tables.grid import Grid
from neac_qap.formats.tables.sources.sections import role_named, section
from neac_qap.formats.tables.sources.worksheets import Worksheet, sheets_of
from neac_qap.messages.errors import InputError


class Workbook:
    """A Workbook reads its sheets on demand, and remembers which sheets were chosen."""

    def __init__(self, document: Document) -> None:
        self._name = document.name
        self._grids: dict[str, Grid] = {}
        self._chosen: set[str | None] = set()
        with self._guarded():
            self._sheets = sheets_of(document)

    def grid(self, role: Role, asked: str | None, lone_sheet_serves: bool) -> Grid:
        """Return the sheet that was asked for, or else the one that holds the role's table.

        If `lone_sheet_serves` is set, a workbook's only sheet is used whatever its name.
        """
        grid = self._find(role, asked, lone_sheet_serves)
        self._chosen.add(grid.sheet)
        return grid

    def _find(self, role: Role, asked: str | None, lone_sheet_serves: bool) -> Grid:
        if asked is not None:
            return self._read(self._sheet_called(asked))
        visible = [sheet for sheet in self._sheets if sheet.visible]
        if lone_sheet_serves:
            if len(visible) == 1 and not self._named_for(role, self._sheets):
                return self._read(visible[0])
            if len(self._sheets) == 1:
                return self._read(self._sheets[0])
        found = self._named_for(role, visible) or [s for s in visible if self._holds_both(s, role)]
        if len(found) > 1:
            found = [sheet for sheet in found if self._holds_numbers(sheet)] or found
        if len(found) == 1:
            return self._read(found[0])
        if found:
            raise InputError(
                f"{self._name}: the {role} sheet could be any of {_listed(found)};"
                f" give {role.flag('sheet')}"
            )
        return self._hidden_sheet(role, visible)

    def unread(self) -> list[str]:
        others = [sheet for sheet in self._sheets if sheet.name not in self._chosen]
        return [f"{self._name}: sheets that are not read: {_listed(others)}"] if others else []

    def _hidden_sheet(self, role: Role, visible: list[Worksheet]) -> Grid:
        """Return the role's hidden sheet, or refuse if a visible sheet could hold the table.

        A hidden sheet is the last resort, since it often holds an old version of the table.
        """
        hidden = self._named_for(role, self._sheets)
        rivals = (s for s in visible if not role_named(s.name) and self._holds_numbers(s))
        if len(hidden) == 1 and not any(rivals):
            grid = self._read(hidden[0])
            return replace(grid, notes=(*grid.notes, "this sheet is hidden"))
        raise InputError(
            f"{self._name} has no {'visible ' if hidden else ''}sheet named {role.title()};"
            f" give {role.flag('sheet')} with one of {_listed(self._sheets)}"
        )

    def _sheet_called(self, asked: str) -> Worksheet:
        exact = [sheet for sheet in self._sheets if sheet.name == asked]
        loose = [s for s in self._sheets if s.name.strip().casefold() == asked.strip().casefold()]
        if not (exact or loose):
            raise InputError(f"{self._name} has no sheet {asked!r}, only {_listed(self._sheets)}")
        return (exact or loose)[0]

    @staticmethod
    def _named_for(role: Role, sheets: list[Worksheet]) -> list[Worksheet]:
        return [s for s in sheets if role_named(s.name) is role] or [
            s for s in sheets if role_named(s.name, loosely=True) is role
        ]

    def _holds_both(self, sheet: Worksheet, role: Role) -> bool:
        return section(self._read(sheet), role) is not None

    def _holds_numbers(self, sheet: Worksheet) -> bool:
        try:
            rows = self._read(sheet).rows
        except InputError:
            return True
        return sum(cell.is_number for row in rows for cell in row) > 1

    def _read(self, sheet: Worksheet) -> Grid:
        if sheet.name not in self._grids:
            with self._guarded():
                grid = sheet.read(f"{self._name}, sheet {sheet.name!r}")
            self._grids[sheet.name] = replace(grid, sheet=sheet.name)
        return self._grids[sheet.name]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # the libraries pass on whatever their parsers raise
            raise InputError(f"{self._name} cannot be read as a workbook: {error}") from None


def _listed(sheets: list[Worksheet]) -> str:
    return ", ".join(repr(sheet.name) for sheet in sheets)
