"""What a solver's source declares: its tape, its search, and the problems that it takes.

docs/contract.md lists the declarations.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from emulator.program import Declaration
from neac_qap.messages.flags import flag
from neac_qap.methods.io.records import Branching, TraceRecord, Visit
from neac_qap.methods.io.tape import general_tape, plain_tape
from neac_qap.methods.searches.guards import GUARDS, Guard, cost_guard
from neac_qap.methods.searches.kinds import DECLARED_SEARCHES, DeclaredSearch
from neac_qap.methods.source.files import SourceError
from neac_qap.problem import Problem, is_symmetric


class Span(NamedTuple):
    """A range of whole numbers, of which either end may be open."""

    least: float = -math.inf
    most: float = math.inf

    def __str__(self) -> str:
        ends = zip(("from", "to" if math.isfinite(self.least) else "up to"), self, strict=True)
        return " ".join(f"{word} {end:,}" for word, end in ends if math.isfinite(end))

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.least, other.least), min(self.most, other.most))

    def holds(self, least: int, most: int) -> bool:
        return self.least <= least and most <= self.most


@dataclass(frozen=True)
class Contract:
    """The sum of a program's declarations. The defaults hold where it makes none."""

    tape: Callable[[Problem], list[int]] = plain_tape
    trace: type[TraceRecord] | None = None
    symmetric: int = 0  # At least this many of the two matrices must be symmetric.
    zero_diagonal: int = 0  # At least this many must have only zeros on the diagonal.
    n: Span = Span()  # noqa: RUF009
    entries: Span = Span()  # noqa: RUF009
    flows: Span = Span()  # noqa: RUF009
    distances: Span = Span()  # noqa: RUF009
    search: DeclaredSearch | None = None
    guard: Guard = cost_guard
    stores_cells: bool = False
    overwrites_set_up: bool = False

    def unsupported_reason(self, problem: Problem) -> str | None:
        """Return why the program does not take the problem, or None if it does."""
        both = problem.flow, problem.distance
        matrices = (*both, problem.linear) if problem.linear.any() else both
        if problem.linear.any() and self.tape is plain_tape:
            made = f"{flag('fix')} or {flag('forbid')} makes"
            cause = made if problem.constraints else "this problem has"
            return f"reads the plain tape, which cannot hold the linear cost that {cause}"
        if sum(map(is_symmetric, both)) < self.symmetric:
            return f"needs {_HOW_MANY[self.symmetric]} symmetric"
        if sum(not matrix.diagonal().any() for matrix in both) < self.zero_diagonal:
            return f"needs {_HOW_MANY[self.zero_diagonal]} zero on the diagonal"
        if not self.n.holds(problem.n, problem.n):
            return f"takes n {self.n}"
        for noun, own in {"entries": matrices, "flows": both[:1], "distances": both[1:]}.items():
            least, most = min(m.min() for m in own), max(m.max() for m in own)
            if not (span := getattr(self, noun)).holds(least, most):
                scaled = ", once scaled to whole numbers," if problem.places else ""
                return f"takes {noun} {span}, and these{scaled} are from {least} to {most}"
        return None


_HOW_MANY = {1: "one of the two matrices to be", 2: "both matrices to be"}
_CHOICES: dict[str, dict[str, Any]] = {
    "tape": {"plain": plain_tape, "general": general_tape},
    "trace": {"branch": Branching, "node": Visit},
    "symmetric": {"one": 1, "both": 2},
    "zero-diagonal": {"one": 1, "both": 2},
    "search": DECLARED_SEARCHES,
    "guard": GUARDS,
    "cells": {"stored": True},
    "set-up": {"overwritten": True},
}
_FIELDS = {"zero-diagonal": "zero_diagonal", "cells": "stores_cells", "set-up": "overwrites_set_up"}
_OF_THE_WORDS = "search", "guard", "stores_cells", "overwrites_set_up"
_RANGES = "n", "entries", "flows", "distances"
_NUMBER = r"(-?[0-9](?:_?[0-9]){0,17})"


def contract_of(
    declarations: Iterable[Declaration], original: Iterable[Declaration] = ()
) -> Contract:
    """Return what the declarations add up to, or raise SourceError at one that cannot be read.

    `original` are those of another source of the same words. They fill in what follows from the
    words alone, which a copy that an earlier release made does not declare.
    """
    inherited = {name: x for name, x in _values(original).items() if name in _OF_THE_WORDS}
    return Contract(**inherited | _values(declarations))


def _values(declarations: Iterable[Declaration]) -> dict[str, Any]:
    """Return the value of each field of a Contract that is declared."""
    values: dict[str, Any] = {}
    for line, text in declarations:
        subject, _, said = text.lower().partition(" ")
        try:
            value = _value(subject, said)
        except ValueError as error:
            raise SourceError(f"{line.place}: {error}") from None
        implied = {"trace": value.record} if subject == "search" else {}
        for each, said in ({subject: value} | implied).items():
            if values.setdefault(_FIELDS.get(each, each), said) != said:
                raise SourceError(f"{line.place}: {each} has already been declared otherwise")
    return values


def _value(subject: str, said: str) -> Any:
    if subject in _CHOICES:
        if said not in _CHOICES[subject]:
            raise ValueError(
                f"declare {subject} must be followed by {' or '.join(_CHOICES[subject])}"
            )
        return _CHOICES[subject][said]
    if subject not in _RANGES:
        raise ValueError(f"declare must be followed by one of {', '.join([*_CHOICES, *_RANGES])}")
    ends = re.fullmatch(rf"(?:from {_NUMBER})? ?(?:to {_NUMBER})?", said)
    if not (said and ends):
        raise ValueError(f"write it as `declare {subject} from 2 to 9`; either end may be left out")
    return Span(int(ends[1]) if ends[1] else -math.inf, int(ends[2]) if ends[2] else math.inf)
