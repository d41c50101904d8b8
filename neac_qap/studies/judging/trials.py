"""Make the problems on which a program is tested, to suit the program's declarations.

Each problem is made from a recipe, so the problem's name is enough to repeat a failure.
"""

import math
import random
from collections.abc import Callable
from functools import cached_property
from itertools import cycle, islice
from typing import NamedTuple, TypeVar

from emulator.orders import WORD_DIGITS
from neac_qap.host.assignments import LARGEST_N, every_assignment, every_cost
from neac_qap.host.control import SearchProgress
from neac_qap.methods.admission import could_overflow
from neac_qap.methods.io.tape import general_tape
from neac_qap.methods.source.declarations import Contract, Span
from neac_qap.problem import Problem
from neac_qap.problem.generated import EXCHANGED, generate_named
from neac_qap.problem.recipes import Entries, Pattern, Recipe

Choice = TypeVar("Choice")

MUST_FINISH_UP_TO, GREATEST_N = 6, 100
LONG_RUNS_AT = 9, 10, 12, 16, 20  # At any other size past LARGEST_N, the runs are short.
COUNTS = {1: 30, 2: 60, 3: 60, 4: 60, 5: 60, 6: 40, 7: 18, 8: 12} | dict.fromkeys(LONG_RUNS_AT, 6)
_AT_ANY_OTHER_N = 3
_NARROW = 0, 1, 1, 2, 3, 9, 9, 99, 99  # These magnitudes make ties and zeros.
_GREATEST_POWER = 2.0 * WORD_DIGITS
_HALVINGS = 20  # This many find the overflow guard's greatest magnitude to within about 0.01%.

