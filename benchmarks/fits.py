"""Test whether n = 10 fits on other machines than ours, and with cells packed into words."""

import math
from collections.abc import Callable
from importlib.metadata import version
from itertools import count
from typing import NamedTuple

import numpy as np

from benchmarks.common import FINDINGS, OF_SIZE_TEN, Library, publish, span, table
from benchmarks.plain_pair_search import reduced_cells
from emulator.ibm650.translation import translate
from emulator.machine import DECIMAL_2K, STORE_WORDS
from emulator.orders import WORD_DIGITS, decode
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.pair_search import DIFFERENCES, FULL_MATRIX, STREAMING
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse
from neac_qap.solving.run import run_problem
from neac_qap.studies.port import portable

METHODS = STREAMING, DIFFERENCES, FULL_MATRIX
CORE_WORDS = 240  # The NEAC-2203 is reported to have had these beside its drum.


class Variant(NamedTuple):
    """A machine, by the size of its store and by what it adds to the length of each program."""

    name: str
    words: int
    added_words: Callable[[MachineMethod], int] = lambda method: 0
    basis: str = "runs"


def words_added_on_the_650(method: MachineMethod) -> int:
    return translate(portable(method.name).programs[0].assembled).added


def _words_added_by_pairing_orders(method: MachineMethod) -> int:
    # A long literal can spell an order, so count at ten digits, where none can.
    words = portable(method.name).programs[0].assembled.words
    return -(sum(decode(word) is not None for word in words) // 2)


OURS = Variant("ours", STORE_WORDS)
DECIMAL = Variant('ours, if "2K" is 2,000', DECIMAL_2K)
WITH_CORE = Variant(f"that, with {CORE_WORDS} words of core", DECIMAL_2K + CORE_WORDS)
PAIRED = Variant(
    "ours, with two orders to a word", DECIMAL_2K, _words_added_by_pairing_orders, "arithmetic"
)
IBM_650 = Variant("IBM 650", DECIMAL_2K, words_added_on_the_650, "runs, plus the added words")


def easiest(n: int) -> Problem:
    """Return a problem with no flows, whose stack is about as short as a stack can be."""
    return Problem.from_arrays(np.zeros((n, n), int), 1 - np.eye(n, dtype=int))


def largest_n(method: MachineMethod, words: int) -> int:
    """Return the largest n at which the easiest problem fits."""

    def fits(n: int) -> bool:
        return bool(run_problem(easiest(n), Options(method, words, check=False)).result.fits)

    return next(n for n in count(4) if not fits(n + 1))


def measure(library: Library) -> None:
    stores = {m: [library.run(name, m).store_use() for name in OF_SIZE_TEN] for m in METHODS}
    publish(FINDINGS, "version", version_text())
    _publish_machines(stores)
    _publish_packing(stores[FULL_MATRIX], [library.problem(name) for name in OF_SIZE_TEN])


def version_text() -> str:
    """Name the version and the programs' lengths, which a test holds the findings to."""
    programs = (program for method in MACHINE_METHODS for program in method.programs)
    lengths = ", ".join(f"`{each}` {len(each.assembled.words):,}" for each in programs)
    return (
        f"These findings are of neac-qap {version('neac-qap')}. Its programs have these lengths,"
        f" in words:\n{lengths}."
    )


def _publish_machines(stores: dict[MachineMethod, list[StoreUse]]) -> None:
    rows = []
    for variant in OURS, DECIMAL, WITH_CORE, IBM_650, PAIRED:
        peaks = (_peaks([store.peak for store in stores[m]], m, variant) for m in METHODS)
        rows.append([variant.name, variant.basis, variant.words, *peaks])
    header = ["machine", "figures from", "words", *(f"`{method}`" for method in METHODS)]
    least = min(store.data + store.stack for store in stores[FULL_MATRIX])
    needs = [max(s.data + s.stack for s in stores[m]) for m in (STREAMING, DIFFERENCES)]
    publish(
        FINDINGS,
        "machines",
        table(header, rows, left=2),
        f"The result leaves room for much longer programs. All six instances would still fit"
        f" in {DECIMAL_2K:,} words\nif `streaming` grew to {DECIMAL_2K - needs[0]:,} words, or"
        f" `differences` to {DECIMAL_2K - needs[1]:,}. The data and stack of `full-matrix`\ntake at"
        f" least {least:,} words, so no program would be short enough.",
    )


def _publish_packing(stores: list[StoreUse], problems: list[Problem]) -> None:
    cells, variants, rows = math.comb(10, 2) ** 2, (OURS, WITH_CORE, PAIRED), []
    for cells_a_word in (1, 2, 3):
        peaks = [store.peak - cells + math.ceil(cells / cells_a_word) for store in stores]
        digits = WORD_DIGITS // cells_a_word
        short = sum(reduced_cells(problem).max() < 10**digits for problem in problems)
        verdicts = (_peaks(peaks, FULL_MATRIX, variant) for variant in variants)
        rows.append([cells_a_word, *verdicts, f"{short} of {len(problems)}"])
    header = [
        "cells to a word",
        f"in {OURS.words:,} words",
        f"in {DECIMAL_2K:,} words and {CORE_WORDS} of core",
        f"in {PAIRED.words:,} words, with two orders to a word",
        "instances whose cells are short enough",
    ]
    publish(FINDINGS, "packing", table(header, rows))


def _peaks(our_peaks: list[int], method: MachineMethod, variant: Variant) -> str:
    """Return the range of the peaks on another machine, and how many of them fit in it."""
    peaks = [peak + variant.added_words(method) for peak in our_peaks]
    fitting = sum(peak <= variant.words for peak in peaks)
    verdicts = {len(peaks): "all fit", 0: "none fits", 1: "one fits"}
    return f"{span(peaks)}: {verdicts.get(fitting, f'{fitting} fit')}"
