"""A picture of an answer: each facility at its location, and the heaviest flows between them."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from emulator.text import printable
from neac_qap.problem import Problem
from neac_qap.problem.decimals import Integers
from neac_qap.report.plot_files import SCREEN, SCREEN_MM, Look
from neac_qap.report.plots.figures import Picture
from neac_qap.report.plots.settings import default_settings
from neac_qap.report.plots.sites import Coordinates, Sites, is_metric, sites_of
from neac_qap.solving.outcome import Outcome

_INK = "#1f3b5c"
_WIDEST_LINE = 9
_EXCHANGED = (
    "Only the first matrix is a metric, so it is drawn as the floor and the second as the flows.\n"
    "Facilities and locations are thus exchanged: this is the inverse of the printed assignment."
)


class _Floor(NamedTuple):
    """What is drawn. Every field is indexed by the place on the floor."""

    sites: Sites
    labels: list[str]
    taken: list[bool]
    traffic: Coordinates


@default_settings()
def draw_floor(problem: Problem, outcome: Outcome, look: Look = SCREEN) -> Figure:
    """Draw the outcome's assignment as a floor plan. The outcome must have a solution."""
    floor, figure = _floor_of(problem, outcome.progress.incumbent or []), Picture(look, 7 / 9)
    axes, ink = figure.subplots(), "black" if look.is_print else _INK
    axes.tick_params(labelsize=look.points)
    low, high = floor.sites.points.min(axis=0), floor.sites.points.max(axis=0)
    margin = 0.14 * ((high - low).max() or 1)  # for the labels, and the bow of the lines
    x_limits, y_limits = zip(low - margin, high + margin, strict=True)
    axes.set(xlim=x_limits, ylim=y_limits, aspect="equal")
    if problem.coordinates is None:
        axes.set_axis_off()

    flows = _draw_flows(axes, floor, ink, look.stroke)
    # The labels shrink less than the figure does, so that they can still be read.
    size = (11 if problem.n <= 20 else 7 if problem.n <= 64 else 4) * (
        look.millimetres / SCREEN_MM
    ) ** 0.6
    for (x, y), label, taken in zip(floor.sites.points, floor.labels, floor.taken, strict=True):
        box = {
            "boxstyle": "round,pad=0.35",
            "fc": "white",
            "ec": ink,
            "lw": look.stroke,
            "ls": "-" if taken else ":",
        }
        colour = "black" if taken else "0.45"
        axes.text(
            x,
            y,
            label,
            size=size,
            color=colour,
            ha="center",
            va="center",
            bbox=box,
            parse_math=False,
        )
    kind = "The optimal assignment" if outcome.progress.proved else "The best assignment so far"
    figure.headline(f"{kind}, at cost {problem.amount(outcome.progress.upper_bound)}", flows)
    size = 0.9 * look.points
    how = figure.wrapped(f"{floor.sites.how}\n{flows}" if look.is_print else floor.sites.how, size)
    figure.supxlabel(how, size=size, color="0.3")
    figure.add_lines(how.count("\n"), size)
    return figure


def _floor_of(problem: Problem, assignment: list[int]) -> _Floor:
    """Return the position and label of each place, and the flows between their occupants."""
    flow, distance = _both_ways(problem.flow), _both_ways(problem.distance)
    who, where, occupants = problem.facility_names, problem.location_names, np.argsort(assignment)
    if problem.coordinates is not None:
        above = ", seen from above" if len(problem.coordinates[0]) > 2 else ""
        how = f"The locations are at their coordinates{above}."
        sites = Sites(np.array(problem.coordinates)[:, :2], how)
    elif is_metric(flow) and not is_metric(distance):
        # Many of QAPLIB's files hold the distances first. The cost is the same either way.
        points, how = sites_of(flow)
        sites, flow = Sites(points, f"{how}\n{_EXCHANGED}"), distance
        who, where, occupants = where, who, np.array(assignment)
    else:
        sites = sites_of(distance)

    def label(place: int, k: int) -> str:
        name = "empty" if k >= problem.facilities else who[k] if who else f"facility {k + 1}"
        return f"{printable(name)}\nat {printable(where[place]) if where else place + 1}"

    labels = [label(place, k) for place, k in enumerate(occupants)]
    taken = (occupants < problem.facilities).tolist()
    return _Floor(sites, labels, taken, flow[np.ix_(occupants, occupants)])


def _draw_flows(axes: Axes, floor: _Floor, ink: str, stroke: float) -> str:
    """Draw the heaviest flows as lines, and return the sentence that explains them."""
    traffic, n = floor.traffic, len(floor.traffic)
    pairs = [pair for pair in combinations(range(n), 2) if traffic[pair]]
    pairs.sort(key=lambda pair: -traffic[pair])
    drawn = pairs[: 2 * n]  # about four lines at each place can be told apart
    if len(drawn) < len(pairs):  # of equal flows, draw all or none
        drawn = [pair for pair in drawn if traffic[pair] > traffic[pairs[len(drawn)]]] or drawn
    for pair in reversed(drawn):
        share = traffic[pair] / traffic[drawn[0]]
        # A slight bow keeps a line apart from those to the locations that it passes.
        line = FancyArrowPatch(
            *(tuple(floor.sites.points[end]) for end in pair),
            arrowstyle="-",
            connectionstyle="arc3,rad=0.2",
            linewidth=stroke * max(0.5, min(_WIDEST_LINE, 200 / n) * share),
            color=ink,
            alpha=0.2 + 0.6 * share,
        )
        axes.add_artist(line)
    words = "A line's width is the flow, both ways together."
    if len(drawn) == len(pairs):
        return words
    carried = 2 * sum(traffic[pair] for pair in drawn) / traffic.sum()
    return (
        f"{words} The heaviest {len(drawn)} of {len(pairs):,} are drawn: {carried:.0%} of all flow."
    )


def _both_ways(matrix: Integers) -> Coordinates:
    """Return the magnitudes summed over both directions, with a zero diagonal.

    They are given as shares of the largest, since the entries may be too large for a double.
    """
    sums = abs(matrix) + abs(matrix.T)
    np.fill_diagonal(sums, 0)
    return np.array(sums / max(1, sums.max()), float)
