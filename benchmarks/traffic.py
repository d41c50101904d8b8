"""What regenerating cells costs, and where each program's orders go."""

from dataclasses import astuple, replace

from benchmarks.common import (
    DIFFERENCES,
    ENUMERATION,
    FIGURES,
    FULL_MATRIX,
    GILMORE_LAWLER,
    README,
    RESULTS,
    SPEED,
    STREAMING,
    Library,
    publish,
    table,
)
from benchmarks.prices import price
from emulator.profile import orders_by_routine
from neac_qap.host.supervision import Supervisor
from neac_qap.host.twin import run_twin
from neac_qap.methods.description import Method
from neac_qap.methods.pair_search import cells_visited
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.stores import draw_stores
from neac_qap.report.wording import ratio_text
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
    cells, traffic = [], []
    prices: dict[Method, list[float]] = {method: [] for method in REGENERATING}
    for name in INSTANCES:
        twin = run_twin(library.problem(name), Supervisor())
        runs = {method: library.run(name, method) for method in (FULL_MATRIX, *REGENERATING)}
        if any(cells_visited(run.machine) != twin.cells_visited for run in runs.values()):
            raise SystemExit(f"{name}: the machine and the twin count different cells")
        cells.append([name, twin.cells_visited, twin.matrix_reads, twin.matrix_writes])
        for method, run in runs.items():
            store, paid = run.store_use(), price(run, runs[FULL_MATRIX])
            ratios = [ratio_text(x) if method in prices else "" for x in paid[1:]]
            accesses = sum(astuple(run.traffic()))
            traffic.append([name, f"`{method}`", store.data, store.peak, accesses, *ratios])
            prices.get(method, []).append(paid.traffic)

    header = ["instance", "cells visited", "matrix reads", "matrix writes"]
    publish(RESULTS, "cells", table(header, cells))
    header = ["instance", "method", "data words", "peak", "all traffic", "traffic ratio"]
    header += ["Mark IV time ratio", "NEAC-2204 time ratio"]
    publish(RESULTS, "traffic", table(header, traffic, left=2))
    summed, telescoped = prices.values()
    publish(
        README,
        "traffic",
        "Regenerating the cells as the paper does (`differences`) takes"
        f" {min(summed):.1f} to {max(summed):.1f} times the store traffic\nof keeping them."
        f" Our short cut (`streaming`) takes {min(telescoped):.2f} to {max(telescoped):.2f} times,"
        f" over the same {len(summed)} instances.",
    )
    _publish_programs()
    _publish_profiles(library)
    _draw(library)


def _publish_programs() -> None:
    programs = [program for method in PROFILED for program in method.programs]
    sizes = [len(program.assembled.words) for program in programs]
    publish(RESULTS, "programs", table([f"`{program}`" for program in programs], [sizes], left=0))


def _publish_profiles(library: Library) -> None:
    rows = []
    for method, program in ((each, program) for each in PROFILED for program in each.programs):
        name = PROFILED[method]
        run = library.run(name, replace(method, programs=(program,)))
        orders, busiest = run.machine.orders, list(orders_by_routine(run.machine).items())[:4]
        shares = ", ".join(f"`{routine}` {count / orders:.0%}" for routine, count in busiest)
        rows.append([f"`{program}`", name, shares, orders // run.log.findings.nodes])
    header = ["program", "instance", "busiest routines", "orders a node"]
    publish(SPEED, "profiles", table(header, rows, left=3))


def _draw(library: Library) -> None:
    outcomes = compare(library.problem(DRAWN), Options())
    save_figure(draw_stores(outcomes, 2048, DRAWN), FIGURES / "stores.png")
