"""Rebuild the search tree from the records that the machine punched at each step."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Literal

from neac_qap.methods.io.records import INFINITY, Branching
from neac_qap.problem.pairs import sorted_pairs
from neac_qap.solving.audit import is_depth_first
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.walk import Decisions, Stay, UnknownTreeError, stays_of, uses_cell
from neac_qap.viewer.recording import Moment, MomentKind


@dataclass
class TreeNode:
    """A node of the search tree, and its history.

    Times are steps of the timeline, or None for what did not happen in the steps kept.
    """

    parent: int | None
    born: int
    bound: int
    # A row and a column, or a facility and a location; from 1.
    choice: tuple[int, int] | None = None
    includes: bool = True
    entered: bool = False  # The search is known to have gone on to it.
    overflowed: bool = False  # The store ran out while the search was at it.
    branched: int | None = None
    theta: int | None = None
    fresh: int | None = None  # its bound in the store on entry, or a leaf's cost, if that differs
    # Only a node without children has a fate. A "left" one may have been searched, or pruned.
    fate: Literal["pruned", "left", "solution"] | None = None
    found: list[int] = field(default_factory=list)  # when solutions came from unpunched nodes below
    refuted: int | None = None  # when a solution below it first cost less than its bound
    closed: int | None = None  # when the search left its subtree for good
    best: int | None = None  # the best cost then


def tree_of(run: MachineRun, moments: Sequence[Moment]) -> list[TreeNode]:
    """Return the tree's nodes, in the order in which they were made.

    `moments` must have no gap in it, but may stop short of the run's end.
    Raises UnknownTreeError unless the run shows where in the tree each of its steps is.
    """
    if run.log.step_kind is None:
        raise UnknownTreeError("it punches no NODE or BRANCH records")
    counts = [moment.records for moment in moments if moment.kind is MomentKind.SEARCH]
    if counts != list(range(1, len(counts) + 1)):
        raise UnknownTreeError("it punches records with orders that it wrote as it ran")
    # An unknown program may search on below a node, and punch no NODE record there.
    tree = _TreeBuilder(
        moments, punches_every_node=run.method.is_proven or run.log.step_kind is Branching
    )
    (_add_branchings if run.log.step_kind is Branching else _add_visits)(tree, run, moments)
    if tree.nodes and moments[-1].kind is MomentKind.END and run.machine.halted:
        tree.close(0, len(moments) - 1)
    return tree.nodes


def mark_refuted(run: MachineRun, nodes: list[TreeNode], moments: Sequence[Moment]) -> None:
    """Mark each node whose bound is above the cost of a solution that was later found below it."""
    for step, moment in enumerate(moments):
        if moment.kind is MomentKind.SOLUTION:
            for node in (nodes[k] for k in _nodes_above(run, nodes, moment)):
                if node.born < step and node.refuted is None and node.bound > (moment.cost or 0):
                    node.refuted = step


def _nodes_above(run: MachineRun, nodes: list[TreeNode], solution: Moment) -> set[int]:
    """Return the nodes with whose decisions a solution's assignment agrees."""
    assignment, above = solution.assignment or [], set[int]()
    pairs = sorted_pairs(run.problem) if run.log.step_kind is Branching else None

    def makes(first: int, second: int) -> bool:
        if pairs:
            return uses_cell(pairs, assignment, first, second)
        return assignment[first - 1] == second - 1

    for k, node in enumerate(nodes):
        if node.choice is None or (node.parent in above and makes(*node.choice) == node.includes):
            above.add(k)
    return above


def _add_visits(tree: "_TreeBuilder", run: MachineRun, moments: Sequence[Moment]) -> None:
    """Add the nodes of NODE records, each of which gives its own depth."""
    records = list(run.log.trace or ())
    roots = [k for k, (depth, *_) in enumerate(records) if depth == 0]
    if records and not (roots == [0] and is_depth_first(records)):
        raise UnknownTreeError("its NODE records do not come depth first from one root")
    for step, moment in enumerate(moments):
        if moment.kind is MomentKind.SEARCH:
            tree.place(step, *records[moment.records - 1])
        elif moment.kind is MomentKind.SOLUTION and tree.nodes:
            above = sorted(_nodes_above(run, tree.nodes, moment).intersection(tree.path))
            is_at_a_leaf = len(above) > run.problem.n  # The path places every facility.
            if run.method.is_proven or is_at_a_leaf:
                tree.solve(step, len(tree.nodes) - 1)
            else:
                tree.find_below(step, above[-1])


