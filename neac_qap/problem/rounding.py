"""Round a problem's entries, which is done only when the user asks."""

from dataclasses import replace

import numpy as np

from neac_qap.messages.errors import check_count
from neac_qap.messages.flags import flag
from neac_qap.problem import Problem
from neac_qap.problem.constraints import penalised
from neac_qap.problem.decimals import MAX_EXPONENT, Scaled


def rounded(problem: Problem, places: int) -> Problem:
    """Round every entry to this many places, with halves away from zero as in a spreadsheet."""
    check_count(flag("round"), places, MAX_EXPONENT, least=0)
    given = problem.as_given()
    if all(_to_places(matrix, matrix.places).places <= places for matrix in given):
        return problem
    coarse = Problem.from_scaled(*(_to_places(matrix, places) for matrix in given))
    coarse = replace(
        problem,
        flow=coarse.flow,
        distance=coarse.distance,
        linear=coarse.linear,
        places=coarse.places,
        distance_places=coarse.distance_places,
        known_cost=None,
        constraints=None,
    )
    return penalised(coarse, problem.constraints.barred) if problem.constraints else coarse


def _to_places(matrix: Scaled, places: int) -> Scaled:
    """Round a matrix to at most this many places, and drop the places that are then all 0."""
    kept = min(matrix.places, int(places))
    unit = 10 ** (matrix.places - kept)
    values = np.sign(matrix.values) * ((abs(matrix.values) + unit // 2) // unit)
    while kept and not (values % 10).any():
        values, kept = values // 10, kept - 1
    return Scaled(values, kept)
