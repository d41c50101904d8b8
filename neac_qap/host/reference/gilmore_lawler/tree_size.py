"""The work that a Gilmore–Lawler search has left, from the share of the tree that it closes."""

import math
from abc import ABC, abstractmethod

from neac_qap.host.reference.open_nodes import WHOLE_TREE


class TreeSizeEstimator(ABC):
    def __init__(self) -> None:
        self.work_units = 0
        self._marks: list[tuple[int, int]] = []  # the effort at each doubling, and the open share

    @abstractmethod
    def open_share(self) -> int:
        """The sum of the open nodes' shares."""

    def spend(self, work_units: int) -> None:
        self.work_units += work_units
        if not self._marks or self.work_units >= 2 * self._marks[-1][0]:
            self._marks.append((self.work_units, self.open_share()))

    def work_units_left(self, lately: bool = False) -> float:
        """A guess, from all the effort so far, or from its later half."""
        work_units, share = self._marks[-2] if lately and len(self._marks) > 1 else (0, WHOLE_TREE)
        left = self.open_share()
        return (self.work_units - work_units) * left / (share - left) if left < share else math.inf
