"""A stand-in for scipy.optimize.quadratic_assignment that proves its optimum."""

import math
import time
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from neac_qap.api.results import public_result
from neac_qap.host.control import SearchProgress, Stage
from neac_qap.messages.errors import InputError
from neac_qap.methods import METHODS, REFERENCE
from neac_qap.methods.admission import admit
from neac_qap.methods.lookup import find_method, is_path
from neac_qap.problem import Problem, as_matrix, check_square
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import Observer
from neac_qap.solving.run import run_problem

_SCIPY_METHODS = {"faq", "2opt"}
# These steer SciPy's heuristics, and mean nothing to an exact search.
_SCIPY_TUNING = {"rng", "P0", "shuffle_input", "maxiter", "tol", "partial_guess"}
_WARN_AFTER_SECONDS = 10.0


class QuadraticAssignmentResult(dict[str, Any]):
    """Like SciPy's OptimizeResult, a dictionary whose keys are also attributes."""

    col_ind: NDArray[np.intp]
    fun: float
    nit: int
    proved: bool
    lower_bound: float
    upper_bound: float

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def quadratic_assignment(
    A: ArrayLike, B: ArrayLike, method: str = "reference", options: Mapping[str, Any] | None = None
) -> QuadraticAssignmentResult:
    """Find the permutation p that minimises Σ A[i][j] · B[p[i]][p[j]], and prove it optimal.

    The objective is trace(Aᵀ P B Pᵀ), as in `scipy.optimize.quadratic_assignment`.

    Parameters
    ----------
    A, B : array_like
        Square matrices of one size. As in SciPy, a data frame's labels are ignored.
    method : str, optional
        Any method of `neac_qap.solve`. SciPy's "faq" and "2opt" both mean "reference".
    options : mapping, optional
        It may hold `maximize`; `partial_match`, whose rows [i, j] fix p[i] = j; and `time_limit`,
        in seconds. Without a limit the optimum is proved, however long that takes.

    Returns
    -------
    QuadraticAssignmentResult
        It has `col_ind` (p), `fun` (its value), `nit` (the nodes searched) and `proved`. The
        optimum lies from `lower_bound` to `upper_bound`, one of which is `fun`.

    Raises
    ------
    InputError
        If the problem or an option cannot be used.
    CheckError
        If the host disagrees with the machine, which is a bug in neac-qap.
    Interrupted
        On Ctrl-C. It is a KeyboardInterrupt whose `result` holds the best so far.

    Examples
    --------
    >>> A = [[0, 9, 1], [9, 0, 0], [1, 0, 0]]
    >>> B = [[0, 4, 1], [4, 0, 2], [1, 2, 0]]
    >>> result = quadratic_assignment(A, B)
    >>> result.col_ind.tolist(), result.fun
    ([2, 0, 1], 22)
    """
    name = str(method).lower()
    solver = (
        REFERENCE
        if name in _SCIPY_METHODS
        else find_method(method if is_path(method) else name, METHODS)
    )
    settings = dict(options or {})
    maximize, partial_match = settings.pop("maximize", False), settings.pop("partial_match", None)
    limits = Options(solver, time_limit=settings.pop("time_limit", None))
    if unknown := sorted(map(str, settings.keys() - _SCIPY_TUNING)):
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", stacklevel=2)
    if all(getattr(matrix, "shape", None) == (0, 0) for matrix in (A, B)):
        return _result(np.zeros(0, np.intp), 0, 0, 0, proved=True)

    a, b = (check_square(as_matrix(matrix, name), name) for matrix, name in ((A, "A"), (B, "B")))
    if a.values.shape != b.values.shape:
        raise InputError(f"A and B must be of equal size, not {len(a.values)} and {len(b.values)}")
    problem = Problem.from_scaled(a, b)
    rows, columns = _matches(partial_match, problem.n).T
    free_rows, free_columns = (np.setdiff1d(range(problem.n), taken) for taken in (rows, columns))
    permutation, nodes, gap = np.zeros(problem.n, np.intp), 0, 0
    permutation[rows] = columns
    if len(free_rows):
        signed = replace(problem, flow=-problem.flow) if maximize else problem
        rest = _remainder(signed, rows, columns, free_rows, free_columns)
        admit(solver, rest)
        # With no decimal places, its costs and bounds come back exact.
        exact = replace(rest, places=0)
        outcome = run_problem(exact, limits, _SlownessWarner(limits.time_limit))
        result = public_result(exact, outcome)
        if result.fits is False:
            raise InputError(f'{solver} does not fit this problem in 2K words; use "reference"')
        places = result.assignment or range(rest.n)
        permutation[free_rows], nodes = free_columns[np.array(places)], result.nodes or 0
        gap = rest.cost(places) - int(result.lower_bound)

    def value(cost: int) -> float:
        whole = all(_kind(matrix) != "f" for matrix in (A, B)) and not problem.places
        return cost if whole else float(problem.in_user_units(cost))

    cost = problem.cost(permutation.tolist())
    bound = cost + gap if maximize else cost - gap
    return _result(permutation, value(cost), value(bound), nodes, proved=not gap)


