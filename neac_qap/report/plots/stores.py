"""Plot the methods' stores to scale, and the traffic at each of their addresses."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import StrMethodFormatter

from neac_qap.methods.description import Method
from neac_qap.report.comparison import fit_verdict
from neac_qap.report.plots.figures import Picture, default_settings, tidy
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.result import Result

_REGIONS = {"program": "#1f3b5c", "data": "#e3b566", "stack": "#4f9a94"}


@default_settings()
def draw_stores(outcomes: dict[Method, Outcome], store_words: int, name: str) -> Figure:
    count = len(outcomes)
    figure = Picture(9, 2.4 + 2.1 * count)
    bars, *traffic_axes = figure.subplots(
        1 + count, sharex=True, height_ratios=[0.55 * count, *[2] * count]
    )
    for axes in traffic_axes[1:]:
        axes.sharey(traffic_axes[0])
    n = next(iter(outcomes.values())).result.n
    figure.headline(
        _finding(outcomes, store_words),
        f"Store and traffic by address: {name or 'one problem'}, n = {n}",
    )

    for position, (axes, outcome) in enumerate(zip(traffic_axes, outcomes.values(), strict=True)):
        start = 0
        for region, colour in _REGIONS.items():
            words = getattr(outcome.result.store, region)
            bars.barh(position, words, left=start, height=0.6, color=colour)
            _draw_traffic(axes, outcome, start, start + words, colour)
            start += words
        axes.set_title(_caption(outcome.result), loc="left", fontsize=11)
        axes.set(yscale="log", ylabel="accesses per word")
    traffic_axes[0].set_ylim(bottom=0.7)
    bars.set_yticks(range(count), list(map(str, outcomes)))
    bars.invert_yaxis()

    right = 1.03 * max(store_words, bars.dataLim.x1)
    for axes in (bars, *traffic_axes):
        tidy(axes)
        axes.axvspan(store_words, right, color="0.92", zorder=0)
        axes.axvline(store_words, color="black", linestyle="--", linewidth=1.2)
    traffic_axes[-1].set(xlabel="address (words)", xlim=(0, right))
    traffic_axes[-1].xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    limit = Line2D([], [], color="black", linestyle="--", label=f"{store_words:,}-word store")
    patches = [Patch(color=colour, label=region) for region, colour in _REGIONS.items()]
    figure.legend(handles=[*patches, limit], loc="outside lower center", ncols=4, frameon=False)
    return figure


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


def _draw_traffic(axes: Axes, outcome: Outcome, start: int, end: int, colour: str) -> None:
    counts = np.zeros(end - start)
    if outcome.machine_run is not None:
        state = outcome.machine_run.machine.state
        counts += (state.fetches + state.reads + state.writes)[start:end]
    if counts.any():
        edges = np.arange(start, end + 1)
        axes.stairs(np.maximum(counts, 0.5), edges, baseline=0.5, fill=True, color=colour)


def _caption(result: Result) -> str:
    if result.words_needed:
        return f"{result.method}: does not fit; needs at least {result.words_needed:,} words"
    regions = " + ".join(f"{name} {getattr(result.store, name):,}" for name in _REGIONS)
    so_far = " so far" if result.status == "stopped" else ""
    peak = result.store.peak if result.store else 0
    return f"{result.method}: {fit_verdict(result)}; {regions} = {peak:,} words{so_far}"
