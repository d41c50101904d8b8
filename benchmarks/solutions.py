"""Compare the reference solver's answers with SciPy's restarts, where a proof is out of reach."""

import time
from statistics import mean

import numpy as np
from scipy.optimize import quadratic_assignment

from benchmarks.common import SPEED, Library, publish_timed, table
from neac_qap.methods import REFERENCE
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import Result
from neac_qap.solving.run import run_problem

LEAST_N, SHORT_SECONDS, LONG_SECONDS = 40, 2, 20


def measure(library: Library) -> None:
    known = library.best_known
    problems = {name: each for name in known if (each := library.problem(name)).n >= LEAST_N}
    rows, columns = [], []
    for name, problem in problems.items():
        _ours(problem, 0.5)  # compiles whatever this problem needs
        short, long = _ours(problem, SHORT_SECONDS), _ours(problem, LONG_SECONDS)
        costs = _scipy(problem), short.cost, long.cost
        columns.append([100 * ((cost or 0) / known[name] - 1) for cost in costs])
        below = f"{100 * (1 - long.lower_bound / known[name]):.1f}"
        rows.append([name, *(f"{excess:.2f}" for excess in columns[-1]), below])
        print(*rows[-1], flush=True)
    rows.append(["mean", *(f"**{mean(column):.2f}**" for column in zip(*columns, strict=True)), ""])
    header = ["instance", f"SciPy, {SHORT_SECONDS} s", f"ours, {SHORT_SECONDS} s"]
    header += [f"ours, {LONG_SECONDS} s", "our lower bound"]
    publish_timed(SPEED, "solutions", table(header, rows))


def _ours(problem: Problem, seconds: float) -> Result:
    return run_problem(problem, Options(REFERENCE, time_limit=seconds, threads=2)).result


def _scipy(problem: Problem) -> int:
    """Return the best cost that random restarts of SciPy's `faq` find in SHORT_SECONDS."""
    options = {"rng": np.random.default_rng(0), "P0": "randomized"}
    matrices = problem.flow.astype(float), problem.distance.astype(float)
    results, deadline = [], time.perf_counter() + SHORT_SECONDS
    while time.perf_counter() < deadline:
        results.append(quadratic_assignment(*matrices, "faq", options))
    return problem.cost(min(results, key=lambda result: result.fun).col_ind.tolist())
