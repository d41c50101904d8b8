"""Find the formulas of an .xls file that may never have been calculated, which xlrd cannot tell.

A writer that cannot calculate must still store a result. Some store empty text, and others 0. Real
results look the same, and a formula's flags do not tell them apart. So empty text is believed if
some formula has any other result. A 0 is believed if some formula gives neither 0 nor empty text,
or if Excel or LibreOffice saved the file.
"""

import re
import struct
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

from neac_qap.formats.cells import Place

_FORMULA, _UNCALCED, _BOUNDSHEET, _RECALCID = 0x06, 0x5E, 0x85, 0x1C1  # These are kinds of record.
# A FORMULA record has its row, its column, its result and the length of its tokens.
_FIELDS = struct.Struct("<HH2x8s6xH")
_EMPTY_TEXT = re.compile(rb"\x03.{5}\xff\xff", re.DOTALL)
_SHARED = b"\x01"  # This token stands for a formula that is written elsewhere.
_QUOTED = re.compile(r'"(?:[^"]|"")*"')


class Doubts(NamedTuple):
    """Doubts lists one sheet's formulas whose results are in doubt. Places count from 1."""

    uncalculated: list[Place]
    perhaps_blank: list[Place]  # These were never calculated, or else they really give empty text.
    is_out_of_date: bool  # The sheet has formulas, and says that it needs recalculating.


class _Formula(NamedTuple):
    sheet: int
    at: Place
    result: bytes
    tokens: bytes

    @property
    def is_empty_text(self) -> bool:
        return bool(_EMPTY_TEXT.fullmatch(self.result))

    @property
    def is_zero(self) -> bool:
        return not any(self.result)


def doubts_in(book: Any) -> list[Doubts]:
    """Return the doubts of each sheet of an xlrd Book, which must still have its file's bytes."""
    records = list(_records(bytes(book.mem[book.base : book.base + book.stream_len])))
    formulas, out_of_date = _formulas_in(records)
    # Excel records which version did the calculating, and LibreOffice gives its own name as author.
    is_calculated = book.user_name == "Calc" or any(kind == _RECALCID for _, kind, _ in records)
    is_calculated |= not all(each.is_zero or each.is_empty_text for each in formulas)
    zeros = [] if is_calculated else [each for each in formulas if each.is_zero]
    texts = formulas if all(each.is_empty_text for each in formulas) else []

    doubts = [Doubts([], [], k in out_of_date) for k in range(book.nsheets)]
    for each in *zeros, *texts:
        could_be_blank = each.is_empty_text and _could_give_empty_text(book, each)
        sheet = doubts[each.sheet]
        (sheet.perhaps_blank if could_be_blank else sheet.uncalculated).append(each.at)
    return doubts


def _formulas_in(records: list[tuple[int, int, bytes]]) -> tuple[list[_Formula], set[int]]:
    """Return every formula, and the sheets that have both a formula and an UNCALCED record."""
    starts: list[tuple[int, int]] = []  # each worksheet's (offset, index), sorted by offset
    formulas, out_of_date = [], set()
    for offset, kind, data in records:
        sheet = starts[bisect_right(starts, (offset + 1,)) - 1][1] if starts else 0
        if kind == _BOUNDSHEET and data[5] == 0:  # Any other type is a chart or a macro.
            starts = sorted([*starts, (int.from_bytes(data[:4], "little"), len(starts))])
        elif kind == _UNCALCED:
            out_of_date.add(sheet)
        elif kind == _FORMULA:
            row, column, result, length = _FIELDS.unpack_from(data)
            tokens = data[_FIELDS.size :][:length]
            formulas.append(_Formula(sheet, (row + 1, column + 1), result, tokens))
    return formulas, out_of_date & {each.sheet for each in formulas}


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    """Yield the offset, the kind and the data of each record that concerns formulas."""
    offset = 0
    while offset + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, offset)
        if kind in (_FORMULA, _UNCALCED, _BOUNDSHEET, _RECALCID):
            yield offset, kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length


def _could_give_empty_text(book: Any, formula: _Formula) -> bool:
    """Return whether the formula contains "", or is a shared formula, whose text is not at hand."""
    from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

    if formula.tokens.startswith(_SHARED):
        return True
    row, column = (k - 1 for k in formula.at)
    try:
        text = decompile_formula(
            book, formula.tokens, len(formula.tokens), FMLA_TYPE_CELL, row, column
        )
    except Exception:  # xlrd does not know every token, and refusing the sheet is safer.
        return False
    return '""' in _QUOTED.findall(text or "")
