"""One thread's arrays. A level of the tree is known by m, the number of facilities still free.

Within a level, facilities and locations are known by their position among the free ones.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.host.reference.model import Model, ModelArray
from neac_qap.host.reference.simd import WIDTH
from neac_qap.host.reference.symmetry import MAX_PERMUTATIONS, Indices, Symmetries

FACILITY, LOCATION = 0, 1  # sides

# The fields of an open node in Workspace.stack.
LEVEL = 0  # its parent's level
ROW, COLUMN = 1, 2  # the cell of that level which it assigns
BOUND = 3
SHARE = 4  # its estimated part of the whole tree's work

# The entries of Workspace.counters.
OPEN = 0  # how many open nodes are on the stack
NODES = 1  # how many nodes have been visited
ROOT_BOUND = 2
FOUND = 3  # 1 if `explore` stopped at an assignment
TRIALS = 4  # 1 if `explore` may bound every child before it branches

# A level's matrices take 3n² entries, so a large problem keeps only the root's and those of a few
# levels in turn. Any other is built again from the path when the search comes back to it.
_ALL_LEVELS_UP_TO = 64  # the largest n that keeps every level
_LEVELS_KEPT = 12  # by a larger problem, besides the root


class Workspace(NamedTuple):
    matrices: ModelArray  # [side]: the flows and the distances
    far: int  # exceeds every dual and path length, and can still be added to one
    # By level:
    free: ModelArray  # [m, side, position]
    slot: Indices  # [m]: where in `ranked` and `linear` the level is kept
    kept: Indices  # [slot]: the level that it holds now, or -1
    ranked: ModelArray  # [slot, side, t, position]: the member's t-th least entry to the free ones
    linear: ModelArray  # [slot, row, column]: own cost, plus cost against the assigned
    duals: ModelArray  # [m, column]
    fixed: Indices  # [m]: the value among the assigned
    path: Indices  # [m, side]: the position assigned on leaving the level
    # Of the node in hand:
    cells: ModelArray  # [row, column]: the bound matrix
    vectors: ModelArray  # working rows, which `bound` names
    bounds: Indices  # [row, column]: each child's bound
    orbits: Indices  # [side, position]: the first position that is equivalent to it
    scores: NDArray[np.float64]  # [side, position]: the work expected from branching on it
    # The search:
    symmetries: Symmetries
    holding: Indices  # [m, side, k]: the symmetries that move nothing assigned; the count is last
    stack: Indices  # [open node, field]
    counters: Indices


def new_workspace(model: Model, symmetries: Symmetries) -> Workspace:
    """Return a workspace with the root's level built and an empty stack."""
    n, dtype = len(model.flow), model.flow.dtype
    width = (math.ceil(n / WIDTH) + 1) * WIDTH  # one spare vector, as a load may start one late

    def aligned(*shape: int) -> ModelArray:
        # Rows that begin on a cache line load faster.
        size = math.prod(shape) * width
        raw = np.zeros(size + WIDTH, dtype)
        start = -raw.ctypes.data % 64 // raw.itemsize
        return raw[start : start + size].reshape(*shape, width)

    def indices(*shape: int) -> Indices:
        return np.zeros(shape, np.int64)

    slots = n if n <= _ALL_LEVELS_UP_TO else _LEVELS_KEPT
    space = Workspace(
        matrices=np.stack([model.flow, model.distance]),
        far=int(np.iinfo(dtype).max) // 4,
        free=aligned(n + 1, 2),
        slot=np.append(np.arange(n) % slots, slots),
        kept=np.append(np.full(slots, -1), n),
        ranked=aligned(slots + 1, 2, n),
        linear=aligned(slots + 1, n),
        duals=aligned(n + 2),
        fixed=indices(n + 1),
        path=indices(n + 1, 2),
        cells=aligned(n),
        vectors=aligned(10),
        bounds=indices(n, n),
        orbits=indices(2, n),
        scores=np.zeros((2, n)),
        symmetries=symmetries,
        holding=indices(n + 1, 2, MAX_PERMUTATIONS + 1),
        stack=indices(n * (n + 1) // 2, 5),
        counters=indices(5),
    )
    space.free[n, :, :n] = np.arange(n)
    space.linear[slots, :, :n] = model.linear
    # The zero on the diagonal is a least entry, so dropping the first leaves the others.
    space.ranked[slots, :, : n - 1, :n] = np.sort(space.matrices)[:, :, 1:].transpose(0, 2, 1)
    space.holding[n, :, :-1] = np.arange(MAX_PERMUTATIONS)
    space.holding[n, :, -1] = symmetries.counts
    return space
