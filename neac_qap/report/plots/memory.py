"""Plot the range of words that each method can need against n, and where it passes the store."""

import math
import re
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from neac_qap.report.memory import sizes_by_verdict
from neac_qap.report.plot_files import SCREEN, Look
from neac_qap.report.plots.canvas import Canvas, canvas
from neac_qap.report.plots.figures import Picture
from neac_qap.report.plots.pens import Pen, pens_of
from neac_qap.studies.memory import Finding, Memory, MemoryRow

# The axis reaches this many times the store. That shows `full-matrix` at n = 10 beside 2,048 words.
_HEADROOM = 1.65


def draw_memory(found: Memory, look: Look = SCREEN, ax: Axes | None = None) -> Figure:
    """Draw a panel for each method. On a caller's axes, all the methods share the one."""
    count, sizes = len(found.rows), [row.n for row in found.all_rows]
    aspect = 0.1 + 0.18 * count if look.is_wide else 0.1 + 0.3 * count
    with canvas(look, ax, aspect, rows=[1] * count) as on:
        pens = pens_of(found.rows, look)
        for k, (method, rows) in enumerate(found.rows.items()):
            pen = pens[method]
            taken = [row for row in rows if found.findings[row] is not Finding.NOT_TAKEN]
            if on.ours:
                _draw_range(on.panels[k], taken, pen._replace(marker="o", dashes=()))
                _mark_the_crossings(on, on.panels[k], found, rows)
                _set_title(on.ours, on.panels[k], method.name, sizes_by_verdict(found, rows))
            else:
                on.name(_draw_range(on.axes, taken, pen), method.name)
        for axes in on.panels:
            limit = _draw_the_store(on, axes, found.store_words)
        on.against_n(min(sizes), max(sizes))
        on.name(limit, f"{found.store_words:,}-word store")
        neutral = Pen("0.2", "o", (), 0.6 * look.stroke)
        for label, is_most in ("most words", True), ("least words", False):
            on.name(Line2D([], [], ls="none", **neutral.mark(hollow=is_most)), label)
        on.headline(
            "The words that a run can need",
            f"From the least to the most, over every {found.family} problem of each size",
        )
        on.draw_key()
    return on.figure


def _set_title(figure: Picture, axes: Axes, name: str, clauses: list[str]) -> None:
    """Head a panel with its method and its verdicts. Lines break only at punctuation."""
    look = figure.look
    title = re.sub(r"(?<![:;,]) ", "\xa0", f"{name}: {'; '.join(clauses)}")
    title = figure.wrapped(title, look.points, 0.95 if look.is_wide else 0.85)
    axes.set_title(title, loc="left", size=look.points, parse_math=False)
    figure.add_lines(title.count("\n") + 1, look.points)


def _draw_range(axes: Axes, rows: list[MemoryRow], pen: Pen) -> Line2D:
    """Draw the least words and the most, with a band between them. Return the line of the least."""
    sizes, least = [row.n for row in rows], [row.words_needed for row in rows]
    most = [row.words_at_most or math.nan for row in rows]
    fine = pen._replace(stroke=0.6 * pen.stroke)
    axes.fill_between(sizes, least, most, color=pen.tint(0.2), linewidth=0, zorder=0.4)
    axes.plot(sizes, most, **fine.line | fine.mark(hollow=True))
    return axes.plot(sizes, least, **fine.line | fine.mark())[0]


def _draw_the_store(on: Canvas, axes: Axes, words: int) -> Line2D:
    axes.set(ylim=(0, _HEADROOM * words), ylabel="words")
    axes.yaxis.set_major_locator(
        MaxNLocator(4 if on.ours else "auto", steps=[1, 2, 5, 10], integer=True)
    )
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return axes.axhline(words, color="black", linewidth=0.5 + 1.5 * on.look.stroke, zorder=2.5)


def _mark_the_crossings(on: Canvas, axes: Axes, found: Memory, rows: list[MemoryRow]) -> None:
    """Drop a numbered line at the last n that fits, and at the first that cannot."""

    def mark(n: int, side: int) -> None:
        axes.axvline(n, color="black", linestyle=":", linewidth=0.4 + on.look.stroke, zorder=2)
        manner: dict[str, Any] = {"ha": "left" if side > 0 else "right", "weight": "bold"}
        at = axes.get_xaxis_transform()
        axes.annotate(str(n), (n, 0), (2 * side, 3), at, "offset points", **manner, **on.type)

    for earlier, later in pairwise(rows):
        before, after = found.findings[earlier], found.findings[later]
        if before is Finding.FITS and after is not before:
            mark(earlier.n, side=-1)
        if after is Finding.CANNOT_FIT and before is not after:
            mark(later.n, side=1)
