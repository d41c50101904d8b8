"""The part that every checkpoint has: the incumbent and the bounds, under the key `findings`."""

from typing import Any

from neac_qap.host.control import SearchProgress
from neac_qap.problem import Problem

# The keys were released with these spellings, and must keep them.
_ATTRIBUTE_OF_KEY = {
    "lower_bound": "lower_bound",
    "root_bound": "root_bound",
    "cost": "incumbent_cost",
    "assignment": "incumbent",
    "nodes": "nodes",
    "proved": "proved",
}


def progress_fields(progress: SearchProgress) -> dict[str, Any]:
    return {key: getattr(progress, name) for key, name in _ATTRIBUTE_OF_KEY.items()}


def progress_from(document: dict[str, Any], problem: Problem) -> SearchProgress:
    """Read a validated document's progress. Raise ValueError if it does not suit the problem."""
    saved = document["findings"]
    progress = SearchProgress(**{name: saved[key] for key, name in _ATTRIBUTE_OF_KEY.items()})
    cost, root_bound = progress.incumbent_cost, progress.root_bound
    if cost is not None or progress.incumbent is not None or progress.proved:
        places = progress.incumbent or []
        if sorted(places) != list(range(problem.n)) or problem.cost(places) != cost:
            raise ValueError("`findings.assignment` does not have the `cost` that is stated")
    if root_bound is not None and cost is not None and root_bound > cost:
        raise ValueError("`findings.root_bound` is above a cost that was found")
    return progress
