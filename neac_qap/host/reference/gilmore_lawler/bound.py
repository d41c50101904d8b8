"""The Gilmore–Lawler bound, sixteen columns at a time. Rows are facilities, columns locations."""

from typing import Any

from emulator.runtime.kernels import inlined
from neac_qap.host.reference.gilmore_lawler.workspace import FACILITY, LOCATION, Workspace
from neac_qap.host.reference.model import ModelArray
from neac_qap.host.reference.simd import (
    WIDTH,
    first,
    least,
    load,
    minimum,
    positions,
    store,
    where,
)

# The rows of Workspace.vectors. `descend` uses the first four, and adds a side to these two names.
TOWARDS = 0  # each free member's entry towards the member that was just assigned
FROM = 2  # its entry from that member
# The linear assignment uses the rest.
ROW_DUAL = 4  # [row]: its dual after the first reduction
MATCHED_ROW = 5  # [column]: the row that it is matched with, or -1
DISTANCE = 6  # [column]: the length of the shortest path to it so far
CAME_FROM = 7  # [column]: the row before it on that path
BARRED = 8  # [column]: 1 if its distance is final, or if it is only padding
MATCHED_COLUMN = 9  # [row]: the column that it is matched with


@inlined
def _without(array: ModelArray, row: Any, start: int, gone: int) -> Any:
    """Load the vector at `start` of a row, as if position `gone` had been removed from the row."""
    before = positions(array) < gone - start
    return where(before, load(array, (*row, start)), load(array, (*row, start + 1)))


@inlined
def descend(space: Workspace, parent: int, row: int, column: int) -> None:
    """Build the level below `parent` by assigning one of its cells."""
    m, free, ranked, vectors = parent - 1, space.free, space.ranked, space.vectors
    above, here = space.slot[parent], space.slot[m]
    space.kept[here] = m
    space.fixed[m] = space.fixed[parent] + space.linear[above, row, column]
    for side in range(2):
        gone = row if side == FACILITY else column
        space.path[parent, side] = gone
        assigned = free[parent, side, gone]
        for position in range(m):
            member = free[parent, side, position + (position >= gone)]
            free[m, side, position] = member
            vectors[TOWARDS + side, position] = space.matrices[side, member, assigned]
            vectors[FROM + side, position] = space.matrices[side, assigned, member]
    for start in range(0, m, WIDTH):
        store(space.duals, (m, start), _without(space.duals, (parent,), start, column))
        for side in range(2):
            # Each member's sorted entries lose the one towards the assigned member.
            gone = row if side == FACILITY else column
            lost = load(vectors, (TOWARDS + side, start))
            entry = _without(ranked, (above, side, 0), start, gone)
            for t in range(m - 1):
                following = _without(ranked, (above, side, t + 1), start, gone)
                store(ranked, (here, side, t, start), where(entry < lost, entry, following))
                entry = following
        towards = load(vectors, (TOWARDS + LOCATION, start))
        back = load(vectors, (FROM + LOCATION, start))
        for i in range(m):
            cost = _without(space.linear, (above, i + (i >= row)), start, column)
            cost = cost + towards * vectors[TOWARDS + FACILITY, i]
            store(space.linear, (here, i, start), cost + back * vectors[FROM + FACILITY, i])


@inlined
def bound_level(space: Workspace, m: int, cutoff: int) -> int:
    """Return the level's bound, or any valid bound that reaches the cutoff.

    Below the cutoff, `cells` is left with the bound matrix, and the duals are optimal.
    """
    _fill_cells(space, m)
    bound: int = space.fixed[m] + _reduce(space, m)
    if bound < cutoff:
        for start in range(0, m, WIDTH):
            store(space.vectors, (MATCHED_ROW, start), -1)
        for row in range(m):
            bound += _match_row(space, m, row, cutoff - bound)
            if bound >= cutoff:
                break
    return bound


@inlined
def reduced_cost(space: Workspace, m: int, row: int, column: int) -> int:
    """Return the least that assigning a cell adds to the bound. The duals must be optimal."""
    matched = space.vectors[MATCHED_COLUMN, row]
    row_dual = space.cells[row, matched] - space.duals[m, matched]
    cost: int = space.cells[row, column] - space.duals[m, column] - row_dual
    return cost