def _add_branchings(tree: "_TreeBuilder", run: MachineRun, moments: Sequence[Moment]) -> None:
    """Add the nodes of BRANCH records, each where the machine's stack puts it."""
    stays, branchings = list[Stay](), list[Stay]()
    for stay in stays_of(run):
        stays.append(stay)
        if stay.branching:
            branchings.append(stay)
        if len(branchings) > moments[-1].records:
            break
    turns = {stay.path: turn for turn, stay in enumerate(stays)}
    solved_at = {stay.solution: stay for stay in stays}
    root_bound = run.log.progress.root_bound
    for step, moment in enumerate(moments):
        is_solved = moment.kind is MomentKind.SOLUTION and moment.cost in solved_at
        if not tree.nodes and (is_solved or moment.kind in (MomentKind.SET_UP, MomentKind.SEARCH)):
            is_bounded = moment.kind is MomentKind.SET_UP
            root = TreeNode(
                None, step, root_bound if is_bounded and root_bound is not None else -INFINITY
            )
            tree.visit(tree.add(root), step)
        if moment.kind is MomentKind.SEARCH:
            tree.branch(step, branchings[moment.records - 1], turns)
        elif is_solved:
            stay = solved_at[moment.cost]
            (tree.find_below if stay.branching else tree.solve)(step, tree.at(stay.path))
        elif moment.kind is MomentKind.END and run.words_needed and stays and tree.nodes:
            # The node in hand may have punched nothing yet, so only the stack shows which it is.
            tree.visit(last := tree.at(stays[-1].path), step)
            tree.nodes[last].overflowed = True


class _TreeBuilder:
    def __init__(self, moments: Sequence[Moment], punches_every_node: bool) -> None:
        self.nodes: list[TreeNode] = []
        self._moments, self._punches_every_node = moments, punches_every_node
        self._children: list[list[int]] = []  # in the order in which the search takes them
        self.path: list[int] = []

    def add(self, node: TreeNode) -> int:
        self.nodes.append(node)
        self._children.append([])
        if node.parent is not None:
            self._children[node.parent].append(len(self.nodes) - 1)
        return len(self.nodes) - 1

    def at(self, decisions: Sequence[bool]) -> int:
        """Return the node that these decisions to include or exclude lead to from the root."""
        node = 0
        for includes in decisions:
            node = next(k for k in self._children[node] if self.nodes[k].includes == includes)
        return node

    def branch(self, step: int, stay: Stay, turns: Mapping[Decisions, int]) -> None:
        """Add the two children of a stay's BRANCH record.

        `turns` gives the order in which the search entered its nodes.
        """
        assert stay.branching is not None
        parent, (row, column, theta, excluded, included) = self.at(stay.path), stay.branching
        self.visit(parent, step)
        node = self.nodes[parent]
        node.branched, node.theta = step, theta
        if stay.bound != node.bound:
            node.fresh = stay.bound
        children = [
            (turns.get((*stay.path, includes), math.inf), bound, includes)
            for bound, includes in ((included, True), (excluded, False))
        ]
        for turn, bound, includes in sorted(children, key=itemgetter(0, 1)):
            self._add_child(TreeNode(parent, step, bound, (row, column), includes, turn < math.inf))

    def place(self, step: int, depth: int, facility: int, location: int, bound: int) -> None:
        """Add the node that a NODE record describes, and move to it."""
        parent = self.path[depth - 1] if depth else None
        if parent is not None and self.nodes[parent].branched is None:
            # A program may go on below a node that its bound seemed to rule out.
            above = self.nodes[parent]
            above.branched, above.fate, above.closed, above.best = step, None, None, None
        node = TreeNode(parent, step, bound, (facility, location) if depth else None)
        self.visit(self._add_child(node), step)

    def solve(self, step: int, leaf: int) -> None:
        """Mark a leaf as the solution that was found at this step."""
        self.visit(leaf, step)
        node = self.nodes[leaf]
        node.fate, node.closed = "solution", step
        if (cost := self._moments[step].cost) != node.bound:
            node.fresh = cost

    def find_below(self, step: int, above: int) -> None:
        """Note a solution that lies below a node, but at no node that was punched."""
        node = self.nodes[above]
        node.found.append(step)
        if node.fate == "pruned":
            node.fate = "left"

    def visit(self, node: int, step: int) -> None:
        """Move to a node, and close the subtrees that come before it in depth-first order."""
        path = [node]
        while (parent := self.nodes[path[-1]].parent) is not None:
            siblings = self._children[parent]
            for earlier in siblings[: siblings.index(path[-1])]:
                self.close(earlier, step)
            path.append(parent)
        self.path = path[::-1]

    def close(self, root: int, step: int) -> None:
        """Close the open nodes of a subtree. Those without children count as pruned."""
        waiting = [root]
        while waiting:
            node = self.nodes[k := waiting.pop()]
            if node.closed is None:
                node.closed, node.best = step, self._moments[step - 1].cost
                is_pruned = self._punches_every_node or step == node.born
                node.fate = None if self._children[k] else "pruned" if is_pruned else "left"
                waiting += self._children[k]

    def _add_child(self, node: TreeNode) -> int:
        """Add a node, and return its index.

        If its bound is not below the best cost and it is not entered, it is closed at once.
        """
        k, best = self.add(node), self._moments[node.born].cost
        if node.bound >= (INFINITY if best is None else best) and not node.entered:
            self.close(k, node.born)
        return k
