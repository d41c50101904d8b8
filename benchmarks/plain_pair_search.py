"""The pair search on whole matrices, so that it can carry its reductions down as the note does.

Everything else is as docs/method.md has it. Reducing afresh, it walks the machine's tree.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs

Cells = NDArray[np.float64]  # infinite where a cell is not allowed; doubles hold these sums exactly
Classes = NDArray[np.int64]  # [0] of the locations, [1] of the facilities


def reduced_cells(problem: Problem) -> Cells:
    """Return the root's reduced cells, r(i, j) = B_i·A_j − u_i − v_j."""
    b, a = np.array(sorted_pairs(problem), np.int64)[:, :, 0]
    v = np.cumsum(b * np.diff(a, prepend=a[:1]))
    cells: Cells = (np.outer(b, a) - (a * b - v)[:, None] - v).astype(float)
    return cells


@dataclass
class PairSearch:
    problem: Problem
    carrying: bool
    nodes: int = 1
    best: float = np.inf
    # If there is a list, each branching is added: row, column, θ, and the children's bounds.
    branchings: list[tuple[float, ...]] | None = None

    def run(self) -> "PairSearch":
        pairs = sorted_pairs(self.problem)
        self._members = np.array(pairs, np.int64)[:, :, 1:]
        self._root, self._root_bound = reduced_cells(self.problem), pairs.root_bound
        self._visit(self._root, self._root_bound, np.zeros((2, self.problem.n), np.int64))
        return self

    def _visit(self, cells: Cells, bound: float, classes: Classes) -> None:
        """Search the subtree of a node whose cells have already been reduced."""
        if bound >= self.best:
            return
        in_block = self._in_block(classes)
        choices = (cells == 0) & (in_block.sum(axis=1) > 1)[:, None]
        if not choices.any():
            self.best = bound
            return
        # A zero is the least of its line, so the least other cell is the second least.
        thetas = np.partition(cells, 1, axis=1)[:, 1, None] + np.partition(cells, 1, axis=0)[1]
        cell = np.unravel_index(np.where(choices, thetas, -1).argmax(), cells.shape)
        self.nodes += 2

        refined = self._refined(classes, *map(int, cell))
        kept, included = self._reduced(np.where(self._in_block(refined), cells, np.inf), bound)
        excluded, others = bound + thetas[cell], cells.copy()
        others[cell] = np.inf
        if self.branchings is not None:
            row, column = (int(index) + 1 for index in cell)
            self.branchings.append((row, column, thetas[cell], excluded, included))
        if included <= excluded:
            self._visit(kept, included, refined)
        if excluded < self.best:
            self._visit(*self._reduced(others, bound), classes)
        if included > excluded:
            self._visit(kept, included, refined)

    def _reduced(self, cells: Cells, bound: float) -> tuple[Cells, float]:
        """Return the cells and the bound after Little's reduction.

        It starts from the parent's reduced cells if carrying, or else from the root's that are
        left.
        """
        if not self.carrying:
            cells, bound = np.where(np.isinf(cells), np.inf, self._root), self._root_bound
        for axis in (1, 0):
            least = cells.min(axis=axis, keepdims=True)
            bound += least.sum()
            if bound == np.inf:
                break
            cells = cells - least
        return cells, bound

    def _in_block(self, classes: Classes) -> NDArray[np.bool_]:
        """Return, for each cell, whether its row and its column join the same two classes."""
        ends = (classes[side][self._members[side]] for side in (0, 1))
        rows, columns = (pair.min(axis=1) * 2**20 + pair.max(axis=1) for pair in ends)
        same: NDArray[np.bool_] = rows[:, None] == columns
        return same

    def _refined(self, classes: Classes, row: int, column: int) -> Classes:
        """Return the classes as they are once this cell is included."""
        (a, b), (with_a, with_b) = self._members[0, row], self._members[1, column]
        if classes[0, a] != classes[1, with_a]:
            with_a, with_b = with_b, with_a
        refined, new = classes.copy(), classes.max() + 1
        refined[0, a] = refined[1, with_a] = new
        refined[0, b] = refined[1, with_b] = new + (classes[0, a] != classes[0, b])
        return refined
