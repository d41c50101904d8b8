"""Count how many generated problems fit, by running each to its end or until the store is full."""

from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from benchmarks.common import DATA, RESULTS, Library, publish, span, table, write_csv
from emulator.machine import DECIMAL_2K
from neac_qap.methods import CORNERS, FULL_MATRIX_PACKED, STREAMING
from neac_qap.methods.description import MachineMethod
from neac_qap.problem.generated import Family, generate
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem

# Each trial is a method, n and the number of seeds. The slower runs get fewer seeds.
TRIALS = (CORNERS, 10, 300), (STREAMING, 10, 300), (FULL_MATRIX_PACKED, 10, 100), (CORNERS, 12, 20)


class Run(NamedTuple):
    method: str
    family: str
    n: int
    seed: int
    fits: bool
    words: int  # This is the peak if it fits, and otherwise a size that is certainly needed.


def measure(_: Library) -> None:
    publish_rates([run for trial in TRIALS for run in runs_of(*trial)])


def runs_of(method: MachineMethod, n: int, seeds: int) -> list[Run]:
    def run(family: Family, seed: int) -> Run:
        result = run_problem(generate(family, n, seed), Options(method, check=False)).result
        assert result.store is not None and result.fits is not None
        words = result.words_needed or result.store.peak
        return Run(method.name, family, n, seed, result.fits, words)

    jobs = [(family, seed) for family in Family for seed in range(1, seeds + 1)]
    with ThreadPoolExecutor(available_cores()) as pool:
        return list(pool.map(lambda job: run(*job), jobs))


def publish_rates(runs: list[Run]) -> None:
    write_csv(DATA / "peaks.csv", Run._fields, runs)
    rows = []
    for (method, family, n), group in groupby(runs, attrgetter("method", "family", "n")):
        own = list(group)
        peaks = [run.words for run in own if run.fits]
        counts = len(own), len(peaks), sum(peak <= DECIMAL_2K for peak in peaks)
        rows.append([f"`{method}`", f"`{family}:{n}`", *counts, span(peaks) if peaks else ""])
    header = [
        "method",
        "problems",
        "seeds",
        "fit in 2,048",
        "fit in 2,000",
        "peaks of those that fit",
    ]
    publish(RESULTS, "rates", table(header, rows, left=2))
