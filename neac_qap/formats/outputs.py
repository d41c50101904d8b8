"""Decide what happens to an existing file at the path of a command's output.

An empty file, or a file of the kind being written, is replaced. A program, a problem or a table is
refused: if the user forgot the output's name, a shell wildcard may have put an input in its place.
Any other file is kept as FILE.1.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from emulator import AssemblyError, assemble
from neac_qap.formats.encodings import decode
from neac_qap.formats.files import (
    MAX_FILE_BYTES,
    Document,
    check_writable,
    is_stream,
    read_bytes,
    write_atomically,
)
from neac_qap.messages.errors import InputError

PLOT_CREATOR = "Drawn by neac-qap"  # Each plot's file has this in its metadata.

_SUFFIXES = {
    "a program": {".asm"},
    "a problem": {".dat", ".qap"},
    "a table": {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"},
}
_PARTS_OF_A_WORKBOOK = b"xl/workbook.xml", b"opendocument.spreadsheet", b"W\0o\0r\0k\0b\0o\0o\0k\0"
_ENDS_IN_A_NUMBER = re.compile(r"(?:^|[\s,;|\[{\"])-?[0-9][0-9.,]*[\s,;|\]}\"]*$")
_BYTES_OF_TEXT = 100_000  # This much of a file is enough to tell what kind of text it holds.


class Kind(NamedTuple):
    """A Kind names a type of output, and tests whether an existing file may be replaced by it."""

    noun: str
    is_replaced: Callable[[bytes], bool]


class Output:
    """An Output writes one of a command's files, without losing another file at the same path.

    The constructor raises InputError if the file cannot or must not be written, so that a command
    fails before its work. `inputs` are the command's other files. `is_named` is false if the user
    gave only the folder. No file name can then have been forgotten, so an existing file that looks
    like an input is kept as FILE.1 instead of being refused.
    """

    def __init__(self, path: Path, kind: Kind, *inputs: Path | None, is_named: bool = True) -> None:
        check_writable(path, *inputs)
        self.path, self._kind, self._is_named = path, kind, is_named
        self._must_be_kept()

    def _must_be_kept(self) -> bool:
        """Return whether the existing file must be kept, or refuse one that looks like input."""
        if not self.path.is_file() or is_stream(self.path):
            return False
        try:
            with self.path.open("rb") as file:
                data = file.read(MAX_FILE_BYTES)
        except OSError as error:
            raise InputError(f"cannot read {self.path}, which is in the way: {error}") from None
        if not data or self._kind.is_replaced(data):
            return False
        if self._is_named and (what := _what_input(self.path, data)):
            raise InputError(
                f"{self.path} looks like {what}, so {self._kind.noun} will not be written over it."
                " Was the name of the file to write left out?"
            )
        return True

    def make_way(self, tell: Callable[[str], None]) -> None:
        """Copy a file that must be kept to FILE.1, or to the next free number, and say so."""
        if self._must_be_kept():
            path = self.path
            copies = (path.with_name(f"{path.name}.{number}") for number in count(1))
            kept = next(copy for copy in copies if not os.path.lexists(copy))
            write_atomically(kept, read_bytes(path, path.stat().st_size), like=path)
            tell(f"{path} already existed, and is kept as {kept}")

    def write(self, data: bytes, tell: Callable[[str], None]) -> None:
        self.make_way(tell)
        write_atomically(self.path, data)


def _what_input(path: Path, data: bytes) -> str | None:
    """Return "a program" or the like if the file seems to be one, by its name or its contents."""
    for what, suffixes in _SUFFIXES.items():
        if path.suffix.lower() in suffixes:
            return what
    if data.startswith((b"PK", b"\xd0\xcf")) and any(x in data for x in _PARTS_OF_A_WORKBOOK):
        return "a table"
    text = _text_of(data)
    lines = [line for line in text.splitlines() if line.strip()]
    with suppress(AssemblyError):
        if re.search(r'^\s+include\s+"', text, re.MULTILINE) or assemble(text).words:
            return "a program"
    in_numbers = sum(bool(_ENDS_IN_A_NUMBER.search(line[-80:])) for line in lines)
    has_several = len(re.findall(r"[0-9]+", text[:1000])) > 2
    return "a problem or a table" if has_several and 2 * in_numbers > len(lines) else None


def _text_of(data: bytes) -> str:
    """Return the start of the file as text, or "" if the file is not text."""
    try:
        return decode(Document("", data[:_BYTES_OF_TEXT]))[0]
    except InputError:
        return ""


def _is_a_solution(data: bytes) -> bool:
    """Return whether the file holds n, a cost and then a permutation, and nothing else."""
    found = re.fullmatch(rb"\s*([0-9]{1,4})\s+-?[0-9.]+[ \t\r]*\n([0-9,\s]+)", data)
    if found is None:
        return False
    n, places = int(found[1]), sorted(map(int, re.findall(rb"[0-9]{1,9}", found[2])))
    return places in ([*range(1, n + 1)], [*range(n)])


def _is_a_page(data: bytes) -> bool:
    return b"default-src 'none'; script-src 'unsafe-inline'" in data and b'id="run"' in data


SOLUTION = Kind("the solution", _is_a_solution)
PAGE = Kind("the page", _is_a_page)
PLOT = Kind("the plot", lambda data: PLOT_CREATOR.encode() in data)
MARKS = Kind("the marks", lambda data: bool(re.match(rb"(\xef\xbb\xbf)?program,passed,", data)))
# A saved run may be days of work, and --resume is easily forgotten, so an older run is kept too.
SAVED_RUN = Kind("the saved run", lambda data: False)
