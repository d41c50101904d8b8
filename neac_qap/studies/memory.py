"""Find the least and the most words that each method can need on a family of problems."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from emulator.machine import MAX_STORE_WORDS
from emulator.runtime.signals import cancel_on_signal
from neac_qap.host.control import RunControl
from neac_qap.messages.errors import check_count
from neac_qap.messages.flags import flag
from neac_qap.methods import BASELINE, CORNERS, DEFAULT
from neac_qap.methods.description import MachineMethod
from neac_qap.problem.generated import Family, extremes
from neac_qap.solving.run import blaming
from neac_qap.studies.words import WordRange, set_up, words_of

USUAL_METHODS = CORNERS, DEFAULT, BASELINE
USUAL_SIZES = "4-20"


class MemoryRow(NamedTuple):
    """The words of one method at one n. The last three fields are as in an Estimate."""

    method: str
    n: int
    words_needed: int
    words_at_most: int | None
    fits: bool | None


class Finding(Enum):
    """What was worked out about the fit of one method at one n."""

    FITS = auto()
    CANNOT_FIT = auto()
    NOT_PROVED = auto()  # The store's size lies between the least words and the most.
    MOST_UNKNOWN = auto()  # Nothing bounds the words of this program.
    GAVE_UP = auto()  # The program's set-up was too long or too large to finish.
    NOT_TAKEN = auto()  # The program's declarations rule these problems out.


class Memory(NamedTuple):
    family: Family
    store_words: int
    rows: dict[MachineMethod, list[MemoryRow]]  # Each list is in rising order of n.
    findings: dict[MemoryRow, Finding]

    @property
    def all_rows(self) -> list[MemoryRow]:
        return [row for rows in self.rows.values() for row in rows]


def memory(
    sizes: Sequence[int], methods: Sequence[MachineMethod], family: Family, store_words: int
) -> Memory:
    """Return the range of words for each method and size, over every problem of the family."""
    check_count(flag("store-words"), store_words, MAX_STORE_WORDS)
    rows, findings = defaultdict(list), {}
    with cancel_on_signal() as cancelled:
        control = RunControl(cancelled=cancelled)
        for method, n in product(methods or USUAL_METHODS, sizes):
            words = _range_over(family, n, method, control)
            if cancelled.is_set():
                raise KeyboardInterrupt
            known = words or WordRange(len(method.programs[0].assembled.words), None)
            row = MemoryRow(method.name, n, *known, known.fits(store_words))
            rows[method].append(row)
            findings[row] = _finding(method, row) if words else Finding.NOT_TAKEN
    return Memory(family, store_words, dict(rows), findings)


def _range_over(
    family: Family, n: int, method: MachineMethod, control: RunControl
) -> WordRange | None:
    """Return the range of words over the family's problems, or None if the method takes none."""
    taken = [each for each in extremes(family, n) if not method.unsupported_reason(each)]
    if not taken:
        return None
    with blaming(method):
        ranges = [words_of(set_up(problem, method, control)) for problem in taken]
    needed, at_most = zip(*ranges, strict=True)
    return WordRange(min(needed), None if None in at_most else max(at_most))


def _finding(method: MachineMethod, row: MemoryRow) -> Finding:
    if row.fits is not None:
        return Finding.FITS if row.fits else Finding.CANNOT_FIT
    if row.words_at_most is not None:
        return Finding.NOT_PROVED
    return Finding.GAVE_UP if method.is_proven else Finding.MOST_UNKNOWN
