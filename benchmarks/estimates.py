"""Compare estimated nodes with counted ones."""

from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean
from typing import Any, NamedTuple

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    FIGURES,
    RESULTS,
    Library,
    publish,
    span,
    table,
    timed_command,
    write_csv,
)
from neac_qap.formats.outputs import PLOT, Output
from neac_qap.methods import CORNERS, ENUMERATION, GILMORE_LAWLER, STREAMING
from neac_qap.methods.admission import refusal
from neac_qap.methods.description import Method
from neac_qap.problem.generated import Family
from neac_qap.report.plot_files import Look
from neac_qap.report.plots.canvas import canvas
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.pens import pens_of
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem
from neac_qap.studies.estimate import nodes_of

TABLE = DATA / "estimates.csv"
FIRST_SEED = 101
# These give the number of seeds of each family, by n. The slower searches get fewer.
_QUICK, _SLOW = {8: 10, 9: 10, 10: 10, 11: 10, 12: 3}, {8: 10, 9: 10, 10: 10, 11: 2}
SEEDS = {CORNERS: _QUICK, STREAMING: _SLOW, ENUMERATION: _SLOW, GILMORE_LAWLER: _QUICK}


class EstimatedCount(NamedTuple):
    problem: str
    n: int
    search: str
    counted: int
    estimate: int
    low: int
    high: int


def measure(library: Library) -> None:
    def trial(name: str, method: Method) -> EstimatedCount:
        problem = library.problem(name)
        counted = run_problem(problem, Options(method, AMPLE_STORE, check=False)).result.nodes
        estimate = nodes_of(method.algorithm, problem)
        assert counted is not None and estimate is not None
        return EstimatedCount(name, problem.n, method.algorithm.name, counted, *estimate)

    runs = []
    for method, seeds in SEEDS.items():
        names = [name for name, n in library.sizes.items() if n in seeds]
        names += (
            f"{f}:{n}:{FIRST_SEED + k}" for f in Family for n in seeds for k in range(seeds[n])
        )
        runs += [(name, method) for name in names if not refusal(method, library.problem(name))]
    with ThreadPoolExecutor(available_cores()) as pool:
        trials = list(pool.map(lambda run: trial(*run), runs))
    write_csv(TABLE, EstimatedCount._fields, trials)
    publish(RESULTS, "estimates", accuracy_table(trials))
    _draw(trials)
    _print_waits()


def accuracy_table(trials: list[EstimatedCount]) -> str:
    rows = []
    for method, seeds in SEEDS.items():
        own = [trial for trial in trials if trial.search == method.algorithm.name]
        ratios = [trial.estimate / trial.counted for trial in own]
        inside = sum(trial.low <= trial.counted <= trial.high for trial in own)
        figures = f"{geometric_mean(ratios):.2f}", span(ratios, ".2f"), f"{inside} of {len(own)}"
        rows.append([method.algorithm.name, span(seeds), *figures])
    header = [
        "search",
        "n",
        "estimate ÷ count: geometric mean",
        "least and most",
        "within its range",
    ]
    return table(header, rows)


def _draw(trials: list[EstimatedCount]) -> None:
    """Plot each estimate against its count."""
    with canvas(Look.of("screen", 190), aspect=0.87) as on:
        for method, pen in pens_of(SEEDS, on.look).items():
            own = [(t.counted, t.estimate) for t in trials if t.search == method.algorithm.name]
            manner: dict[str, Any] = {
                "color": pen.colour,
                "mfc": "none",
                "label": method.algorithm.name,
            }
            on.axes.plot(*zip(*own, strict=True), pen.marker, **manner)
        ends = [2, 2 * max(trial.counted for trial in trials)]
        on.axes.plot(ends, ends, color="0.5", linewidth=1, zorder=1, label="estimate = count")
        on.axes.set(xscale="log", yscale="log", xlabel="nodes counted", ylabel="nodes estimated")
        on.axes.legend(frameon=False, fontsize=11, loc="upper left")
        on.headline("Estimate against count", "Both families and QAPLIB, n = 8 to 12")
    save_figure(on.figure, Output(FIGURES / "estimates.png", PLOT), print)


def _print_waits() -> None:
    """Print how long the `estimate` command takes to answer."""

    def wait(n: int) -> float:
        commands = [
            ("estimate", f"uniform:{n}:1", "--method", m.name) for m in (STREAMING, GILMORE_LAWLER)
        ]
        # The first time round may have to translate.
        return max([timed_command(*command).wall_seconds for command in commands * 2][2:])

    waits = f"{wait(12):.1f} s at n = 12 and {wait(20):.1f} s at n = 20"
    print(f"`estimate` answers in {waits}, start-up included.")
