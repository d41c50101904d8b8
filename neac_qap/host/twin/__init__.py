"""The twin: the searches on pairs, in numba. It walks the machine's tree, node for node.

walk                  goes depth first over the tree, and records each branching
rule                  what a search must say of one node
reduction, corners    the rules of the pair search and of the corner search
blocks                the classes and the blocks, which both rules need
state                 the arrays
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.twin.reduction import REDUCTION
from neac_qap.host.twin.rule import NodeRule
from neac_qap.host.twin.state import (
    BEST,
    BRANCHINGS,
    CELLS,
    DEPTH,
    FINISHED,
    INFINITY,
    Integers64,
    new_twin,
)
from neac_qap.host.twin.walk import walk_by
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs

# The kernel returns to Python, where the run can be stopped, after work that is worth about this
# many visits to a cell.
_CELLS_A_SLICE = 20_000_000


class TwinResult(NamedTuple):
    progress: SearchProgress
    cells_visited: int


def run_twin(
    problem: Problem,
    control: RunControl,
    on_branchings: Callable[[Integers64], None] = lambda branchings: None,
    rule: NodeRule = REDUCTION,
) -> TwinResult:
    """Run a search on pairs on the host, until it ends or `control` stops it.

    The problem must be one that the machine's pair methods accept. `on_branchings` gets each
    slice's branchings, one to a row: the cell's row and column from 1, θ, and the excluding and
    including children's bounds.
    """
    pairs = sorted_pairs(problem)
    twin, weight = new_twin(pairs, problem.n), rule.work(len(pairs.rows))
    records = np.zeros((1 + int(_CELLS_A_SLICE / (weight + 1000)), 5), np.int64)
    progress = SearchProgress(lower_bound=pairs.root_bound, root_bound=pairs.root_bound, nodes=1)
    kernel = walk_by(rule).variant(twin, records, 0, 0)

    def foreseen(spent: int) -> float:
        return (control.foreseen_nodes - progress.nodes) / 2 - spent

    while not progress.proved and not control.should_stop(progress):
        if control.max_nodes is not None:
            records = records[: (control.max_nodes - progress.nodes + 1) // 2]
        first = progress.nodes // 2
        left = control.run_kernel(kernel, (twin, records, first), len(records), weight, foreseen)
        on_branchings(records[: len(records) - left])
        progress.nodes = 1 + 2 * int(twin.counters[BRANCHINGS])
        progress.proved = bool(twin.counters[FINISHED])
        if twin.counters[BEST] < INFINITY:
            progress.update_incumbent(int(twin.counters[BEST]), _assignment(twin.best_classes))
        if twin.counters[DEPTH] == len(twin.stack):
            twin = twin._replace(stack=np.concatenate([twin.stack, twin.stack]))
    return TwinResult(progress, int(twin.counters[CELLS]))


def _assignment(classes: Integers64) -> list[int]:
    """Return each facility's location at a leaf, which is the location of the same class."""
    locations, facilities = np.argsort(classes, kind="stable")
    assignment: list[int] = locations[np.argsort(facilities)].tolist()
    return assignment
