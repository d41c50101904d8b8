"""Verifying that a solution file's assignment costs what the file says."""

from decimal import Decimal
from typing import NamedTuple

from neac_qap.formats.qaplib import Solution
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import Problem


class Verification(NamedTuple):
    stated: Decimal
    cost: Decimal
    # Some published solutions list the facility at each location instead. None if that is unclear.
    inverse_cost: Decimal | None

    @property
    def accepted(self) -> bool:
        return self.stated in (self.cost, self.inverse_cost)


def verify(problem: Problem, solution: Solution) -> Verification:
    """Price the solution's assignment, and also its inverse."""

    def cost_of(assignment: list[int]) -> Decimal:
        return problem.in_user_units(problem.cost(assignment))

    given = solution.assignment
    if problem.is_penalised(problem.cost(given)):
        options = f"{flag('fix')} or {flag('forbid')}"
        raise InputError(f"the solution puts a facility where {options} does not allow it")
    inverse = sorted(range(len(given)), key=given.__getitem__)
    whole = len(given) == problem.n
    return Verification(solution.cost, cost_of(given), cost_of(inverse) if whole else None)
