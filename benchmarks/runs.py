"""Run every method on the machine, on the problems from which the findings take their costs."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from statistics import median
from typing import NamedTuple

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    OF_SIZE_TEN,
    ROOT,
    Library,
    read_csv,
    spread,
    write_csv,
)
from emulator.timing import OrderCounts, Timing
from neac_qap.methods import CORNERS, GILMORE_LAWLER, MACHINE_METHODS
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.from_source import read_users_method
from neac_qap.problem import Problem
from neac_qap.report.wording import rough, time_unit
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.result import accesses
from neac_qap.solving.run import run_problem

TABLE = DATA / "runs.csv"
BRUTE_FORCE = read_users_method(ROOT / "docs/examples/brute-force.asm", "brute-force.asm")
SEEDS, FEW_SEEDS = range(1, 31), range(1, 4)
# Past these sizes, each run of `corners` would take the emulator many minutes.
LARGEST = {"uniform": 12, "grid": 13}
NIGHT_SECONDS = 12 * 3600


class Run(NamedTuple):
    """One method's run to the end, on a store that is large enough."""

    problem: str
    n: int
    method: str
    cost: int
    peak: int
    nodes: int  # This is 0 for brute force, which has no tree.
    traffic: int
    adds: int
    multiplies: int
    divides: int

    @property
    def orders(self) -> int:
        return self.adds + self.multiplies + self.divides

    def seconds(self, timing: Timing) -> float:
        return timing.seconds(OrderCounts(self.adds, self.multiplies, self.divides))


def run_of(name: str, problem: Problem, method: MachineMethod) -> Run:
    outcome = run_problem(problem, Options(method, AMPLE_STORE, check=False))
    result, machine_run = outcome.result, outcome.machine_run
    assert machine_run is not None and result.fits
    machine = machine_run.machine
    figures = outcome.progress.upper_bound, machine.peak, result.nodes or 0, accesses(result)
    return Run(name, result.n, method.name, *figures, *OrderCounts.of(machine.state.executed))


def jobs() -> list[tuple[str, MachineMethod]]:
    """Return the problem and the method of each run."""
    every = *MACHINE_METHODS, BRUTE_FORCE
    found = [(name, method) for name in OF_SIZE_TEN for method in every]
    for family, largest in LARGEST.items():
        for n, seed in product(range(4, largest + 1), SEEDS):
            methods: Sequence[MachineMethod] = CORNERS, GILMORE_LAWLER
            if n == 10 or (n < 10 and family == "uniform"):
                methods = every  # Past n = 10, the others take up to half an hour for each problem.
            elif n < 10 or seed in FEW_SEEDS:  # The time of brute force hardly varies.
                methods = *methods, BRUTE_FORCE
            found += [(f"{family}:{n}:{seed}", method) for method in methods]
    return found


def make_runs(library: Library) -> list[Run]:
    """Make the runs, and write them to the table."""
    with ThreadPoolExecutor(available_cores()) as pool:
        runs = list(pool.map(lambda job: run_of(job[0], library.problem(job[0]), job[1]), jobs()))
    # The host's check would take as long again, so the programs check one another.
    if len({(run.problem, run.cost) for run in runs}) != len({run.problem for run in runs}):
        raise SystemExit("the methods disagree about an optimum")
    write_csv(TABLE, Run._fields, runs)
    return runs


def saved_runs() -> list[Run]:
    """Return the runs that the table holds."""
    return read_csv(TABLE, Run)


def runs_of(runs: list[Run], method: Method, family: str) -> list[Run]:
    """Return the method's runs on the problems of one family and size, such as `uniform:10`."""
    return [r for r in runs if r.method == method.name and r.problem.startswith(f"{family}:")]


def periods(seconds: Iterable[float]) -> str:
    """Return the median of these times and their range, to two figures and in the median's unit."""
    times = list(seconds)
    unit, length = time_unit(median(times))
    return spread(times, lambda time: rough(time / length)).replace(" (", f" {unit} (")
