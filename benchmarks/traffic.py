"""Measure what regenerating cells costs, and each program's orders for a node."""

from dataclasses import astuple, replace

from benchmarks.common import DATA, FIGURES, FINDINGS, SPEED, Library, publish, table, write_csv
from benchmarks.prices import Price, price, price_span
from neac_qap.host.control import RunControl
from neac_qap.host.twin import run_twin
from neac_qap.methods.description import Method
from neac_qap.methods.enumeration import ENUMERATION
from neac_qap.methods.gilmore_lawler import GILMORE_LAWLER
from neac_qap.methods.pair_search import DIFFERENCES, FULL_MATRIX, STREAMING, cells_visited
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.stores import draw_stores
from neac_qap.solving.options import Options
from neac_qap.studies.compare import compare

INSTANCES = "nug06", "nug08", "lipa10a", "tai10a", "chr12a"
DRAWN = "lipa10a"
PROFILED = {
    STREAMING: "tai10a",
    DIFFERENCES: "tai10a",
    FULL_MATRIX: "tai10a",
    GILMORE_LAWLER: "nug15",
    ENUMERATION: "tai10a",
}
REGENERATING = DIFFERENCES, STREAMING


def measure(library: Library) -> None:
    details = []
    prices: dict[Method, list[Price]] = {method: [] for method in REGENERATING}
    for name in INSTANCES:
        twin = run_twin(library.problem(name), RunControl())
        runs = {method: library.run(name, method) for method in (FULL_MATRIX, *REGENERATING)}
        if any(cells_visited(run.machine) != twin.cells_visited for run in runs.values()):
            raise SystemExit(f"{name}: the machine and the twin count different cells")
        for method, run in runs.items():
            store, paid = run.store_use(), price(run, runs[FULL_MATRIX])
            matrix = (0, 0) if method in prices else (twin.matrix_reads, twin.matrix_writes)
            counts = store.data, store.peak, sum(astuple(run.traffic())), twin.cells_visited
            details.append([name, method, *counts, *matrix, *(round(x, 4) for x in paid)])
            prices.get(method, []).append(paid)

    header = ["instance", "method", "data", "peak", "accesses", "cells_visited", "matrix_reads"]
    ratios = (f"{measure}_ratio" for measure in Price._fields)
    write_csv(DATA / "traffic.csv", [*header, "matrix_writes", *ratios], details)
    rows = [
        [f"`{method}`", *(price_span(paid, measure) for measure in Price._fields[1:])]
        for method, paid in prices.items()
    ]
    header = ["method", "store traffic", "time at the ETL Mark IV's speed", "at the NEAC-2204's"]
    publish(FINDINGS, "traffic", table(header, rows))
    _publish_profiles(library)
    _draw(library)


def _publish_profiles(library: Library) -> None:
    rows = []
    for method, program in ((each, program) for each in PROFILED for program in each.programs):
        name = PROFILED[method]
        run = library.run(name, replace(method, programs=(program,)))
        rows.append([f"`{program}`", name, run.machine.orders // run.log.progress.nodes])
    publish(SPEED, "profiles", table(["program", "instance", "orders a node"], rows, left=2))


def _draw(library: Library) -> None:
    outcomes = compare(library.problem(DRAWN), Options())
    save_figure(draw_stores(outcomes, 2048, DRAWN), FIGURES / "stores.png")
