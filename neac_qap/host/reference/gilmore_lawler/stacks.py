"""Conversion between a workspace's stack, which holds positions, and `OpenNode` paths."""

from neac_qap.host.reference.gilmore_lawler.workspace import FACILITY, LOCATION, OPEN, Workspace
from neac_qap.host.reference.open_nodes import NodePath, OpenNode


def put_on_stack(space: Workspace, node: OpenNode) -> None:
    """Make the node the only one on the workspace's stack. The workspace must be idle."""
    n = len(space.bounds)
    facilities, locations = list(range(n)), list(range(n))
    cell = 0, 0
    for depth, (facility, location) in enumerate(node.path):
        space.path[n - depth] = cell = facilities.index(facility), locations.index(location)
        del facilities[cell[FACILITY]], locations[cell[LOCATION]]
    space.kept[:-1] = -1
    space.stack[0] = n + 1 - len(node.path), *cell, node.bound, node.share
    space.counters[OPEN] = 1


def nodes_on_stack(space: Workspace) -> list[OpenNode]:
    n, nodes = len(space.bounds), []
    for level, row, column, bound, share in space.stack[: space.counters[OPEN]].tolist():
        cells = [*space.path[n:level:-1].tolist(), [row, column]] if level <= n else []
        nodes.append(OpenNode(_path_of(n, cells), bound, share))
    return nodes


def assignment_reached(space: Workspace) -> list[int]:
    """Return each facility's location, after `explore` has reached a whole assignment."""
    path = _path_of(len(space.bounds), space.path[:0:-1].tolist())
    return [location for _, location in sorted(path)]


def _path_of(n: int, cells: list[list[int]]) -> NodePath:
    """Convert cells, given as positions among the members still free, into a path from the root."""
    facilities, locations = list(range(n)), list(range(n))
    return tuple((facilities.pop(row), locations.pop(column)) for row, column in cells)
