"""Overflow guards. Each returns a bound on the numbers that a search forms for a problem.

A problem is refused unless its bound is under half the largest word, so that no word overflows.
"""

from collections.abc import Callable

import numpy as np

from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs, unsupported_reason

Guard = Callable[[Problem], int]

_TAG_SPAN = 1000  # Each entry's word ends with three digits, for the column that it came from.


def cost_guard(problem: Problem) -> int:
    """Return a bound on the magnitude of any assignment's cost, and of any part of that cost."""
    pairs = abs(problem.flow).sum() * abs(problem.distance).max()
    return int(pairs + abs(problem.linear).max(axis=1).sum())


def pairs_guard(problem: Problem) -> int:
    """Return M such that no bound's magnitude passes M, and no cell's passes M/4."""
    if unsupported_reason(problem):  # Such a problem has costs that its pairs do not show.
        return cost_guard(problem)
    pairs = sorted_pairs(problem)
    if not pairs.rows:
        return 0
    b, a = (np.array([pair.value for pair in line], object) for line in pairs)
    largest_reduced = (b[0] - b[-1]) * (a[-1] - a[0])
    # With its row's constant still in it, a cell is B_i·A_j − v_j.
    largest_raw = abs(b).max() * (abs(a).max() + a[-1] - a[0])
    # A reduction adds 2N minima to the root's bound, and θ two more. The corner search adds at
    # most N cells and N prices, and θ one more.
    bound = abs(a * b).sum() + (2 * len(b) + 2) * largest_reduced
    return int(max(bound, 4 * largest_raw, 4 * largest_reduced))


def gilmore_lawler_guard(problem: Problem) -> int:
    """Return a bound on the magnitude of every path length and every tagged entry."""
    largest_entry = max(abs(problem.flow).max(), abs(problem.distance).max())
    # Costs are doubled, and a path length is a sum of cells and duals worth six such costs.
    return int(max(12 * cost_guard(problem), (2 * largest_entry + 1) * _TAG_SPAN))


GUARDS: dict[str, Guard] = {
    "cost": cost_guard,
    "pairs": pairs_guard,
    "gilmore-lawler": gilmore_lawler_guard,
}
