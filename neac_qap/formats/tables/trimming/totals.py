"""Find, by arithmetic, the rows and columns that are the sum or the mean of the others."""

import re
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.formats.cells import Cell, Rows, marking, words
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import Context, LeftOut
from neac_qap.formats.tables.sources.ranges import range_option

# A label in any other language is believed only on ample arithmetic.
_WORDS = r"(sub)?tota(l|ls|le|al|ux)|sum|summe|mean|average|avg|gesamt\w*|mittel\w*|σ|\w?計|平均"
_SAYS_TOTAL = re.compile(rf"\b({_WORDS})\b|^all:?$")
_IS_TOTAL = re.compile(r"(grand |row |column )?(totals?( in| out)?|all|sum|summe|gesamt|σ|\w?計):?")
_AMPLE = 3  # places at which two or more numbers add up

Floats = NDArray[np.float64]


class _Summary(NamedTuple):
    kind: str  # "total" or "mean"
    ample: bool  # the arithmetic is enough to show it, whatever its label says


def says_total(cell: Cell) -> bool:
    return cell.is_text and bool(_SAYS_TOTAL.search(cell.folded))


def totals_in(context: Context, rows: Rows, of_points: bool = False) -> LeftOut:
    """Return the totals and means to leave out, with notes on the lines that are in doubt.

    Each row and column begins with its label, if it has one.

    .      a  b  Total
    a      0  3  3
    b      1  0  1
    Total  1  3  4

    Among points only a row can be a total, and only a label shows it: a centre is a mean too.
    """
    width = max(map(len, rows))
    rows = [row + [blank(row[0].row)] * (width - len(row)) for row in rows]
    sides = rows, [list(column) for column in zip(*rows, strict=True)]
    values = np.array([[_as_float(cell) for cell in row] for row in rows])
    with np.errstate(all="ignore"):
        found = _summaries(sides[0], values), {} if of_points else _summaries(sides[1], values.T)
    # A facility has a row and a column. Both must be sums, or empty, for it to be no facility.
    ordinary = {
        line[0].key
        for lines, summaries in zip(sides, found, strict=True)
        for k, line in enumerate(lines)
        if k not in summaries and any(cell.is_number for cell in line[1:])
    }
    remarks = LeftOut({}, [])
    for lines, summaries, word in zip(sides, found, ("row", "column"), strict=True):
        for k, line in enumerate(lines):
            label, summary = line[0], summaries.get(k)
            name = f"the {word} that begins {label.text!r}, at {label.place},"
            names_no_facility = label.is_text and label.key not in ordinary
            arithmetic_may_decide = names_no_facility and not of_points
            is_proved = summary and summary.ample and arithmetic_may_decide
            if summary and (says_total(label) or is_proved):
                remarks.roles.update(marking(f"a {summary.kind}", line))
            elif summary:
                remarks.notes.append(f"{name} is the {summary.kind} of the others, but is kept")
            elif k > 0 and _claims_to_be_a_total(line):
                is_plainly_meant = line is lines[-1] and _IS_TOTAL.fullmatch(label.folded)
                if is_plainly_meant and context.may_guess:
                    option = range_option(context.role, [c for row in rows for c in words(row)])
                    raise context.fault(
                        f"{name} is not a total; mend it, or to keep it give {option}"
                    )
                remarks.notes.append(f"{name} is no total of the others, and is kept")
    return remarks


def _claims_to_be_a_total(line: list[Cell]) -> bool:
    return says_total(line[0]) and any(cell.is_number for cell in line)


def _as_float(cell: Cell) -> float:
    """Return a cell's number, 0 if it has none, or NaN if its decimal mark is still in doubt."""
    if cell.value is not None:
        return float(Decimal(cell.value))
    return np.nan if cell.is_number else 0


def _summaries(lines: Rows, values: Floats) -> dict[int, _Summary]:
    """Return the lines that are the total or the mean of the others, by their index."""
    named = np.array([says_total(line[0]) for line in lines])
    numeric = np.array([[cell.is_number for cell in line] for line in lines])
    tested = np.array([[not cell.is_text for cell in line] for line in lines])
    tested &= [not says_total(cell) for cell in lines[0]]  # where two totals cross, anything goes
    across = {cell.key: j for j, cell in enumerate(lines[0]) if cell.is_text}
    terms_by_line = np.stack([values, values != 0, numeric], axis=1)
    found: dict[int, _Summary] = {}
    for first in (0, 1):  # the first line may be labels that are numbers
        parts = ~named & numeric.any(axis=1) & (np.arange(len(lines)) >= first)
        whole = terms_by_line[parts].sum(axis=0)
        for k, line in enumerate(values):
            own = np.arange(len(line)) == across.get(lines[k][0].key, k)
            empty_diagonal = own & (line == 0)
            in_doubt = named[k] & np.isnan(line + whole[0])
            at = tested[k] & ~empty_diagonal & ~in_doubt
            others = (whole - terms_by_line[k] * parts[k])[:, at]
            has_diagonal = (empty_diagonal & numeric[k]).any()  # a facility has a 0 there
            verdict = _as_summary(line[at], others, parts.sum() - parts[k], named[k])
            may_be_a_mean = named[k] or not has_diagonal
            if verdict and (verdict.kind == "total" or may_be_a_mean):
                found.setdefault(k, verdict._replace(ample=verdict.ample and not has_diagonal))
    # Where all is alike, every line is the mean of the rest.
    alike = [k for k in found if not named[k]]
    return {k: each for k, each in found.items() if named[k] or len(alike) == 1}


def _as_summary(line: Floats, others: Floats, count: int, named: bool) -> _Summary | None:
    """Return whether a line is the total or the mean of `count` others, or None if neither.

    For each place, `others` has the sum of the other lines, how many of their terms are not 0, and
    how many are given. A line that is `named` as a total or a mean may have been rounded.
    """
    sums, terms, given = others
    places = (terms > 1).sum()
    if np.count_nonzero(line) < 2 - named:
        return None
    if np.allclose(line, sums, 1e-3 if named else 1e-9, 0):
        return _Summary("total", places >= _AMPLE)
    decimals = next((p for p in range(9) if np.allclose(line, line.round(p), 1e-12, 0)), 9)
    rounding = 0.501 * 10.0**-decimals if named or decimals else 0
    # A mean may be over every line, over all but the diagonal, or over the cells that are filled.
    means = (sums / divisor for divisor in (count, count - 1, np.maximum(1, given)))
    has_evidence = named or places > 1
    if has_evidence and any(np.allclose(line, mean, 1e-9, rounding) for mean in means):
        return _Summary("mean", places >= _AMPLE and decimals > 0)
    return None
