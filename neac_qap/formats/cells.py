"""Define a table's cells, and read the numbers that their texts spell."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from itertools import chain

from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem.constraints import folded
from neac_qap.problem.decimals import Number, exact

_MAX_NUMBER_LENGTH = 100
_DOUBLES_DIGITS = 17
_MARKS = frozenset(
    ["-", "--", "---", "–", "—", "―", "‐", "ー", "×", "✕", "✗", "x", "X", "*", "/", "\\"]
)

# Map full-width forms, the true minus, and the spaces and quotes that group thousands, to ASCII.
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
# The commonest kind of decimal is matched first, for speed. It cannot be a grouping of thousands.
_POINTED = re.compile(r"[0-9]+\.(?![0-9]{3}$)[0-9]+")
_CURRENCY = "[$¢-¥\u20a0-\u20bf￠-￦]"
_WITH_UNIT = re.compile(
    rf"(?P<sign>-?)(?P<before>[A-Z]{{0,2}}{_CURRENCY}|USD|EUR|GBP|JPY|CHF)? ?"
    r"(?P<numeral>-?[0-9.,' ]*[0-9])"
    rf" ?(?P<after>{_CURRENCY}|%|[^\W\d_²³¹](?:[^\W\d_]|[./]){{0,15}})?"
)


Place = tuple[int, int]  # row and column


class Cell:
    """A Cell holds one cell's text and its place in the file, and is never changed once made.

    Every rule of the table reader asks for a cell's kind, so the constructor works the kind out.

    Attributes
    ----------
    row, column, at
        The cell's place, counted from 1. `at` is (row, column).
    number
        The number, if it is already known: a workbook stored it, or the text is only digits.
    unit
        The number's unit, if the table's numbers carry units. `text` still includes the unit.
    value
        The number, or None if there is none or it depends on the decimal mark.
    is_void, is_number, is_text
        The cell's kind. A void cell is blank, or has a dash or a cross that stands for nothing.
    """

    __slots__ = (  # noqa: RUF023
        "text", "row", "column", "at", "number", "unit", "value", "is_void", "is_number", "is_text"
    )  # fmt: skip

    def __init__(
        self, text: str, row: int, column: int, number: Number | None = None, unit: str = ""
    ) -> None:
        self.text, self.number, self.unit = text, number, unit
        self.row, self.column = self.at = row, column
        self.value, self.is_void, self.is_number, self.is_text = (
            _kind_of(self.numeral if unit else text)
            if number is None
            else (number, False, True, False)
        )

    def __repr__(self) -> str:
        return f"Cell({self.text!r}, {self.row}, {self.column})"

    def with_number(self, number: Number) -> "Cell":
        return Cell(self.text, self.row, self.column, number, self.unit)

    def with_unit(self) -> "Cell":
        """Return the cell as a number with a unit if it spells one, as `14 m` does."""
        unit = split_unit(self.text)[1] if self.is_text else ""
        return Cell(self.text, self.row, self.column, None, unit) if unit else self

    def as_blank(self) -> "Cell":
        """Return a copy that counts as void but keeps the cell's text."""
        cell = Cell("", self.row, self.column)
        cell.text = self.text
        return cell

    @property
    def says_missing(self) -> bool:
        """Return whether the text is what R, pandas or a database writes for a missing value."""
        return self.text.casefold() in ("na", "nan", "null", "<na>")

    @property
    def numeral(self) -> str:
        return split_unit(self.text)[0] if self.unit else self.text

    @property
    def place(self) -> str:
        """Return the cell's place, for a message. A data frame's labels are in row or column 0."""
        if not (self.row and self.column):
            return f"row {self.row}" if self.row else f"column {self.column}"
        return f"row {self.row}, column {self.column}"

    @property
    def is_amount(self) -> bool:
        """Return whether the cell is a number, or would be without its unit."""
        return self.is_number or bool(split_unit(self.text)[1])

    @property
    def is_word(self) -> bool:
        """Return whether the cell is text, and not a number with a unit."""
        return self.is_text and not self.is_amount

    @property
    def is_nothing(self) -> bool:
        """Return whether the cell is void or zero, as a diagonal usually is."""
        return self.is_void or self.value == 0

    @property
    def key(self) -> str | Number:
        """Return a key for comparing labels that ignores case, spacing and a number's form."""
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


def first_word(row: list[Cell]) -> Cell:
    return next(cell for cell in row if cell.text)


def filled(row: list[Cell]) -> list[Cell]:
    """Return the row without its trailing blanks."""
    end = len(row)
    while end and not row[end - 1].text:
        end -= 1
    return row[:end]


def marking(role: str, cells: Iterable[Cell]) -> dict[Place, str]:
    """Return a mapping that gives this role to the place of each cell that is not blank."""
    return {cell.at: role for cell in cells if cell.text}


def column_letters(column: int) -> str:
    return column_letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column > 0 else ""


def column_number(name: str) -> int:
    """Return the number of a column given as `AB` or as `28`, or 0 for any other text."""
    if re.fullmatch("[A-Za-z]{1,3}", name):
        return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(name.upper()[::-1]))
    return int(name) if re.fullmatch("[0-9]{1,4}", name) else 0


