"""A CSV table that grows a row at a time, and survives a crash at any point."""

import codecs
import csv
import io
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import product, takewhile
from pathlib import Path
from typing import Any, Generic, TypeVar, get_type_hints

import msgspec

from neac_qap.formats.encodings import decode
from neac_qap.formats.files import Document, append, read_document, write_atomically
from neac_qap.messages.errors import InputError
from neac_qap.studies.sweep.plan import Amount
from neac_qap.studies.sweep.settings import Settings

Record = TypeVar("Record", bound=tuple[Any, ...])

_FORMULA = re.compile(r"[=+\-@＝＋－＠]")  # These characters start a formula in a spreadsheet.
# pandas and R write row numbers under an empty heading, and invent a heading when they read it.
_ROW_NUMBERS = re.compile(r"|Unnamed: [0-9.]+|X(\.[0-9]+)?")
_APPROXIMATE = Amount, Amount | None  # These are times and estimates, which may be rounded.


class GrowingTable(Generic[Record]):
    def __init__(self, path: Path, kind: type[Record], settings: Settings) -> None:
        """Read the table at `path`, if there is one.

        `kind` is the rows' named tuple. The settings say which rows belong, and give each its
        place in the order. A row supersedes an earlier one that has the same place.
        """
        self._path, self._kind = path, kind
        self._place: Callable[[Any], tuple[int, ...] | None] = settings.place_of
        self._names = defaultdict(list)
        for name in settings.names:
            self._names[_as_a_spreadsheet_reads(name)].append(name)
        self._hints = get_type_hints(kind, include_extras=True)
        self._columns = list(self._hints)
        # The columns that have defaults come last, and an earlier release's table lacks them.
        self._optional = getattr(kind, "_field_defaults", {})
        self._rows: dict[tuple[int, ...], Record] = {}
        self._appendable = False
        if path.exists():
            self._read(_text_of(path))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def rows(self) -> list[Record]:
        return [self._rows[key] for key in sorted(self._rows)]

    def in_place_of(self, row: Record) -> Record | None:
        """Return the existing row that `row` would supersede, or None."""
        return self._rows.get(self._key(row))

    def add(self, row: Record) -> None:
        """Append a row to the file at once. The file is not sorted again until `put_in_order`."""
        if not self._appendable or self._columns != list(self._hints):
            self._columns = list(self._hints)
            self.put_in_order()  # This also drops a last line that a crash cut short.
        append(self._path, as_csv([row]))
        self._rows[self._key(row)] = row

    def remove(self, rows: Sequence[Record]) -> None:
        for key in set(map(self._key, rows)):
            del self._rows[key]
        if rows:
            self.put_in_order()

    def put_in_order(self) -> None:
        """Rewrite the file atomically, with its header and its rows in order.

        The table of an earlier release keeps its fewer columns, until a row is added.
        """
        rows = (row[: len(self._columns)] for row in self.rows)
        write_atomically(self._path, as_csv([tuple(self._columns), *rows]))
        self._appendable = True

    def _key(self, row: Record) -> tuple[int, ...]:
        if (key := self._place(row)) is None:
            raise ValueError("this run is not of the sweep")
        return key

    def _read(self, text: str) -> None:
        if ",".join(self._hints).startswith(text):  # A crash has left only a part of the header.
            return
        reader, whole_lines = csv.reader(io.StringIO(text)), text.count("\n")
        try:
            header = next(reader)
            skipped = self._take_header(header)
            for fields in (fields for fields in reader if "".join(fields).strip()):
                try:
                    if len(fields) != len(header):
                        raise ValueError(f"it has {len(fields)} values, not {len(header)}")
                    row = self._row(fields[skipped:])
                    self._rows[self._key(row)] = row
                except ValueError:
                    # If a crash cut the last line short, then its run is simply made again.
                    if reader.line_num <= whole_lines:
                        raise
        except (ValueError, KeyError, csv.Error) as error:
            raise InputError(
                f"{self._path}: row {reader.line_num} cannot be read: {error}"
            ) from None

    def _take_header(self, header: list[str]) -> int:
        """Record the columns, and return how many leading ones are row numbers from pandas or R."""
        skipped = len(list(takewhile(_ROW_NUMBERS.fullmatch, header)))
        columns, required = header[skipped:], len(self._hints) - len(self._optional)
        if columns != list(self._hints)[: max(required, len(columns))]:
            raise ValueError("the columns or commas are not as the sweep wrote them")
        self._columns = columns
        return skipped

    def _row(self, fields: list[str]) -> Record:
        """Parse the fields into a row, and restore any name that a spreadsheet has altered."""
        values = map(_parse, self._columns, fields, self._hints.values())
        readings = [
            [value, *self._names[_as_a_spreadsheet_reads(value)]] if shape is str else [value]
            for value, shape in zip(values, self._hints.values(), strict=False)
        ]
        rows = [self._kind(*each) for each in product(*readings)]
        return next(filter(self._place, rows), rows[0])


