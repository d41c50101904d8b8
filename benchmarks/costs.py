"""Work out from the runs how long each method would have taken, and how the methods compare."""

from collections.abc import Callable, Sequence
from operator import attrgetter, methodcaller
from statistics import median

from benchmarks.common import (
    FIGURES,
    OF_SIZE_TEN,
    ROOT,
    SPEED,
    Library,
    page_with,
    publish,
    ratio,
    spread,
    table,
)
from benchmarks.runs import BRUTE_FORCE, NIGHT_SECONDS, SEEDS, Run, make_runs, periods, runs_of
from emulator.machine import STORE_WORDS
from emulator.profile import orders_by_routine
from emulator.timing import MARK_IV, NEAC_2204, Timing
from neac_qap.formats.outputs import PLOT, Output
from neac_qap.methods import (
    CORNERS,
    DIFFERENCES,
    ENUMERATION,
    FULL_MATRIX,
    FULL_MATRIX_PACKED,
    GILMORE_LAWLER,
    STREAMING,
)
from neac_qap.methods.description import Method
from neac_qap.report.plots.figures import save_figure
from neac_qap.report.plots.sweep import draw_sweep
from neac_qap.studies.sweep.plan import Plan, Row
from neac_qap.studies.sweep.results import Sweep
from neac_qap.studies.sweep.settings import Settings

SEARCHES = (
    CORNERS,
    STREAMING,
    DIFFERENCES,
    FULL_MATRIX,
    FULL_MATRIX_PACKED,
    ENUMERATION,
    GILMORE_LAWLER,
)
METHODS = *SEARCHES, BRUTE_FORCE
FAMILIES = "uniform:8", "uniform:10", "grid:10"
RIVALS = (
    (CORNERS, GILMORE_LAWLER),
    (BRUTE_FORCE, GILMORE_LAWLER),
    (CORNERS, ENUMERATION),
    (CORNERS, STREAMING),
)
# Each of the corner program's jobs runs from the routine that is named here to the next one.
CORNER_JOBS = {
    "start": "the set-up",
    "enter": "walking the tree, and punching the trace",
    "bound_node": "testing the corners, and pricing candidates",
    "shifted_block": "ends that have been shifted",
    "lay_out_cursors": "forming the blocks",
    "make_root_class": "the classes and the limits",
}


Figure = Callable[[Run], float]
_TIME: Figure = methodcaller("seconds", MARK_IV)


def measure(library: Library) -> None:
    publish_costs(make_runs(library), library)


# These are the programs of the README's table. All eight would hide each other in one plot.
_DRAWN = FULL_MATRIX, DIFFERENCES, CORNERS, BRUTE_FORCE, GILMORE_LAWLER


def publish_costs(runs: list[Run], library: Library) -> None:
    for name, text in tables(runs).items():
        publish(page_with(name), name, text)
    publish(ROOT / "README.md", "headline", headline(runs))
    publish(SPEED, "profiles", _orders_a_node(runs), _corner_jobs(library))
    _draw([run for method in _DRAWN for run in runs_of(runs, method, "uniform")])


def tables(runs: list[Run]) -> dict[str, str]:
    """Return each table that these runs give, by the name of its place."""
    return {
        "time": _times(runs),
        "other-times": _other_times(runs),
        "rivals": _rivals(runs),
        "prices": _prices(runs),
        "reduction": _against_the_pair_search(runs),
    }


def headline(runs: list[Run]) -> str:
    """Return the README's table."""
    ideas = {
        FULL_MATRIX: "stores the matrix, and goes over all of it at every node",
        DIFFERENCES: "makes the same search, but regenerates each cell by the note's sums",
        CORNERS: "follows the note's search, which looks at only a few cells",
        BRUTE_FORCE: "prices all 3,628,800 assignments, with no bound",
        GILMORE_LAWLER: "searches with Gilmore and Lawler's bound, published by 1963",
    }
    rows = []
    for method, idea in ideas.items():
        own = runs_of(runs, method, "uniform:10")
        peaks, fitted = [run.peak for run in own], sum(run.peak <= STORE_WORDS for run in own)
        figures = spread(peaks, "{:,.0f}".format), f"{fitted} of {len(own)}"
        rows.append([f"`{method}`", idea, *figures, periods(map(_TIME, own))])
    return table(["program", "what it does", "words", "fit in 2,048", "time"], rows, left=2)


def _paired(runs: list[Run], method: Method, base: Method, family: str, figure: Figure) -> str:
    """Return the spread of the method's figure ÷ the base's, taken problem by problem."""
    divisors = {run.problem: figure(run) for run in runs_of(runs, base, family)}
    return spread((figure(r) / divisors[r.problem] for r in runs_of(runs, method, family)), ratio)


