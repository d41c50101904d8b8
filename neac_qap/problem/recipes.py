"""Awkward problems that are made to order. The name of one is its recipe.

`awkward:7:12:planted:0to99sz:-5to5` has n = 7 and seed 12. Its flows are from 0 to 99, symmetric
and zero on the diagonal, and its distances are from -5 to 5. A third range is of linear costs.
Like a family's, the problem that a name gives never changes.
"""

import random
import re
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from neac_qap.messages.errors import InputError, choose
from neac_qap.problem import Problem, check_size
from neac_qap.problem.decimals import Integers

AWKWARD = "awkward"
_RANGE = re.compile(r"(-?[0-9]{1,15})to(-?[0-9]{1,15})(s?)(z?)")


class Pattern(StrEnum):
    """How the entries are drawn from their range."""

    EVEN = "even"  # Any entry is as likely as another.
    ENDS = "ends"  # Each is the least or the most.
    SPARSE = "sparse"  # Two in three are the one that is nearest to 0.
    PLANTED = "planted"  # They are even, but one hidden assignment is known to be optimal.


class Entries(NamedTuple):
    """What one matrix is to be like."""

    least: int
    most: int
    symmetric: bool = False
    zero_diagonal: bool = False

    def __str__(self) -> str:
        traits = ("s" if self.symmetric else "") + ("z" if self.zero_diagonal else "")
        return f"{self.least}to{self.most}{traits}"

    @classmethod
    def read(cls, text: str) -> Self:
        found = _RANGE.fullmatch(text)
        if not found or int(found[1]) > int(found[2]):
            raise InputError(f"cannot read {text!r}; write a range of entries as 0to99 or -9to9sz")
        return cls(int(found[1]), int(found[2]), bool(found[3]), bool(found[4]))

    def drawn(self, n: int, pattern: Pattern, draw: Callable[[], float]) -> Integers:
        def entry() -> int:
            if pattern is Pattern.ENDS:
                return self.least if draw() < 0.5 else self.most
            if pattern is Pattern.SPARSE and draw() < 2 / 3:
                return min(max(0, self.least), self.most)
            return self.least + int((self.most - self.least + 1) * draw())

        return self.shaped(np.array([entry() for _ in range(n * n)], object).reshape(n, n))

    def shaped(self, matrix: Integers) -> Integers:
        """Return the matrix, made symmetric and given a zero diagonal if it is to have those."""
        if self.symmetric:
            matrix = np.triu(matrix) + np.triu(matrix, 1).T
        return matrix * (1 - np.eye(len(matrix), dtype=int)) if self.zero_diagonal else matrix


class Recipe(NamedTuple):
    n: int
    seed: int
    pattern: Pattern
    flow: Entries
    distance: Entries
    linear: Entries | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (AWKWARD, *self) if part is not None)

    @classmethod
    def read(cls, n: int, seed: int, parts: list[str]) -> Self:
        """Return the recipe whose name ends in these parts, or raise InputError."""
        check_size(n, AWKWARD)
        if len(parts) not in (3, 4):
            raise InputError(f"write a recipe as {AWKWARD}:N:SEED:PATTERN:FLOWS:DISTANCES")
        return cls(n, seed, choose(Pattern, parts[0]), *map(Entries.read, parts[1:]))

    def problem(self) -> Problem:
        # Of Python's draws, only random() is promised never to change.
        draw = random.Random(f"{AWKWARD}:{self.n}:{self.seed}:{self.pattern}").random
        linear = self.linear.drawn(self.n, self.pattern, draw) if self.linear else None
        if self.pattern is Pattern.PLANTED:
            return self._planted(linear, draw)
        both = (each.drawn(self.n, self.pattern, draw) for each in (self.flow, self.distance))
        return _problem_of(next(both), next(both), linear)

    def hidden_assignment(self) -> list[int]:
        """Return the assignment that is optimal, if the pattern is PLANTED."""
        draw = random.Random(f"hidden:{self.n}:{self.seed}").random
        return sorted(range(self.n), key=lambda _: draw())

    def _planted(self, linear: Integers | None, draw: Callable[[], float]) -> Problem:
        """Return a problem whose flows fall as the distances of the hidden assignment rise.

        That assignment then pairs the greatest flows with the least distances, on the diagonal and
        off it, and no pairing costs less. Each facility also has its least linear cost there. To
        find it is to match two weighted graphs, at which exchanging pairs often goes astray.
        """
        at, flow = self.hidden_assignment(), self.flow
        distance = self.distance._replace(symmetric=self.distance.symmetric or flow.symmetric)
        distances = distance.drawn(self.n, self.pattern, draw)
        # A zero diagonal may lie outside the range, and what is paired with it costs nothing.
        rise = np.clip(distances[np.ix_(at, at)], distance.least, distance.most) - distance.least
        flows = flow.most - rise * (flow.most - flow.least) // max(
            1, distance.most - distance.least
        )
        if linear is not None:
            linear[range(self.n), at] = linear.min()
        return _problem_of(flow.shaped(flows), distances, linear)


def _problem_of(flow: Integers, distance: Integers, linear: Integers | None) -> Problem:
    # An entry has at most 15 digits, and native integers are read many times faster than objects.
    native = None if linear is None else linear.astype(np.int64)
    return Problem.from_arrays(flow.astype(np.int64), distance.astype(np.int64), native)
