"""Choose where to draw the points of a matrix of distances."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Coordinates = NDArray[np.float64]

_CORNERS_TRIED = 4


class Sites(NamedTuple):
    points: Coordinates  # [point, x or y]
    how: str  # for the picture's caption


def is_metric(distance: Coordinates) -> bool:
    """Return whether distinct points are apart, and no way round is shorter than the direct one."""
    if (distance + np.eye(len(distance))).min() <= 0:
        return False
    return all((distance <= via[:, None] + via + 1e-12).all() for via in distance)


def sites_of(distance: Coordinates) -> Sites:
    """Return a position for each point: on a grid if one fits, or else by classical scaling.

    The distances must be symmetric, with a zero diagonal and none above 1.
    """
    return _on_a_grid(distance) or Sites(
        _spread_apart(_classical_scaling(distance)),
        "The points are placed by classical scaling of the distances, so the map is a sketch.",
    )


def _on_a_grid(distance: Coordinates) -> Sites | None:
    """Return points with just these city-block distances, if they fill most of a grid.

    From a corner at (0, 0) a point is x + y away, and from one at (w, 0) it is w − x + y away. So
    two neighbouring corners give every x and y. The first is an end of a longest distance.
    """
    n = len(distance)
    ends = np.flatnonzero(distance.max(axis=1) == distance.max())[:_CORNERS_TRIED]
    grids = []
    for first, second in product(ends, range(n)):
        x = (distance[first] - distance[second] + distance[first, second]) / 2
        points = np.stack([x, distance[first] - x], axis=1).round(9)
        columns, rows = (len(np.unique(axis)) for axis in points.T)
        if rows * columns < 2 * n and len(np.unique(points, axis=0)) == n > 1:
            grids.append((sorted([rows, columns]), points[:, ::-1] if rows > columns else points))
    # A straight line has the distances of a staircase too, so the smallest grid goes first.
    for (rows, columns), points in sorted(grids, key=lambda grid: math.prod(grid[0])):
        if np.allclose(abs(points[:, None] - points).sum(axis=2), distance, 0, 1e-8):
            # The first point goes nearest the top left, where a reader starts.
            turned = points * np.where(2 * points[0] <= points.max(axis=0), 1, -1) * [1, -1]
            shape = f"{rows} × {columns}"
            return Sites(turned, f"The distances are city-block distances on this {shape} grid.")
    return None


def _classical_scaling(distance: Coordinates) -> Coordinates:
    n = len(distance)
    centring = np.eye(n) - 1 / n
    spreads, directions = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    points = np.zeros((n, 2))
    for axis in range(min(2, n)):
        points[:, axis] = directions[:, -1 - axis] * np.sqrt(max(0, spreads[-1 - axis]))
    return points


def _spread_apart(places: Coordinates) -> Coordinates:
    """Return the points with those that are too close pushed apart.

    Two dimensions may put distinct locations on one spot, and one name would hide another.
    """
    least = (np.ptp(places, axis=0).max() or 1) * min(0.2, 0.7 / np.sqrt(len(places)))
    turns = np.arange(len(places))
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    moved: Coordinates = places + least / 100 * directions
    for _ in range(50):
        apart = moved[:, None] - moved
        gaps = np.linalg.norm(apart, axis=2, keepdims=True).clip(least / 1e6)
        moved += (apart / gaps * (least - gaps).clip(0)).sum(axis=1) / 4
    return moved
