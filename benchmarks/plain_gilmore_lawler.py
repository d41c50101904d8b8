"""The baseline: a textbook Gilmore–Lawler search in numba, for symmetric problems.

It is told the optimum. It sorts each row once, builds every bound afresh, drops children by their
reduced costs, and branches on the row or column with the fewest left.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Integers = NDArray[np.int64]

_FAR = 2**60


def prove(flow: Integers, distance: Integers, optimum: int) -> int:
    """Show that nothing is cheaper than `optimum`, and return the nodes that it took."""
    nodes: int = _search(flow, distance, np.argsort(flow), np.argsort(-distance), optimum)
    return nodes


@njit
def _free_entries(matrix: Integers, order: Integers, free: Integers, taken: Integers) -> Integers:
    """Return each free row's entries in the other free columns, sorted as `order` gives."""
    entries = np.empty((len(free), len(free) - 1), np.int64)
    for row, member in enumerate(free):
        count = 0
        for other in order[member]:
            if other != member and not taken[other]:
                entries[row, count] = matrix[member, other]
                count += 1
    return entries


@njit
def _reduce(cells: Integers) -> int:
    """Return the least assignment's cost by the Hungarian method, and leave the reduced costs."""
    m = len(cells)
    u, v, row_of = np.zeros(m, np.int64), np.zeros(m + 1, np.int64), np.full(m + 1, -1)
    least, came_from, done = np.empty(m, np.int64), np.empty(m, np.int64), np.empty(m + 1, np.bool_)
    for new_row in range(m):
        column, row_of[m], least[:], done[:] = m, new_row, _FAR, False
        while row_of[column] >= 0:
            done[column], row, step, nearest = True, row_of[column], _FAR, 0
            for j in range(m):
                if not done[j]:
                    if cells[row, j] - u[row] - v[j] < least[j]:
                        least[j], came_from[j] = cells[row, j] - u[row] - v[j], column
                    if least[j] < step:
                        step, nearest = least[j], j
            for j in range(m + 1):
                if done[j]:
                    u[row_of[j]] += step
                    v[j] -= step
                else:
                    least[j] -= step
            column = nearest
        while column != m:
            row_of[column], column = row_of[came_from[column]], came_from[column]
    for i in range(m):
        for j in range(m):
            cells[i, j] -= u[i] + v[j]
    return int(u.sum() + v[:m].sum())


@njit
def _search(f: Integers, d: Integers, f_order: Integers, d_order: Integers, optimum: int) -> int:
    n, nodes = len(f), 0
    path = np.zeros((n + 1, 2), np.int64)  # from 1: the facility and location at each depth
    stack = [(0, 0, 0)]
    while stack:
        depth, facility, location = stack.pop()
        path[depth, 0], path[depth, 1] = facility, location
        nodes += 1
        taken, bound = np.zeros((2, n), np.int64), 0
        for s in range(1, depth + 1):
            taken[0, path[s, 0]] = taken[1, path[s, 1]] = 1
            for t in range(1, s):
                bound += 2 * f[path[s, 0], path[t, 0]] * d[path[s, 1], path[t, 1]]
        rows, columns = np.flatnonzero(taken[0] == 0), np.flatnonzero(taken[1] == 0)
        flows = _free_entries(f, f_order, rows, taken[0])
        distances = _free_entries(d, d_order, columns, taken[1])
        m = n - depth
        cells = np.empty((m, m), np.int64)
        for i in range(m):
            for j in range(m):
                cell = 0
                for s in range(1, depth + 1):
                    cell += 2 * f[rows[i], path[s, 0]] * d[columns[j], path[s, 1]]
                for t in range(m - 1):
                    cell += flows[i, t] * distances[j, t]
                cells[i, j] = cell
        bound += _reduce(cells)
        if bound >= optimum:
            continue
        if m == 1:
            raise ValueError("the stated optimum is too high")
        alive = cells < optimum - bound
        work = np.zeros(2 * m, np.int64)
        for i in range(m):
            for j in range(m):
                if alive[i, j]:  # of lines with equally few children, take the dearest
                    work[i] += m * optimum - cells[i, j]
                    work[m + j] += m * optimum - cells[i, j]
        line = np.argmin(work)
        for other in range(m):
            row, column = (line, other) if line < m else (other, line - m)
            if alive[row, column]:
                stack.append((depth + 1, rows[row], columns[column]))
    return nodes
