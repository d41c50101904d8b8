"""Measure how many cells the packed matrix gets into a word at n = 10, and what room is left."""

import math
from collections import Counter

from benchmarks.common import AMPLE_STORE, OF_SIZE_TEN, RESULTS, Library, publish, table
from benchmarks.fit_rates import TRIALS
from emulator.machine import STORE_WORDS
from emulator.orders import WORD_MAX
from neac_qap.methods import FULL_MATRIX_PACKED
from neac_qap.methods.maps.fields import variable
from neac_qap.problem.generated import Family
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem

_SET_UP_ORDERS = 200_000


def measure(library: Library) -> None:
    n, seeds = next((n, seeds) for method, n, seeds in TRIALS if method is FULL_MATRIX_PACKED)
    groups = {f"`{f}`": [f"{f}:{n}:{seed + 1}" for seed in range(seeds)] for f in Family}
    groups["the six instances"] = list(OF_SIZE_TEN)
    counts, words = Counter[tuple[int, str]](), {}
    for title, names in groups.items():
        for name in names:
            options = Options(FULL_MATRIX_PACKED, AMPLE_STORE, max_orders=_SET_UP_ORDERS)
            run = run_problem(library.problem(name), options).machine_run
            assert run is not None and run.log.progress.nodes and run.log.stack_start
            cells = variable(run.machine, "rows_a_word")
            counts[cells, title] += 1
            words[cells] = run.log.stack_start
    rows = [
        [cells, _largest_cell(cells), used, max(0, STORE_WORDS - used)]
        + [counts[cells, title] for title in groups]
        for cells, used in sorted(words.items())
    ]
    header = ["cells to a word", "if no cell is over", "program and data", "left for the stack"]
    publish(RESULTS, "packing", table([*header, *groups], rows, left=0))


def _largest_cell(cells_a_word: int) -> int:
    """Return the largest cell of which a word can hold that many."""
    radix: int = math.ceil((WORD_MAX + 1) ** (1 / cells_a_word))
    return radix - 1 if radix**cells_a_word <= WORD_MAX + 1 else radix - 2