@inlined
def _fill_cells(space: Workspace, m: int) -> None:
    """Fill the bound matrix with the least that each facility can add at each location.

    A cell is its linear cost, plus the facility's rising flows times the location's falling
    distances.
    """
    ranked, here = space.ranked, space.slot[m]
    for start in range(0, m, WIDTH):
        # Two rows share each load of distances. An odd row out is simply done twice.
        for upper in range(0, m, 2):
            lower = min(upper + 1, m - 1)
            above, below = (
                load(space.linear, (here, upper, start)),
                load(space.linear, (here, lower, start)),
            )
            for t in range(m - 1):
                distances = load(ranked, (here, LOCATION, m - 2 - t, start))
                above = above + distances * ranked[here, FACILITY, t, upper]
                below = below + distances * ranked[here, FACILITY, t, lower]
            store(space.cells, (upper, start), above)
            store(space.cells, (lower, start), below)


@inlined
def _reduce(space: Workspace, m: int) -> int:
    """Find feasible duals, starting from the parent's, and return their sum."""
    cells, duals, vectors, far = space.cells, space.duals, space.vectors, space.far
    total = 0
    # Only the duals' differences matter; pinning one keeps them from drifting level by level.
    origin = duals[m, 0]
    for start in range(0, m, WIDTH):
        inherited, live = load(duals, (m, start)) - origin, positions(cells) < m - start
        for row in range(m):
            lowest = least(where(live, load(cells, (row, start)) - inherited, far))
            vectors[ROW_DUAL, row] = min(lowest, vectors[ROW_DUAL, row]) if start else lowest
    for start in range(0, m, WIDTH):
        column_least = load(cells, (0, start)) - vectors[ROW_DUAL, 0]
        for row in range(1, m):
            column_least = minimum(column_least, load(cells, (row, start)) - vectors[ROW_DUAL, row])
        store(duals, (m, start), column_least)
    for position in range(m):
        total += vectors[ROW_DUAL, position] + duals[m, position]
    return total


@inlined
def _match_row(space: Workspace, m: int, new_row: int, slack: int) -> int:
    """Match one more row by a shortest augmenting path, and return the rise in the bound.

    It stops early, with the row unmatched, once the rise is known to be at least `slack`.
    """
    cells, duals, vectors, far = space.cells, space.duals, space.vectors, space.far
    for start in range(0, m, WIDTH):
        store(vectors, (DISTANCE, start), far)
        store(
            vectors, (BARRED, start), where(positions(cells) < m - start, positions(cells) * 0, 1)
        )

    row, column, shortest = new_row, -1, 0
    offset = -vectors[ROW_DUAL, new_row]
    while row >= 0:
        shortest, previous = far, column
        for start in range(0, m, WIDTH):
            barred = where(positions(cells) == previous - start, 1, load(vectors, (BARRED, start)))
            store(vectors, (BARRED, start), barred)
            known = load(vectors, (DISTANCE, start))
            offered = load(cells, (row, start)) - load(duals, (m, start)) + offset
            offered = where(barred == 0, offered, far)
            came_from = where(offered < known, row, load(vectors, (CAME_FROM, start)))
            store(vectors, (CAME_FROM, start), came_from)
            known = minimum(known, offered)
            store(vectors, (DISTANCE, start), known)
            known = where(barred == 0, known, far)
            nearest = least(known)
            if start == 0 or nearest < shortest:
                shortest, column = nearest, start + first(known == nearest)
        if shortest >= slack:
            return shortest
        row = vectors[MATCHED_ROW, column]
        offset = shortest - (cells[max(row, 0), column] - duals[m, column])

    for start in range(0, m, WIDTH):
        shortfall = minimum(load(vectors, (DISTANCE, start)) - shortest, 0)
        store(duals, (m, start), load(duals, (m, start)) + shortfall)
    while row != new_row:
        row = vectors[CAME_FROM, column]
        vectors[MATCHED_ROW, column] = row
        column, vectors[MATCHED_COLUMN, row] = vectors[MATCHED_COLUMN, row], column
    return shortest
