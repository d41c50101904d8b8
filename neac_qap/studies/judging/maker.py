"""Draw recipes for problems of one size, to suit a program's declarations."""

import math
import random
from collections.abc import Callable
from itertools import cycle, islice
from typing import NamedTuple, TypeVar

from emulator.orders import WORD_DIGITS
from neac_qap.host.assignments import LARGEST_N
from neac_qap.methods.admission import could_overflow
from neac_qap.methods.io.tape import general_tape
from neac_qap.methods.source.declarations import Contract, Span
from neac_qap.problem import Problem
from neac_qap.problem.recipes import Entries, Pattern, Recipe

Choice = TypeVar("Choice")
_Traits = tuple[bool, bool]  # These say whether the flows have a trait, and the distances.

_ORDINARY = 99  # This is the magnitude of the entries of the family `uniform`.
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


class _Form(NamedTuple):
    """Describes one matrix of a recipe, except for the magnitude of its entries."""

    span: Span
    shape: Callable[[int], tuple[int, int]]
    symmetric: bool = False
    zero_diagonal: bool = False

    def at(self, magnitude: float) -> Entries:
        """Return the range of entries at this magnitude, shifted if need be and cut to the span."""
        least, most = self.shape(min(int(magnitude), 10**WORD_DIGITS))
        # A range that lies wholly outside the span is moved until it begins at the span's end.
        shift = max(0, self.span.least - least) if most <= self.span.least else 0
        shift -= max(0, most - self.span.most) if least >= self.span.most else 0
        cut = Span(least + shift, most + shift) & self.span
        return Entries(int(cut.least), int(cut.most), self.symmetric, self.zero_diagonal)

    def near_the_far_end(self, magnitude: int) -> tuple[int, int]:
        """Return the top twentieth of a magnitude, on the side where the span is longer."""
        most = int(min(magnitude, max(self.span.most, -self.span.least)))
        least = most * 19 // 20
        return (least, most) if self.span.most >= -self.span.least else (-most, -least)


class Maker:
    """Makes recipes of one size. Each public method returns None if the contract allows none."""

    def __init__(self, n: int, contract: Contract, draws: random.Random, turn: int = 0) -> None:
        """Make recipes from these draws. Their patterns come in turn, from the one at `turn`."""
        self._n, self._contract, self._draw = n, contract, draws.random
        patterns = self._patterns_in_turn()
        self._patterns = islice(cycle(patterns), turn % len(patterns), None)

    def narrow(self) -> Recipe | None:
        return self._taken(self._scaled_by(lambda _: [self._any(_NARROW) for _ in range(3)])(0))

    def of_any_magnitude(self) -> Recipe | None:
        recipe_at, power = self._scaled(), self._power()
        return self._taken(recipe_at(power)) or self._greatest(recipe_at, power)

    def wide(self) -> Recipe | None:
        """Return a recipe of any magnitude, with no search for a lesser one if it is too great."""
        return self._taken(self._scaled()(self._power()))

    def at_the_edge(self) -> Recipe | None:
        return self._greatest(self._scaled(), _GREATEST_POWER)

    def ordinary(self) -> Recipe | None:
        """Return a recipe like those of the family `uniform`, which has few ties."""
        flow, distance = (form._replace(shape=_SHAPES[0]) for form in self._forms()[:2])
        seed, pattern = self._seed(), self._patterns_in_turn()[0]
        return self._taken(self._recipe(seed, pattern, [flow, distance], [_ORDINARY] * 2))

    def costliest(self) -> Recipe | None:
        """Return a recipe in which every flow and every distance is near the largest allowed."""
        seed, pattern = self._seed(), self._patterns_in_turn()[0]
        forms = [
            form._replace(shape=form.near_the_far_end)
            for form in self._forms(choose=lambda suited: suited[0])[:2]
        ]
        return self._greatest(
            lambda power: self._recipe(seed, pattern, forms, [10 ** (power / 2)] * 2),
            _GREATEST_POWER,
        )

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
        seed, pattern, forms = self._seed(), next(self._patterns), self._forms()
        return lambda power: self._recipe(seed, pattern, forms, magnitudes(power))

    def _recipe(
        self, seed: int, pattern: Pattern, forms: list[_Form], magnitudes: list[float]
    ) -> Recipe | None:
        ranges = [form.at(x) for form, x in zip(forms, magnitudes, strict=False)]
        is_possible = all(each.least <= each.most for each in ranges)
        return Recipe(self._n, seed, pattern, *ranges) if is_possible else None

    def _forms(self, choose: Callable[[tuple[_Traits, ...]], _Traits] | None = None) -> list[_Form]:
        """Draw the forms of the flows and the distances, and now and then of linear costs.

        If given, `choose` picks which matrices are symmetric, and which have a zero diagonal.
        """
        contract, choose = self._contract, choose or self._any
        spans = contract.entries & contract.flows, contract.entries & contract.distances
        symmetric = choose(_at_least(contract.symmetric, (True, True)))
        zeros = choose(_at_least(contract.zero_diagonal, tuple(x.holds(0, 0) for x in spans)))
        forms = [
            _Form(span, self._any(_SHAPES), *traits)
            for span, *traits in zip(spans, symmetric, zeros, strict=True)
        ]
        has_linear = contract.tape is general_tape and self._draw() < 0.4
        return [*forms, _Form(contract.entries, self._any(_SHAPES))] if has_linear else forms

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

    def _seed(self) -> int:
        return int(10**6 * self._draw())

    def _power(self) -> float:
        """Draw a power of ten for a flow times a distance, from 2 up to the digits of a word."""
        return 2 + (WORD_DIGITS - 2) * self._draw()

    def _any(self, choices: tuple[Choice, ...]) -> Choice:
        # Of Python's draws, only random() is promised never to change.
        return choices[math.floor(len(choices) * self._draw())]


def _at_least(count: int, possible: tuple[bool, ...]) -> tuple[_Traits, ...]:
    """Return the ways in which `count` or more matrices can have a trait, the fewest first."""
    choices = (False, False), (False, True), (True, False), (True, True)
    suited = [x for x in choices if sum(x) >= count and all(map(bool.__le__, x, possible))]
    return tuple(suited or choices)


def takes(contract: Contract, problem: Problem) -> bool:
    """Return whether the declarations allow the problem, and it cannot overflow by their guard."""
    is_ruled_out = contract.unsupported_reason(problem)
    return not (is_ruled_out or could_overflow(contract.guard, problem, WORD_DIGITS))
