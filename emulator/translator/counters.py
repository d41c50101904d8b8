"""The few counts that native code keeps, and the exact traffic that follows from them.

Each cluster has a row of counts, by the address of its first operand. One increment there stands
for all its operands, and the row's sum is how often its block was obeyed. Only a block without a
cluster has a count of its own. Fetches and fixed operands follow from the blocks.
"""

import numpy as np

from emulator.orders import Instruction, Operand
from emulator.state import State, Words
from emulator.translator.segments import Segment

# No count can overflow if at most this many orders are obeyed between two calls of `settle`.
MOST_ORDERS = 2**32 - 1
# With a store so large that the rows would pass this, all clusters share two: reads and writes.
MOST_COUNTS = 2**21
_STAGGER = 80  # keeps the same address of different rows in different sets of the host's cache


class Counters:
    """The array of counts that native code raises, and what each count stands for."""

    def __init__(self, blocks: list[list[Segment]], state: State) -> None:
        self._state, self._width = state, len(state.store) + _STAGGER
        segments = [segment for block in blocks for segment in block]
        self._clusters = {
            at: cluster for segment in segments for at, cluster in segment.clusters.items()
        }
        self._shared = len(self._clusters) * self._width > MOST_COUNTS
        self._row_of = {at: row for row, at in enumerate(self._clusters)}
        rows = self._operands_by_row()

        # Each block has the segment at which it is counted, and the index of its total.
        counted: list[tuple[int, int]] = []
        self._own_count: dict[int, int] = {}
        in_rows = len(rows) * self._width
        for block in blocks:
            if segment := next(
                (segment for segment in block if segment.clusters and not self._shared), None
            ):
                counted.append((segment.start, self._row_of[min(segment.clusters)]))
            else:
                counted.append((block[0].start, len(rows) + len(self._own_count)))
                self._own_count[block[0].start] = in_rows + len(self._own_count)
        self.counts = np.zeros(in_rows + len(self._own_count), np.uint32)
        self._rows, self._own_counts = self.counts[:in_rows], self.counts[in_rows:]
        self._row_count = len(rows)
        # Each row's operands lie together in these arrays, from its entry in `_first_operand`.
        self._first_operand = np.cumsum([0, *map(len, rows)])
        operands = np.array([operand for row in rows for operand in row], np.int64).reshape(-1, 2)
        self._offsets, self._is_write = operands[:, 0], operands[:, 1] == Operand.WRITE

        orders = [
            (address, *counted[number], order, 0 if modifier else order.operand, operand)
            for number, block in enumerate(blocks)
            for segment in block
            for address, (order, _, modifier, operand) in enumerate(
                segment.instructions, segment.start
            )
        ]
        columns = np.array(orders, np.int64).reshape(-1, 6).T.copy()
        self.addresses, self._counted_at, self._total_of, self._functions, use, operands = columns
        self._fixed = [
            (traffic, operands[use == kind], np.flatnonzero(use == kind))
            for traffic, kind in [(state.reads, Operand.READ), (state.writes, Operand.WRITE)]
        ]

    def _operands_by_row(self) -> list[list[tuple[int, Operand]]]:
        """Return each row's operands, as an offset from the counted address and READ or WRITE."""
        if self._shared:
            return [[(0, Operand.READ)], [(0, Operand.WRITE)]]
        return [
            [(each.address - cluster[0].address, each.order.operand) for each in cluster]
            for cluster in self._clusters.values()
        ]

    def of_block(self, segment: Segment) -> int | None:
        """Return the index of the count that this segment must raise for its block, if any."""
        return self._own_count.get(segment.start)

    def of_cluster(self, at: int) -> list[int]:
        """Return the indices of the counts that the cluster at this address must raise.

        Native code adds the sum of the cluster's index registers to each.
        """

        def shared(each: Instruction) -> int:
            return (each.order.operand is Operand.WRITE) * self._width + each.address

        cluster = self._clusters[at]
        if self._shared:
            return [shared(each) for each in cluster]
        return [self._row_of[at] * self._width + cluster[0].address]

    def settle(self, refused: int | None) -> int:
        """Move the counts to the state, and return how many orders they stand for.

        `refused` is the start of the segment at which a block was left unfinished, if one was.
        """
        obeyed = np.concatenate([self._empty_rows(), self._own_counts])[self._total_of]
        self._own_counts[:] = 0
        if refused is not None:
            counted_at = self._counted_at[np.searchsorted(self.addresses, refused)]
            block = self._counted_at == counted_at
            obeyed[block] += (self.addresses[block] < refused).astype(int) - (counted_at < refused)
        self._state.fetches[self.addresses] += obeyed
        np.add.at(self._state.executed, self._functions, obeyed)
        for traffic, operands, orders in self._fixed:
            np.add.at(traffic, operands, obeyed[orders])
        return int(obeyed.sum())

    def _empty_rows(self) -> Words:
        """Move the rows' counts to the state's reads and writes, and return each row's sum."""
        used = np.flatnonzero(self._rows != 0)
        times = self._rows[used].astype(np.int64)
        self._rows[used] = 0
        row, address = np.divmod(used, self._width)
        # A count stands for each operand of its row, so it is repeated once for each.
        first, many = self._first_operand[row], np.diff(self._first_operand)[row]
        operand = np.repeat(first + many - np.cumsum(many), many) + np.arange(many.sum())
        at, each = np.repeat(address, many) + self._offsets[operand], np.repeat(times, many)
        writing = self._is_write[operand]
        np.add.at(self._state.reads, at[~writing], each[~writing])
        np.add.at(self._state.writes, at[writing], each[writing])
        totals = np.zeros(self._row_count, np.int64)
        np.add.at(totals, row, times)
        return totals
