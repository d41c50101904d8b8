"""Problems that need no file: the note's example and the seeded families."""

import math
import random
import re
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from itertools import chain, combinations, repeat

import numpy as np
from numpy.typing import NDArray

from neac_qap.messages.errors import InputError, choose
from neac_qap.problem import Problem, check_size
from neac_qap.problem.recipes import AWKWARD, Recipe

EXCHANGED = "exchanged"
# The narrow ranges make ties and zeros.
_AWKWARD_RANGES = (0, 1), (0, 3), (1, 9), (0, 99), (-2, 2), (-9, 9), (-99, 99), (-9, 0)


class Family(StrEnum):
    UNIFORM = "uniform"
    GRID = "grid"


# Each turns a draw from 0 up to 1 into an entry.
_ENTRIES: dict[Family, Callable[[float], int]] = {
    Family.UNIFORM: lambda draw: 1 + int(99 * draw),
    Family.GRID: lambda draw: max(0, int(15 * draw) - 4),
}


def paper_example() -> Problem:
    """Return Gavett and Plyter's example, which Yoshii and Kikuchi work in their § 2 to § 6."""
    flow = [[0, 10, 20, 5], [18, 0, 9, 4], [5, 6, 0, 8], [8, 0, 15, 0]]
    distance = [[0, 6, 7, 2], [6, 0, 5, 6], [7, 5, 0, 1], [2, 6, 1, 0]]
    return Problem.from_arrays(flow, distance)


def generate(family: Family, n: int, seed: int) -> Problem:
    """Return the family's random problem of this size and seed.

    It is the same on every platform and in every release, since tables of results are quoted.
    """
    check_size(n, family)
    # Of Python's draws, only random() is promised never to change.
    draw = random.Random(f"{family}:{n}:{seed}").random
    return _member(family, n, lambda: _symmetric(n, lambda: _ENTRIES[family](draw())))


def extremes(family: Family, n: int) -> list[Problem]:
    """Return the family's problems whose entries are least and most spread out.

    A program's layout depends on n and at most on that spread, so these bound the family's.
    """
    least, greatest = _ENTRIES[family](0), _ENTRIES[family](math.nextafter(1, 0))

    def matrix(first: int, rest: int) -> NDArray[np.int64]:
        return _symmetric(n, chain([first], repeat(rest)).__next__)

    patterns = (least, least), (least, greatest), (greatest, least)
    return [_member(family, n, partial(matrix, *pattern)) for pattern in patterns]


def _member(family: Family, n: int, matrix: Callable[[], NDArray[np.int64]]) -> Problem:
    """Return the family's problem, given a function that makes each matrix that is not fixed."""
    if family is Family.UNIFORM:
        return Problem.from_arrays(matrix(), matrix())
    row, column = np.divmod(np.arange(n), math.isqrt(n - 1) + 1)
    return Problem.from_arrays(matrix(), abs(row[:, None] - row) + abs(column[:, None] - column))


def awkward(n: int, seed: int) -> Problem:
    """Return a problem of the kind that trips a solver up. Like a family's, it never changes.

    Each matrix has its own range of entries. Half are symmetric, half have a zero diagonal, and
    one problem in five has a linear cost.
    """
    check_size(n, AWKWARD)
    draw = random.Random(f"{AWKWARD}:{n}:{seed}").random

    def matrix() -> NDArray[np.int64]:
        least, most = _AWKWARD_RANGES[int(len(_AWKWARD_RANGES) * draw())]
        entries = np.reshape(
            [least + int((most - least + 1) * draw()) for _ in range(n * n)], (n, n)
        )
        if draw() < 0.5:
            entries = np.triu(entries) + np.triu(entries, 1).T
        return entries if draw() < 0.5 else entries * (1 - np.eye(n, dtype=int))

    return Problem.from_arrays(matrix(), matrix(), matrix() if draw() < 0.2 else None)


def generate_named(name: str) -> Problem:
    """Return the problem that FAMILY:N, FAMILY:N:SEED or one of the judge's longer names gives."""
    family, _, rest = name.partition(":")
    make = awkward if family == AWKWARD else partial(generate, choose(Family, family))
    match = re.fullmatch(r"([0-9]{1,18})(?::([0-9]{1,18})(?::(.*))?)?", rest)
    if match is None or (family != AWKWARD and match[3] not in (None, EXCHANGED)):
        raise InputError(f"cannot read {name!r}; write {family}:N or {family}:N:SEED")
    n, seed = int(match[1]), int(match[2] or 1)
    if match[3] == EXCHANGED:
        return _with_locations_exchanged(make(n, seed))
    return (
        make(n, seed) if match[3] is None else Recipe.read(n, seed, match[3].split(":")).problem()
    )


def _with_locations_exchanged(problem: Problem) -> Problem:
    """Return the problem with its last two locations exchanged. Most of its tape is the same."""
    order = [*range(problem.n - 2), *range(problem.n)[:-3:-1]]
    distance = problem.distance[np.ix_(order, order)]
    return Problem.from_arrays(problem.flow, distance, problem.linear[:, order])


def _symmetric(n: int, entry: Callable[[], int]) -> NDArray[np.int64]:
    matrix = np.zeros((n, n), np.int64)
    for first, second in combinations(range(n), 2):
        matrix[first, second] = matrix[second, first] = entry()
    return matrix
