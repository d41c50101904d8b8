"""Read the small text files that the machine's tools take: sources and tapes."""

import codecs
import gzip
import re
import unicodedata
from pathlib import Path
from typing import IO

from emulator.orders import WORD_DIGITS

MAX_TEXT_BYTES = 16 * 2**20


class TextError(ValueError):
    """A file that cannot be read as what it should be."""


def read_at_most(file: IO[bytes] | gzip.GzipFile, limit: int) -> bytes | None:
    """Return the rest of the file, or None if that is more than `limit` bytes.

    It is read in pieces, because one read of `limit` bytes would reserve them all.
    """
    data = bytearray()
    while len(data) <= limit and (piece := file.read(2**20)):
        data += piece
    return bytes(data) if len(data) <= limit else None


def printable(text: str) -> str:
    """Return the text with control characters escaped, so that it cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cf", "Cs") else char
        for char in text
    )


def read_text(path: Path) -> str:
    """Return the text of a UTF-8 or UTF-16 file. Raises TextError if unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = read_at_most(file, MAX_TEXT_BYTES)
    except (OSError, ValueError) as error:
        raise TextError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if data is None:
        raise TextError(f"{path} is larger than the limit of {MAX_TEXT_BYTES >> 20} MiB")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only comments can hold more than ASCII, so an unknown code page does no harm.
    return data.decode("utf-16" if wide else "utf-8-sig", errors="replace")


def split_lines(text: str) -> list[str]:
    """Split text into lines as an editor numbers them.

    str.splitlines would also break at form feeds and the like.
    """
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))
    return lines if lines[-1] else lines[:-1]


def parse_tape(text: str, origin: str) -> list[int]:
    """Return the whole numbers in the text, which white space separates.

    Anything else raises a TextError that names `origin` and the line.
    """
    words = []
    for number, line in enumerate(split_lines(text), 1):
        for token in line.split():
            if not re.fullmatch(rf"[+-]?[0-9]{{1,{WORD_DIGITS}}}", token):
                raise TextError(
                    f"{origin}:{number}: {token[:40]!r} is not a whole number"
                    f" of up to {WORD_DIGITS} digits"
                )
            words.append(int(token))
    return words
