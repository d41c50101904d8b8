"""Plot a sweep's nodes, words, traffic and period time against n."""

import math
import textwrap
from collections import Counter
from collections.abc import Callable
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from emulator.runtime.job import Job
from neac_qap.formats.outputs import PLOT, Output
from neac_qap.methods.description import Method
from neac_qap.methods.searches.proven import Algorithm
from neac_qap.report.plot_files import SCREEN, Look
from neac_qap.report.plots.canvas import Canvas, canvas
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.pens import Pen, pens_of
from neac_qap.report.plots.series import Point, draw_counts, draw_estimates, points_of, side_by_side
from neac_qap.report.wording import at_speed
from neac_qap.studies.sweep.folder import PLOT_SUFFIXES, PLOTS, RESERVED_PLOTS
from neac_qap.studies.sweep.plan import Row
from neac_qap.studies.sweep.results import Sweep

_DAY = 24 * 3600
_SPANS = {"an hour": 3600, "a day": _DAY, "a month": 30 * _DAY, "a year": 365.25 * _DAY}


class _Drawn(NamedTuple):
    title: str
    points: list[Point]


def save_plots(
    sweep: Sweep, folder: Path, look: Look, job: Job, tell: Callable[[str], None]
) -> None:
    """Write every plot into the folder. `tell` is told of each user's file that is kept."""
    for name in PLOTS:
        figure = draw_sweep(sweep, name, look)
        # The first releases did not sign their plots, but they did keep those names for themselves.
        kind = PLOT._replace(is_replaced=lambda data: True) if name in RESERVED_PLOTS else PLOT
        for path in (folder / f"{name}{suffix}" for suffix in PLOT_SUFFIXES):
            job.raise_if_cancelled()
            save_figure(figure, Output(path, kind, is_named=False), tell)
            figure.set_layout_engine("none")  # Otherwise it would be laid out again for each file.


def draw_sweep(sweep: Sweep, name: str, look: Look = SCREEN, ax: Axes | None = None) -> Figure:
    """Draw the plot of this name, which must be one of PLOTS."""
    draw = dict(zip(PLOTS, (_nodes, _memory, _traffic, _time), strict=True))[name]
    with canvas(look, ax) as on:
        drawn = draw(on, sweep)
        sizes = [*sweep.settings.sizes, *(point.n for point in drawn.points)]
        on.against_n(min(sizes), max(sizes))
        on.headline(drawn.title, _what_was_run(sweep))
        neutral = Pen("0.2", "o", (), look.stroke)
        if any(point.stopped for point in drawn.points):
            on.name(Line2D([], [], ls="none", **neutral.mark(hollow=True)), "at least (stopped)")
        if name == "nodes" and sweep.estimates:
            on.name(Line2D([], [], ls="none", marker="x", color=neutral.colour), "estimated")
        if not drawn.points:
            note = f"This is not measured for {', '.join(map(str, sweep.methods)) or 'any run'}."
            on.axes.text(0.5, 0.4, note, ha="center", transform=on.axes.transAxes, **on.type)
        on.draw_key(beside=True)
    return on.figure


def _what_was_run(sweep: Sweep) -> str:
    """Return the line under the headline, which names the problems."""
    settings = sweep.settings
    # A sweep that has grown may have more seeds at some sizes than at others.
    counts = set(Counter((row.n, row.method) for row in sweep.rows).values())
    most = max(counts, default=0)
    if settings.problems:
        names = ", ".join(own.name for own in settings.problems)
        what = textwrap.shorten(names, 60, placeholder=" …")
    else:
        up_to = "up to " if len(counts) > 1 else ""
        what = f"{settings.family} problems, {up_to}{most} {'seed' if most == 1 else 'seeds'}"
    return f"{what}; median and range at each n" if most > 1 else what


def _nodes(on: Canvas, sweep: Sweep) -> _Drawn:
    sharing: dict[Algorithm, list[Method]] = {}
    for method in sweep.methods:
        sharing.setdefault(method.algorithm, []).append(method)
    pens = pens_of(sweep.settings.methods, on.look)
    every_point: list[Point] = []
    for (search, methods), shift in zip(sharing.items(), side_by_side(len(sharing)), strict=True):
        pen, points = pens[methods[0]], _tree_points(sweep, methods)
        names = ", ".join(f"{m} (on the host)" if m.runs_on == "host" else m.name for m in methods)
        if not points:
            on.name(Line2D([], [], ls="none"), f"{names}: no nodes are counted")
            continue
        counted = max((point.n for point in points if not point.stopped), default=0)
        estimates = _estimated_points(sweep, search, beyond=counted)
        # Where there is an estimate, how far a stopped run happened to get says nothing more.
        points = [point for point in points if point.n not in (each.n for each in estimates)]
        line = draw_counts(on.axes, points, pen, join_stopped=False, shift=shift)
        if estimates:
            start = next((point for point in points if point.n == counted), None)
            draw_estimates(on.axes, estimates, pen, start, shift)
        on.name(line, f"{names} (one tree)" if len(methods) > 1 else names)
        every_point += [*points, *estimates]
    on.axes.set(yscale="log", ylabel="nodes in the search tree")
    if every_point:
        _draw_factorial(on, every_point)
    return _Drawn("Nodes against n, beside the n! assignments", every_point)


