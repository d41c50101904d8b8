"""The problems on which a program is tested, each with its optimum.

The judge's own problems are made from recipes, so a problem's name is enough to repeat a failure.
"""

import random
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle, islice

from neac_qap.host.assignments import LARGEST_N, every_assignment, every_cost
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference import solve_reference
from neac_qap.messages.errors import InputError
from neac_qap.methods.source.declarations import Contract, Span
from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named
from neac_qap.problem.recipes import Recipe
from neac_qap.solving.options import available_cores
from neac_qap.studies.judging.maker import Maker

LAST_SIZE = 100  # No larger problem is tried. Those up to LARGEST_N can be enumerated.
LONG_RUNS_AT = 9, 10, 12, 16, 20  # Past LARGEST_N, these sizes always have a run of full length.
COUNTS = {1: 30, 2: 60, 3: 60, 4: 60, 5: 60, 6: 40, 7: 18, 8: 12} | dict.fromkeys(LONG_RUNS_AT, 6)
_AT_ANY_OTHER_N = 3
_SECONDS_FOR_A_PROOF = 60


@dataclass(eq=False)
class Trial:
    """A problem on which programs are tested."""

    name: str
    problem: Problem
    optimal: list[int] | None = None  # This is an optimal assignment, if n is over LARGEST_N.
    is_loadable: bool = True  # Whether a command can be given the name, and will read the problem.

    @cached_property
    def optimum(self) -> SearchProgress:
        problem = self.problem
        optimal = self.optimal or every_assignment(problem.n)[every_cost(problem).argmin()].tolist()
        cost = problem.cost(optimal)
        return SearchProgress(cost, incumbent_cost=cost, incumbent=optimal, proved=True)

    @cached_property
    def entries(self) -> list[int]:
        problem = self.problem
        both = problem.flow, problem.distance
        matrices = (*both, problem.linear) if problem.linear.any() else both
        return [entry for matrix in matrices for entry in matrix.ravel().tolist()]

    def prove(self) -> None:
        """Have the reference solver find the optimum, if the problem is too large to enumerate."""
        if self.problem.n > LARGEST_N:
            control = RunControl(time_limit=_SECONDS_FOR_A_PROOF)
            found = solve_reference(self.problem, control, available_cores())
            if not found.proved:
                raise InputError(
                    f"{self.name} is too hard to judge by: the reference solver did not prove its"
                    f" optimum in {_SECONDS_FOR_A_PROOF} seconds"
                )
            self.optimal = found.incumbent


def ranking_trials(seed: int | None) -> list[Trial]:
    first = 1 if seed is None else 3 * seed + 4
    names = (f"uniform:7:{each}" for each in range(first, first + 3))
    return [Trial(name, generate_named(name)) for name in names]


def sizes_within(contract: Contract) -> range:
    span = contract.n & Span(1, LAST_SIZE)
    return range(int(span.least), int(span.most) + 1)


def trials_at(n: int, contract: Contract, seed: int | None) -> list[Trial]:
    """Return the problems of size n that every program meets, with the smallest entries first.

    Half have small entries, a third any magnitude, and a sixth the greatest magnitude allowed.
    """
    maker = Maker(n, contract, random.Random(f"judge:{seed}:{n}"))
    ways = maker.narrow, maker.of_any_magnitude, maker.at_the_edge, maker.narrow
    ways_in_turn = cycle([*ways, maker.of_any_magnitude, maker.narrow])
    recipes = (way() for way in islice(ways_in_turn, COUNTS.get(n, _AT_ANY_OTHER_N)))
    trials = [_trial_of(recipe) for recipe in recipes if recipe]
    return sorted(trials, key=lambda trial: sum(map(abs, trial.entries)))


def costliest_trial(n: int, contract: Contract, seed: int | None) -> Trial | None:
    """Return a problem of size n whose flows and distances are all near the largest allowed."""
    recipe = Maker(n, contract, random.Random(f"judge:{seed}:{n}:costliest")).costliest()
    return recipe and _trial_of(recipe)


def further_trial(n: int, index: int, contract: Contract, seed: int | None) -> Trial | None:
    """Return one of an endless series of problems of size n, of which most are ordinary."""
    maker = Maker(n, contract, random.Random(f"judge:{seed}:{n}:{index}"), turn=index)
    ways = *[maker.ordinary] * 4, maker.narrow, maker.wide
    recipe = ways[index % len(ways)]()
    return recipe and _trial_of(recipe)


def _trial_of(recipe: Recipe) -> Trial:
    optimal = recipe.hidden_assignment() if recipe.n > LARGEST_N else None
    return Trial(str(recipe), recipe.problem(), optimal)