# Given a magnitude, each of these returns a range of entries.
_SHAPES: tuple[Callable[[int], tuple[int, int]], ...] = (
    lambda m: (0, m),
    lambda m: (0, m),
    lambda m: (min(1, m), m),
    lambda m: (-m, m),
    lambda m: (-m, m),
    lambda m: (-m, 0),
    lambda m: (m - m // 20, m),
    lambda m: (-m, m // 20 - m),
)


class Trial:
    """A named test problem. If it is too large to enumerate, `optimal` must give its optimum."""

    def __init__(self, name: str, optimal: list[int] | None = None) -> None:
        self.name, self.problem, self._optimal = name, generate_named(name), optimal

    @cached_property
    def optimum(self) -> SearchProgress:
        problem, optimal = self.problem, self._optimal
        optimal = optimal or every_assignment(problem.n)[every_cost(problem).argmin()].tolist()
        cost = problem.cost(optimal)
        return SearchProgress(cost, incumbent_cost=cost, incumbent=optimal, proved=True)

    @cached_property
    def entries(self) -> list[int]:
        problem = self.problem
        both = problem.flow, problem.distance
        matrices = (*both, problem.linear) if problem.linear.any() else both
        return [entry for matrix in matrices for entry in matrix.ravel().tolist()]


def ranking_trials(seed: int | None) -> list[Trial]:
    first = 1 if seed is None else 3 * seed + 4
    return [Trial(f"uniform:7:{each}") for each in range(first, first + 3)]


def lookalikes(trials: list[Trial]) -> list[Trial]:
    """Return a copy of each trial with its last two locations exchanged.

    Most of the tape is unchanged, so a program that looks up memorised answers is caught out.
    """
    return [Trial(f"{trial.name}:{EXCHANGED}") for trial in trials]


def sizes_within(contract: Contract) -> range:
    span = contract.n & Span(1, GREATEST_N)
    return range(int(span.least), int(span.most) + 1)


def trials_at(n: int, contract: Contract, seed: int | None) -> list[Trial]:
    """Return problems of size n that the contract takes, with the smallest entries first.

    Half have small entries, a third any magnitude, and a sixth the greatest magnitude allowed.
    """
    maker = _Maker(n, contract, random.Random(f"judge:{seed}:{n}"))
    ways = maker.narrow, maker.of_any_magnitude, maker.at_the_edge, maker.narrow
    ways_in_turn = cycle([*ways, maker.of_any_magnitude, maker.narrow])
    recipes = (way() for way in islice(ways_in_turn, COUNTS.get(n, _AT_ANY_OTHER_N)))
    trials = [
        Trial(str(recipe), recipe.hidden_assignment() if n > LARGEST_N else None)
        for recipe in recipes
        if recipe
    ]
    return sorted(trials, key=lambda trial: sum(map(abs, trial.entries)))


class _Form(NamedTuple):
    """Describes one matrix of a recipe, except for the magnitude of its entries."""

    span: Span
    shape: Callable[[int], tuple[int, int]]
    symmetric: bool = False
    zero_diagonal: bool = False

    def at(self, magnitude: float) -> Entries:
        """Return the range of entries at this magnitude, shifted if need be and cut to the span."""
        least, most = self.shape(min(int(magnitude), 10**WORD_DIGITS))
        shift = max(0, self.span.least - least) if most <= self.span.least else 0
        shift -= max(0, most - self.span.most) if least >= self.span.most else 0
        cut = Span(least + shift, most + shift) & self.span
        return Entries(int(cut.least), int(cut.most), self.symmetric, self.zero_diagonal)


class _Maker:
    """Makes recipes of one size. Each public method returns None if the contract allows none."""

    def __init__(self, n: int, contract: Contract, draws: random.Random) -> None:
        self._n, self._contract, self._draw = n, contract, draws.random
        self._patterns = cycle(self._patterns_in_turn())

    def narrow(self) -> Recipe | None:
        return self._taken(self._scaled_by(lambda _: [self._any(_NARROW) for _ in range(3)])(0))

    def of_any_magnitude(self) -> Recipe | None:
        recipe_at, power = self._scaled(), 2 + (WORD_DIGITS - 2) * self._draw()
        return self._taken(recipe_at(power)) or self._greatest(recipe_at, power)

    def at_the_edge(self) -> Recipe | None:
        return self._greatest(self._scaled(), _GREATEST_POWER)

    def _patterns_in_turn(self) -> list[Pattern]:
        if self._n > LARGEST_N:  # Enumeration is too slow here, so the optimum must be planted.
            return [Pattern.PLANTED]
        # Five patterns cycle against the six ways in `trials_at`, so every pairing occurs.
        return [Pattern.EVEN, Pattern.PLANTED, Pattern.ENDS, Pattern.EVEN, Pattern.SPARSE]

    def _scaled(self) -> Callable[[float], Recipe | None]:
        """Return a function from p to a recipe in which a flow times a distance is about 10**p."""
        share, linear = self._any((0.0, 0.25, 0.5, 0.5, 0.75, 1.0)), self._any((0.0, 0.5, 1.0, 1.1))
        return self._scaled_by(
            lambda power: [10 ** (power * x) for x in (share, 1 - share, linear)]
        )

    def _scaled_by(
        self, magnitudes: Callable[[float], list[float]]
    ) -> Callable[[float], Recipe | None]:
        """Draw a seed, a pattern and forms, and return a function from a power to their recipe."""
        seed, pattern, forms = int(10**6 * self._draw()), next(self._patterns), self._forms()

        def recipe_at(power: float) -> Recipe | None:
            ranges = [form.at(x) for form, x in zip(forms, magnitudes(power), strict=False)]
            is_possible = all(each.least <= each.most for each in ranges)
            return Recipe(self._n, seed, pattern, *ranges) if is_possible else None

        return recipe_at

    def _forms(self) -> list[_Form]:
        """Draw the forms of the flows and the distances, and now and then of linear costs."""
        contract = self._contract
        spans = contract.entries & contract.flows, contract.entries & contract.distances
        symmetric = self._at_least(contract.symmetric, (True, True))
        zeros = self._at_least(contract.zero_diagonal, tuple(span.holds(0, 0) for span in spans))
        forms = [
            _Form(span, self._any(_SHAPES), *traits)
            for span, *traits in zip(spans, symmetric, zeros, strict=True)
        ]
        has_linear = contract.tape is general_tape and self._draw() < 0.4
        return [*forms, _Form(contract.entries, self._any(_SHAPES))] if has_linear else forms

    def _at_least(self, count: int, possible: tuple[bool, ...]) -> tuple[bool, ...]:
        """Draw which of the two matrices have a trait, such that at least `count` of them do."""
        choices = (False, False), (False, True), (True, False), (True, True)
        suited = [x for x in choices if sum(x) >= count and all(map(bool.__le__, x, possible))]
        return self._any(tuple(suited or choices))

    def _greatest(self, recipe_at: Callable[[float], Recipe | None], over: float) -> Recipe | None:
        """Bisect for the greatest power up to `over` that the contract takes; return its recipe."""
        under, found = 0.0, self._taken(recipe_at(0))
        for _ in range(_HALVINGS if found else 0):
            power = (under + over) / 2
            if recipe := self._taken(recipe_at(power)):
                under, found = power, recipe
            else:
                over = power
        return found

    def _taken(self, recipe: Recipe | None) -> Recipe | None:
        return recipe if recipe and takes(self._contract, recipe.problem()) else None

    def _any(self, choices: tuple[Choice, ...]) -> Choice:
        # Of Python's draws, only random() is promised never to change.
        return choices[math.floor(len(choices) * self._draw())]


def takes(contract: Contract, problem: Problem) -> bool:
    is_ruled_out = contract.unsupported_reason(problem)
    return not (is_ruled_out or could_overflow(contract.guard, problem, WORD_DIGITS))