def make_cell(text: str, row: int, column: int) -> Cell:
    text, number = _tidied(text)
    return Cell(text, row, column, number)


@lru_cache(maxsize=1 << 17)  # Equal cells then share their text and their number.
def _tidied(text: str) -> tuple[str, int | None]:
    text = text.strip().strip("\u200b\ufeff")
    plain = len(text) <= _MAX_NUMBER_LENGTH and text.isascii() and text.isdigit()
    return text, int(text) if plain else None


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

    Use the `stated` mark, or else the mark that fits the cells, or `customary` if both marks fit.
    """
    numerals = [None if c.number is not None else c.numeral if c.unit else c.text for c in cells]
    # A table repeats its numerals, so each is read once, from the first cell that has it.
    firsts = dict(zip(reversed(numerals), reversed(cells), strict=True))
    spelt = [numeral for numeral in dict.fromkeys(numerals) if numeral is not None]
    mark, is_certain = _decimal_mark(spelt, stated, customary)
    numbers: dict[str | None, Number] = {}
    for numeral in spelt:
        cell = firsts[numeral]
        numbers[numeral] = _number_in(cell, mark, source)
        if not is_certain and cell.value is None:
            raise InputError(
                f"{source}: {cell.place} is ambiguous: {cell.text!r} may hold a decimal mark or"
                " a thousands separator;"
                f" give {flag('decimal', 'point')} or {flag('decimal', 'comma')}",
                has_remedy=True,
            )
    return [
        numbers[numeral] if cell.number is None else cell.number
        for numeral, cell in zip(numerals, cells, strict=True)
    ]


def settled_values(
    cells: Sequence[Cell], stated: DecimalMark | None, customary: DecimalMark | None
) -> dict[str, Decimal]:
    """Return the values of ambiguous numerals such as 1.234, or {} if the mark is in doubt."""
    doubtful = {cell.numeral for cell in cells if cell.is_number and cell.value is None}
    spelt = {cell.numeral for cell in cells if cell.is_number and cell.number is None}
    mark, is_certain = _decimal_mark(spelt, stated, customary)
    return {numeral: _spellings(numeral)[mark] for numeral in doubtful} if is_certain else {}


def _decimal_mark(
    numerals: Collection[str], stated: DecimalMark | None, customary: DecimalMark | None
) -> tuple[DecimalMark, bool]:
    """Return the stated decimal mark, or else the best-fitting one, and whether it is certain."""
    if stated:
        return stated, True
    fits = Counter(chain.from_iterable(map(_spellings, numerals)))
    mark = max(DecimalMark, key=lambda mark: (fits[mark], mark is customary))
    both_fit = all(fits[each] == len(numerals) for each in DecimalMark)
    return mark, bool(customary) or not both_fit


def _number_in(cell: Cell, mark: DecimalMark, source: str) -> Number:
    number = _spellings(cell.numeral).get(mark)
    if number is None:
        manner = f" with a decimal {mark}, as the others are" if cell.is_number else ""
        raise InputError(f"{source}: {cell.place} is not a number{manner}: {cell.text[:40]!r}")
    is_short_and_plain = len(cell.text) < _DOUBLES_DIGITS and "e" not in cell.text.casefold()
    if is_short_and_plain and cell.text.isascii():
        return number
    try:
        return exact(_as_printed_double(number))
    except ValueError as error:
        raise InputError(f"{source}: {cell.place}: {error}") from None


@lru_cache(maxsize=1 << 17)
def _kind_of(numeral: str) -> tuple[Number | None, bool, bool, bool]:
    """Return a text's (value, is_void, is_number, is_text), as Cell defines them."""
    if spellings := _spellings(numeral):
        first, *others = spellings.values()
        return None if others and others[0] != first else first, False, True, False
    is_void = not numeral or (len(numeral) <= 3 and numeral.translate(_PLAIN) in _MARKS)
    return None, is_void, False, not is_void


@lru_cache(maxsize=1 << 18)
def _spellings(text: str) -> dict[DecimalMark, Decimal]:
    """Return the text's value under each decimal mark that makes the text a valid number."""
    if len(text) > _MAX_NUMBER_LENGTH:
        return {}
    if _POINTED.fullmatch(text):
        return {DecimalMark.POINT: Decimal(text)}
    plain = text if text.isascii() else text.translate(_PLAIN)
    return {
        mark: _spelt_number(match)
        for mark, pattern in _PATTERNS.items()
        if (match := pattern.fullmatch(plain))
    }


def _spelt_number(match: re.Match[str]) -> Decimal:
    digits = match[0].replace(match["group"], "") if match["group"] else match[0]
    return Decimal(digits.replace(",", "."))


def _as_printed_double(number: Decimal) -> Decimal:
    """Return the short form of a double that was printed in full, and any other number as it is.

    numpy.savetxt prints 0.1 as 1.000000000000000056e-01, and both name one double. A number is
    shortened only if it is not whole, has 17 or more digits, and matches the double in every digit.
    """
    digits = len(number.as_tuple().digits)
    if digits >= _DOUBLES_DIGITS and number != number.to_integral_value():
        double = float(number)
        if Decimal(f"{double:.{digits - 1}e}") == number:
            return Decimal(repr(double))
    return number
