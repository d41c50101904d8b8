"""Time general-purpose tools, OR-Tools CP-SAT and SciPy, on the same instance as ours."""

import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from itertools import combinations, permutations

import numpy as np
from ortools.sat.python import cp_model
from scipy.optimize import quadratic_assignment

from benchmarks.common import SPEED, Library, publish_timed, table
from neac_qap.methods import GILMORE_LAWLER, REFERENCE
from neac_qap.methods.description import Method
from neac_qap.problem import Problem
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem

INSTANCE = "nug12"
CP_SAT_SECONDS = 60
SCIPY_STARTS = 100

Answer = tuple[list[int], bool]  # an assignment, and whether it is proved optimal


def measure(library: Library) -> None:
    solvers: dict[str, Callable[[Problem], Answer]] = {
        "neac-qap `reference`": partial(_ours, REFERENCE),
        "neac-qap `gilmore-lawler`, emulated": partial(_ours, GILMORE_LAWLER),
        f"CP-SAT {version('ortools')}, limit {CP_SAT_SECONDS} s": _cp_sat,
        f"SciPy {version('scipy')} `faq`, defaults": partial(_scipy, "faq", 1),
        f"SciPy `faq`, best of {SCIPY_STARTS} random starts": partial(_scipy, "faq", SCIPY_STARTS),
        f"SciPy `2opt`, best of {SCIPY_STARTS} random starts": partial(
            _scipy, "2opt", SCIPY_STARTS
        ),
    }
    for solver in solvers.values():
        solver(library.problem("nug05"))  # loading and compiling are not timed
    rows, problem = [], library.problem(INSTANCE)
    for title, solver in solvers.items():
        started = time.perf_counter()
        assignment, proved = solver(problem)
        seconds, cost = time.perf_counter() - started, problem.cost(assignment)
        library.confirm(INSTANCE, cost if proved else 0, cost)
        rows.append([title, f"{seconds:.3f}", cost, "yes" if proved else "no"])
    publish_timed(SPEED, "rivals", table([f"on {INSTANCE}", "seconds", "cost", "proved"], rows))


def _ours(method: Method, problem: Problem) -> Answer:
    result = run_problem(problem, Options(method, check=False)).result
    return list(result.assignment or ()), result.status == "optimal"


def _scipy(method: str, starts: int, problem: Problem) -> Answer:
    options: dict[str, object] = {"rng": np.random.default_rng(0)}
    if method == "faq" and starts > 1:
        options["P0"] = "randomized"
    matrices = problem.flow.astype(float), problem.distance.astype(float)
    results = [quadratic_assignment(*matrices, method, options) for _ in range(starts)]
    return min(results, key=lambda result: result.fun).col_ind.tolist(), False


def _cp_sat(problem: Problem) -> Answer:
    """Solve with a variable for each facility's place, and a distance table for each flow."""
    n, model = problem.n, cp_model.CpModel()
    place = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    model.add_all_different(place)
    distances = [(a, b, problem.distance[a, b]) for a, b in permutations(range(n), 2)]
    terms = []
    for i, j in combinations(range(n), 2):
        if weight := problem.flow[i, j] + problem.flow[j, i]:
            apart = model.new_int_var(0, problem.distance.max(), "")
            model.add_allowed_assignments([place[i], place[j], apart], distances)
            terms.append(weight * apart)
    model.minimize(sum(terms))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = CP_SAT_SECONDS
    solver.parameters.num_workers = available_cores()
    proved = solver.solve(model) == cp_model.OPTIMAL
    return [solver.value(variable) for variable in place], proved
