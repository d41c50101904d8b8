"""The twin's arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.problem.pairs import Pairs

Integers64 = NDArray[np.int64]

INFINITY = 2**60  # The sum of two of these still fits in 64 bits.

LOCATIONS, FACILITIES = 0, 1  # sides: rows are pairs of locations, columns of facilities

# The fields of a frame of the stack.
ROW, COLUMN = 0, 1  # the cell that was branched on
INCLUDES = 2  # 1 in the including child, and 0 in the excluding one
# The bound of the child still to come, or INFINITY if there is none. A waiting including child has
# -INFINITY, because the machine does not keep its bound.
WAITING = 3

THETA = 2  # In Twin.choice this follows the ROW and the COLUMN.

# The entries of Twin.counters.
DEPTH = 0  # frames on the stack
BEST = 1  # the incumbent's cost
BOUND = 2  # of the node in hand
BRANCHINGS = 3
CELLS = 4  # visits to cells
FINISHED = 5  # 1 once the whole tree has been searched


class Twin(NamedTuple):
    """The state of one search. A reduced cell is r(i, j) = b[i] · a[j] − u[i] − v[j]."""

    root_bound: int
    b: Integers64  # [row]: the distances, falling
    a: Integers64  # [column]: the flows, rising
    u: Integers64  # [row]: its reduction at the root
    v: Integers64  # [column]: its potential
    members: Integers64  # [side, pair, 0 or 1]
    classes: Integers64  # [side, member]
    block: Integers64  # [row]: the last column of its block
    previous: Integers64  # [column]: the column before it in its block, or -1
    last_column: Integers64  # [class, class]: of the block with that signature
    excluded: NDArray[np.bool_]
    # The reduction works in these two.
    row_least: Integers64
    column_least: Integers64  # [column, 0 or 1]: its least cell and the next
    # The corner rule works in these three.
    lines: Integers64  # [ROW or COLUMN, place]: those of the block in hand
    shifts: Integers64  # [top or bottom, t or u]
    choice: Integers64  # the best candidate so far
    stack: Integers64
    best_classes: Integers64  # `classes` at the incumbent's leaf
    counters: Integers64


def new_twin(pairs: Pairs, n: int) -> Twin:
    count = len(pairs.rows)
    table = np.array(pairs, np.int64).reshape(2, count, 3)
    b, a = np.ascontiguousarray(table[:, :, 0])
    v = np.cumsum(b * np.diff(a, prepend=a[:1]))

    def zeros(*shape: int) -> Integers64:
        return np.zeros(shape, np.int64)

    twin = Twin(
        root_bound=pairs.root_bound,
        b=b,
        a=a,
        u=a * b - v,
        v=v,
        members=np.ascontiguousarray(table[:, :, 1:]),
        classes=zeros(2, n),
        block=zeros(count),
        previous=zeros(count),
        last_column=zeros(4 * n, 4 * n),  # an inclusion makes two classes at most
        excluded=np.zeros((count, count), np.bool_),
        row_least=zeros(count),
        column_least=zeros(count, 2),
        lines=zeros(2, count),
        shifts=zeros(2, 2),
        choice=zeros(3),
        stack=zeros(64, 4),
        best_classes=zeros(2, n),
        counters=zeros(FINISHED + 1),
    )
    twin.counters[BEST] = twin.counters[BOUND] = INFINITY
    return twin
