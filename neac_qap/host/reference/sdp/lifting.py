"""A node's problem, lifted so that its cost is linear.

With m facilities free, an assignment is y = (1, x), where x[i·m + j] is 1 if facility i is at
location j. Its value is `fixed` + `scale` · yᵀ L y.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.host.reference.model import Model
from neac_qap.host.reference.open_nodes import NodePath, free_members

Doubles = NDArray[np.float64]


class Lifted(NamedTuple):
    m: int
    costs: Doubles  # L
    fixed: int
    scale: float


def lift(model: Model, path: NodePath) -> Lifted:
    """Return the lifted problem of the node that the path leads to."""
    flow, distance, linear = (
        a.astype(np.int64) for a in (model.flow, model.distance, model.linear)
    )
    who, where = np.array(path, np.int64).reshape(-1, 2).T
    rows, columns = free_members(len(flow), path)
    among_placed = flow[np.ix_(who, who)] * distance[np.ix_(where, where)]
    fixed = among_placed.sum() + linear[who, where].sum()
    own = (
        linear[np.ix_(rows, columns)]
        + flow[np.ix_(rows, who)] @ distance[np.ix_(columns, where)].T
        + flow[np.ix_(who, rows)].T @ distance[np.ix_(where, columns)]
    )
    # One scale for the whole tree, so that a child can start from its parent's multipliers.
    scale = _scale_of(flow, distance, linear)
    pairs = np.kron(flow[np.ix_(rows, rows)] / (2 * scale), distance[np.ix_(columns, columns)])
    costs = np.zeros((len(pairs) + 1,) * 2)
    np.add(pairs, pairs.T, out=costs[1:, 1:])
    costs[0, 1:] = costs[1:, 0] = own.ravel() / (2 * scale)
    return Lifted(len(rows), costs, int(fixed), scale)


def entries_left(m: int, row: int, column: int) -> tuple[int, NDArray[np.int64]]:
    """Return the cell's index in y, and the indices of the entries that its child keeps."""
    cells = 1 + np.arange(m * m).reshape(m, m)
    return int(cells[row, column]), np.append(0, np.delete(np.delete(cells, row, 0), column, 1))


def restricted(form: NDArray[Any], row: int, column: int) -> NDArray[Any]:
    """Return the matrix that gives the same yᵀ `form` y in the child that assigns this cell.

    The cell's entry of y is now 1, so its row and column are added to the first.
    """
    cell, kept = entries_left(math.isqrt(len(form) - 1), row, column)
    child: NDArray[Any] = form[kept].take(kept, axis=1)
    child[0] += form[cell, kept]
    child[:, 0] += form[kept, cell]
    child[0, 0] += form[cell, cell]
    return child


@lru_cache(maxsize=64)
def assignment_constraints(m: int) -> Doubles:
    """Return orthonormal rows G, with G y = 0 just if each facility and location is used once."""
    each, ones = np.eye(m), np.ones((1, m))
    sums = np.concatenate([np.kron(each, ones), np.kron(ones, each)[1:]])
    rows = np.concatenate([-np.ones((len(sums), 1)), sums], axis=1)
    return np.ascontiguousarray(np.linalg.qr(rows.T)[0].T)


def _scale_of(
    flow: NDArray[np.int64], distance: NDArray[np.int64], linear: NDArray[np.int64]
) -> float:
    """Return a positive divisor that brings the entries of L to the order of 1."""
    return float(flow.max()) * float(distance.max()) or float(linear.max()) / len(flow) or 1.0
