"""Find, by arithmetic alone, the lines of a table that are the sum or the mean of the others.

A line is a row or a column, and a place is one position along it. A sum need hold only to the
rounding of the digits shown, since a spreadsheet adds its numbers before it rounds them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_AMPLE = 3  # This many places with a convincing sum or mean rule out chance.
_MOST_DECIMALS = 9
_HALF = 0.501  # This is half a unit in the last digit, with room for a double's own error.


class Lines(NamedTuple):
    """Lines holds a table's rows or columns. The first three arrays are indexed [line, place]."""

    values: Floats  # 0 where there is no number, and NaN where its decimal mark is in doubt
    numeric: Flags  # The cell holds a number.
    tested: Flags  # A total would have to hold here.
    named: Flags  # The line's label says that it is a total or a mean.
    diagonal: list[int]  # the place at which each line crosses the one of the same name


class Summary(NamedTuple):
    """A Summary records that a line is the total or the mean of the other lines."""

    kind: str  # "total" or "mean"
    ample: bool  # The arithmetic alone is proof enough, whatever the line's label says.
    misses: tuple[int, ...] = ()  # the few places at which a total does not hold


class _Others(NamedTuple):
    """_Others aggregates the lines that a candidate might sum up, at each of its tested places."""

    sums: Floats
    terms: Floats  # how many of their cells are not 0
    given: Floats  # how many of their cells hold a number
    lines: int
    decimals: int  # the most that any cell of the table shows


@np.errstate(all="ignore")
def summaries_among(lines: Lines) -> dict[int, Summary]:
    """Return the lines that are the total or the mean of the others, by their index."""
    # The first line may be labels that are numbers, so the sums are tried with it and without.
    # The first finding for a line stands, unless it has misses.
    found: dict[int, Summary] = {}
    decimals = _decimals_shown(lines.values)
    for first in (0, 1):
        for k, summary in _summaries_from(lines, decimals, first):
            if k not in found or found[k].misses:
                found[k] = summary
    # If all lines are equal, each is the mean of the rest. So accept at most one line that is not
    # labelled as a total or a mean: the only clear total, or else the only such line found.
    unnamed = [k for k in found if not lines.named[k]]
    clear = [k for k in unnamed if found[k].ample and found[k].kind == "total"] or unnamed
    believed = clear if len(clear) == 1 else []
    return {k: each for k, each in found.items() if lines.named[k] or k in believed}


def _summaries_from(
    lines: Lines, decimals: NDArray[np.int_], first: int
) -> Iterator[tuple[int, Summary]]:
    """Yield each line that is the total or mean of the other unnamed lines from `first` on."""
    values = lines.values
    is_a_term = ~lines.named & lines.numeric.any(axis=1) & (np.arange(len(values)) >= first)
    counts = np.stack([values, values != 0, lines.numeric], axis=1)
    whole, term_lines, most = counts[is_a_term].sum(axis=0), is_a_term.sum(), decimals.max()
    for k, (line, is_named) in enumerate(zip(values, lines.named, strict=True)):
        # A facility has 0 or nothing on the diagonal, where a total has its grand total.
        empty_diagonal = (np.arange(len(line)) == lines.diagonal[k]) & (line == 0)
        is_empty_there, has_zero = empty_diagonal.any(), (empty_diagonal & lines.numeric[k]).any()
        in_doubt = is_named & np.isnan(line + whole[0])
        at = np.flatnonzero(lines.tested[k] & ~empty_diagonal & ~in_doubt)
        if np.count_nonzero(line[at]) < (1 if is_named else 2):
            continue
        sums, terms, given = (whole - counts[k] if is_a_term[k] else whole)[:, at]
        others = _Others(sums, terms, given, term_lines - int(is_a_term[k]), most)

        begins_with_a_word = not lines.tested[k, 0]
        least_evidence = 2 if begins_with_a_word and not is_empty_there else _AMPLE
        found = _as_total(line[at], decimals[k], others, is_named, least_evidence)
        if (found is None or found.misses) and (is_named or not has_zero):
            found = _as_mean(line[at], decimals[k], others, is_named) or found
        if found:
            may_be_a_facility = is_empty_there if found.misses else has_zero
            misses = tuple(at[list(found.misses)].tolist())
            yield k, Summary(found.kind, found.ample and not may_be_a_facility, misses)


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

    Rounding could explain almost anything among small whole numbers. So a place is evidence only if
    its sum has several terms and is right to within 10%. An inexact total needs `least_evidence`
    such places, or just one if the line is `named` as a total.
    """
    error, size = abs(line - others.sums), abs(others.sums)
    telling = (others.terms > 1) & (error <= size / 10)
    if (error <= size * (1e-3 if named else 1e-9)).all():
        return Summary("total", telling.sum() >= _AMPLE)
    rounding = _HALF * (10.0**-decimals + others.given * 10.0**-others.decimals)
    holds = error <= rounding + 1e-9 * size
    evidence, in_use = (telling & holds).sum(), (line != 0) | (size != 0)
    if evidence < (1 if named else least_evidence) or 2 * holds[in_use].sum() <= in_use.sum():
        return None
    return Summary("total", evidence >= _AMPLE, tuple(np.flatnonzero(~holds)))


def _as_mean(line: Floats, decimals: int, others: _Others, named: bool) -> Summary | None:
    """Return a Summary if the line is the mean of the others everywhere."""
    places = (others.terms > 1).sum()
    if places < 2 and not named:
        return None
    # A few small whole numbers are too easily near a mean by chance, so those must be exact.
    may_be_rounded = named or decimals or (places > _AMPLE and abs(line).min() >= 5)
    rounding = _HALF * 10.0**-decimals if may_be_rounded else 0
    if others.decimals:
        rounding += _HALF * 10.0**-others.decimals
    # A mean may be over every line, over all but the diagonal, or over the cells that are filled.
    for divisor in others.lines, others.lines - 1, np.maximum(1, others.given):
        mean = others.sums / divisor
        if (abs(line - mean) <= rounding + 1e-9 * abs(line)).all():
            return Summary("mean", places >= _AMPLE and decimals > 0)
    return None
