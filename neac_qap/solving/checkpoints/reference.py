"""The part of a checkpoint that holds a run of the reference solver: its open nodes, as paths."""

from typing import Any

from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.host.reference.open_nodes import WHOLE_TREE, NodePath
from neac_qap.problem import Problem
from neac_qap.solving.checkpoints.schema import progress_fields, progress_from


def reference_fields(checkpoint: ReferenceCheckpoint) -> dict[str, Any]:
    return {
        "seconds": checkpoint.seconds,
        "findings": progress_fields(checkpoint.progress),
        "open": checkpoint.open_nodes,
        "effort": checkpoint.work_units,
        "strong": checkpoint.uses_sdp,
    }


def reference_from(document: dict[str, Any], problem: Problem) -> ReferenceCheckpoint:
    """Rebuild the run from a validated document. Raise ValueError if it is inconsistent."""
    progress, saved = progress_from(document, problem), document["open"]
    open_nodes = saved and [
        (_path(path, problem.n), bound, min(share, WHOLE_TREE)) for path, bound, share in saved
    ]
    lacks_incumbent = saved is not None and progress.incumbent is None
    if progress.proved != (saved == []) or lacks_incumbent:
        raise ValueError("`open` must be empty just if the run is `proved`, and needs a `cost`")
    return ReferenceCheckpoint(
        progress, open_nodes, document["effort"], document["strong"], document["seconds"]
    )


def _path(pairs: list[tuple[int, int]], n: int) -> NodePath:
    """Return an open node's path, checked with care because compiled code trusts it."""
    for members in zip(*pairs, strict=True):
        if len(set(members) & set(range(n))) != len(pairs):
            raise ValueError("`open` places something twice, or what the problem does not have")
    return tuple(pairs)
