"""Put a problem's raw entries on a tape."""

from neac_qap.problem import Problem
from neac_qap.problem.decimals import Integers


def plain_tape(problem: Problem) -> list[int]:
    """Return a tape of n, the flows and the distances."""
    return [problem.n, *_entries(problem.flow, problem.distance)]


def general_tape(problem: Problem) -> list[int]:
    """Return a tape of n, the number of matrices, any linear costs, the flows and the distances."""
    matrices = [problem.linear] if problem.linear.any() else []
    matrices += [problem.flow, problem.distance]
    return [problem.n, len(matrices), *_entries(*matrices)]


def _entries(*matrices: Integers) -> list[int]:
    return [entry for matrix in matrices for entry in matrix.ravel().tolist()]
