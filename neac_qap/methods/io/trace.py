"""The steps of a search, kept on disk, since a run can punch megabytes of them a second."""

import tempfile
import weakref
from collections.abc import Iterator

import numpy as np

from emulator.state import Words

_IN_MEMORY_BYTES = 2**23
_STEPS_AT_ONCE = 2**14


class Trace:
    """The first steps of a search, with no gap, up to a limit or until the disk is full."""

    def __init__(self, limit: int) -> None:
        self._fields, self._limit, self._steps = 0, limit, 0
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def __len__(self) -> int:
        return self._steps

    def __iter__(self) -> Iterator[list[int]]:
        for piece in self.pieces():
            yield from piece.tolist()

    def pieces(self) -> Iterator[Words]:
        """Yield the steps in order, as arrays with a row for each step."""
        for start in range(0, self._steps, _STEPS_AT_ONCE):
            self._file.seek(8 * self._fields * start)
            data = self._file.read(8 * self._fields * min(_STEPS_AT_ONCE, self._steps - start))
            yield np.frombuffer(data, np.int64).reshape(-1, self._fields)

    def extend(self, steps: Words, first: int) -> None:
        """Append steps, unless that would pass the limit or leave a gap.

        `first` is the number of steps that came before these.
        """
        if first != self._steps or first >= self._limit:
            return
        self._fields = steps.shape[1]
        try:
            self._file.seek(8 * self._fields * first)
            written = self._file.write(steps[: self._limit - first].tobytes())
            self._steps += written // (8 * self._fields)
        except OSError:
            self._limit = first
