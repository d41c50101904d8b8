"""Open nodes, in a form that does not depend on any thread's arrays."""

from typing import NamedTuple

import numpy as np

from neac_qap.host.reference.symmetry import Indices

NodePath = tuple[tuple[int, int], ...]  # each facility that is placed, with its location

WHOLE_TREE = 2**60  # The root's share, which is divided among its descendants.


class OpenNode(NamedTuple):
    """A node that is still to be searched."""

    path: NodePath
    bound: int  # on the model's value
    share: int = WHOLE_TREE  # its estimated part of the whole tree's work


ROOT = OpenNode((), bound=-1)  # below any cutoff, so that it is always bounded


def free_members(n: int, path: NodePath) -> tuple[Indices, Indices]:
    """Return the facilities and the locations that the path leaves free.

    Both are in rising order, so a member's index is its position in the node.
    """
    free = np.ones((2, n), bool)
    for facility, location in path:
        free[0, facility] = free[1, location] = False
    return np.flatnonzero(free[0]), np.flatnonzero(free[1])
