"""Find, by arithmetic alone, the lines of a table that are the sum or the mean of the others.

A line is a row or a column, and a place is one position along it. A sum need hold only to the
rounding of the digits shown, since a spreadsheet adds its numbers before it rounds them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_AMPLE = 3  # So many telling places rule out chance.
_MOST_DECIMALS = 9
_HALF = 0.501  # This is half a unit in the last digit, with room for a double's own error.


class Lines(NamedTuple):
    """A table's rows, or its columns. The first three arrays go by line and then by place."""

    values: Floats  # 0 where there is no number, and NaN where its decimal mark is in doubt
    numeric: Flags  # The cell holds a number.
    tested: Flags  # A total would have to hold here.
    named: Flags  # The line's label says that it is a total or a mean.
    diagonal: list[int]  # the place at which each line crosses the one of the same name


class Summary(NamedTuple):
    """The finding that a line sums up the others."""

    kind: str  # "total" or "mean"
    ample: bool  # The arithmetic is enough to show it, whatever its label says.
    misses: tuple[int, ...] = ()  # the few places at which a total does not hold


class _Others(NamedTuple):
    """The lines that one line might sum up, taken together at each of its tested places."""

    sums: Floats
    terms: Floats  # how many of their cells are not 0
    given: Floats  # how many of their cells hold a number
    lines: int
    decimals: int  # the most that any cell of the table shows


@np.errstate(all="ignore")
def summaries_among(lines: Lines) -> dict[int, Summary]:
    """Return the lines that are the total or the mean of the others, by their index."""
    values, named = lines.values, lines.named
    decimals = _decimals_shown(values)
    terms_by_line = np.stack([values, values != 0, lines.numeric], axis=1)
    found: dict[int, Summary] = {}
    for first in (0, 1):  # The first line may be labels that are numbers.
        parts = ~named & lines.numeric.any(axis=1) & (np.arange(len(values)) >= first)
        whole, count, most = terms_by_line[parts].sum(axis=0), parts.sum(), decimals.max()
        for k, line in enumerate(values):
            empty_diagonal = (np.arange(len(line)) == lines.diagonal[k]) & (line == 0)
            in_doubt = named[k] & np.isnan(line + whole[0])
            at = np.flatnonzero(lines.tested[k] & ~empty_diagonal & ~in_doubt)
            if np.count_nonzero(line[at]) < 2 - named[k]:
                continue
            sums, terms, given = (whole - terms_by_line[k] if parts[k] else whole)[:, at]
            others = _Others(sums, terms, given, count - parts[k], most)
            # A facility has 0 or nothing on the diagonal, where a total has its grand total.
            has_zero = (empty_diagonal & lines.numeric[k]).any()
            has_a_name = not lines.tested[k, 0]
            least_evidence = (
                1 if named[k] else 2 if has_a_name and not empty_diagonal.any() else _AMPLE
            )
            verdict = _as_total(line[at], decimals[k], others, named[k], least_evidence)
            if (verdict is None or verdict.misses) and (named[k] or not has_zero):
                verdict = _as_mean(line[at], decimals[k], others, named[k]) or verdict
            if verdict and (k not in found or found[k].misses):
                like_a_facility = empty_diagonal.any() if verdict.misses else has_zero
                misses = tuple(at[list(verdict.misses)].tolist())
                found[k] = Summary(verdict.kind, verdict.ample and not like_a_facility, misses)
    # Where all is alike, every line is the mean of the rest, so an unnamed one must stand alone.
    unnamed = [k for k in found if not named[k]]
    alone = [k for k in unnamed if found[k].ample and found[k].kind == "total"] or unnamed
    return {k: each for k, each in found.items() if named[k] or alone == [k]}


def _decimals_shown(values: Floats) -> NDArray[np.int_]:
    """Return, for each line, the most decimal places that any of its numbers needs."""
    decimals = np.zeros(len(values), int)
    for places in range(_MOST_DECIMALS):
        needs_more = (abs(values - values.round(places)) > 1e-12 * abs(values)).any(axis=1)
        if not needs_more.any():
            break
        decimals += needs_more
    return decimals


def _as_total(
    line: Floats, decimals: int, others: _Others, named: bool, least_evidence: int
) -> Summary | None:
    """Return a Summary if the line is the sum of the others in most places.

    Rounding could explain almost anything among small whole numbers. So a place is telling only if
    it has several terms and is right to a tenth, and an inexact sum needs `least_evidence` of them.
    """
    error, size = abs(line - others.sums), abs(others.sums)
    telling = (others.terms > 1) & (error <= size / 10)
    if (error <= size * (1e-3 if named else 1e-9)).all():
        return Summary("total", telling.sum() >= _AMPLE)
    rounding = _HALF * (10.0**-decimals + others.given * 10.0**-others.decimals)
    holds = error <= rounding + 1e-9 * size
    evidence, in_use = (telling & holds).sum(), (line != 0) | (size != 0)
    if evidence < least_evidence or 2 * holds[in_use].sum() <= in_use.sum():
        return None
    return Summary("total", evidence >= _AMPLE, tuple(np.flatnonzero(~holds)))


def _as_mean(line: Floats, decimals: int, others: _Others, named: bool) -> Summary | None:
    """Return a Summary if the line is the mean of the others everywhere."""
    places = (others.terms > 1).sum()
    if places < 2 and not named:
        return None
    rounding = _HALF * 10.0**-decimals if named or decimals else 0
    if others.decimals:
        rounding += _HALF * 10.0**-others.decimals
    # A mean may be over every line, over all but the diagonal, or over the cells that are filled.
    for divisor in others.lines, others.lines - 1, np.maximum(1, others.given):
        mean = others.sums / divisor
        if (abs(line - mean) <= rounding + 1e-9 * abs(line)).all():
            return Summary("mean", places >= _AMPLE and decimals > 0)
    return None
