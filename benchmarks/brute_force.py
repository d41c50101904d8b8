"""Set `corners` against brute force, and find the n from which it is the quicker."""

from concurrent.futures import ThreadPoolExecutor
from math import factorial
from statistics import median
from typing import NamedTuple

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    Library,
    page_with,
    publish,
    ratio,
    span,
    spread,
    table,
    write_csv,
)
from benchmarks.runs import BRUTE_FORCE, LARGEST, SEEDS, Run, runs_of, saved_runs
from emulator.timing import MARK_IV, NEAC_2204, Timing
from neac_qap.methods import CORNERS
from neac_qap.solving.options import available_cores
from neac_qap.studies.estimate import estimate

TABLE = DATA / "estimated-times.csv"
SIZES = range(4, 20)
TIMINGS = {"crossing": MARK_IV, "crossing-2204": NEAC_2204}


class EstimatedTime(NamedTuple):
    """The period time that `estimate` gives for a run of `corners`."""

    problem: str
    timing: str
    seconds: int


def measure(library: Library) -> None:
    def estimated(name: str, timing: Timing) -> EstimatedTime:
        seconds = estimate(library.problem(name), CORNERS, AMPLE_STORE, timing).period_seconds
        assert seconds is not None
        return EstimatedTime(name, timing.name, round(seconds))

    # The largest size that was run is estimated too, to show how far the estimates can be trusted.
    jobs = [
        (f"{family}:{n}:{seed}", timing)
        for family, largest in LARGEST.items()
        for n in range(largest, SIZES.stop)
        for seed in SEEDS
        for timing in TIMINGS.values()
    ]
    with ThreadPoolExecutor(available_cores()) as pool:
        estimates = list(pool.map(lambda job: estimated(*job), jobs))
    write_csv(TABLE, EstimatedTime._fields, estimates)
    for name, text in tables(saved_runs(), estimates).items():
        publish(page_with(name), name, text)


def tables(runs: list[Run], estimates: list[EstimatedTime]) -> dict[str, str]:
    """Return each table that these runs and estimates give, by the name of its place."""
    crossings = {name: _crossing(runs, estimates, timing) for name, timing in TIMINGS.items()}
    return crossings | {"brute-force": _prices(runs), "calibration": _calibration(runs, estimates)}


def ratios(
    runs: list[Run], estimates: list[EstimatedTime], family: str, n: int, timing: Timing
) -> list[float]:
    """Return the time of `corners` ÷ that of brute force, for each problem of the family and size.

    A problem on which brute force was not run gets the median time of those on which it was. Past
    the largest size that was run, each assignment is charged what it cost at that size.
    """
    measured = min(n, LARGEST[family])
    brute = _seconds(runs_of(runs, BRUTE_FORCE, f"{family}:{measured}"), timing)
    typical = median(brute.values()) * factorial(n) / factorial(measured)
    if n == measured:
        corners = _seconds(runs_of(runs, CORNERS, f"{family}:{n}"), timing)
    else:
        corners = _estimated_seconds(estimates, f"{family}:{n}", timing)
    return [seconds / brute.get(problem, typical) for problem, seconds in corners.items()]


def _seconds(runs: list[Run], timing: Timing) -> dict[str, float]:
    return {run.problem: run.seconds(timing) for run in runs}


def _estimated_seconds(
    estimates: list[EstimatedTime], family: str, timing: Timing
) -> dict[str, float]:
    own = (each for each in estimates if each.problem.startswith(f"{family}:"))
    return {each.problem: each.seconds for each in own if each.timing == timing.name}


def _crossing(runs: list[Run], estimates: list[EstimatedTime], timing: Timing) -> str:
    def cells(family: str, n: int) -> list[str]:
        found = ratios(runs, estimates, family, n, timing)
        texts = [spread(found, ratio), f"{sum(x < 1 for x in found)} of {len(found)}"]
        return texts if n <= LARGEST[family] else [f"*{text}*" for text in texts]

    header = ["n"]
    for family in LARGEST:
        header += [f"`{family}`: `corners` ÷ brute force", "`corners` is the quicker on"]
    rows = ([n, *(cell for family in LARGEST for cell in cells(family, n))] for n in SIZES)
    return table(header, rows, left=0)


def _prices(runs: list[Run]) -> str:
    """Return the table of what brute force pays for an assignment, and how little that varies."""
    rows = []
    for family, largest in LARGEST.items():
        for n in range(10, largest + 1):
            own = runs_of(runs, BRUTE_FORCE, f"{family}:{n}")
            orders = span((run.orders / factorial(n) for run in own), ".3f")
            rows.append([f"`{family}:{n}`", len(own), orders, span(run.peak for run in own)])
    return table(["problems", "runs", "orders for an assignment", "words"], rows)


def _calibration(runs: list[Run], estimates: list[EstimatedTime]) -> str:
    """Return the table that sets the estimates against the largest runs."""
    rows = []
    for family in (f"{name}:{n}" for name, n in LARGEST.items()):
        measured = _seconds(runs_of(runs, CORNERS, family), MARK_IV)
        estimated = _estimated_seconds(estimates, family, MARK_IV)
        rows.append([f"`{family}`", spread((estimated[p] / measured[p] for p in measured), ratio)])
    return table(["problems", "time of `corners`: estimated ÷ measured"], rows)
