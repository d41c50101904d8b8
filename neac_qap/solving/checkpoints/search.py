"""What a saved run of the reference solver holds: its findings, and its open nodes as paths."""

from dataclasses import asdict
from typing import Any, NamedTuple

from neac_qap.host.control import SearchProgress
from neac_qap.host.reference import SearchCheckpoint
from neac_qap.host.reference.open_nodes import WHOLE_TREE, NodePath
from neac_qap.problem import Problem


class SavedSearch(NamedTuple):
    checkpoint: SearchCheckpoint
    seconds: float


def search_fields(search: SavedSearch) -> dict[str, Any]:
    checkpoint = search.checkpoint
    return {
        "seconds": search.seconds,
        "findings": asdict(checkpoint.progress),
        "open": checkpoint.open_nodes,
        "effort": checkpoint.work_units,
        "strong": checkpoint.uses_sdp,
    }


def progress_from(document: dict[str, Any], problem: Problem) -> SearchProgress:
    """From a document in its shape. Raises ValueError if they do not suit the problem."""
    progress = SearchProgress(**document["findings"])
    if progress.incumbent_cost is not None or progress.incumbent is not None or progress.proved:
        places = progress.incumbent or []
        if (
            sorted(places) != list(range(problem.n))
            or problem.cost(places) != progress.incumbent_cost
        ):
            raise ValueError("`findings.assignment` does not have the `cost` that is stated")
    if (
        progress.root_bound is not None
        and progress.incumbent_cost is not None
        and progress.root_bound > progress.incumbent_cost
    ):
        raise ValueError("`findings.root_bound` is above a cost that was found")
    return progress


def search_from(document: dict[str, Any], problem: Problem) -> SavedSearch:
    """As `progress_from`. Compiled code trusts the paths."""
    progress, waiting = progress_from(document, problem), document["open"]
    checkpoint = SearchCheckpoint(progress, None, document["effort"], document["strong"])
    if waiting is not None:
        checkpoint.open_nodes = [
            (_path(path, problem.n), bound, min(share, WHOLE_TREE))
            for path, bound, share in waiting
        ]
    if progress.proved != (waiting == []) or (
        waiting is not None and progress.incumbent_cost is None
    ):
        raise ValueError("`open` must be empty just if the run is `proved`, and needs a `cost`")
    return SavedSearch(checkpoint, document["seconds"])


def _path(pairs: list[tuple[int, int]], n: int) -> NodePath:
    for members in zip(*pairs, strict=True):
        if len(set(members) & set(range(n))) != len(pairs):
            raise ValueError("`open` places something twice, or what the problem does not have")
    return tuple(pairs)
