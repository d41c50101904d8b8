"""Draw a series against n, with one mark for each n."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from statistics import median
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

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


def side_by_side(count: int) -> list[float]:
    """Return how far along the n axis to move each of `count` series, so that none hides another.

    Together they take under half of a step in n, since a steep line that is moved seems higher.
    """
    step = min(0.17, 0.4 / max(1, count - 1))
    return [step * (k - (count - 1) / 2) for k in range(count)]


def draw_counts(
    axes: Axes, points: Sequence[Point], pen: Pen, join_stopped: bool, shift: float
) -> Line2D:
    """Draw measured points with their ranges. A stopped one is hollow.

    The line passes through stopped points only if `join_stopped`. It is returned, for the key.
    """
    shifted = _shifted(axes, shift)
    joined = [p.value if join_stopped or not p.stopped else math.nan for p in points]
    # The line has a marker only for the key's sake, since each point is marked in its own way.
    manner = pen.line | pen.mark() | shifted
    (line,) = axes.plot([p.n for p in points], joined, **manner, markevery=[])
    for n, value, low, high, stopped in points:
        ends: dict[str, Any] = {"marker": "_", "ms": 3 + 6 * pen.stroke, "mew": pen.stroke}
        if low < high:
            axes.plot(
                [n, n], [low, high], "-", color=pen.colour, linewidth=pen.stroke, **ends | shifted
            )
        axes.plot(n, value, **pen.mark(hollow=stopped) | shifted)
    return line


def draw_estimates(
    axes: Axes, points: Sequence[Point], pen: Pen, start: Point | None, shift: float
) -> None:
    """Draw estimates as crosses on a thin line in a band, setting out from the last count."""
    sizes, values, lows, highs, _ = zip(*filter(None, [start, *points]), strict=True)
    shifted = _shifted(axes, shift)
    axes.fill_between(sizes, lows, highs, color=pen.tint(0.15), linewidth=0, zorder=0.4, **shifted)
    for edge in lows, highs:  # These still show where another band lies over this one.
        axes.plot(sizes, edge, color=pen.tint(0.3), linewidth=pen.stroke, zorder=0.45, **shifted)
    manner: dict[str, Any] = pen.line | pen.mark() | {"marker": "x", "linewidth": pen.stroke}
    axes.plot(sizes, values, **manner | shifted, markevery=slice(bool(start), None))


def _shifted(axes: Axes, shift: float) -> dict[str, Any]:
    """Return the keyword that draws a series to one side, and leaves its data at the true n."""
    return {"transform": Affine2D().translate(shift, 0) + axes.transData}
