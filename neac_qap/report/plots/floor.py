"""A picture of an answer: each facility at its location, and the flows between them."""

from itertools import combinations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from numpy.typing import NDArray

from emulator.text import printable
from neac_qap.problem import Problem
from neac_qap.problem.decimals import Integers
from neac_qap.report.plots.figures import Picture
from neac_qap.report.wording import amount
from neac_qap.solving.run import Outcome

_INK = "#1f3b5c"
_MOST_LINES = 150  # more would hide the heavy flows, which are the point
_WIDEST_LINE = 9


def draw_floor(problem: Problem, outcome: Outcome) -> Figure:
    """The outcome must have a solution."""
    assignment, figure = outcome.result.assignment or (), Picture(9, 7)
    places, how = _positions(problem)
    axes = figure.subplots()
    axes.set_aspect("equal", adjustable="datalim")
    axes.update_datalim(places)
    axes.margins(0.13)
    axes.autoscale_view()
    if problem.coordinates is None:
        axes.set_axis_off()

    traffic = _as_shares(abs(problem.flow) + abs(problem.flow.T))
    pairs = [pair for pair in combinations(range(len(assignment)), 2) if traffic[pair]]
    drawn = sorted(pairs, key=lambda pair: traffic[pair])[-_MOST_LINES:]
    for a, b in drawn:
        share = traffic[a, b] / traffic[drawn[-1]]
        # A slight bow keeps a line apart from those to the locations that it passes.
        line = FancyArrowPatch(
            tuple(places[assignment[a]]),
            tuple(places[assignment[b]]),
            arrowstyle="-",
            connectionstyle="arc3,rad=0.12",
            linewidth=max(0.3, _WIDEST_LINE * share),
            color=_INK,
            alpha=0.15 + 0.65 * share,
        )
        axes.add_artist(line)
    for location, (x, y) in enumerate(places):
        taken = location in assignment
        box = {"boxstyle": "round,pad=0.35", "fc": "white", "ec": _INK, "ls": "-" if taken else ":"}
        text = printable(_who(problem, assignment.index(location))) if taken else "empty"
        where = problem.location_names[location] if problem.location_names else location + 1
        axes.text(
            x,
            y,
            f"{text}\nat {printable(str(where))}",
            size=11 if problem.n <= 20 else 7,
            color="black" if taken else "0.45",
            ha="center",
            va="center",
            bbox=box,
            parse_math=False,
        )

    kind = "The optimal assignment" if outcome.findings.proved else "The best assignment so far"
    left_out = f" Only the {len(drawn)} heaviest are drawn." * (len(drawn) < len(pairs))
    figure.headline(
        f"{kind}, at cost {amount(problem, outcome.findings.best_cost)}",
        f"A line's width is the flow, both ways together.{left_out}",
    )
    figure.supxlabel(how, size=10, color="0.3")
    return figure


def _who(problem: Problem, facility: int) -> str:
    return (
        problem.facility_names[facility] if problem.facility_names else f"facility {facility + 1}"
    )


def _as_shares(matrix: Integers) -> NDArray[np.float64]:
    """Of the largest entry, since the entries themselves may be too large for a double."""
    return np.array(matrix / max(1, abs(matrix).max()), float)


def _positions(problem: Problem) -> tuple[NDArray[np.float64], str]:
    if problem.coordinates is not None:
        flat = len(problem.coordinates[0]) == 2
        how = "The locations are at their coordinates" + ("." if flat else ", seen from above.")
        return np.array(problem.coordinates)[:, :2], how
    distance = _as_shares(problem.distance + problem.distance.T)
    np.fill_diagonal(distance, 0)
    centring = np.eye(problem.n) - 1 / problem.n
    spreads, directions = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    places = np.zeros((problem.n, 2))
    for axis in range(min(2, problem.n)):
        places[:, axis] = directions[:, -1 - axis] * np.sqrt(max(0, spreads[-1 - axis]))
    how = "Locations are placed by classical scaling of the distances, so the map is a sketch."
    return _spread_apart(places), how


def _spread_apart(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Two dimensions may put distinct locations on one spot, and one name would hide another."""
    least = (np.ptp(places, axis=0).max() or 1) * min(0.2, 0.7 / np.sqrt(len(places)))
    turns = np.arange(len(places))
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    moved: NDArray[np.float64] = places + least / 100 * directions
    for _ in range(50):
        apart = moved[:, None] - moved
        gaps = np.linalg.norm(apart, axis=2, keepdims=True).clip(least / 1e6)
        moved += (apart / gaps * (least - gaps).clip(0)).sum(axis=1) / 4
    return moved
