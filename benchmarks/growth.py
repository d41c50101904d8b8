"""The plots against n, from a sweep of generated problems."""

import tempfile
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from benchmarks.common import FIGURES, RESULTS, Library, publish, table
from neac_qap.problem.generated import Family
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.sweep import draw_sweep
from neac_qap.studies.folder import PLOTS
from neac_qap.studies.plan import Plan, Row
from neac_qap.studies.sweep import Sweep, run_sweep

ON_MACHINE = "streaming", "full-matrix", "gilmore-lawler"
# The limit is beyond every one of these runs, so none is drawn as stopped.
PLAN = Plan(tuple(range(4, 13)), 3, Family.UNIFORM, ON_MACHINE, max_orders=10**13)


def measure(_: Library) -> None:
    with tempfile.TemporaryDirectory() as folder:
        publish_sweep(run_sweep(PLAN, Path(folder), estimate=True))


def publish_sweep(sweep: Sweep) -> None:
    for plot in PLOTS:
        save_figure(draw_sweep(sweep, plot), FIGURES / f"{plot}.png")
    command = (
        f"neac-qap sweep --sizes {PLAN.sizes[0]}-{PLAN.sizes[-1]} --seeds {PLAN.seeds}"
        " --estimate --out growth \\\n   "
        + "".join(f" --method {method}" for method in PLAN.methods)
    )
    sizes = [(n, list(runs)) for n, runs in groupby(sweep.rows, attrgetter("n"))]
    peaks = [
        [n, *(_peaks([run for run in runs if run.method == method]) for method in ON_MACHINE)]
        for n, runs in sizes
    ]
    publish(RESULTS, "growth", f"```sh\n{command}\n```", table(["n", *ON_MACHINE], peaks))


def _peaks(runs: list[Row]) -> str:
    def peak(run: Row) -> str:
        words = f"{'' if run.status == 'optimal' else '≥ '}{run.words_needed or run.peak:,}"
        return f"*{words}*" if run.fits is False else words

    return " / ".join(map(peak, runs))
