"""Plot the methods' stores to scale, and the traffic at each of their addresses."""

from collections.abc import Iterator
from string import ascii_lowercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from neac_qap.methods.description import Method
from neac_qap.report.comparison import fit_verdict
from neac_qap.report.plot_files import SCREEN, Look
from neac_qap.report.plots.canvas import Canvas, canvas
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.result import Result

_REGIONS = {"program": "#1f3b5c", "data": "#e3b566", "stack": "#4f9a94"}
_GREYS = {"program": "0.15", "data": "0.75", "stack": "0.45"}
_LETTERS_OF_AN_AXIS = 12  # Its label and its numbers are about as wide as this.
_SHARE_FOR_NAMES = 0.4


def draw_stores(
    outcomes: dict[Method, Outcome],
    store_words: int,
    name: str,
    look: Look = SCREEN,
    ax: Axes | None = None,
) -> Figure:
    """Draw a bar for each store, and a panel for each method's traffic unless `ax` is given."""
    count, colours = len(outcomes), _GREYS if look.is_print else _REGIONS
    aspect = 0.27 + 0.23 * count if look.is_wide else 0.2 + 0.4 * count
    with canvas(look, ax, aspect, rows=[0.55 * count, *[2] * count]) as on:
        n = next(iter(outcomes.values())).result.n
        detail = f"Store and traffic by address: {name or 'one problem'}, n = {n}"
        on.headline(_finding(outcomes, store_words), detail)
        _draw_bars(on, outcomes, colours)
        for axes, outcome in zip(on.panels[1:], outcomes.values(), strict=False):
            _draw_traffic(on, axes, outcome, colours)

        right = 1.03 * max(store_words, on.axes.dataLim.x1)
        for axes in on.panels:
            axes.axvspan(store_words, right, color="0.94", zorder=0)
            limit = axes.axvline(store_words, color="black", ls="--", linewidth=0.4 + look.stroke)
        on.panels[-1].set(xlabel="address (words)", xlim=(0, right))
        on.panels[-1].xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        for region, colour in colours.items():
            on.name(on.swatch(colour), region)
        on.name(limit, f"{store_words:,}-word store")
        on.draw_key()
    return on.figure


def _regions(result: Result) -> Iterator[tuple[str, int, int]]:
    """Yield the name of each region of the store, with its first address and the next one's."""
    start = 0
    for region in _REGIONS:
        end = start + getattr(result.store, region)
        yield region, start, end
        start = end


def _draw_bars(on: Canvas, outcomes: dict[Method, Outcome], colours: dict[str, str]) -> None:
    axes = on.axes
    for position, outcome in enumerate(outcomes.values()):
        for region, start, end in _regions(outcome.result):
            axes.barh(position, end - start, left=start, height=0.6, color=colours[region])
    is_in_print = on.ours and on.look.is_print
    # A name that would take much of the width gives way to the letter of its panel.
    room = _SHARE_FOR_NAMES * on.look.letters_across(on.look.points)
    is_lettered = is_in_print and any(len(method.name) > room for method in outcomes)
    names = [_letter(k + 1) if is_lettered else m.name for k, m in enumerate(outcomes)]
    if is_in_print:
        axes.set_title(f"{_letter(0)} the store of each method below", loc="left", **on.type)
    axes.set_yticks(range(len(outcomes)), names, parse_math=False)
    axes.invert_yaxis()


def _finding(outcomes: dict[Method, Outcome], store_words: int) -> str:
    """Return the plot's title, which says which methods fit."""
    fitting, too_large = (
        [method.name for method, outcome in outcomes.items() if outcome.result.fits is fits]
        for fits in (True, False)
    )
    if too_large:
        verb = "does" if len(too_large) == 1 else "do"
        return f"{' and '.join(too_large)} {verb} not fit in {store_words:,} words"
    if len(fitting) < len(outcomes):
        return f"Stopped before a fit in {store_words:,} words was confirmed"
    return f"{'Every method' if len(fitting) > 1 else fitting[0]} fits in {store_words:,} words"


def _draw_traffic(on: Canvas, axes: Axes, outcome: Outcome, colours: dict[str, str]) -> None:
    if outcome.machine_run is not None:
        state = outcome.machine_run.machine.state
        accesses = state.fetches + state.reads + state.writes
        for region, start, end in _regions(outcome.result):
            if accesses[start:end].any():
                heights, edges = np.maximum(accesses[start:end], 0.5), np.arange(start, end + 1)
                axes.stairs(heights, edges, baseline=0.5, fill=True, color=colours[region])
    assert on.ours
    letter = f"{_letter(on.panels.index(axes))} " if on.look.is_print else ""
    margin = max(_LETTERS_OF_AN_AXIS, *(len(x.get_text()) + 2 for x in on.axes.get_yticklabels()))
    share = 1 - margin / on.look.letters_across(on.look.points)
    caption = on.ours.wrapped(letter + _caption(outcome.result), on.look.points, share)
    axes.set_title(caption, loc="left", parse_math=False, **on.type)
    axes.set(yscale="log", ylabel="accesses per word" if on.look.is_wide else "accesses")
    if axes is not on.panels[1]:
        axes.sharey(on.panels[1])
    if axes is on.panels[-1]:
        axes.autoscale(axis="y")
        axes.set_ylim(bottom=0.7)


def _letter(panel: int) -> str:
    return f"({ascii_lowercase[panel % 26] * (1 + panel // 26)})"


def _caption(result: Result) -> str:
    if result.words_needed:
        return f"{result.method}: does not fit; needs at least {result.words_needed:,} words"
    # No line may break between a region and its words.
    regions = " + ".join(f"{name}\xa0{getattr(result.store, name):,}" for name in _REGIONS)
    so_far = " so far" if result.status == "stopped" else ""
    peak = result.store.peak if result.store else 0
    return f"{result.method}: {fit_verdict(result)}; {regions} = {peak:,} words{so_far}"
