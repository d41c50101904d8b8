"""Draw a series against n, with one mark for each n."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from statistics import median
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from neac_qap.report.plots.pens import Pen


class Point(NamedTuple):
    """The median and the range of the runs at one n."""

    n: int
    value: float
    low: float
    high: float
    stopped: bool  # then the value is only a lower bound


def points_of(runs: Iterable[tuple[int, float, bool]]) -> list[Point]:
    """Return a point for each n, given each run's n, its value and whether it was stopped.

    A stopped run counts with what it had reached, since a median of the rest would flatter.
    """
    points = []
    for n, group in groupby(sorted(runs), itemgetter(0)):
        _, values, stops = zip(*group, strict=True)
        points.append(Point(n, median(values), min(values), max(values), any(stops)))
    return points


def draw_counts(axes: Axes, points: Sequence[Point], pen: Pen, join_stopped: bool) -> Line2D:
    """Draw measured points with their ranges. A stopped one is hollow.

    The line passes through stopped points only if `join_stopped`. It is returned, for the key.
    """
    joined = [p.value if join_stopped or not p.stopped else math.nan for p in points]
    # The line has a marker only for the key's sake, since each point is marked in its own way.
    (line,) = axes.plot([p.n for p in points], joined, **pen.line | pen.mark(), markevery=[])
    for n, value, low, high, stopped in points:
        ends: dict[str, Any] = {"marker": "_", "ms": 3 + 6 * pen.stroke, "mew": pen.stroke}
        if low < high:
            axes.plot([n, n], [low, high], "-", color=pen.colour, linewidth=pen.stroke, **ends)
        axes.plot(n, value, **pen.mark(hollow=stopped))
    return line


def draw_estimates(axes: Axes, points: Sequence[Point], pen: Pen, start: Point | None) -> None:
    """Draw estimates as crosses on a thin line in a band, setting out from the last count."""
    sizes, values, lows, highs, _ = zip(*filter(None, [start, *points]), strict=True)
    axes.fill_between(sizes, lows, highs, color=pen.tint(0.15), linewidth=0, zorder=0.4)
    for edge in lows, highs:  # These still show where another band lies over this one.
        axes.plot(sizes, edge, color=pen.tint(0.3), linewidth=pen.stroke, zorder=0.45)
    manner: dict[str, Any] = pen.line | pen.mark() | {"marker": "x", "linewidth": pen.stroke}
    axes.plot(sizes, values, **manner, markevery=slice(bool(start), None))
