"""The pair search's tree, for sampling. A stage is one inclusion, after any exclusions."""

import numpy as np

from emulator.runtime.kernels import Kernel
from neac_qap.host.control import SKIP_JIT_N, RunControl
from neac_qap.host.estimates import Children
from neac_qap.host.twin.node import bound_node, choose_cell
from neac_qap.host.twin.state import (
    COLUMN,
    DEPTH,
    INCLUDES,
    INFINITY,
    LOCATIONS,
    ROW,
    Integers64,
    Twin,
    new_twin,
)
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs

# The kernel returns to Python after about this many cells, so that it can be cancelled.
_CELLS_A_SLICE = 20_000_000

# What is noted of each including child.
_SLACK = 0  # how far its bound is below the cutoff
_PLACED = 1  # how many locations have left the root's class


class PairTree:
    """The pair search's tree. A node is the array of its frames, as the twin stacks them."""

    def __init__(self, problem: Problem, control: RunControl, upper_bound: int) -> None:
        twin, n = new_twin(sorted_pairs(problem), problem.n), problem.n
        cells = len(twin.a) ** 2
        self._twin = twin._replace(stack=np.zeros((cells + 1, 4), np.int64))
        self._children = np.zeros((cells + 1, 2), np.int64)
        self._cutoff, self._stride = upper_bound, 1 + _CELLS_A_SLICE // (cells + 1)
        example = self._twin, self._children, 0, 0
        self._exclude = control.prepare(_exclude_in_turn, *example, skip_jit=n < SKIP_JIT_N)
        self._control = control
        self.root = np.zeros((0, 4), np.int64)
        # The work for one node grows as about n to the seventh.
        self.passes, self.groups = (16, 32) if n <= 11 else (10, 32) if n <= 16 else (6, 24)

    def expand(self, node: Integers64) -> Children[Integers64]:
        """Return the including children along the chain of exclusions that starts at the node."""
        twin, start = self._twin, len(node)
        twin.stack[:start], twin.counters[DEPTH] = node, start
        twin.excluded[:] = False
        excluded = node[node[:, INCLUDES] == 0]
        twin.excluded[excluded[:, ROW], excluded[:, COLUMN]] = True
        while self._exclude(twin, self._children, self._cutoff, self._stride):
            if self._control.cancelled.is_set():
                break
        frames = twin.stack[: twin.counters[DEPTH]].copy()
        children = self._children[start : len(frames)]
        live = np.flatnonzero(children[:, _SLACK] > 0)

        def child(k: int) -> Integers64:
            path: Integers64 = frames[: start + live[k] + 1].copy()
            path[-1, INCLUDES] = 1
            return path

        slack, placed = children[live].T
        return Children(2 * len(children), slack.astype(float), child, placed.tolist())


@Kernel
def _exclude_in_turn(twin: Twin, children: Integers64, cutoff: int, steps: int) -> bool:
    """Follow the excluding children down, and note each one's including sibling in `children`.

    Return True if the chain goes on after `steps` branchings.
    """
    for _ in range(steps):
        bound = bound_node(twin, cutoff)
        if bound >= cutoff:
            return False
        row, column, theta = choose_cell(twin)
        if theta < 0:
            return False
        depth = twin.counters[DEPTH]
        twin.stack[depth, ROW], twin.stack[depth, COLUMN] = row, column
        twin.stack[depth, INCLUDES], twin.counters[DEPTH] = 1, depth + 1
        children[depth, _SLACK] = cutoff - bound_node(twin, cutoff)
        children[depth, _PLACED] = 0
        for member in range(twin.classes.shape[1]):
            children[depth, _PLACED] += twin.classes[LOCATIONS, member] > 0
        twin.stack[depth, INCLUDES], twin.excluded[row, column] = 0, True
        if theta >= INFINITY or bound + theta >= cutoff:
            return False
    return True
