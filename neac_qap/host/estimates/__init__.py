"""Estimate the size of a search tree by stratified sampling (Chen, 1992).

A pass descends the tree stage by stage. The nodes of a stage are grouped by how promising they are.
One node is drawn from each group, by weight, and takes on the weight of its group. The sum of the
weighted node counts is an estimate of the tree's size.

- `incumbents` predicts the incumbent's cost at each node, for a search that starts with none.
- `pairs` gives the trees of the pair search and of the corner search.
- `placements` gives the trees of enumeration and of the machine's Gilmore–Lawler program.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from emulator.runtime.signals import Cancelled
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.estimates.incumbents import GoodSolutions, good_solutions_at_the_root
from neac_qap.host.reference.heuristic.search import Heuristic
from neac_qap.problem import Problem

Node = TypeVar("Node")

MAX_N = 25  # Above this size, one pass takes minutes.
# The likely range is widened by this factor each way, since the passes' scatter misses some error.
_LEEWAY = 2.0


class NodeEstimate(NamedTuple):
    """An estimated count of nodes, and its likely range, which is not a confidence interval."""

    nodes: int
    low: int
    high: int


class Children(NamedTuple, Generic[Node]):
    nodes: float  # how many nodes the real search would count for expanding the parent
    slack: NDArray[np.float64]  # of each live child: how far its bound is below its cutoff
    child: Callable[[int], Node]  # builds a child from its index in `slack`, as few are needed
    kinds: Sequence[Hashable] | None = None  # children of different kinds are never grouped


class SampledTree(Protocol[Node]):
    """A search tree whose nodes can be expanded one at a time."""

    root: Node
    passes: int  # how many descents are averaged
    groups: int  # the number of bands of slack into which a stage's nodes are divided

    def expand(self, node: Node) -> Children[Node]: ...


def estimate_nodes(
    tree_of: Callable[[GoodSolutions], SampledTree[Node]], problem: Problem, control: RunControl
) -> NodeEstimate:
    """Estimate the size of the tree that `tree_of` builds from the problem's best assignments.

    The same problem always gets the same estimate. Raises Cancelled if `control` says to stop.
    """
    progress = SearchProgress(lower_bound=problem.simple_bound())
    if not Heuristic(problem, progress, control).find_first_incumbent():
        raise Cancelled
    assert progress.incumbent is not None
    tree = tree_of(good_solutions_at_the_root(problem, progress.incumbent, control))
    rng = np.random.default_rng(0)

    def expand(node: Node) -> Children[Node]:
        children = tree.expand(node)
        if control.should_stop(progress):  # A stopped expansion may have missed some children.
            raise Cancelled
        return children

    first = expand(tree.root)
    counts = np.array([_one_pass(first, expand, tree.groups, rng) for _ in range(tree.passes)])
    mean = float(counts.mean())
    scatter = 1 + 2 * float(counts.std(ddof=1)) / math.sqrt(len(counts)) / mean
    low, high = mean / scatter / _LEEWAY, mean * scatter * _LEEWAY
    return NodeEstimate(*(max(1, two_figures(count)) for count in (mean, low, high)))


def two_figures(count: float) -> int:
    """Round a count to two significant figures, since an estimate is no more precise than that."""
    return round(round(count), 2 - len(str(round(count))))


def _one_pass(
    first: Children[Node],
    expand: Callable[[Node], Children[Node]],
    groups: int,
    rng: np.random.Generator,
) -> float:
    """Descend once from the root's children, and return the weighted count of nodes."""
    stage, total = [(1.0, first)], 1.0
    while stage:
        total += sum(weight * children.nodes for weight, children in stage)
        widest = max(children.slack.max(initial=0) for _, children in stage)
        strata: dict[Hashable, list[tuple[float, Children[Node], int]]] = {}
        for weight, children in stage:
            for k, slack in enumerate(children.slack.tolist()):
                stratum = children.kinds and children.kinds[k], math.ceil(groups * slack / widest)
                strata.setdefault(stratum, []).append((weight, children, k))
        stage = []
        for members in strata.values():
            weights = np.array([weight for weight, _, _ in members])
            _, children, k = members[rng.choice(len(members), p=weights / weights.sum())]
            stage.append((float(weights.sum()), expand(children.child(k))))
    return total
