"""Read numbers that carry a unit or a currency sign, and a diagonal word that stands for 0."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from neac_qap.formats.cells import Cell, Rows, first_word, split_unit
from neac_qap.formats.tables.grid import Grid
from neac_qap.messages.errors import InputError

BARRED = "barred"  # This stand-in unit marks a diagonal cell whose word is read as 0.
_SPELLINGS = "mm|cm|dm|km|yd|inch|m metre metres meter meters|ft feet|mi mile miles"
_LENGTHS = {word: spellings for spellings in _SPELLINGS.split("|") for word in spellings.split()}
_LENGTH = rf"(?<![^\W_])({'|'.join(_LENGTHS)})\W*$"


def with_units(grid: Grid) -> Grid | None:
    """Return the grid with cells like `14 m` as numbers, or None unless most rows end in one.

    A floor called 2F looks the same, but stands at the start of its row:

        1F    0     14 m
        2F    14 m  0
    """
    endings = [
        end for row in grid.rows if (end := next(filter(_could_be_a_value, row[::-1]), None))
    ]
    units = Counter(unit for cell in endings if (unit := split_unit(cell.text)[1]))
    if units.total() < max(1, sum(cell.is_number for cell in endings)):
        return None
    usual = units.most_common(1)[0][0]
    openings = (first_word(row).text for row in grid.rows)
    labels = {text for text in openings if split_unit(text)[1] != usual}

    def marked(cell: Cell) -> Cell:
        return cell if cell.text in labels else cell.with_unit()

    return replace(grid, rows=[list(map(marked, row)) for row in grid.rows])


def _could_be_a_value(cell: Cell) -> bool:
    return cell.is_amount and not cell.is_nothing


def with_diagonal_barred(grid: Grid) -> Grid | None:
    """Return the grid with its diagonal as 0 if one word fills that diagonal, or else None.

    a  M   14
    b  14  M
    """
    rows = [row for row in grid.rows if any(cell.is_number for cell in row)]
    for body in (rows, rows[1:]):  # the first row may be labels that are numbers
        n = len(body)
        for left, first in enumerate(body[0] if n > 1 else []):
            if first.is_text and (bars := _barring_cells([row[left : left + n] for row in body])):
                zero = {cell: Cell(cell.text, *cell.at, 0, BARRED) for cell in bars}
                return replace(grid, rows=[[zero.get(c, c) for c in row] for row in grid.rows])
    return None


def _barring_cells(square: Rows) -> set[Cell]:
    """Return the diagonal's cells, if they all hold one word and no other cell holds a word."""
    word = square[0][0].text
    if not all(k < len(row) and row[k].text == word for k, row in enumerate(square)):
        return set()
    bars = {row[k] for k, row in enumerate(square)}
    has_other_words = any(cell not in bars and cell.is_text for row in square for cell in row)
    return set() if has_other_words else bars


def names_a_length(heading: str) -> bool:
    """Return whether a heading says that its numbers are lengths, as `East (m)` does."""
    return bool(re.search(f"{_LENGTH}|easting|northing", heading.casefold()))


def check_stated_units(cells: Sequence[Cell], source: str, bare: bool = True) -> None:
    """Raise an InputError if the cells name two different units of length.

    If `bare` is false, as it is for labels, a unit counts only when written in brackets.
    """
    pattern = _LENGTH if bare else rf"[(\[]{_LENGTH}"
    found = ((re.search(pattern, cell.folded), cell) for cell in cells)
    said = {_LENGTHS[match[1]]: cell for match, cell in found if match}
    if len(said) > 1:
        named = " but ".join(f"{cell.place} says {cell.text!r}" for cell in list(said.values())[:2])
        raise InputError(f"{source}: {named}; mixed units are not converted")


def common_unit(values: Sequence[Cell], source: str) -> str:
    """Return the unit that all the values share, or raise an InputError. A plain 0 needs none."""
    if not any(cell.unit for cell in values):
        return ""
    cells = [cell for cell in values if cell.unit or (cell.is_number and not cell.is_nothing)]
    units = Counter(cell.unit for cell in cells)
    usual = units.most_common(1)[0][0]
    for cell in cells:
        if cell.unit == BARRED:  # Barred cells on the true diagonal were removed earlier.
            raise InputError(f"{source}: {cell.place} is not a number: {cell.text[:40]!r}")
        if cell.unit != usual:
            others = f"are in {usual!r}" if usual else "have no unit"
            raise InputError(
                f"{source}: {cell.place} is {cell.text!r}, but others {others};"
                " mixed units are not converted"
            )
    return usual
