"""Draw the plots against n, from a sweep of generated problems."""

import tempfile
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from benchmarks.common import FIGURES, RESULTS, Library, publish, table
from neac_qap.problem.generated import Family
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.sweep import draw_sweep
from neac_qap.studies.plan import Plan, Row
from neac_qap.studies.sweep import Sweep, run_sweep

ON_MACHINE = "streaming", "full-matrix", "gilmore-lawler"
# No run comes near this limit, so none is drawn as stopped. At n = 12 the full matrix would only
# walk the same tree again, for as long.
_WHOLE = Plan(tuple(range(4, 13)), 3, Family.UNIFORM, ON_MACHINE, max_orders=10**13)
PLANS = {
    "growth": replace(_WHOLE, methods=("streaming", "gilmore-lawler")),
    "stored": replace(_WHOLE, methods=("full-matrix",), sizes=_WHOLE.sizes[:-1]),
}


def measure(_: Library) -> None:
    with tempfile.TemporaryDirectory() as folder:
        publish_sweeps(Path(folder))


def publish_sweeps(folder: Path) -> None:
    growth = run_sweep(PLANS["growth"], folder / "growth", estimate=True)
    rows = growth.rows + run_sweep(PLANS["stored"], folder / "stored").rows
    sweep = Sweep(_WHOLE, sorted(rows, key=attrgetter("n", "seed")), growth.estimates)
    for plot in "nodes", "memory", "traffic":
        save_figure(draw_sweep(sweep, plot), FIGURES / f"{plot}.png")
    command = "\n".join(
        f"neac-qap sweep --sizes {plan.sizes[0]}-{plan.sizes[-1]} --max-orders {plan.max_orders}"
        + "".join(f" --method {method}" for method in plan.methods)
        + f"{' --estimate' * (name == 'growth')} --out {name}"
        for name, plan in PLANS.items()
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

    return " / ".join(map(peak, runs)) or "not run"
