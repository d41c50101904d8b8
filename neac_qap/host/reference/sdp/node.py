"""The work on one node: Gilmore–Lawler if that promises to be quick, else the SDP bound."""

import threading
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from emulator.runtime.host_memory import require_room
from neac_qap.host.reference import policy
from neac_qap.host.reference.gilmore_lawler.search import GilmoreLawlerSearch, SearchContext
from neac_qap.host.reference.gilmore_lawler.workspace import FACILITY, LOCATION
from neac_qap.host.reference.open_nodes import NodePath, OpenNode, free_members
from neac_qap.host.reference.sdp.ascent import PATIENCE, ROOT_PATIENCE, Ascent
from neac_qap.host.reference.sdp.branching import (
    Branch,
    Position,
    best_lines,
    look_ahead,
    predicted_gains,
)
from neac_qap.host.reference.sdp.certificate import Certificate
from neac_qap.host.reference.sdp.lifting import Doubles, lift
from neac_qap.host.reference.sdp.regions import Regions, find_regions
from neac_qap.host.reference.sdp.splitting import Iterate, Splitting

# Only a large subtree repays a look-ahead.
DEEPEST_LOOK_AHEAD = 1  # the most facilities that may be placed
FEWEST_FOR_LOOK_AHEAD = 20  # the fewest that must be free


class WarmStart(NamedTuple):
    """The parent's last iterate, and the cell of it that the child assigns."""

    parent: Iterate
    cell: Position


QueuedNode = tuple[OpenNode, WarmStart | None]


class NodeJob:
    """The work on one open node, and its results.

    A job depends on nothing that changes while it runs, except the signal to stop.
    """

    def __init__(
        self, context: SearchContext, node: OpenNode, start: WarmStart | None, cutoff: int
    ) -> None:
        self.node = node  # its bound rises as the work goes on
        self.nodes = self.work_units = 0
        self.assignments: list[list[int]] = []
        self.children: list[QueuedNode] = []
        self._context, self._start, self._cutoff = context, start, cutoff
        self._free = free_members(len(context.model.flow), node.path)
        self._m = len(self._free[FACILITY])
        self._best: Certificate | None = None
        self._child_bounds = np.full((self._m, self._m), node.bound)

    def run(self, stop: threading.Event) -> None:
        """Search, prune or branch the node. If the job is stopped, `children` is not valid."""
        if stop.is_set() or (self.node.path and self._searched_by_gilmore_lawler(stop)):
            return
        self.nodes += 1
        # The waiting nodes take memory too, so the room is checked again for each node.
        require_room(policy.sdp_mebibytes(self._m, 1), "a node")
        splitting = None
        with np.errstate(all="ignore"):
            with suppress(np.linalg.LinAlgError):
                splitting = self._raise_bound(stop)
            if self.node.bound < self._cutoff and not stop.is_set():
                self._branch(splitting, stop)
        self._best = None  # it is large, and a job may wait long to be taken in

    def _searched_by_gilmore_lawler(self, stop: threading.Event) -> bool:
        """Give Gilmore–Lawler a trial, and return whether it finished the node or was stopped."""
        search, m = GilmoreLawlerSearch(self._context, [self.node]), self._m

        def enough() -> bool:
            return stop.is_set() or (m > 2 and policy.node_wants_sdp_bound(search, m))

        self.assignments = search.run_until(
            enough, self._cutoff, policy.iteration_work_units(m) // 2
        )
        self._cutoff = self._context.cutoff_after(self.assignments, self._cutoff)
        self.nodes, self.work_units = search.nodes, search.work_units
        return search.least_open_bound() is None or stop.is_set()

    def _raise_bound(self, stop: threading.Event) -> Splitting:
        """Raise the node's and its children's bounds by certificates, and return the iteration."""
        ascent = self._ascent(self.node.path, self._start)
        patience = PATIENCE if self.node.path else ROOT_PATIENCE
        for certificate in ascent.certificates(patience, self._regions, stop):
            if certificate.bound >= self.node.bound:
                self.node, self._best = self.node._replace(bound=certificate.bound), certificate
            np.maximum(self._child_bounds, certificate.children, out=self._child_bounds)
        self.work_units += ascent.iterations * policy.iteration_work_units(self._m)
        return ascent.splitting

    def _ascent(self, path: NodePath, start: WarmStart | None) -> Ascent:
        lifted, bound = lift(self._context.model, path), self.node.bound
        gap = (self._cutoff - bound) / lifted.scale
        first = start.parent.given(*start.cell, gap) if start else None
        return Ascent(lifted, first, bound, self._cutoff)

    def _regions(self) -> Regions | None:
        """Return the problem's regions, if it has any, restricted to this node's free members."""
        regions = find_regions(self._context.model)
        return regions and regions._replace(signs=regions.signs[:, self._free[regions.side]])

    def _branch(self, splitting: Splitting | None, stop: threading.Event) -> None:
        """Choose a line and fill `children`. `splitting` is None if the iteration failed."""
        iterate, gains = None, np.ones_like(self._child_bounds, float)
        if splitting:
            iterate = splitting.iterate
            gains = predicted_gains(iterate.shares, splitting.slacks())
        rows, columns = (self._context.symmetries.distinct(s, self._free[s]) for s in range(2))
        lines = best_lines(gains, self._child_bounds < self._cutoff, rows, columns)

        @cache
        def tried_gain(cell: Position) -> float:
            ascent = self._ascent(self._path_with(cell), iterate and WarmStart(iterate, cell))
            gain = ascent.estimated_gain(stop)
            self.work_units += ascent.iterations * policy.iteration_work_units(self._m)
            return gain

        chosen = self._survivors(lines[0], gains)
        large = len(self.node.path) <= DEEPEST_LOOK_AHEAD and self._m >= FEWEST_FOR_LOOK_AHEAD
        if iterate and large and len(chosen) == len(lines[0]):
            with suppress(np.linalg.LinAlgError):
                chosen = look_ahead(lines, gains, self._cutoff - self.node.bound, tried_gain)
        for cell in chosen:
            bound = max(self.node.bound, int(self._child_bounds[cell]))
            start = WarmStart(iterate, cell) if iterate else None
            self.children.append((OpenNode(self._path_with(cell), bound), start))

    def _survivors(self, line: Branch, gains: Doubles) -> Branch:
        """Return the line's cells, less those that `Certificate.closer_bound` prunes.

        Where the gap is narrow, that prunes most children, for the price of an iteration each. The
        easiest are tried first, until the failures outnumber the successes.
        """
        left, misses = list(line), 0
        for cell in sorted(line, key=lambda cell: -gains[cell]):
            if self._best is None or misses >= 1 + len(line) - len(left):
                break
            if self._best.closer_bound(*cell) >= self._cutoff:
                left.remove(cell)
            else:
                misses += 1
        return left

    def _path_with(self, cell: Position) -> NodePath:
        facility, location = self._free[FACILITY][cell[0]], self._free[LOCATION][cell[1]]
        return (*self.node.path, (int(facility), int(location)))
