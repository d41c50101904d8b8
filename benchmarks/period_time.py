"""Work out how long each method would have run on hardware of the period."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from statistics import median
from typing import NamedTuple

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    FIGURES,
    FINDINGS,
    OF_SIZE_TEN,
    Library,
    publish,
    table,
    write_csv,
)
from benchmarks.prices import neac_2204_seconds
from emulator.machine import STORE_WORDS
from neac_qap.formats import load_problem
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.enumeration import ENUMERATION
from neac_qap.methods.gilmore_lawler import GILMORE_LAWLER
from neac_qap.methods.pair_search import DIFFERENCES, FULL_MATRIX, STREAMING
from neac_qap.problem import Problem
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.sweep import draw_sweep
from neac_qap.report.wording import duration
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem
from neac_qap.studies.plan import Plan, Row
from neac_qap.studies.sweep import Sweep

METHODS = DIFFERENCES, STREAMING, FULL_MATRIX, ENUMERATION, GILMORE_LAWLER
SIZES, SHOWN_SIZES, SEEDS = range(4, 13), (8, 10, 12), (1, 2, 3)
# The largest size takes half an hour for each seed, so it gets only the first.
GENERATED = [(n, seed) for n in SIZES for seed in (SEEDS if n < SIZES[-1] else SEEDS[:1])]
NIGHT_SECONDS = 12 * 3600
SPEEDS = {"mark_iv_seconds": "ETL Mark IV", "neac_2204_seconds": "NEAC-2204"}


class Run(NamedTuple):
    problem: str
    n: int
    method: str
    cost: int
    peak: int
    orders: int
    mark_iv_seconds: int
    neac_2204_seconds: int


def measure(library: Library) -> None:
    generated = (f"uniform:{n}:{seed}" for n, seed in GENERATED)
    problems = {name: load_problem(name) for name in generated}
    problems |= {name: library.problem(name) for name in OF_SIZE_TEN}
    with ThreadPoolExecutor(available_cores()) as pool:
        runs = list(
            pool.map(lambda job: _run(job[0], problems[job[0]], job[1]), product(problems, METHODS))
        )
    # The host's check would take as long again, so the five programs check one another.
    if len({(run.problem, run.cost) for run in runs}) != len(problems):
        raise SystemExit("the methods disagree about an optimum")
    write_csv(DATA / "time.csv", Run._fields, runs)
    publish_times(runs)


def _run(name: str, problem: Problem, method: MachineMethod) -> Run:
    outcome = run_problem(problem, Options(method, AMPLE_STORE, check=False))
    assert outcome.machine_run is not None and outcome.result.fits
    machine = outcome.machine_run.machine
    counts = outcome.progress.upper_bound, machine.peak, machine.orders
    seconds = round(machine.period_seconds), round(neac_2204_seconds(machine))
    return Run(name, problem.n, method.name, *counts, *seconds)


def publish_times(runs: list[Run]) -> None:
    generated = [run for run in runs if run.problem not in OF_SIZE_TEN]
    rows, library_rows = [], []
    for method in METHODS:
        own = [run for run in generated if run.method == method.name]
        for field, machine in SPEEDS.items():
            times = (_median_time([run for run in own if run.n == n], field) for n in SHOWN_SIZES)
            rows.append([f"`{method}`", machine, *times, _largest_overnight(own, field)])
        six = [run for run in runs if run.method == method.name and run.problem in OF_SIZE_TEN]
        library_rows.append([f"`{method}`", *(_time_span(six, field) for field in SPEEDS)])
    sizes = (f"n = {n}" for n in SHOWN_SIZES)
    header = ["method", "at the speed of", *sizes, "largest n that ends overnight"]
    publish(FINDINGS, "time", table(header, rows, left=2))
    header = ["method", *(f"at the {machine}'s speed" for machine in SPEEDS.values())]
    publish(FINDINGS, "time-of-six", table(header, library_rows))
    _draw(generated)


def _draw(runs: list[Run]) -> None:
    """Draw the plot that a sweep of these runs would. A sweep would also check every run."""
    blank = Row._make(None for _ in Row._fields)._replace(status="optimal")
    rows = [blank._replace(n=r.n, method=r.method, period_seconds=r.mark_iv_seconds) for r in runs]
    plan = Plan(tuple(SIZES), len(SEEDS), methods=tuple(method.name for method in METHODS))
    figure = draw_sweep(Sweep(plan, rows, []), "time")
    subtitle = next(text for text in figure.texts if "seeds" in text.get_text())
    subtitle.set_text(f"{subtitle.get_text()}; one seed at n = {SIZES[-1]}")
    save_figure(figure, FIGURES / "time.png")


def _median_time(runs: list[Run], field: str) -> str:
    seconds = median(getattr(run, field) for run in runs)
    return _italic_unless_all_fit(duration(seconds, approximate=True), runs)


def _time_span(runs: list[Run], field: str) -> str:
    least, *_, most = sorted(getattr(run, field) for run in runs)
    text = f"{duration(least, approximate=True)} to {duration(most, approximate=True)}"
    return _italic_unless_all_fit(text, runs)


def _italic_unless_all_fit(text: str, runs: Iterable[Run]) -> str:
    return text if all(run.peak <= STORE_WORDS for run in runs) else f"*{text}*"


def _largest_overnight(runs: list[Run], field: str) -> int:
    """Return the largest n up to which every run ends within a night."""
    too_long = {run.n for run in runs if getattr(run, field) > NIGHT_SECONDS}
    if not too_long:
        raise SystemExit(f"{runs[0].method} ends overnight at every size; extend SIZES")
    return min(too_long) - 1
