"""What a saved run of the reference solver holds: its findings, and its open nodes as paths."""

from dataclasses import asdict
from typing import Any, NamedTuple

from neac_qap.host.control import Findings
from neac_qap.host.reference import Progress
from neac_qap.host.reference.open_nodes import WHOLE_TREE, Path
from neac_qap.problem import Problem


class SavedSearch(NamedTuple):
    progress: Progress
    seconds: float


def search_fields(search: SavedSearch) -> dict[str, Any]:
    progress = search.progress
    return {
        "seconds": search.seconds,
        "findings": asdict(progress.findings),
        "open": progress.open_nodes,
        "effort": progress.effort,
        "strong": progress.strong,
    }


def findings_from(document: dict[str, Any], problem: Problem) -> Findings:
    """From a document in its shape. Raises ValueError if they do not suit the problem."""
    findings = Findings(**document["findings"])
    if findings.cost is not None or findings.assignment is not None or findings.proved:
        places = findings.assignment or []
        if sorted(places) != list(range(problem.n)) or problem.cost(places) != findings.cost:
            raise ValueError("`findings.assignment` does not have the `cost` that is stated")
    if (
        findings.root_bound is not None
        and findings.cost is not None
        and findings.root_bound > findings.cost
    ):
        raise ValueError("`findings.root_bound` is above a cost that was found")
    return findings


def search_from(document: dict[str, Any], problem: Problem) -> SavedSearch:
    """As `findings_from`. Compiled code trusts the paths."""
    findings, waiting = findings_from(document, problem), document["open"]
    progress = Progress(findings, None, document["effort"], document["strong"])
    if waiting is not None:
        progress.open_nodes = [
            (_path(path, problem.n), bound, min(share, WHOLE_TREE))
            for path, bound, share in waiting
        ]
    if findings.proved != (waiting == []) or (waiting is not None and findings.cost is None):
        raise ValueError("`open` must be empty just if the run is `proved`, and needs a `cost`")
    return SavedSearch(progress, document["seconds"])


def _path(pairs: list[tuple[int, int]], n: int) -> Path:
    for members in zip(*pairs, strict=True):
        if len(set(members) & set(range(n))) != len(pairs):
            raise ValueError("`open` places something twice, or what the problem does not have")
    return tuple(pairs)
