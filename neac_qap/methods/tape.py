"""A problem's raw entries as a tape."""

from neac_qap.problem import Problem
from neac_qap.problem.decimals import Integers


def plain_tape(problem: Problem) -> list[int]:
    """n, the flows and the distances."""
    return [problem.n, *_entries(problem.flow, problem.distance)]


def general_tape(problem: Problem) -> list[int]:
    """n, the number of matrices, the linear costs if there are any, the flows and the distances."""
    matrices = [problem.linear] if problem.linear.any() else []
    matrices += [problem.flow, problem.distance]
    return [problem.n, len(matrices), *_entries(*matrices)]


def cost_magnitude_bound(problem: Problem) -> int:
    """A magnitude that neither the cost of an assignment nor any part of it passes."""
    pairs = abs(problem.flow).sum() * abs(problem.distance).max()
    return int(pairs + abs(problem.linear).max(axis=1).sum())


def _entries(*matrices: Integers) -> list[int]:
    return [entry for matrix in matrices for entry in matrix.ravel().tolist()]
