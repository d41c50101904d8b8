"""Count how many generated problems fit, and search for one of n = 10 that does not."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    FINDINGS,
    ROOT,
    Library,
    publish,
    span,
    table,
    write_csv,
)
from benchmarks.fits import words_added_on_the_650
from emulator.machine import DECIMAL_2K, STORE_WORDS
from neac_qap.host.twin.state import new_twin
from neac_qap.host.twin.walk import walk
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.pair_search import DIFFERENCES, STREAMING
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate
from neac_qap.problem.pairs import sorted_pairs
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem

SIZES, SEEDS = (10, 11, 12, 13), range(1, 301)
# Past n = 10 a run is stopped after this many orders, so its peak is only a lower bound.
MOST_ORDERS = 10**9

EXAMPLE = ROOT / "docs/examples/deep-stack.dat"
SEARCH_START, SEARCH_SEED = 757, 1
# A deep stack comes early in a run, so the search looks only at this many branchings of each try.
SEARCH_BRANCHINGS = 1000


class Run(NamedTuple):
    family: str
    n: int
    seed: int
    peak: int
    ended: bool


def measure(_: Library) -> None:
    def run(family: Family, n: int, seed: int) -> Run:
        limit = None if n == SIZES[0] else MOST_ORDERS
        return Run(family, n, seed, *_peak(generate(family, n, seed), STREAMING, limit))

    with ThreadPoolExecutor(available_cores()) as pool:
        runs = list(pool.map(lambda job: run(*job), product(Family, SIZES, SEEDS)))
    write_csv(DATA / "peaks.csv", Run._fields, runs)
    publish_rates(runs)


def publish_rates(runs: list[Run]) -> None:
    rows = []
    for n, family in product(SIZES, Family):
        own = [run for run in runs if (run.n, run.family) == (n, family)]
        rows.append(_row(own, STREAMING))
        if n == SIZES[0]:
            rows.append(_row(own, DIFFERENCES))
    header = ["problems", "method", "peak words", "fit in 2,048", "fit in 2,000", "fit on the 650"]
    publish(FINDINGS, "rates", table(header, rows, left=2))


def _row(runs: list[Run], method: MachineMethod) -> list[str]:
    family, n = runs[0].family, runs[0].n
    # The programs keep the same stack, so their peaks differ by a number that depends only on n.
    offset = _words_before_the_stack(method, n) - _words_before_the_stack(STREAMING, n)
    peaks = {run.seed: run.peak + offset for run in runs}
    exact = all(run.ended for run in runs)

    def share(room: int) -> str:
        misses = [seed for seed, peak in peaks.items() if peak > room]
        fitting = f"{'' if exact else 'at most '}{len(peaks) - len(misses)}"
        return f"{fitting} (seed {misses[0]} fails)" if misses else fitting

    rooms = STORE_WORDS, DECIMAL_2K, DECIMAL_2K - words_added_on_the_650(method)
    words = f"{'' if exact else 'at least '}{span(peaks.values())}"
    return [f"`{family}:{n}`", f"`{method}`", words, *map(share, rooms)]


def _words_before_the_stack(method: MachineMethod, n: int) -> int:
    options = Options(method, AMPLE_STORE, max_orders=10**6, check=False)
    store = run_problem(generate(Family.UNIFORM, n, 1), options).result.store
    assert store is not None and store.stack
    return store.program + store.data


def find_deep_stack(_: Library) -> None:
    """Change one entry at a time, unless that makes the stack shallower, until the run misses."""
    rng = random.Random(SEARCH_SEED)
    problem = generate(Family.UNIFORM, 10, SEARCH_START)
    # The problem must miss by both methods, so it must outgrow the roomier of them.
    room = STORE_WORDS - min(
        _words_before_the_stack(m, problem.n) for m in (STREAMING, DIFFERENCES)
    )
    depth, tries = _early_depth(problem), 0
    while depth <= room:
        changed, tries = _with_one_entry_changed(problem, rng), tries + 1
        if (changed_depth := _early_depth(changed)) >= depth:
            problem, depth = changed, changed_depth
    matrices = (
        "\n".join(" ".join(f"{entry:2}" for entry in row) for row in matrix.tolist())
        for matrix in (problem.flow, problem.distance)
    )
    EXAMPLE.write_text("\n\n".join([str(problem.n), *matrices]) + "\n")
    streaming, differences = (_peak(problem, m, None)[0] for m in (STREAMING, DIFFERENCES))
    publish(
        FINDINGS,
        "deep-stack",
        f"Starting from `uniform:10:{SEARCH_START}`, the search took {tries:,} tries to find"
        f" [deep-stack.dat](examples/{EXAMPLE.name}).\nThat problem needs {streaming:,} words by"
        f" `streaming`, and {differences:,} by `differences`.",
    )


def _early_depth(problem: Problem) -> int:
    """Return how deep the stack gets in the first branchings. The twin finds that quickly."""
    twin = new_twin(sorted_pairs(problem), problem.n)
    twin = twin._replace(stack=np.zeros((SEARCH_BRANCHINGS, twin.stack.shape[1]), np.int64))
    branchings = np.zeros((SEARCH_BRANCHINGS, 5), np.int64)
    arguments = twin, branchings, 0, SEARCH_BRANCHINGS
    walk.prepare(*arguments)(*arguments)
    return int(twin.stack.any(axis=1).sum())


def _with_one_entry_changed(problem: Problem, rng: random.Random) -> Problem:
    """Draw one flow or distance again, from 1 to 99, and keep its matrix symmetric."""

    def below(limit: int) -> int:
        return int(limit * rng.random())  # Only random() is promised never to change.

    flow, distance = problem.flow.copy(), problem.distance.copy()
    matrix, row = (flow, distance)[below(2)], below(problem.n)
    column = (row + 1 + below(problem.n - 1)) % problem.n
    matrix[row, column] = matrix[column, row] = 1 + below(99)
    return replace(problem, flow=flow, distance=distance)


def _peak(problem: Problem, method: MachineMethod, max_orders: int | None) -> tuple[int, bool]:
    """Return the peak of a run on a large store, and whether the run ended."""
    options = Options(method, AMPLE_STORE, max_orders=max_orders, check=False)
    result = run_problem(problem, options).result
    assert result.store is not None and result.words_needed is None
    return result.store.peak, result.status == "optimal"
