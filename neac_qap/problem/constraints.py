"""Fix a facility at a location, or forbid it one."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

import numpy as np

from neac_qap.messages.errors import InputError
from neac_qap.problem import PlacementConstraints, Problem, off_diagonal
from neac_qap.problem.decimals import Integers

Placement = tuple[int, int]  # a facility and a location, from 0


class NameList(NamedTuple):
    """The facilities or the locations, as a user may refer to them."""

    kind: str
    names: tuple[str, ...] | None
    size: int
    first: int  # the command line counts from 1, and Python from 0

    def find(self, given: object) -> int:
        """Return the index of the facility or location with this name, or else this number.

        Numbers are not accepted if any name could be taken for one of them.
        """
        text, names = str(given).strip(), self.names or ()
        for form in (str, folded):
            found = [k for k, name in enumerate(names) if form(name) == form(text)]
            if len(found) == 1:
                return found[0]
        numbers = {str(k + self.first): k for k in range(self.size)}
        is_a_number = isinstance(given, str | Integral) and text in numbers
        if is_a_number and numbers.keys().isdisjoint(names):
            return numbers[text]
        known = ", ".join(names[:12]) + (", …" if len(names) > 12 else "")
        known = known or f"{self.first} to {self.size - 1 + self.first}"
        raise InputError(f"there is no {self.kind} {text!r}; choose from {known}")

    def called(self, k: int) -> str:
        """Return what a message should call the facility or location with index k."""
        name = self.names[k] if self.names else str(k + self.first)
        return f"{self.kind} {name}" if name.isdigit() else name


def folded(name: str) -> str:
    """Return a name in the form in which names are compared, ignoring case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def name_lists(problem: Problem, first: int = 1) -> tuple[NameList, NameList]:
    """Return the NameList of the facilities and that of the locations."""
    return (
        NameList("facility", problem.facility_names, problem.facilities, first),
        NameList("location", problem.location_names, problem.n, first),
    )


def parse_placement(problem: Problem, text: str) -> Placement:
    """Parse FACILITY=LOCATION, where either name may hold an equals sign of its own."""
    facilities, locations = name_lists(problem)
    refusal = InputError(f"cannot read {text!r}; write FACILITY=LOCATION")
    for at in (k for k, char in enumerate(text) if char == "="):
        try:
            return facilities.find(text[:at]), locations.find(text[at + 1 :])
        except InputError as error:
            refusal = InputError(f"{text}: {error}")
    raise refusal


def with_constraints(
    problem: Problem, fixed: Iterable[Placement], forbidden: Iterable[Placement], first: int = 1
) -> Problem:
    """Return the problem with these placements fixed and forbidden.

    Raise an InputError if no assignment meets them all.
    """
    barred = np.zeros((problem.n, problem.n), object)
    if problem.constraints:
        barred += problem.constraints.barred
    for facility, location in fixed:
        barred[facility, np.arange(problem.n) != location] = 1
    for placement in forbidden:
        barred[placement] = 1
    if not barred.any():
        return problem
    _check_feasible(barred, *name_lists(problem, first))
    return penalised(replace(problem, known_cost=None), barred)


def penalised(problem: Problem, barred: Integers) -> Problem:
    """Return the problem with a penalty added to the linear cost of each barred placement.

    The penalty lifts any assignment, or any part of one, above every true cost.
    """
    plain = replace(problem, linear=problem.own_linear, constraints=None)
    pairs = np.sort(off_diagonal(plain.flow)) * np.sort(off_diagonal(plain.distance))
    ceiling = int(pairs.sum() + plain.placement_costs.max(axis=1).sum())
    penalty = ceiling - min(0, plain.simple_bound()) + 1
    constraints = PlacementConstraints(barred, penalty, ceiling)
    return replace(plain, linear=plain.linear + barred * penalty, constraints=constraints)


def _check_feasible(barred: Integers, facilities: NameList, locations: NameList) -> None:
    """Raise an InputError that names the facilities that have too few locations, if any do."""
    from scipy.sparse import csr_array  # slow to import, and most runs never need it
    from scipy.sparse.csgraph import maximum_bipartite_matching

    allowed = barred[: facilities.size] == 0
    place = maximum_bipartite_matching(csr_array(allowed), perm_type="column")
    if place.min() >= 0:
        return
    # By Hall's theorem, an unmatched facility and those that it could displace have too few places.
    rivals = np.arange(facilities.size) == place.argmin()
    for _ in range(facilities.size):
        rivals |= np.isin(place, np.flatnonzero(allowed[rivals].any(axis=0)))
    who = ", ".join(map(facilities.called, np.flatnonzero(rivals).tolist()))
    where = ", ".join(map(locations.called, np.flatnonzero(allowed[rivals].any(axis=0)).tolist()))
    room = f"only to {where}" if where else "nowhere"
    raise InputError(f"the fixed and forbidden places cannot all be met: {who} can go {room}")