def _as_a_spreadsheet_reads(name: str) -> str | float:
    """Return the value that pandas, R or a spreadsheet may turn a name into, such as 1 for `01`."""
    text = name.strip().removeprefix("'").casefold()
    with suppress(ValueError):
        return number if math.isfinite(number := float(text)) else ""
    return "" if text in ("na", "n/a", "none", "null") else text


def _text_of(path: Path) -> str:
    """Return the file's text, without any incomplete last character that a crash has left."""
    name, data = read_document(path)
    with suppress(UnicodeDecodeError):
        data = codecs.getincrementaldecoder("utf-8")().decode(data).encode()
    return decode(Document(name, data))[0]


def as_csv(rows: Iterable[tuple[Any, ...]]) -> bytes:
    """Return the rows as CSV, quoted so that a spreadsheet keeps each string in one text cell."""
    return "".join(f"{','.join(map(_spelt, row))}\n" for row in rows).encode()


def _spelt(value: Any) -> str:
    """Return a value as the CSV file spells it.

    An apostrophe keeps a spreadsheet from taking a name for a formula. The csv module would not
    quote a semicolon or a tab, at which many spreadsheets begin a new cell.
    """
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    text = f"'{value}" if _FORMULA.match(value) else value
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"\t\r\n]', text) else text


def _parse(column: str, text: str, shape: Any) -> Any:
    """Return a cell's value, or raise ValueError if it is not of the column's type, `shape`."""
    if shape is str:
        return text
    text = text.strip()
    value: Any = {"": None, "na": None, "true": True, "false": False}.get(text.lower(), text)
    with suppress(ValueError):
        value = int(text) if text.lstrip("-").isdigit() else float(text)
    if shape not in _APPROXIMATE and _has_lost_digits(text):
        raise ValueError(f"`{column}` is {text[:40]!r}, which a spreadsheet has rounded")
    # A cost may be an integer of any length, so an integer is never converted to a float.
    readings = [text if isinstance(value, float) and not math.isfinite(value) else value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        readings.append(int(value))  # pandas writes 2048.0, and R writes 1e+05.
    for reading in readings:
        try:
            msgspec.convert(reading, shape)
        except (msgspec.ValidationError, OverflowError) as error:
            cause = error
        else:
            return reading
    raise ValueError(f"`{column}` is {text[:40]!r}: {cause}")


def _has_lost_digits(text: str) -> bool:
    """Return whether a number is in a spreadsheet's short form, which leaves out its last digits.

    R and Python also write exponents, but with a small e, and only when the exponent form is exact
    and no longer than the plain digits.
    """
    found = re.fullmatch(r"-?[0-9]\.?([0-9]*)([eE])\+?([0-9]{1,3})", text)
    if found is None or len(found[1]) >= (power := int(found[3])):
        return False
    return found[2] == "E" or (power < 16 and len(text.lstrip("-")) > power + 1)