def _result(
    permutation: NDArray[np.intp], value: float, bound: float, nodes: int, proved: bool
) -> QuadraticAssignmentResult:
    return QuadraticAssignmentResult(
        col_ind=permutation,
        fun=value,
        nit=nodes,
        proved=proved,
        lower_bound=min(value, bound),
        upper_bound=max(value, bound),
    )


class _SlownessWarner(Observer):
    """Warns once of a long proof, since SciPy's users expect no wait."""

    def __init__(self, time_limit: float | None) -> None:
        self._left = _WARN_AFTER_SECONDS if time_limit is None else math.inf
        self._heard_at = time.monotonic()

    def progress(self, stage: Stage, progress: SearchProgress) -> None:
        # A search reports several times a second, so a longer silence was spent compiling.
        self._left -= min(0.5, time.monotonic() - self._heard_at)
        self._heard_at = time.monotonic()
        if self._left <= 0:
            self._left = math.inf
            warnings.warn(
                "quadratic_assignment is proving the optimum, which SciPy's does not do and may"
                " take very long; options={'time_limit': seconds} returns the best found",
                RuntimeWarning,
                stacklevel=1,
            )


def _kind(matrix: Any) -> str:
    """Return NumPy's letter for the type of the matrix's entries."""
    return str((matrix.dtype if hasattr(matrix, "toarray") else np.asarray(matrix).dtype).kind)


def _matches(partial_match: ArrayLike | None, n: int) -> NDArray[np.intp]:
    """Return `partial_match` as rows of a facility and a location, or raise InputError."""
    matches = np.atleast_2d([] if partial_match is None else partial_match)
    if matches.size == 0:
        return np.zeros((0, 2), np.intp)
    if matches.ndim != 2 or matches.shape[1] != 2:
        raise InputError("partial_match must have two columns")
    if not np.isin(matches, range(n)).all():
        raise InputError(f"partial_match must hold whole numbers from 0 to {n - 1}")
    if any(len(set(column)) < len(column) for column in matches.T):
        raise InputError("partial_match must not name a row or a column twice")
    return matches.astype(np.intp)


def _remainder(
    problem: Problem,
    rows: NDArray[np.intp],
    columns: NDArray[np.intp],
    free_rows: NDArray[np.intp],
    free_columns: NDArray[np.intp],
) -> Problem:
    """Return the problem among the unmatched, whose ties to the matched become a linear cost."""
    flow, distance = problem.flow, problem.distance
    outward = flow[np.ix_(free_rows, rows)] @ distance[np.ix_(free_columns, columns)].T
    inward = flow[np.ix_(rows, free_rows)].T @ distance[np.ix_(columns, free_columns)]
    return replace(
        problem,
        flow=flow[np.ix_(free_rows, free_rows)],
        distance=distance[np.ix_(free_columns, free_columns)],
        linear=outward + inward,
        facilities=len(free_rows),
    )