def _time(runs: Sequence[Run], timing: Timing = MARK_IV) -> str:
    """Return the median time and its range, in italics unless all the runs fitted."""
    if not runs:
        return "not run"
    text = periods(run.seconds(timing) for run in runs)
    return text if all(run.peak <= STORE_WORDS for run in runs) else f"*{text}*"


def _times(runs: list[Run]) -> str:
    def overnight(method: Method) -> int:
        by_size = ((n, runs_of(runs, method, f"uniform:{n}")) for n in {run.n for run in runs})
        return max(n for n, own in by_size if own and median(map(_TIME, own)) <= NIGHT_SECONDS)

    families = [f"uniform:{n}" for n in (8, 10, 12)]
    rows = (
        [f"`{m}`", *(_time(runs_of(runs, m, f)) for f in families), overnight(m)] for m in METHODS
    )
    return table(["method", *(f"`{f}`" for f in families), "largest n overnight"], rows)


def _other_times(runs: list[Run]) -> str:
    rows = (
        [
            f"`{method}`",
            _time(runs_of(runs, method, "uniform:10"), NEAC_2204),
            _time(runs_of(runs, method, "grid:10")),
            _time([r for r in runs if r.method == method.name and r.problem in OF_SIZE_TEN]),
        ]
        for method in METHODS
    )
    return table(
        ["method", "`uniform:10` on the NEAC-2204", "`grid:10`", "the six instances"], rows
    )


def _rivals(runs: list[Run]) -> str:
    rows = (
        [f"`{method}` ÷ `{base}`", *(_paired(runs, method, base, f, _TIME) for f in FAMILIES)]
        for method, base in RIVALS
    )
    return table(["period time", *(f"`{family}`" for family in FAMILIES)], rows)


def _prices(runs: list[Run]) -> str:
    columns: dict[str, tuple[str, Figure]] = {
        "time, `uniform:8`": ("uniform:8", _TIME),
        "time, `uniform:10`": ("uniform:10", _TIME),
        "the same on the NEAC-2204": ("uniform:10", methodcaller("seconds", NEAC_2204)),
        "traffic, `uniform:10`": ("uniform:10", attrgetter("traffic")),
    }
    rows = (
        [f"`{m}`", *(_paired(runs, m, FULL_MATRIX, *column) for column in columns.values())]
        for m in (DIFFERENCES, STREAMING, FULL_MATRIX_PACKED)
    )
    return table([f"÷ `{FULL_MATRIX}`", *columns], rows)


def _against_the_pair_search(runs: list[Run]) -> str:
    figures: dict[str, Figure] = {
        "orders for a node": lambda run: run.orders / run.nodes,
        "nodes": attrgetter("nodes"),
        "period time": _TIME,
    }
    rows = (
        [title, *(_paired(runs, CORNERS, FULL_MATRIX, family, figure) for family in FAMILIES)]
        for title, figure in figures.items()
    )
    return table([f"`{CORNERS}` ÷ `{FULL_MATRIX}`", *(f"`{f}`" for f in FAMILIES)], rows)


def _orders_a_node(runs: list[Run]) -> str:
    def each(method: Method) -> str:
        return spread(
            (r.orders / r.nodes for r in runs_of(runs, method, "uniform:10")), "{:,.0f}".format
        )

    return table(["method", "orders for a node"], ([f"`{m}`", each(m)] for m in SEARCHES))


def _corner_jobs(library: Library) -> str:
    shares: dict[str, list[float]] = {job: [] for job in CORNER_JOBS.values()}
    for seed in SEEDS:
        machine = library.run(f"uniform:10:{seed}", CORNERS).machine
        labels, orders = machine.program.labels, dict.fromkeys(shares, 0)
        for routine, count in orders_by_routine(machine).items():
            before = (r for r in CORNER_JOBS if labels[r] <= labels[routine])
            orders[CORNER_JOBS[max(before, key=labels.__getitem__)]] += count
        for job, count in orders.items():
            shares[job].append(count / machine.orders)
    by_share = sorted(shares.items(), key=lambda item: -median(item[1]))
    rows = ([job, spread(each, "{:.0%}".format)] for job, each in by_share)
    return table(["where `corners` spends them", "share"], rows)


def _draw(runs: list[Run]) -> None:
    """Draw the plot that a sweep of these runs would. A sweep would also check every run."""
    blank = Row._make(None for _ in Row._fields)._replace(status="optimal")
    rows = [
        blank._replace(
            n=run.n,
            seed=int(run.problem.rpartition(":")[2]),
            method=run.method,
            period_seconds=run.seconds(MARK_IV),
        )
        for run in runs
    ]
    sizes = tuple(sorted({run.n for run in runs}))
    plan = Plan(sizes, len(SEEDS), methods=_DRAWN)
    save_figure(
        draw_sweep(Sweep(Settings.of(plan), rows, []), "time"),
        Output(FIGURES / "time.png", PLOT),
        print,
    )
