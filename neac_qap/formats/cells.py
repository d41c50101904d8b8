"""A table's cells, and the numbers that they spell."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from neac_qap.problem.constraints import folded
from neac_qap.problem.decimals import Number, exact
from neac_qap.problem.errors import InputError

_MAX_NUMBER_LENGTH = 100
_MARKS = frozenset(
    ["-", "--", "---", "–", "—", "―", "‐", "ー", "×", "✕", "✗", "x", "X", "*", "/", "\\"]
)

# Full-width forms, the true minus sign, and the spaces and quotes that group thousands.
# Unicode normalisation would do more, but it would also turn 10² into 102.
_PLAIN = {0xFF01 + k: 0x21 + k for k in range(94)} | {
    ord(a): ord(b) for a, b in zip("−\u00a0\u202f\u2009\u3000’", "-    '", strict=True)
}


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


def _number_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{grouping} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    fraction, exponent = rf"[{decimal}]\d+", r"[eE][+-]?\d{1,4}"
    return re.compile(
        rf"[+-]?(?:{grouped}(?:{fraction})?|(?:\d+(?:[{decimal}]\d*)?|{fraction})(?:{exponent})?)",
        re.ASCII,
    )


_PATTERNS = {
    DecimalMark.POINT: _number_pattern(".", ","),
    DecimalMark.COMMA: _number_pattern(",", "."),
}
_CURRENCY = "[$¢-¥\u20a0-\u20bf￠-￦]"
_WITH_UNIT = re.compile(
    rf"(?P<sign>-?)(?P<before>[A-Z]{{0,2}}{_CURRENCY}|USD|EUR|GBP|JPY|CHF)? ?"
    r"(?P<numeral>-?[0-9.,' ]*[0-9])"
    rf" ?(?P<after>{_CURRENCY}|%|[^\W\d_²³¹](?:[^\W\d_]|[./]){{0,15}})?"
)


Place = tuple[int, int]  # row and column


class Cell(NamedTuple):
    """One cell of a table, with its place in the file."""

    text: str
    row: int  # in the file, from 1
    column: int
    number: Number | None = None  # set where the source says what it is, as a workbook does
    unit: str = ""  # set where the table's numbers carry one; `text` still holds it

    @property
    def at(self) -> Place:
        return self.row, self.column

    @property
    def numeral(self) -> str:
        """Return the text without its unit."""
        return split_unit(self.text)[0] if self.unit else self.text

    @property
    def place(self) -> str:
        """Return the cell's place, for a message. A data frame's labels are in row or column 0."""
        if not (self.row and self.column):
            return f"row {self.row}" if self.row else f"column {self.column}"
        return f"row {self.row}, column {self.column}"

    @property
    def is_void(self) -> bool:
        """Return whether the cell is blank, or a dash or a cross that stands for nothing."""
        return not self.text or (len(self.text) <= 3 and self.text.translate(_PLAIN) in _MARKS)

    @property
    def is_number(self) -> bool:
        return self.number is not None or bool(_spellings(self.numeral))

    @property
    def is_text(self) -> bool:
        return not (self.is_void or self.is_number)

    @property
    def value(self) -> Number | None:
        """Return the number, or None if there is none or it depends on the decimal mark."""
        if self.number is not None:
            return self.number
        readings = set(_spellings(self.numeral).values())
        return readings.pop() if len(readings) == 1 else None

    @property
    def is_nothing(self) -> bool:
        """Return whether the cell is void or zero, as a diagonal usually is."""
        return self.is_void or self.value == 0

    @property
    def key(self) -> str | Number:
        """Return what labels are compared by, which ignores case, spacing and a number's form."""
        return self.folded if self.value is None else self.value

    @property
    def folded(self) -> str:
        return folded(self.text)

    @property
    def name(self) -> str:
        return " ".join(self.text.split())


Rows = list[list[Cell]]


def words(row: list[Cell]) -> list[Cell]:
    """Return the row's cells that are not blank, whether they hold text or numbers."""
    return [cell for cell in row if cell.text]


def filled(row: list[Cell]) -> list[Cell]:
    """Return the row without its trailing blanks."""
    return row[: max((k + 1 for k, cell in enumerate(row) if cell.text), default=0)]


