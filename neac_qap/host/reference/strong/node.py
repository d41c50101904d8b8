"""The work on one node: Gilmore–Lawler if that promises to be quick, else the strong bound."""

import threading
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from emulator.memory import require_room
from neac_qap.host.reference import choice
from neac_qap.host.reference.open_nodes import OpenNode, free_members
from neac_qap.host.reference.strong.certificate import certify
from neac_qap.host.reference.strong.lifting import lift
from neac_qap.host.reference.strong.splitting import Iterate, Splitting
from neac_qap.host.reference.workers import ROUND_EFFORT, Tree, Workers
from neac_qap.host.reference.workspace import FACILITY, LOCATION

ITERATIONS_A_CERTIFICATE, MOST_ITERATIONS = 10, 450
COLD_ITERATIONS = 60  # without a parent to start from, the first so many say little
PATIENCE = 6  # certificates: a node is given up if this many, at its latest gain, would not kill it
ROOT_PATIENCE = 40  # the root's bound is that of a stopped run, and every node starts from it


class Start(NamedTuple):
    """The parent's last iterate, and the cell of it that the child assigns."""

    parent: Iterate
    cell: tuple[int, int]


class Job:
    """It depends on nothing that changes while it runs, but for the order to stop."""

    def __init__(self, tree: Tree, node: OpenNode, start: Start | None, cutoff: int) -> None:
        self.node = node  # its bound rises as the work goes on
        self.nodes = self.effort = 0
        self.assignments: list[list[int]] = []
        self.children: list[tuple[OpenNode, Start | None]] = []
        self._tree, self._start, self._cutoff = tree, start, cutoff
        self._free = free_members(len(tree.model.flow), node.path)
        self._m = len(self._free[FACILITY])
        self._child_bounds = np.full((self._m, self._m), node.bound)

    def run(self, stop: threading.Event) -> None:
        """If it is stopped, only `node` is to be believed."""
        if stop.is_set() or (self.node.path and self._searched_cheaply(stop)):
            return
        self.nodes += 1
        require_room(choice.strong_mebibytes(self._m, 1), "a node")  # waiting nodes take it too
        iterate = None
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            iterate = self._raise_bound(stop)
        if self.node.bound < self._cutoff:
            self._branch(iterate)

    def _searched_cheaply(self, stop: threading.Event) -> bool:
        model, workers = self._tree.model, Workers(self._tree, [self.node])
        effort = min(ROUND_EFFORT, choice.iteration_effort(self._m))
        while workers.least_open_bound() is not None and not stop.is_set():
            if self._m > 2 and choice.node_wants_strong_bound(workers, self._m):
                self.nodes = workers.nodes
                return False
            for assignment in workers.run_round(self._cutoff, effort):
                self.assignments.append(assignment)
                self._cutoff = min(self._cutoff, model.cutoff(self._tree.problem.cost(assignment)))
        self.nodes = workers.nodes
        return True

    def _raise_bound(self, stop: threading.Event) -> Iterate | None:
        lifted, start = lift(self._tree.model, self.node.path), self._start
        splitting = Splitting(lifted, start.parent.given(*start.cell) if start else None)
        patience, bounds = PATIENCE if self.node.path else ROOT_PATIENCE, list[int]()
        for iteration in range(1, MOST_ITERATIONS + 1):
            if stop.is_set():
                return None
            multipliers = splitting.step()
            self.effort += choice.iteration_effort(self._m)
            if iteration % ITERATIONS_A_CERTIFICATE:
                continue
            if (certificate := certify(lifted, multipliers)) is None:
                return None
            self.node = self.node._replace(bound=max(self.node.bound, certificate.bound))
            np.maximum(self._child_bounds, certificate.children, out=self._child_bounds)
            bounds.append(max([certificate.bound, *bounds[-1:]]))
            gap = self._cutoff - bounds[-1]
            # The bound does not rise steadily, so its gain is taken over two certificates.
            stalled = len(bounds) > 2 and patience * (bounds[-1] - bounds[-3]) < 2 * gap
            if gap <= 0 or (stalled and (start or iteration >= 2 * COLD_ITERATIONS)):
                break
            if start or iteration >= COLD_ITERATIONS:
                splitting.retune(multipliers)
        return splitting.iterate

    def _branch(self, iterate: Iterate | None) -> None:
        """On the line whose shares are most decided, and which has fewest children."""
        m, live = self._m, self._child_bounds < self._cutoff
        squares = np.nan_to_num(iterate.shares) ** 2 if iterate else np.ones((m, m))
        distinct = [self._tree.symmetries.distinct(side, self._free[side]) for side in range(2)]
        lines = np.concatenate([live & distinct[LOCATION], live.T & distinct[FACILITY]])
        decided = np.concatenate([squares.sum(axis=1), squares.sum(axis=0)])
        chosen = int(np.argmax((decided + 1e-9) / (lines.sum(axis=1) + 1e-9)))
        side, line = divmod(chosen, m)
        for other in np.flatnonzero(lines[chosen]).tolist():
            row, column = (line, other) if side == FACILITY else (other, line)
            placed = int(self._free[FACILITY][row]), int(self._free[LOCATION][column])
            bound = max(self.node.bound, int(self._child_bounds[row, column]))
            start = Start(iterate, (row, column)) if iterate else None
            self.children.append((OpenNode((*self.node.path, placed), bound), start))
