"""What a plot is drawn on: a figure of ours, or the axes of a caller's."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from emulator.text import printable
from neac_qap.messages.errors import InputError
from neac_qap.report.plot_files import Look
from neac_qap.report.plots.figures import Picture
from neac_qap.report.plots.settings import default_settings

_KEY_SHARE = 0.26  # A key at the side takes about this much of the width.
_SAMPLE_LETTERS = 7  # An entry's sample and its gaps are about as wide as this many letters.


class Canvas:
    """One or more axes, and the key that goes with them.

    On a caller's axes it sets no sizes of type, no frame, no headline and no key.
    """

    def __init__(self, look: Look, panels: Sequence[Axes]) -> None:
        self.look, self.panels, self.axes = look, panels, panels[0]
        figure = self.axes.figure.figure  # The axes may be in a subfigure.
        assert isinstance(figure, Figure)
        self.figure, self.ours = figure, figure if isinstance(figure, Picture) else None
        self.type: dict[str, Any] = {"size": look.points} if self.ours else {}
        self._key: list[tuple[Any, str]] = []

    def headline(self, title: str, detail: str) -> None:
        if self.ours:
            self.ours.headline(title, detail)

    def name(self, sample: Artist, label: str) -> None:
        """Add an entry to our legend. On a caller's axes, offer it to the caller's legend too."""
        self._key.append((sample, label))
        if not self.ours:
            # matplotlib drops a label that begins with an underscore, and sets $...$ as a formula.
            guard = "\N{ZERO WIDTH SPACE}" if label.startswith("_") else ""
            sample.set_label(guard + printable(label).replace("$", r"\$"))
            if sample.axes is None:
                self.axes.add_artist(sample)

    def swatch(self, colour: Any) -> Rectangle:
        """Return a sample of a colour for the key, which takes no room in the plot."""
        return Rectangle((0, 0), 0, 0, color=colour, linewidth=0, transform=self.axes.transAxes)

    def draw_key(self, beside: bool = False) -> None:
        """Draw the key outside the plot, where it can hide nothing: below it, or at its side."""
        if not (self._key and self.ours):
            return
        samples, labels = zip(*self._key, strict=True)
        # Labels are put in afterwards, since matplotlib drops one that begins with an underscore.
        blanks, size = ["-"] * len(labels), self.look.points
        manner: dict[str, Any] = {"frameon": False, "fontsize": size, "handlelength": 2.8}
        if beside and self.look.is_wide:
            labels = tuple(self.ours.wrapped(label, size, _KEY_SHARE) for label in labels)
            key = self.ours.legend(samples, blanks, loc="outside right center", **manner)
        else:
            count, labels = self._columns(self.ours, labels)
            lines = sum(label.count("\n") + 1.3 for label in labels)
            self.ours.add_lines(math.ceil(lines / count), size)
            manner |= {"ncols": count, "columnspacing": 1, "labelspacing": 0.35, "borderpad": 0}
            key = self.ours.legend(samples, blanks, loc="outside lower center", **manner)
        for text, label in zip(key.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)

    def _columns(self, figure: Picture, labels: Sequence[str]) -> tuple[int, tuple[str, ...]]:
        """Return how many columns a key below the plot has room for, and its labels in lines."""
        size, letters = self.look.points, self.look.letters_across(self.look.points)
        count = max(1, int(letters // (max(map(len, labels)) + _SAMPLE_LETTERS)))
        share = 1 / count - _SAMPLE_LETTERS / letters
        return count, tuple(figure.wrapped(label, size, share) for label in labels)

    def against_n(self, first: int, last: int) -> None:
        self.panels[-1].set(xlabel="n (facilities)", xlim=(first - 0.4, last + 0.4))
        ticks = 20 if self.ours and self.look.is_wide else 9
        steps = [1, 2, 5, 10]
        self.axes.xaxis.set_major_locator(
            MaxNLocator(ticks, steps=steps, integer=True, min_n_ticks=1)
        )

    def in_words(self, limit: int, lowest: float, highest: float, beyond: str = "") -> None:
        """Scale the y axis for counts of words, and shade all that lies beyond the store.

        `beyond` is what the key says of the shaded part, if anything.
        """
        axes, highest = self.axes, max(limit, highest)
        if highest > 4 * limit:
            axes.set_yscale("log", base=2)
            axes.yaxis.set_minor_formatter(NullFormatter())
            axes.set_ylim(min(limit, lowest) / 1.3, 1.3 * highest)
        else:
            axes.set_ylim(0, 1.12 * highest)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set_ylabel("peak store (words)")
        shade = axes.axhspan(limit, axes.get_ylim()[1], color="0.94", zorder=0)
        line = axes.axhline(limit, color="0.45", linewidth=2.4 * self.look.stroke, zorder=1.5)
        self.name(line, f"{limit:,}-word store")
        if beyond:
            self.name(shade, beyond)


@contextmanager
def canvas(
    look: Look, ax: Axes | None = None, aspect: float | None = None, rows: Sequence[float] = (1,)
) -> Iterator[Canvas]:
    """Yield a canvas on the caller's axes, or else on a new figure with a panel for each row.

    `rows` gives the panels' relative heights. The caller's settings apply only to their own axes.
    """
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one of matplotlib's Axes, not {type(ax).__name__}")
        yield Canvas(look, [ax])
        return
    with default_settings():
        figure = Picture(look, aspect or (0.6 if look.is_wide else 0.68))
        panels = figure.subplots(len(rows), sharex=True, height_ratios=rows, squeeze=False)[:, 0]
        for axes in panels:
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(color="0.88", linewidth=0.5)
            axes.set_axisbelow(True)
            axes.tick_params(which="both", labelsize=look.points)
            for axis in (axes.xaxis, axes.yaxis):
                axis.label.set_fontsize(look.points)
        yield Canvas(look, list(panels))
