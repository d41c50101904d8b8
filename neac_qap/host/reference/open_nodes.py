"""A node that is still to be searched, in a form that owes nothing to any thread's arrays."""

from typing import NamedTuple

import numpy as np

from neac_qap.host.reference.symmetry import Indices

NodePath = tuple[tuple[int, int], ...]  # each facility that is placed, with its location

WHOLE_TREE = 2**60


class OpenNode(NamedTuple):
    path: NodePath
    bound: int  # on the model's value
    share: int = WHOLE_TREE  # a guess at its part of the work


ROOT = OpenNode((), bound=-1)  # below any cutoff, so that it is always bounded


def free_members(n: int, path: NodePath) -> tuple[Indices, Indices]:
    """The facilities and the locations, each rising, which is the order of their positions."""
    free = np.ones((2, n), bool)
    for facility, location in path:
        free[0, facility] = free[1, location] = False
    return np.flatnonzero(free[0]), np.flatnonzero(free[1])
