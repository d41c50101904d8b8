"""Every assignment of a small problem, priced. This needs no search, and so trusts none."""

from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from neac_qap.problem import Problem

LARGEST_N = 8


@cache
def every_assignment(n: int) -> NDArray[np.int8]:
    """Return a row for each assignment, which has the location of each facility, from 0."""
    return np.array(list(permutations(range(n))), np.int8)


def every_cost(problem: Problem) -> NDArray[np.int64]:
    """Return the cost of each row of `every_assignment`, for a problem that a machine takes."""
    at, facilities = every_assignment(problem.n), np.arange(problem.n)
    flow, distance, linear = (
        each.astype(np.int64) for each in (problem.flow, problem.distance, problem.linear)
    )
    costs: NDArray[np.int64] = linear[facilities, at].sum(axis=1)
    for facility in facilities:
        costs += distance[at[:, [facility]], at] @ flow[facility]
    return costs
