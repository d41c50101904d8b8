"""A problem of any range, recast in small non-negative integers for the compiled search."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neac_qap.problem import Problem, is_symmetric, off_diagonal
from neac_qap.problem.decimals import Integers

ModelArray = NDArray[Any]  # Its entries have 32 bits where the range allows, and otherwise 64.

# Duals and path lengths stay within this many times the largest cell of a bound matrix.
HEADROOM = 64


@dataclass(frozen=True)
class Model:
    """A problem in small non-negative integers, with the way back from its values to true costs.

    An assignment's value is Σ flow · distance + Σ linear in these matrices, and

        2 × its true cost ≥ offset + unit × value.

    The two sides are equal unless the entries were too wide for 64 bits, and were clipped or
    rounded down. Either way a bound on the value is a bound on the cost, and prunes no optimum.
    """

    flow: NDArray[Any]
    distance: NDArray[Any]
    linear: NDArray[Any]
    offset: int
    unit: int
    step: int  # every value is a multiple of this
    rounded: bool

    def cutoff(self, upper_bound: int) -> int:
        """Return a value at or above which no assignment can cost less than `upper_bound`."""
        highest = (2 * (upper_bound - 1) - self.offset) // self.unit
        return max(0, highest - highest % self.step + 1)

    def least_cost(self, value_bound: int) -> int:
        """Convert a lower bound on the value into a lower bound on the true cost."""
        value = value_bound + -value_bound % self.step
        return -(-(self.offset + self.unit * value) // 2)

    def value_bound(self, cost_bound: int) -> int:
        """Convert a lower bound on the true cost into one on the value.

        This is the way back from `least_cost`. The result prunes and promises no more than
        `cost_bound` does.
        """
        value = min((2 * cost_bound - self.offset) // self.unit, 2**62)
        return max(-1, value - value % self.step)


def model_of(problem: Problem, upper_bound: int | None = None) -> Model:
    """Return the problem's model, in 32 bits if they are enough and otherwise in 64.

    If `upper_bound` is the cost of some assignment, huge entries may be clipped. The model is then
    faithful only to the assignments that cost no more than that.
    """
    n = problem.n
    flow, distance = _folded(problem)
    flow, flow_floor = _lowered(flow)
    distance, distance_floor = _lowered(distance)
    linear = 2 * problem.placement_costs
    linear_floors = linear.min(axis=1)
    linear = linear - linear_floors[:, None]
    # Every assignment uses every entry once, so lowering a matrix lowers all costs alike.
    offset = (
        flow_floor * distance.sum()
        + distance_floor * flow.sum()
        + flow_floor * distance_floor * n * (n - 1)
        + linear_floors.sum()
    )
    if not (flow.any() and distance.any()):
        flow = distance = np.zeros_like(flow)

    if upper_bound is not None and _excess_bits(flow, distance, linear) > 0:
        # People forbid a place with a huge number, and scaling to suit it would lose all the rest.
        location_floors = linear.min(axis=0)
        linear, offset = linear - location_floors, offset + location_floors.sum()
        flow, distance, linear = _clipped(flow, distance, linear, 2 * upper_bound - offset)

    flow_gcd = math.gcd(*flow.flat)
    unit = math.gcd(flow_gcd * math.gcd(*distance.flat), *linear.flat) or 1
    flow_unit = math.gcd(flow_gcd, unit)
    distance_unit = unit // flow_unit
    flow, distance, linear = flow // flow_unit, distance // distance_unit, linear // unit

    excess = _excess_bits(flow, distance, linear)
    if excess > 0:
        wider_by = int(flow.max()).bit_length() - int(distance.max()).bit_length()
        flow_bits = min(excess, max(0, (excess + wider_by) // 2))
        flow, distance = flow >> flow_bits, distance >> (excess - flow_bits)
        linear, unit = linear >> excess, unit << excess

    narrow = _largest_cell(flow, distance, linear) * HEADROOM < 2**31
    dtype = np.int32 if narrow else np.int64
    paired = is_symmetric(flow) and is_symmetric(distance) and not (linear % 2).any()
    matrices = flow.astype(dtype), distance.astype(dtype), linear.astype(dtype)
    return Model(
        *matrices, offset=int(offset), unit=unit, step=2 if paired else 1, rounded=excess > 0
    )


def _clipped(
    flow: Integers, distance: Integers, linear: Integers, best_value: int
) -> tuple[Integers, Integers, Integers]:
    """Lower each entry that alone would pass `best_value`, to one that only just passes it.

    No entry is negative, so an assignment that uses a clipped entry is still worse than the best.
    """

    def clip(matrix: Integers, least_factor: int) -> Integers:
        clipped: Integers = np.minimum(
            matrix, np.array(2 * (best_value // least_factor // 2 + 1), object)
        )
        return clipped

    flow = clip(flow, min(distance[distance > 0], default=1))
    return flow, clip(distance, min(flow[flow > 0], default=1)), clip(linear, 1)


def _excess_bits(flow: Integers, distance: Integers, linear: Integers) -> int:
    """Return by how many bits the entries are too wide for 64, which is 0 or less if they fit.

    The factor n leaves room for a whole assignment's value as well as for one cell.
    """
    return (_largest_cell(flow, distance, linear) * max(len(flow), HEADROOM)).bit_length() - 62


def _folded(problem: Problem) -> tuple[Integers, Integers]:
    """Return a flow and a distance matrix that give twice the cost.

    If either is symmetric, the other is made so too, because that gives a stronger bound.
    """
    flow, distance = problem.flow, problem.distance
    if is_symmetric(distance):
        return flow + flow.T, distance
    return (flow, distance + distance.T) if is_symmetric(flow) else (2 * flow, distance)


def _lowered(matrix: Integers) -> tuple[Integers, int]:
    """Return the matrix less its least off-diagonal entry, with a zero diagonal, and that entry."""
    floor = min(off_diagonal(matrix), default=0)
    lowered = matrix - floor
    np.fill_diagonal(lowered, 0)
    return lowered, floor


def _largest_cell(flow: Integers, distance: Integers, linear: Integers) -> int:
    """Return an upper limit on any cell of a bound matrix."""
    touching = (flow.sum(axis=0) + flow.sum(axis=1)).max()
    return int(max(touching, 1) * max(distance.max(), 1) + linear.max())
