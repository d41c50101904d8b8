"""Define the types that the stages share. A reading is one way to interpret a table's cells."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from neac_qap.formats.cells import Cell, Place, read_numbers
from neac_qap.formats.options import Layout, ReadingOptions, Role
from neac_qap.formats.tables.grid import RECALCULATE, Grid
from neac_qap.formats.tables.units import common_unit
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import check_size
from neac_qap.problem.decimals import Number, Scaled, scale
from neac_qap.problem.provenance import Provenance

Placed = dict[tuple[int, int], Cell]  # by row and column of the matrix
CellRoles = dict[Place, str]  # by row and column of the file


class LeftOut(NamedTuple):
    """LeftOut holds the roles of the cells that a step left out, and its notes for the user."""

    roles: CellRoles
    notes: list[str]


class KeptTotal(str):
    """A KeptTotal is a note about a row or column that may be a total, but is read as data."""


class BlankCellError(InputError):
    """This error says that a cell which needs a number has none."""


class Confidence(IntEnum):
    """A Confidence says how strongly the cells suggest that a reading is the intended one.

    The docstring of `choosing` says what each level means for the choice.
    """

    REMOTE = 0
    UNLIKELY = 1
    POSSIBLE = 2
    USUAL = 3
    LIKELY = 4


@dataclass(frozen=True)
class Table:
    """A Table holds the matrix and the labels that a reading builds."""

    matrix: Scaled
    labels: tuple[Cell, ...] | None
    notes: tuple[str, ...] = ()
    one_sided: tuple[Cell, ...] = ()  # the labels that have only a row, or only a column
    roles: CellRoles = field(default_factory=dict)  # of the cells that the reading dealt with
    columns: str = ""  # names the columns that were read, for a list or coordinates
    provenance: Provenance | None = None  # set by the audit, once the reading is chosen

    @property
    def n(self) -> int:
        return len(self.matrix.values)

    @property
    def names(self) -> tuple[str, ...] | None:
        return None if self.labels is None else tuple(cell.name for cell in self.labels)


@dataclass(frozen=True)
class Context:
    """A Context holds the grid, role and options that all readings of one table share."""

    grid: Grid
    role: Role
    options: ReadingOptions
    is_data_frame: bool = False  # No option applies to a data frame, so it needs other advice.

    @property
    def is_distance(self) -> bool:
        return self.role is Role.DISTANCE

    @property
    def blanks_are_zero(self) -> bool:
        return self.options.blank_as_zero and not self.is_distance

    @property
    def adds_repeats(self) -> bool:
        return self.options.sum_repeats and not self.is_distance

    @property
    def may_guess(self) -> bool:
        """Return whether the reader must find the table's edges, as in a file with no range."""
        return not (self.is_data_frame or self.options.range(self.role))

    def fault(self, cause: str, has_remedy: bool = False) -> InputError:
        return InputError(f"{self.grid.source}: {cause}", has_remedy=has_remedy)

    def blank_fault(self, cell: Cell) -> InputError:
        if cell.at in self.grid.empty_formulas:
            remedy = f"it is a formula that may never have been calculated, so {RECALCULATE}"
            remedy += ", or write its value there"
        elif self.is_distance:
            remedy = "give every distance, or one whole triangle"
        else:
            remedy = f"write 0, or give {flag('blank-as-zero', True)}"
            remedy = "use fillna(0)" if self.is_data_frame else remedy
        return BlankCellError(
            f"{self.grid.source}: {cell.place} has no number; {remedy}",
            has_remedy=not self.is_distance,
        )

    def numbers(self, cells: Sequence[Cell]) -> list[Number]:
        return read_numbers(cells, self.grid.source, self.options.decimal, self.grid.customary_mark)

    def matrix(self, given: Mapping[tuple[int, int], Cell], n: int) -> tuple[Scaled, list[str]]:
        """Return the n × n matrix, with 0 where no cell is given, and notes on its numbers."""
        grid, stated, cells = self.grid, self.options.decimal, list(given.values())
        check_size(n, grid.source)
        numbers = self.numbers(cells)
        unit = common_unit(cells, grid.source)
        notes = [f"every number is in {unit!r}"] if unit else []
        rows: list[list[Number]] = [[0] * n for _ in range(n)]
        for (row, column), number in zip(given, numbers, strict=True):
            rows[row][column] = number
        if not stated and grid.customary_mark:
            notes += [
                f"{cell.text} is read as {number};"
                f" if that is wrong, give {flag('decimal', 'comma')}"
                for cell, number in zip(cells, numbers, strict=True)
                if "," in cell.text and _comma_groups_thousands(cell, number)
            ][:1]
        if self.is_distance:
            notes += [
                f"{c.place} is a negative distance, {c.text}"
                for c, x in zip(cells, numbers, strict=True)
                if x < 0
            ][:1]
        return scale(rows), notes


def _comma_groups_thousands(cell: Cell, number: Number) -> bool:
    """Return whether a cell such as 1,250 was read as 1250, though it might mean 1.25."""
    return "." not in cell.text and not -1000 < number < 1000


@dataclass(frozen=True, eq=False)
class Reading:
    """A Reading is one way to read a table. It builds its Table only when first needed."""

    layout: Layout
    confidence: Confidence
    build: Callable[[], Table]  # raises InputError to say why the cells cannot be read so
    context: Context
    customary: bool = False  # One would assume this reading without seeing the other table.
    marked: bool = False  # The table itself, or an option, says that this reading is meant.
    size: int = 0  # the n that the table would have if `build` did not fail, or 0 if unknown

    @cached_property
    def outcome(self) -> Table | InputError:
        try:
            return self.build()
        except InputError as fault:
            return fault

    @property
    def works(self) -> bool:
        return isinstance(self.outcome, Table)

    @property
    def table(self) -> Table:
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome

    @property
    def n(self) -> int:
        return self.table.n if self.works else self.size


def refused(context: Context, fault: InputError, confidence: Confidence) -> Reading:
    """Return a reading that always raises `fault`, to be reported if no other reading works."""

    def build() -> Table:
        raise fault

    return Reading(Layout.BARE, confidence, build, context, customary=True)
