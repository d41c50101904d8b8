"""Read files within a size limit, and write files so that a crash leaves none half written."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from emulator.runtime.atomic import draft_of, replace_file
from emulator.text import printable, read_at_most
from neac_qap.messages.errors import InputError

MIB = 2**20
MAX_FILE_BYTES = 32 * MIB
STANDARD_INPUT = Path("-")


class Document(NamedTuple):
    """A Document keeps a file's name and bytes, since standard input cannot be read twice."""

    name: str
    data: bytes


def short_name(problem: str) -> str:
    """Return the name that a sweep gives to a problem: nug12 for a path that ends in nug12.dat."""
    return printable(Path(problem).stem).strip() or "problem"


def read_document(path: Path) -> Document:
    """Read a whole file, or standard input for the name `-`."""
    if path != STANDARD_INPUT:
        return Document(str(path), read_bytes(path))
    try:
        data = read_at_most(sys.stdin.buffer, MAX_FILE_BYTES)
    except (AttributeError, OSError, ValueError):
        raise InputError("cannot read standard input") from None
    return Document("standard input", _within(MAX_FILE_BYTES, data, "standard input"))


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = read_at_most(file, limit)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    return _within(limit, data, str(path))


def _within(limit: int, data: bytes | None, name: str) -> bytes:
    if data is None:
        raise InputError(f"{name} is larger than the limit of {limit // MIB} MiB")
    return data


def write_atomically(path: Path, data: bytes, like: Path | None = None) -> None:
    """Replace the file in one step, or write to the stream that the path names.

    The file keeps its permissions and its owner, or takes them from the file `like`.
    """
    try:
        if is_stream(path):
            _write_to_stream(path, data)
        else:
            replace_file(path.resolve(), data, like)  # This writes through a link, not over it.
    except OSError as error:
        raise _unwritable(path, error) from None


def remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot remove {path}: {error.strerror}") from None


def append(path: Path, data: bytes) -> None:
    """Add the data to the end of the file, and flush it to the disk."""
    try:
        with path.open("ab") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise _unwritable(path, error) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def check_writable(path: Path, *inputs: Path | None) -> None:
    """Raise InputError if the path is unwritable or is an input, so a command can fail early."""
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if any(other and other.resolve() == path.resolve() for other in inputs):
            raise InputError(f"will not write over {path}, which this command uses")
        if not is_stream(path):
            draft = draft_of(path.resolve())
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def is_stream(path: Path) -> bool:
    """Return whether the path is a device or a pipe, which must be written to and not replaced."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


def _descriptor(path: Path) -> int | None:
    """Return the open file descriptor that the path names, or None.

    The file's type cannot tell, since /dev/stdout is an ordinary file if the shell redirected it.
    """
    if named := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", os.path.abspath(path)):
        return int(named[1])
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _write_to_stream(path: Path, data: bytes) -> None:
    descriptor = _descriptor(path)
    if descriptor is not None and sys.stdout is not None:
        sys.stdout.flush()
    with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
        stream.write(data)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write {path}: {error.strerror}")
