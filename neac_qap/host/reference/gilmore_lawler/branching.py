"""Depth-first branch and bound on an explicit stack of open nodes."""

from emulator.runtime.kernels import inlined, kernel
from neac_qap.host.reference.gilmore_lawler.bound import bound_level, descend, reduced_cost
from neac_qap.host.reference.gilmore_lawler.orbits import find_orbits, narrow_symmetries
from neac_qap.host.reference.gilmore_lawler.workspace import (
    BOUND,
    COLUMN,
    FACILITY,
    FOUND,
    LEVEL,
    LOCATION,
    NODES,
    OPEN,
    ROOT_BOUND,
    ROW,
    SHARE,
    TRIALS,
    Workspace,
)

# Trying every child costs m² bounds, which only a large subtree repays: one that has this much of
# the root's gap still to close. Past MAX_TRIAL_LEVEL one node's trials would keep Python waiting.
TRIAL_GAP = 0.55
MAX_TRIAL_LEVEL = 40

# A live child's expected work is this, plus the share of its parent's gap that it leaves open.
CHILD_WORK = 0.4


@kernel(compile_seconds=10.0, plain_rate=150_000)
def explore(space: Workspace, cutoff: int, work_units: int) -> int:
    """Visit open nodes until there are none or `work_units` is spent, and return what is left.

    On reaching a whole assignment below the cutoff it sets FOUND, and returns at once with at least
    1. The assignment is then in `path`. The root is the open node whose parent's level is n + 1.
    """
    stack, counters, path, n = space.stack, space.counters, space.path, len(space.bounds)
    while counters[OPEN] and work_units > 0:
        counters[OPEN] -= 1
        top = counters[OPEN]
        parent, inherited = stack[top, LEVEL], stack[top, BOUND]
        if inherited >= cutoff:
            continue
        m = parent - 1
        counters[NODES] += 1
        work_units -= node_work_units(m)
        if m < n:
            path[parent, FACILITY], path[parent, LOCATION] = stack[top, ROW], stack[top, COLUMN]
            # A parent that is no longer kept, or was handed over, is built again from the root.
            for level in range(parent if space.kept[space.slot[parent]] == parent else n, m, -1):
                descend(space, level, path[level, FACILITY], path[level, LOCATION])
                narrow_symmetries(space, level)
        if m == 0:
            if space.fixed[0] < cutoff:
                counters[FOUND] = 1
                return max(1, work_units)
            continue
        bound = bound_level(space, m, cutoff)
        if m == n:
            counters[ROOT_BOUND] = bound
        if bound >= cutoff:
            continue

        find_orbits(space, m)
        for row in range(m):
            for column in range(m):
                space.bounds[row, column] = bound + reduced_cost(space, m, row, column)
        slack = cutoff - bound
        may_try = counters[TRIALS] == 1 and 2 < m <= MAX_TRIAL_LEVEL
        if may_try and slack > TRIAL_GAP * (cutoff - counters[ROOT_BOUND]):
            work_units -= m * m * node_work_units(m)
            _try_children(space, m, cutoff)
        side, line = _choose_line(space, m, cutoff, slack)
        share = stack[top, SHARE]
        _open_children(space, m, side, line, inherited, cutoff)
        _divide_share(space, top, share, cutoff)
    return work_units


@inlined
def node_work_units(m: int) -> int:
    """Return the work units that are counted for bounding a node with m facilities free."""
    return 50 + m * m * (1 + m // 16)


@inlined
def _try_children(space: Workspace, m: int, cutoff: int) -> None:
    """Replace each live child's estimate with its own bound, which is strong branching."""
    for row in range(m):
        for column in range(m):
            mirror_image = space.orbits[FACILITY, row], space.orbits[LOCATION, column]
            if mirror_image != (row, column):
                space.bounds[row, column] = space.bounds[mirror_image]
            elif space.bounds[row, column] < cutoff:
                space.counters[NODES] += 1
                descend(space, m, row, column)
                bound = bound_level(space, m - 1, cutoff)
                space.bounds[row, column] = max(bound, space.bounds[row, column])


@inlined
def _choose_line(space: Workspace, m: int, cutoff: int, slack: int) -> tuple[int, int]:
    """Return the side and position of the member whose distinct children promise least work."""
    scores, orbits = space.scores, space.orbits
    for position in range(m):
        scores[FACILITY, position] = scores[LOCATION, position] = 0.0
    scale = 1.0 / slack
    for row in range(m):
        total, distinct = 0.0, orbits[FACILITY, row] == row
        for column in range(m):
            room = (cutoff - space.bounds[row, column]) * scale
            work = room + CHILD_WORK if room > 0 else 0.0
            total += work if orbits[LOCATION, column] == column else 0.0
            scores[LOCATION, column] += work if distinct else 0.0
        scores[FACILITY, row] = total
    best_side, best_line = 0, 0
    for side in range(2):
        for line in range(m):
            if scores[side, line] < scores[best_side, best_line]:
                best_side, best_line = side, line
    return best_side, best_line


@inlined
def _open_children(space: Workspace, m: int, side: int, line: int, floor: int, cutoff: int) -> None:
    """Push a line's live children, the one with the least bound on top."""
    stack, base = space.stack, space.counters[OPEN]
    for other in range(m):
        row, column = (line, other) if side == FACILITY else (other, line)
        bound = max(floor, space.bounds[row, column])
        if bound >= cutoff or space.orbits[1 - side, other] != other:
            continue
        slot = space.counters[OPEN]
        space.counters[OPEN] += 1
        while slot > base and stack[slot - 1, BOUND] < bound:
            for field in range(4):
                stack[slot, field] = stack[slot - 1, field]
            slot -= 1
        stack[slot, LEVEL], stack[slot, ROW], stack[slot, COLUMN] = m, row, column
        stack[slot, BOUND] = bound


@inlined
def _divide_share(space: Workspace, base: int, share: int, cutoff: int) -> None:
    """Divide a node's share of the tree among its children, which are stacked from `base` up.

    A child's subtree grows steeply with the room between its bound and the cutoff, so its share
    goes with the fourth power of that room.
    """
    stack, total = space.stack, 0.0
    for slot in range(base, space.counters[OPEN]):
        total += float(cutoff - stack[slot, BOUND]) ** 4
    for slot in range(base, space.counters[OPEN]):
        stack[slot, SHARE] = int(float(cutoff - stack[slot, BOUND]) ** 4 / total * share)
