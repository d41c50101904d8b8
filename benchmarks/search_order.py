"""Run the corner search on the host in other orders, and set its bound beside the reduction's."""

import heapq
from collections import Counter
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from benchmarks.common import DATA, Library, page_with, publish, read_csv, spread, table, write_csv
from benchmarks.runs import NIGHT_SECONDS, SEEDS, Run, periods, saved_runs
from emulator.runtime.kernels import kernel
from emulator.timing import MARK_IV
from neac_qap.host.twin.corners import bound_node, choose_cell
from neac_qap.host.twin.reduction import bound_node as reduce_node
from neac_qap.host.twin.state import COLUMN, DEPTH, INCLUDES, INFINITY, ROW, Twin, new_twin
from neac_qap.methods import CORNERS
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs

TABLE = DATA / "trees.csv"
FAMILIES = "uniform:8", "uniform:10", "grid:10"

Path = tuple[Any, ...]  # The root is (), and any other node is (parent, row, column, includes).


class Child(NamedTuple):
    bound: int
    includes: bool
    depth: int
    path: Path


class Size(NamedTuple):
    """What a search came to."""

    optimum: int
    nodes: int
    most_open: int  # This counts the waiting nodes whose bounds were below the best cost.


# An order gives each child a key, and the waiting node with the least key goes next.
Order = Callable[[Child], tuple[int, ...]]


def depth_first(child: Child) -> tuple[int, ...]:
    return -child.depth, child.bound, not child.includes


def including_first(child: Child) -> tuple[int, ...]:
    return -child.depth, not child.includes


def least_bound_first(child: Child) -> tuple[int, ...]:
    return child.bound, -child.depth, not child.includes


class Trees(NamedTuple):
    """The corner search on one problem, in each order. This is a row of the table."""

    problem: str
    nodes: int
    most_open: int
    least_bound_first_nodes: int
    least_bound_first_most_open: int
    including_first_nodes: int
    told_optimum_nodes: int
    # These count the including children of the last search by how their two bounds compare.
    corner_bound_higher: int
    bounds_equal: int
    reduction_higher: int


def search(
    problem: Problem,
    order: Order,
    best: int = INFINITY,
    on_branching: Callable[[Twin, int], None] = lambda twin, included: None,
) -> Size:
    """Run the corner search from an incumbent of cost `best`, taking the nodes in this order.

    `on_branching` gets the twin, with each including child on its stack, and that child's bound.
    """
    twin = new_twin(sorted_pairs(problem), problem.n)
    twin = twin._replace(stack=np.zeros((len(twin.a) ** 2 + 1, 4), np.int64))
    branch, tickets = _branch.prepare(twin, 0), count()
    waiting: list[tuple[tuple[int, ...], int, Child]] = [((), 0, Child(-INFINITY, True, 0, ()))]
    nodes, most_open, on_stack = 1, 0, list[Path]()
    while waiting:
        node = heapq.heappop(waiting)[2]
        if node.bound >= best:
            continue
        _put_on_stack(twin, node, on_stack)
        bound, row, column, theta, included = branch(twin, best)
        if bound >= best:
            continue
        if theta < 0:
            best, waiting = bound, sorted(entry for entry in waiting if entry[2].bound < bound)
            continue
        nodes += 2
        on_branching(twin, included)
        for includes, child_bound in (True, included), (False, bound + theta):
            if child_bound < best and (includes or theta < INFINITY):
                path = node.path, row, column, includes
                child = Child(child_bound, includes, node.depth + 1, path)
                heapq.heappush(waiting, (order(child), next(tickets), child))
        most_open = max(most_open, len(waiting))
    return Size(best, nodes, most_open)


def _put_on_stack(twin: Twin, node: Child, on_stack: list[Path]) -> None:
    """Make the twin's stack describe the node, keeping the frames that it shares with the last."""
    path, depth, new = node.path, node.depth, []
    while depth and (depth > len(on_stack) or on_stack[depth - 1] is not path):
        new.append(path)
        path, depth = path[0], depth - 1
    for _, row, column, _ in on_stack[depth:]:
        twin.excluded[row, column] = False
    on_stack[depth:] = reversed(new)
    for frame, (_, row, column, includes) in enumerate(on_stack[depth:], depth):
        twin.stack[frame, :3], twin.excluded[row, column] = (row, column, includes), not includes
    twin.counters[DEPTH] = node.depth


