"""The reference solver beside its own Gilmore–Lawler search alone: two threads, told nothing."""

from statistics import median
from unittest import mock

from benchmarks.common import README, SPEED, Library, hardware, publish, table
from neac_qap.host.reference import choice
from neac_qap.methods import REFERENCE
from neac_qap.report.wording import gap
from neac_qap.solving.options import Options
from neac_qap.solving.result import Result

EASY = "nug15", "rou15", "had16", "esc16a", "scr15", "chr25a"
HARD = "had20", "nug20", "nug22", "nug25"
STUBBORN = "rou20", "bur26a"
REPEATS, ALONE_SECONDS, STUBBORN_SECONDS = 5, 300, 600


def measure(library: Library) -> None:
    _solve(library, "had20", 5)  # loads and compiles everything
    rows, seconds = [], {}
    for name in (*EASY, *HARD):
        repeats = range(REPEATS if name in EASY else 1)
        runs = [(_solve(library, name, None), _solve_alone(library, name)) for _ in repeats]
        seconds[name], slow = (median(run[k].seconds for run in runs) for k in range(2))
        both, alone = runs[0]
        ratio = f"{'' if alone.status == 'optimal' else 'over '}{slow / seconds[name]:.2f}"
        rows.append([name, both.nodes, f"{seconds[name]:.2f}", _ending(alone, slow), ratio])
    header = ["instance", "nodes", "seconds", "Gilmore–Lawler alone", "alone ÷ ours"]
    minute = f"nug30: {_command(library, 'nug30', 60)}."
    publish(SPEED, "strong", hardware(), table(header, rows), minute)
    publish(
        README,
        "strong",
        f"With its strong bound it proves nug20 in {seconds['nug20']:.0f} s and nug25 in"
        f" {seconds['nug25']:.0f} s, on two cores.",
    )


def measure_stubborn(library: Library) -> None:
    lines = (f"- {name}: {_command(library, name, STUBBORN_SECONDS)}." for name in STUBBORN)
    publish(SPEED, "stubborn", "\n".join(lines))


def _solve(library: Library, name: str, limit: float | None) -> Result:
    return library.solve(name, Options(REFERENCE, time_limit=limit, threads=2)).result


def _solve_alone(library: Library, name: str) -> Result:
    with mock.patch.object(choice, "LARGEST_STRONG_N", 0):
        return _solve(library, name, ALONE_SECONDS)


def _command(library: Library, name: str, limit: int) -> str:
    options = "--method", "reference", "--threads", "2", "--time-limit", str(limit)
    result, _, peak_mib = library.command(name, *options)
    proved = result["status"] == "optimal"
    ending = "proved in" if proved else f"a gap of {gap(result['cost'], result['lower_bound'])} at"
    return f"{ending} {result['seconds']:,.0f} s, in {peak_mib:,.0f} MiB"


def _ending(result: Result, seconds: float) -> str:
    if result.status == "optimal":
        return f"{seconds:.2f} s"
    assert result.cost is not None
    return f"a gap of {gap(int(result.cost), int(result.lower_bound))} at {seconds:.0f} s"
