"""Small pieces of text that the reports share."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby, starmap

from rich.cells import cell_len

from emulator.text import printable
from emulator.timing import MARK_IV, timing_named
from neac_qap.problem import Problem
from neac_qap.problem.constraints import name_lists

_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60))
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = {raised: digit for digit, raised in _RAISED.items()}
_IN_ASCII = {"θ": "theta", "→": "->", "←": "<-", "∞": "inf", "×": "x", "÷": "/", "·": "*"} | {
    "−": "-",
    "–": "-",
    "…": "...",
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
    "±": "+/-",
    "§": "section",
}
_SIGNS = re.compile(f"[{''.join(_IN_ASCII)}]|[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def spelt_for(stream: object, text: str) -> str:
    """Return the text with our own signs spelt in ASCII, where the stream cannot encode them."""
    encoding = getattr(stream, "encoding", None)

    def spelt(match: re.Match[str]) -> str:
        sign = match[0]
        if sign.encode(str(encoding), "ignore").decode(str(encoding)) == sign:
            return sign
        return _IN_ASCII.get(sign) or f"^{sign.translate(_LOWERED)}"

    return text if text.isascii() or not encoding else _SIGNS.sub(spelt, text)


def gap(cost: int, lower_bound: int) -> str:
    """Return how far the cost may lie above the optimum, as a percentage of the lower bound.

    It is rounded up, so that it stays true.
    """
    tenths = -(-1000 * (cost - lower_bound) // lower_bound)
    return f"{tenths // 10:,}.{tenths % 10}%"


def placement_text(problem: Problem, facility: int, location: int) -> str:
    """Return "<facility> at <location>", given their numbers from 0.

    A facility that is only padding stands for an empty location, and is called "nothing".
    """
    facilities, locations = name_lists(problem)
    who = facilities.called(facility) if facility < problem.facilities else "nothing"
    return printable(f"{who} at {locations.called(location)}")


def rough(count: float) -> str:
    """Return the count to two significant figures, which is all that an estimate has."""
    mantissa, exponent = f"{count:.1e}".split("e")
    if int(exponent) >= 9:
        return f"{mantissa} × 10{str(int(exponent)).translate(_RAISED)}"
    return f"{float(f'{count:.2g}'):,.0f}" if count >= 10 else f"{count:.2g}"


def time_unit(seconds: float) -> tuple[str, float]:
    """Return the largest unit of which the time has two, and that unit's length in seconds."""
    return next((unit for unit in _UNITS if seconds >= 2 * unit[1]), ("seconds", 1))


def duration(seconds: float, approximate: bool = False) -> str:
    """Return the time in the unit that suits it, to two figures if `approximate`."""
    unit, length = time_unit(seconds)
    if length > 1:
        count = seconds / length
        return f"{rough(count)} {unit}" if approximate else f"{count:,.1f} {unit}"
    if approximate and seconds >= 1:
        return f"{rough(seconds)} second{'' if rough(seconds) == '1' else 's'}"
    return f"{seconds:.1f} seconds" if seconds >= 1 else f"{seconds:.2g} seconds"


def at_speed(timing: str | None) -> str:
    """Return the words that say how a period time was estimated, given the timing's name."""
    return f"estimated at {timing_named(timing) if timing else MARK_IV}"


def ratio_text(ratio: float) -> str:
    """Return the ratio to two decimals, or to two figures if small, so that only 0 reads 0.00."""
    return f"{ratio:,.2f}" if ratio >= 0.0995 or not ratio else f"{ratio:#.2g}"


def columns(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """Return a plain table. The first `left` columns are flush left, and no cell is markup."""
    # rich's own tables take minutes over 500 × 500 cells.
    lines = [list(map(printable, row)) for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]

    def padded(index: int, text: str) -> str:
        gap = " " * (widths[index] - cell_len(text))
        return text + gap if index < left else gap + text

    return "\n".join("  ".join(starmap(padded, enumerate(line))).rstrip() for line in lines)


def spans(numbers: Iterable[int]) -> str:
    """Return rising whole numbers as text such as `4 to 6, 9`, in which a span has no gap."""
    runs = groupby(enumerate(numbers), lambda placed: placed[1] - placed[0])
    ends = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in ends)
