"""Whether n = 10 fits, on other machines than ours and against a thriftier opponent."""

import math
from collections.abc import Callable
from itertools import count

import numpy as np

from benchmarks.common import (
    DIFFERENCES,
    FINDINGS,
    FULL_MATRIX,
    STREAMING,
    Library,
    publish,
    span,
    table,
)
from benchmarks.plain_pair_search import reduced_cells
from benchmarks.trees import OF_SIZE_TEN
from emulator.ibm650.translation import translate
from emulator.machine import DECIMAL_2K, STORE_WORDS
from emulator.orders import WORD_DIGITS, decode
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse
from neac_qap.solving.run import run_problem
from neac_qap.studies.port import portable

METHODS = STREAMING, DIFFERENCES, FULL_MATRIX
Saving = Callable[[int], int]  # the words saved at a given n


def easiest(n: int) -> Problem:
    """With no flows the first solution is optimal, so the stack is about as short as it can be."""
    return Problem.from_arrays(np.zeros((n, n), int), 1 - np.eye(n, dtype=int))


def largest_n(method: MachineMethod, words: int, saving: Saving = lambda n: 0) -> int:
    def fits(n: int) -> bool:
        options = Options(method, words + saving(n), check=False)
        return bool(run_problem(easiest(n), options).result.fits)

    return next(n for n in count(4) if not fits(n + 1))


def measure(library: Library) -> None:
    stores = {m: [library.run(name, m).store_use() for name in OF_SIZE_TEN] for m in METHODS}
    _publish_machines(stores)
    _publish_opponents(stores[FULL_MATRIX], [library.problem(name) for name in OF_SIZE_TEN])


def _publish_machines(stores: dict[MachineMethod, list[StoreUse]]) -> None:
    def on_the_650(method: MachineMethod) -> int:
        return translate(portable(method.name).programs[0].assembled).added

    def two_to_a_word(method: MachineMethod) -> int:
        # A long literal can spell an order, so count at ten digits, where none can.
        words = portable(method.name).programs[0].assembled.words
        return -(sum(decode(word) is not None for word in words) // 2)

    machines: dict[str, tuple[int, Callable[[MachineMethod], int]]] = {
        "ours": (STORE_WORDS, lambda method: 0),
        'ours, with a decimal "2K"': (DECIMAL_2K, lambda method: 0),
        "IBM 650": (DECIMAL_2K, on_the_650),
        "ours with two orders to a word, by arithmetic": (DECIMAL_2K, two_to_a_word),
    }
    rows = []
    for name, (words, growth) in machines.items():
        peaks = (_peaks([s.peak + growth(m) for s in stores[m]], words) for m in METHODS)
        rows.append([name, words, *peaks])
    header = ["machine", "words", *(f"`{method}`" for method in METHODS)]
    least = min(store.data + store.stack for store in stores[FULL_MATRIX])
    needs = [max(s.data + s.stack for s in stores[m]) for m in (STREAMING, DIFFERENCES)]
    publish(
        FINDINGS,
        "machines",
        table(header, rows),
        f"All {len(OF_SIZE_TEN)} would still fit in {DECIMAL_2K:,} words with a program of"
        f" {DECIMAL_2K - needs[0]:,} words for `streaming`, or {DECIMAL_2K - needs[1]:,} for\n"
        f"`differences`; in {STORE_WORDS:,} words, {STORE_WORDS - DECIMAL_2K} more. The data and"
        f" stack of `full-matrix` take at least {least:,}"
        " words,\nso no program is short enough.",
    )


def _publish_opponents(stores: list[StoreUse], problems: list[Problem]) -> None:
    rows = []
    for cells_a_word in (1, 2, 3):

        def saving(n: int, cells_a_word: int = cells_a_word) -> int:
            cells = math.comb(n, 2) ** 2
            return cells - math.ceil(cells / cells_a_word)

        digits = WORD_DIGITS // cells_a_word
        small = sum(reduced_cells(problem).max() < 10**digits for problem in problems)
        peaks = _peaks([store.peak - saving(10) for store in stores], STORE_WORDS)
        largest = largest_n(FULL_MATRIX, STORE_WORDS, saving)
        rows.append([cells_a_word, peaks, largest, f"{small} of {len(problems)}"])
    header = ["cells to a word", "peak at n = 10", "largest n", "instances with cells that short"]
    publish(FINDINGS, "opponents", table(header, rows))


def _peaks(peaks: list[int], words: int) -> str:
    fitting = sum(peak <= words for peak in peaks)
    verdict = "all fit" if fitting == len(peaks) else f"{fitting} fit" if fitting else "none fits"
    return f"{span(peaks)}: {verdict}"
