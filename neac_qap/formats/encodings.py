"""Decode a file's bytes as text, detecting the encoding if none is given."""

import codecs
import re
from pathlib import Path

from neac_qap.formats.files import Document, read_document
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag

MAX_TEXT_LINES = 2**20  # as many as a spreadsheet can export

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Test this first, since it begins with UTF-16's mark.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY_NAMES = {"cp1252": "Windows-1252", "cp932": "Shift JIS"}

# Each pattern matches the garbage that its code page makes of text in the other code page.
_MOJIBAKE = {
    "cp1252": r"[‚ƒ„…†‡ˆ‰Š‹ŒŽ•˜™š›œžŸ¡¢¤¦§¨¬¯±´¶¸¹¼½¾]|(?<![A-Za-z])’|‘|[“”–—][^\s\d,;\"]",
    "cp932": (
        r"(?<![\uff61-\uff9f])[\uff61-\uff9f](?![\uff61-\uff9f])"  # a lone half-width kana
        r"|[\ue000-\uf8ff\x80]"
        r"|(?<=[a-z])[\u4e00-\ufaff]|[\u4e00-\ufaff](?=[a-z])"  # a kanji within a Latin word
    ),
}


def read_text(path: Path) -> str:
    return decode(read_document(path))[0]


def decode(document: Document, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the file's text with plain line ends, and a note if its encoding was guessed."""
    (path, data), notes = document, []
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{path} is packed or binary; give text or a workbook")
    chosen = encoding or _unicode_encoding(data) or _legacy_encoding(data)
    if encoding is None and chosen in _LEGACY_NAMES:
        notes.append(
            f"read as {_LEGACY_NAMES[chosen]}; if a name is wrong, give {flag('encoding')}"
        )
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(f"unknown {flag('encoding')} {encoding!r}") from None
    except UnicodeError:
        raise InputError(
            f"{path} is not {chosen} text; name its encoding with {flag('encoding')}"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{path} is not a text file")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(line_end, "\n")
    if text.count("\n") > MAX_TEXT_LINES:
        raise InputError(f"{path} has more than the limit of {MAX_TEXT_LINES:,} lines")
    return text, notes


def _unicode_encoding(data: bytes) -> str | None:
    """Detect Unicode by a byte-order mark, UTF-16's zero bytes or valid UTF-8, or return None."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """Return the code page under which the text has the fewest unlikely characters."""

    def oddness(encoding: str) -> float:
        try:
            return len(re.findall(_MOJIBAKE[encoding], data.decode(encoding)))
        except UnicodeDecodeError:
            return float("inf")

    return min(_LEGACY_NAMES, key=oddness)
