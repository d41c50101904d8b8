"""A CSV table that grows a row at a time, and survives a crash at any point."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Generic, TypeVar, get_type_hints

import msgspec

from neac_qap.formats.encodings import read_text
from neac_qap.formats.files import append, write_atomically
from neac_qap.problem.errors import InputError

Record = TypeVar("Record", bound=tuple[Any, ...])

_FORMULA = re.compile(r"[=+\-@＝＋－＠]")  # how a spreadsheet knows one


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
        self._rows: dict[tuple[int, ...], Record] = {}
        self._appendable = False
        if path.exists():
            self._read(read_text(path))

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
        if not self._appendable:
            self.put_in_order()  # which also drops a last line that a crash cut short
        append(self._path, as_csv([row]))
        self._rows[self._key(row)] = row

    def put_in_order(self) -> None:
        """Rewrite the file atomically, with its header and its rows in order."""
        write_atomically(self._path, as_csv([tuple(self._hints), *self.rows]))
        self._appendable = True

    def _key(self, row: Record) -> tuple[int, ...]:
        if (key := self._place(row)) is None:
            raise ValueError("this run is not of the sweep")
        return key

    def _read(self, text: str) -> None:
        reader, lines = csv.reader(io.StringIO(text)), text.count("\n")
        types = list(self._hints.values())
        try:
            if list(next(reader, self._hints)) != list(self._hints):
                raise ValueError("the columns or commas are not as the sweep wrote them")
            for fields in (fields for fields in reader if "".join(fields).strip()):
                if (len(fields) < len(types) or not fields[-1]) and reader.line_num > lines:
                    break  # a line that was cut short; that run is simply done again
                if len(fields) != len(types):
                    raise ValueError(f"it has {len(fields)} values, not {len(types)}")
                row = self._kind(*map(_parse, self._hints, fields, types))
                # A name that we guarded is one of the sweep's. Older sweeps guarded none.
                plain = self._kind(*(_unguarded(value) for value in row))
                row = plain if self._place(plain) else row
                self._rows[self._key(row)] = row
        except (ValueError, KeyError, csv.Error) as error:
            raise InputError(
                f"{self._path}: row {reader.line_num} cannot be read: {error}"
            ) from None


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
    text = text.strip()
    if shape is str:
        return text
    value: Any = {"": None, "true": True, "false": False}.get(text.lower(), text)
    with suppress(ValueError):
        value = int(text) if text.lstrip("-").isdigit() else float(text)
    try:
        # A cost may be a whole number of any length, and a whole number stays one.
        msgspec.convert(
            text if isinstance(value, float) and not math.isfinite(value) else value, shape
        )
    except (msgspec.ValidationError, OverflowError) as error:
        raise ValueError(f"`{column}` is {text[:40]!r}: {error}") from None
    return value
