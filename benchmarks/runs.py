"""Run every method on the machine, on the problems from which the findings take their costs."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import NamedTuple

from benchmarks.common import AMPLE_STORE, DATA, OF_SIZE_TEN, Library, read_csv, spread, write_csv
from emulator.timing import OrderCounts, Timing
from neac_qap.methods import CORNERS, GILMORE_LAWLER, MACHINE_METHODS
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.report.wording import duration, rough
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.result import accesses
from neac_qap.solving.run import run_problem

TABLE = DATA / "runs.csv"
SEEDS, SEEDS_PAST_TEN = range(1, 31), range(1, 11)
UNIFORM = [f"uniform:{n}:{seed}" for n in range(4, 11) for seed in SEEDS]
GRID = [f"grid:10:{seed}" for seed in SEEDS]
# Past n = 10 the other methods take from minutes to half an hour for each problem.
LARGER = [f"uniform:{n}:{seed}" for n in (11, 12) for seed in SEEDS_PAST_TEN]
FOR_LARGER = CORNERS, GILMORE_LAWLER
NIGHT_SECONDS = 12 * 3600
_SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "years": 365.25 * 86400}


class Run(NamedTuple):
    """One method's run to the end, on a store that is large enough."""

    problem: str
    n: int
    method: str
    cost: int
    peak: int
    nodes: int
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
    assert machine_run is not None and result.fits and result.nodes
    machine = machine_run.machine
    figures = outcome.progress.upper_bound, machine.peak, result.nodes, accesses(result)
    return Run(name, result.n, method.name, *figures, *OrderCounts.of(machine.state.executed))


def make_runs(library: Library) -> list[Run]:
    """Make the runs, and write them to the table."""
    jobs = [(name, m) for name in (*UNIFORM, *GRID, *OF_SIZE_TEN) for m in MACHINE_METHODS]
    jobs += [(name, method) for name in LARGER for method in FOR_LARGER]
    with ThreadPoolExecutor(available_cores()) as pool:
        runs = list(pool.map(lambda job: run_of(job[0], library.problem(job[0]), job[1]), jobs))
    # The host's check would take as long again, so the programs check one another.
    if len({(run.problem, run.cost) for run in runs}) != len({run.problem for run in runs}):
        raise SystemExit("the methods disagree about an optimum")
    write_csv(TABLE, Run._fields, runs)
    return runs


def saved_runs() -> list[Run]:
    """Return the runs that the table holds."""
    return read_csv(TABLE, Run)


def periods(seconds: Iterable[float]) -> str:
    """Return the median of these times and their range, to two figures and in the median's unit."""
    times = list(seconds)
    unit = duration(median(times)).split()[1]
    return spread(times, lambda time: rough(time / _SECONDS_IN[unit])).replace(" (", f" {unit} (")