def _draw_factorial(on: Canvas, points: list[Point]) -> None:
    """Draw n!, and let it leave by the top before it can flatten the trees."""
    sizes = range(min(point.n for point in points), min(100, max(p.n for p in points)) + 1)
    counts = [float(math.factorial(n)) for n in sizes]
    (line,) = on.axes.plot(sizes, counts, color="0.65", linewidth=2 * on.look.stroke, zorder=1)
    on.name(line, "n!")
    highest, lowest = max(p.high for p in points), min(*counts[:1], *(p.low for p in points))
    on.axes.set_ylim(lowest / 2, 2 * max(highest, min(max(counts, default=1), 100 * highest)))


def _tree_points(sweep: Sweep, methods: list[Method]) -> list[Point]:
    """Return the count of nodes at each n, for methods that all walk the same tree.

    For each problem, the count is taken from the method that got furthest.
    """
    names, furthest = {method.name for method in methods}, dict[tuple[int, int], tuple[bool, int]]()
    for row in sweep.rows:
        if row.method in names and row.nodes is not None:
            reached = row.status == "optimal", max(1, row.nodes)
            furthest[row.n, row.seed] = max(reached, furthest.get((row.n, row.seed), reached))
    return points_of((n, nodes, not whole) for (n, _), (whole, nodes) in furthest.items())


def _estimated_points(sweep: Sweep, search: Algorithm, beyond: int) -> list[Point]:
    rows = [row for row in sweep.estimates if row.search == search.name and row.n > beyond]
    middles, lows, highs = (
        points_of((row.n, float(getattr(row, column)), False) for row in rows)
        for column in ("nodes", "nodes_low", "nodes_high")
    )
    return [
        middle._replace(low=low.value, high=high.value)
        for middle, low, high in zip(middles, lows, highs, strict=True)
    ]


def _memory(on: Canvas, sweep: Sweep) -> _Drawn:
    limit = sweep.settings.capacity
    first_over = {row.method: row.n for row in reversed(sweep.rows) if row.fits is False}
    if first_over:
        method = min(first_over, key=first_over.__getitem__)
        title = f"{method} first passes {limit:,} words at n = {first_over[method]}"
    elif any(row.fits for row in sweep.rows):
        title = f"Every run that finished fits in {limit:,} words"
    else:
        title = "Peak words against n"
    points = _by_method(on, sweep, lambda row: row.words_needed or row.peak, join_stopped=True)
    lowest, highest = min([limit, *(p.low for p in points)]), max([0, *(p.high for p in points)])
    on.in_words(limit, lowest, highest, "on a larger store" if first_over else "")
    return _Drawn(title, points)


def _traffic(on: Canvas, sweep: Sweep) -> _Drawn:
    def accesses(row: Row) -> int | None:
        counts = (row.fetches, row.reads, row.writes)
        return None if row.fetches is None else max(1, sum(count or 0 for count in counts))

    points = _by_method(on, sweep, accesses, join_stopped=False)
    on.axes.set(yscale="log", ylabel="fetches + reads + writes")
    return _Drawn("Store traffic against n", points)


def _time(on: Canvas, sweep: Sweep) -> _Drawn:
    axes, points = on.axes, _by_method(on, sweep, attrgetter("period_seconds"), join_stopped=False)
    for name, seconds in _SPANS.items():
        axes.axhline(seconds, color="0.6", linewidth=on.look.stroke, zorder=1)
        at = axes.get_yaxis_transform()
        axes.annotate(name, (1, seconds), (3, 0), at, "offset points", va="center", **on.type)
    top = max([2 * _SPANS["a year"], *(3 * point.high for point in points)])
    bottom = min([60, *(point.low / 3 for point in points)])
    axes.set(yscale="log", ylim=(bottom, top), ylabel="period time (seconds)")
    timing = at_speed(sweep.settings.timing)
    if on.look.is_print or not on.ours:  # There is no headline to say so.
        axes.set_ylabel(f"period time (seconds),\n{textwrap.fill(timing, 26)}")
    return _Drawn(f"Period time against n, {timing}", points)


def _by_method(
    on: Canvas, sweep: Sweep, measure: Callable[[Row], float | None], join_stopped: bool
) -> list[Point]:
    """Draw a line of `measure` for each method that has it, and return all their points."""
    every_point, pens = [], pens_of(sweep.settings.methods, on.look)
    shifts = dict(zip(sweep.methods, side_by_side(len(sweep.methods)), strict=True))
    for method, pen in pens.items():
        rows = (row for row in sweep.rows if row.method == method.name)
        points = points_of(
            (r.n, value, r.status != "optimal") for r in rows if (value := measure(r))
        )
        if points:
            on.name(draw_counts(on.axes, points, pen, join_stopped, shifts[method]), method.name)
            every_point += points
    return every_point
