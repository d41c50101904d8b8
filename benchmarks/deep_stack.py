"""Search for a problem of n = 10 whose stack is too deep for the pair search."""

import random
from dataclasses import replace

import numpy as np

from benchmarks.common import RESULTS, ROOT, Library, publish
from benchmarks.fits import easiest, store_used
from emulator.machine import STORE_WORDS
from neac_qap.host.twin.reduction import REDUCTION
from neac_qap.host.twin.state import new_twin
from neac_qap.host.twin.walk import walk_by
from neac_qap.methods import CORNERS, DIFFERENCES, STREAMING
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate
from neac_qap.problem.pairs import sorted_pairs

EXAMPLE = ROOT / "docs/examples/deep-stack.dat"
N, STARTS, SEARCH_SEED = 10, range(1, 1001), 1
# A deep stack comes early in a run, so the search looks only at this many branchings of each try.
SEARCH_BRANCHINGS = 1000


def measure(_: Library) -> None:
    """Change one entry at a time, unless that makes the stack shallower, until the run misses."""
    start = max(STARTS, key=lambda seed: _early_depth(generate(Family.UNIFORM, N, seed)))
    problem, rng = generate(Family.UNIFORM, N, start), random.Random(SEARCH_SEED)
    # The problem must miss by both methods, so it must outgrow the roomier of them.
    stores = (store_used(easiest(N), method) for method in (STREAMING, DIFFERENCES))
    room = STORE_WORDS - min(store.program + store.data for store in stores)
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
    peaks = (f"{store_used(problem, m).peak:,} by `{m}`" for m in (STREAMING, DIFFERENCES, CORNERS))
    publish(
        RESULTS,
        "deep-stack",
        f"Of the seeds 1 to {STARTS[-1]:,}, `uniform:{N}:{start}` has the deepest stack in its"
        f" first {SEARCH_BRANCHINGS:,} branchings.\nFrom there the search took {tries:,} tries"
        " to find"
        f" [deep-stack.dat](examples/{EXAMPLE.name}).\nThe words that it needs are"
        f" {', '.join(peaks)}.",
    )


def _early_depth(problem: Problem) -> int:
    """Return how deep the stack gets in the first branchings. The twin finds that quickly."""
    twin = new_twin(sorted_pairs(problem), problem.n)
    twin = twin._replace(stack=np.zeros((SEARCH_BRANCHINGS, twin.stack.shape[1]), np.int64))
    branchings = np.zeros((SEARCH_BRANCHINGS, 5), np.int64)
    arguments = twin, branchings, 0, SEARCH_BRANCHINGS
    walk_by(REDUCTION).prepare(*arguments)(*arguments)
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
