"""A CSV table that grows a row at a time, and survives a crash at any point."""

import codecs
import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, Generic, TypeVar, get_type_hints

import msgspec

from neac_qap.formats.encodings import decode
from neac_qap.formats.files import Document, append, read_document, write_atomically
from neac_qap.problem.errors import InputError

Record = TypeVar("Record", bound=tuple[Any, ...])

_FORMULA = re.compile(r"[=+\-@＝＋－＠]")  # how a spreadsheet knows one
# pandas and R head a column of row numbers with nothing, and then name it when they read it back.
_ROW_NUMBERS = re.compile(r"|Unnamed: [0-9.]+|X(\.[0-9]+)?")


class GrowingTable(Generic[Record]):
    def __init__(
        self, path: Path, kind: type[Record], place: Callable[[Record], tuple[int, ...] | None]
    ) -> None:
        """Read the table at `path`, if there is one.

        `kind` is the rows' named tuple. `place` gives the key by which a row is sorted, or None if
        the row does not belong. A row supersedes an earlier one that has the same key.
        """
        self._path, self._kind, self._place = path, kind, place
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
        """Return the row that this one would supersede, if there is one."""
        return self._rows.get(self._key(row))

    def add(self, row: Record) -> None:
        """Append a row. It is on disk when this returns, though not yet in its sorted place."""
        if not self._appendable or self._columns != list(self._hints):
            self._columns = list(self._hints)
            self.put_in_order()  # which also drops a last line that a crash cut short
        append(self._path, as_csv([row]))
        self._rows[self._key(row)] = row

    def remove(self, rows: Sequence[Record]) -> None:
        """Take those rows out of the table and its file."""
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
        reader, lines = csv.reader(io.StringIO(text)), text.count("\n")
        try:
            header = next(reader, self._columns)
            skipped = self._take_header(header)
            for fields in (fields for fields in reader if "".join(fields).strip()):
                if reader.line_num > lines and self._is_cut_short(fields[skipped:]):
                    break  # That run is simply done again.
                if len(fields) != len(header):
                    raise ValueError(f"it has {len(fields)} values, not {len(header)}")
                row = self._row(fields[skipped:])
                self._rows[self._key(row)] = row
        except (ValueError, KeyError, csv.Error) as error:
            raise InputError(
                f"{self._path}: row {reader.line_num} cannot be read: {error}"
            ) from None

    def _take_header(self, header: list[str]) -> int:
        """Note the columns, and return how many before them are row numbers from pandas or R."""
        skipped = len(list(takewhile(_ROW_NUMBERS.fullmatch, header)))
        required = [column for column in self._hints if column not in self._optional]
        if header[skipped:] not in (list(self._hints), required):
            raise ValueError("the columns or commas are not as the sweep wrote them")
        self._columns = header[skipped:]
        return skipped

    def _is_cut_short(self, fields: list[str]) -> bool:
        """Return whether a crash has cut short the last line, which has no line end."""
        if len(fields) != len(self._columns):
            return len(fields) < len(self._columns)
        if self._columns[-1] not in self._optional:
            return not fields[-1].strip()
        # The row is of this table, but what is left of its last value is not.
        as_it_is, without_it = self._row(fields), self._row([*fields[:-1], ""])
        return self._place(as_it_is) is None and self._place(without_it) is not None

    def _row(self, fields: list[str]) -> Record:
        as_written = list(map(_parse, self._columns, fields, self._hints.values()))
        stripped = [x.strip() if isinstance(x, str) else x for x in as_written]
        # A name may begin with a space or an apostrophe of its own, so the sweep's names decide.
        readings = map(_unguarded, as_written), as_written, map(_unguarded, stripped), stripped
        rows = [self._kind(*values) for values in readings]
        return next(filter(self._place, rows), rows[0])


def _text_of(path: Path) -> str:
    """Return the file's text, without the part of a character that a crash may have left."""
    name, data = read_document(path)
    with suppress(UnicodeDecodeError):
        data = codecs.getincrementaldecoder("utf-8")().decode(data).encode()
    return decode(Document(name, data))[0]


def as_csv(rows: Iterable[tuple[Any, ...]]) -> bytes:
    """Return the rows as a CSV file, in which no spreadsheet will take a name for a formula."""
    text = io.StringIO()
    lines = ([_spelt(value) for value in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()


def _spelt(value: Any) -> Any:
    """Return a value as the CSV file spells it.

    An apostrophe keeps a spreadsheet from taking a name for a formula.
    """
    if isinstance(value, str) and _FORMULA.match(value):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value


def _unguarded(value: Any) -> Any:
    """Return the value without the apostrophe that `_spelt` may have put before it."""
    guarded = isinstance(value, str) and value[:1] == "'" and _FORMULA.match(value, 1)
    return value[1:] if guarded else value


def _parse(column: str, text: str, shape: Any) -> Any:
    """Return a cell's value, or raise ValueError if it is not of the column's type, `shape`."""
    if shape is str:
        return text
    text = text.strip()
    value: Any = {"": None, "na": None, "true": True, "false": False}.get(text.lower(), text)
    with suppress(ValueError):
        value = int(text) if text.lstrip("-").isdigit() else float(text)
    # A cost may be a whole number of any length, and a whole number stays one.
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
