"""Say which programs are certain to fit at n = 10, and find how large a problem can fit."""

from importlib.metadata import version
from itertools import count

import numpy as np

from benchmarks.common import AMPLE_STORE, FINDINGS, Library, publish, table
from emulator.machine import STORE_WORDS
from neac_qap.methods import CORNERS, DIFFERENCES, FULL_MATRIX, MACHINE_METHODS, STREAMING
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.result import StoreUse
from neac_qap.solving.run import run_problem


def easiest(n: int) -> Problem:
    """Return a problem with no flows, whose stack is about as short as a stack can be."""
    return Problem.from_arrays(np.zeros((n, n), int), 1 - np.eye(n, dtype=int))


def largest_n(method: MachineMethod, words: int) -> int:
    """Return the largest n at which the easiest problem fits."""

    def fits(n: int) -> bool:
        return bool(run_problem(easiest(n), Options(method, words, check=False)).result.fits)

    return next(n for n in count(4) if not fits(n + 1))


def store_used(problem: Problem, method: MachineMethod) -> StoreUse:
    """Return the words that a run takes on a large store."""
    result = run_problem(problem, Options(method, AMPLE_STORE, check=False)).result
    assert result.store is not None and result.fits
    return result.store


def when_it_fits(room: int, deepest: int) -> str:
    """Say when a program fits, given the room for its stack and the deepest that that can be."""
    return "never" if room <= 0 else "always" if deepest <= room else "depends on the data"


def measure(_: Library) -> None:
    rows = []
    for method in CORNERS, STREAMING, DIFFERENCES, FULL_MATRIX:
        proven = method.programs[0].proven
        assert proven is not None
        store, deepest = store_used(easiest(10), method), proven.deepest_stack(10)
        room = STORE_WORDS - store.program - store.data
        verdict = when_it_fits(room, deepest)
        rows.append([f"`{method}`", store.program, store.data, max(0, room), deepest, verdict])
    header = ["method", "program", "data", "left for the stack", "deepest possible stack", "fits"]
    publish(FINDINGS, "words", table(header, rows))
    publish(FINDINGS, "version", version_text())


def version_text() -> str:
    """Name the version and the programs' lengths, which a test holds the findings to."""
    programs = (program for method in MACHINE_METHODS for program in method.programs)
    lengths = ", ".join(f"`{each}` {len(each.assembled.words):,}" for each in programs)
    return (
        f"These findings are of neac-qap {version('neac-qap')}. Its programs have these lengths,"
        f" in words:\n{lengths}."
    )