def marking(role: str, cells: Iterable[Cell]) -> dict[Place, str]:
    """Return a mapping that gives this role to the place of each cell that is not blank."""
    return {cell.at: role for cell in cells if cell.text}


def column_letters(column: int) -> str:
    return column_letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column > 0 else ""


def column_number(name: str) -> int:
    """Return the column that a spreadsheet's letters or a number name, or 0 if it is neither."""
    if re.fullmatch("[A-Za-z]{1,3}", name):
        return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(name.upper()[::-1]))
    return int(name) if re.fullmatch("[0-9]{1,4}", name) else 0


def make_cell(text: str, row: int, column: int) -> Cell:
    text = text.strip().strip("\u200b\ufeff")
    plain = len(text) <= _MAX_NUMBER_LENGTH and text.isascii() and text.isdigit()
    return Cell(text, row, column, int(text) if plain else None)


def split_unit(text: str) -> tuple[str, str]:
    """Split `14 m` or `-$3` into its numeral and its unit. Any other text has no unit."""
    match = len(text) <= _MAX_NUMBER_LENGTH and _WITH_UNIT.fullmatch(text.translate(_PLAIN))
    if match and bool(match["before"]) != bool(match["after"]):
        numeral = match["sign"] + match["numeral"]
        if _spellings(numeral) and not _spellings(text):
            return numeral, match["before"] or match["after"]
    return text, ""


def read_numbers(
    cells: Sequence[Cell],
    source: str,
    stated: DecimalMark | None,
    customary: DecimalMark | None = None,
) -> list[Number]:
    """Return the cells' numbers, all read with one decimal mark.

    The mark is the `stated` one, or else the one that fits. `customary` decides if both fit.
    """
    spelt = [cell for cell in cells if cell.number is None]
    marks = [stated] if stated else list(DecimalMark)
    misfits = {
        mark: [cell for cell in spelt if mark not in _spellings(cell.numeral)] for mark in marks
    }
    mark = min(marks, key=lambda mark: (len(misfits[mark]), mark is not customary))
    if misfits[mark]:
        cell = misfits[mark][0]
        manner = f" with a decimal {mark}, as the others are" if cell.is_number else ""
        raise InputError(f"{source}: {cell.place} is not a number{manner}: {cell.text[:40]!r}")
    both_marks_fit = not stated and not any(misfits.values())
    if both_marks_fit and not customary:
        for cell in spelt:
            if _value(cell, DecimalMark.POINT, source) != _value(cell, DecimalMark.COMMA, source):
                raise InputError(
                    f"{source}: {cell.place} is ambiguous: {cell.text!r} may hold a decimal mark or"
                    " a thousands separator; give --decimal point or --decimal comma"
                )
    return [_value(cell, mark, source) for cell in cells]


@lru_cache(maxsize=1 << 18)  # every rule of the table reader asks of every cell
def _spellings(text: str) -> dict[DecimalMark, Decimal]:
    """Return the number that the text spells, for each decimal mark under which it spells one."""
    plain = text.translate(_PLAIN) if len(text) <= _MAX_NUMBER_LENGTH else ""
    matches = {mark: pattern.fullmatch(plain) for mark, pattern in _PATTERNS.items()}
    return {mark: _spelt_number(match) for mark, match in matches.items() if match}


def _value(cell: Cell, mark: DecimalMark, source: str) -> Number:
    if cell.number is not None:
        return cell.number
    try:
        return exact(_as_printed_double(_spellings(cell.numeral)[mark]))
    except ValueError as error:
        raise InputError(f"{source}: {cell.place}: {error}") from None


def _spelt_number(match: re.Match[str]) -> Decimal:
    digits = match[0].replace(match["group"], "") if match["group"] else match[0]
    return Decimal(digits.replace(",", "."))


def _as_printed_double(number: Decimal) -> Decimal:
    """Return the short form of a double that was printed in full, and any other number as it is.

    numpy.savetxt prints 0.1 as 1.000000000000000056e-01, and both name one double. Only a fraction
    whose 17 or more digits are all the double's own is read so.
    """
    digits = len(number.as_tuple().digits)
    if digits >= 17 and number != number.to_integral_value():
        double = float(number)
        if Decimal(f"{double:.{digits - 1}e}") == number:
            return Decimal(repr(double))
    return number
