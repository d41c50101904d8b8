"""Time the reference solver beside a plain Gilmore–Lawler search."""

import time
from statistics import geometric_mean, median

import numpy as np

from benchmarks.common import SPEED, Library, publish_timed, span
from benchmarks.plain_gilmore_lawler import prove
from neac_qap.methods import REFERENCE
from neac_qap.solving.options import Options

INSTANCES = "nug15", "rou15", "had16", "nug16a", "nug17"
REPEATS = 3


def measure(library: Library) -> None:
    _time_baseline(library, "nug05")  # compiles it
    options, ratios = Options(REFERENCE, threads=1), []
    for name in INSTANCES:
        ours = median(library.solve(name, options).result.seconds for _ in range(REPEATS))
        ratios.append(_time_baseline(library, name) / ours)
    publish_timed(
        SPEED,
        "reference",
        f"On {', '.join(INSTANCES)}, ours is {span(ratios, '.0f')} times as fast, with a geometric"
        f" mean of {geometric_mean(ratios):.0f}.",
    )


def _time_baseline(library: Library, name: str) -> float:
    problem, started = library.problem(name), time.perf_counter()
    flow, distance = problem.flow.astype(np.int64), problem.distance.astype(np.int64)
    prove(flow, distance, library.optima[name])
    return time.perf_counter() - started