@kernel()
def _branch(twin: Twin, best: int) -> tuple[int, int, int, int, int]:
    """Return the node's bound, its cell and θ, and its including child's bound."""
    bound = bound_node(twin, best)
    if bound >= best:
        return bound, 0, 0, 0, 0
    row, column, theta = choose_cell(twin)
    if theta < 0:
        return bound, 0, 0, theta, 0
    frame = twin.stack[twin.counters[DEPTH]]
    frame[ROW], frame[COLUMN], frame[INCLUDES] = row, column, 1
    twin.counters[DEPTH] += 1
    return bound, row, column, theta, bound_node(twin, int(INFINITY))


_reduce = kernel()(reduce_node)


def trees_of(name: str, problem: Problem) -> Trees:
    """Search the problem in each order, and then once more from its optimum."""
    orders = depth_first, least_bound_first, including_first
    ours, by_bound, including = (search(problem, order) for order in orders)
    if not ours.optimum == by_bound.optimum == including.optimum:
        raise SystemExit(f"{name}: the orders disagree about the optimum")
    signs = Counter[int]()
    reduce = _reduce.prepare(new_twin(sorted_pairs(problem), problem.n), 0)

    def compare_bounds(twin: Twin, included: int) -> None:
        reduced = reduce(twin, INFINITY)
        signs[(included > reduced) - (included < reduced)] += 1

    told = search(problem, depth_first, ours.optimum, compare_bounds)
    counts = *ours[1:], *by_bound[1:], including.nodes, told.nodes
    return Trees(name, *counts, signs[1], signs[0], signs[-1])


def measure(library: Library) -> None:
    names = [f"{family}:{seed}" for family in FAMILIES for seed in SEEDS]
    write_csv(TABLE, Trees._fields, [trees_of(name, library.problem(name)) for name in names])
    for name, text in tables(read_csv(TABLE, Trees), saved_runs()).items():
        publish(page_with(name), name, text)


def tables(trees: list[Trees], runs: list[Run]) -> dict[str, str]:
    """Return each table of the findings that these rows give, by the name of its place."""
    families = {f: [t for t in trees if t.problem.startswith(f"{f}:")] for f in FAMILIES}
    seconds = {run.problem: run.seconds(MARK_IV) for run in runs if run.method == CORNERS.name}

    def tabulated(rows: dict[str, Callable[[list[Trees]], str]], corner: str) -> str:
        header = [corner, *(f"`{family}`" for family in families)]
        return table(header, ([title, *map(x, families.values())] for title, x in rows.items()))

    def each(figure: Callable[[Trees], float], form: str) -> Callable[[list[Trees]], str]:
        return lambda rows: spread(map(figure, rows), form.format)

    def floors(rows: list[Trees]) -> list[float]:
        return [seconds[t.problem] * t.told_optimum_nodes / t.nodes for t in rows]

    def share_of_children(field: str) -> Callable[[list[Trees]], str]:
        return each(lambda t: getattr(t, field) / (t.told_optimum_nodes // 2), "{:.0%}")

    waiting = {
        "depth first": each(lambda t: t.most_open, "{:,.0f}"),
        "least bound first": each(lambda t: t.least_bound_first_most_open, "{:,.0f}"),
    }
    savings = {
        "including child first": each(lambda t: t.including_first_nodes / t.nodes, "{:.2f}"),
        "told the optimum": each(lambda t: t.told_optimum_nodes / t.nodes, "{:.2f}"),
    }
    least_times: dict[str, Callable[[list[Trees]], str]] = {
        "period time": lambda rows: periods(floors(rows)),
        "runs that end overnight": lambda rows: (
            f"{sum(floor <= NIGHT_SECONDS for floor in floors(rows))} of {len(rows)}"
        ),
    }
    bounds = {
        "the corner search's": share_of_children("corner_bound_higher"),
        "neither": share_of_children("bounds_equal"),
        "the reduction's": share_of_children("reduction_higher"),
    }
    return {
        "open-nodes": tabulated(waiting, "most nodes waiting"),
        "savings": tabulated(savings, "share of the nodes"),
        "floor": tabulated(least_times, "told the optimum"),
        "bounds": tabulated(bounds, "the higher bound"),
    }
