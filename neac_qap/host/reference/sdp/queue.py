"""The nodes that wait for the SDP bound, in the order in which they get it."""

import heapq
from collections import Counter
from itertools import count

from neac_qap.host.reference.open_nodes import OpenNode
from neac_qap.host.reference.sdp.node import QueuedNode, WarmStart

# When the waiting nodes' warm starts take more memory than this, the search goes depth first.
MOST_BYTES_OF_STARTS = 2**30


class NodeQueue:
    """A queue that gives the least bound first, or goes depth first while memory is short.

    Taking the least bound first raises the lower bound of the whole search.
    """

    def __init__(self) -> None:
        self._heap: list[tuple[int, int, OpenNode, WarmStart | None]] = []
        self._dive: list[QueuedNode] = []
        self._arrivals = count()
        self._children_of: Counter[int] = Counter()  # of each parent's iterate, by its identity
        self._bytes = 0

    def __len__(self) -> int:
        return len(self._heap) + len(self._dive)

    def nodes(self) -> list[OpenNode]:
        return [entry[2] for entry in self._heap] + [node for node, _ in self._dive]

    def least_bounds(self) -> list[int]:
        """Return a few of the nodes' bounds, among which is the least of all."""
        return [entry[0] for entry in self._heap[:1]] + [node.bound for node, _ in self._dive]

    def extend(self, nodes: list[QueuedNode]) -> None:
        diving = self._bytes > MOST_BYTES_OF_STARTS
        for node, start in nodes:
            self._count_child(start, 1)
            if diving:
                self._dive.append((node, start))
            else:
                heapq.heappush(self._heap, (node.bound, next(self._arrivals), node, start))

    def pop(self) -> QueuedNode:
        node, start = self._dive.pop() if self._dive else heapq.heappop(self._heap)[2:]
        self._count_child(start, -1)
        return node, start

    def _count_child(self, start: WarmStart | None, change: int) -> None:
        """Count a child in or out. Its parent's iterate takes memory while any child waits."""
        if start is None:
            return
        key, size = id(start.parent), 2 * start.parent.primal.nbytes
        self._bytes += size if key not in self._children_of else 0
        self._children_of[key] += change
        if not self._children_of[key]:
            del self._children_of[key]
            self._bytes -= size
