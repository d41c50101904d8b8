"""The tree size estimate: the work that is left, judged by the share of the tree now closed."""

import math
from abc import ABC, abstractmethod

from neac_qap.host.reference.open_nodes import WHOLE_TREE


class TreeSizeEstimator(ABC):
    """A base for searches that count their work units and estimate how many more they need."""

    def __init__(self) -> None:
        self.work_units = 0
        # The work units and the open share, noted each time that the work units have doubled.
        self._marks: list[tuple[int, int]] = []

    @abstractmethod
    def open_share(self) -> int:
        """Return the sum of the open nodes' shares."""

    def spend(self, work_units: int) -> None:
        self.work_units += work_units
        if not self._marks or self.work_units >= 2 * self._marks[-1][0]:
            self._marks.append((self.work_units, self.open_share()))

    def work_units_left(self, lately: bool = False) -> float:
        """Estimate the work units left, from the rate at which the open share has fallen.

        The rate is taken over the whole search, or if `lately` over about its later half. The
        estimate is infinite if the share has not fallen.
        """
        work_units, share = self._marks[-2] if lately and len(self._marks) > 1 else (0, WHOLE_TREE)
        left = self.open_share()
        return (self.work_units - work_units) * left / (share - left) if left < share else math.inf
