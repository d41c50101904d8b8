"""Saving a checkpoint as a run starts, at intervals, and as it stops."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from neac_qap.formats.outputs import SAVED_RUN, Output
from neac_qap.host.control import RunControl
from neac_qap.messages.errors import InputError
from neac_qap.problem import Problem
from neac_qap.solving.checkpoints.files import Checkpoint, save_checkpoint
from neac_qap.solving.options import Options

SAVE_EVERY_SECONDS = 20.0


class Autosaver:
    """Keeps the file that --save names up to date. Without that option it does nothing."""

    def __init__(self, problem: Problem, options: Options, control: RunControl) -> None:
        self.warnings: list[str] = []
        self.up_to_date = True  # This is false if the latest save failed.
        self._problem, self._options, self._control = problem, options, control
        self._saved_at = time.monotonic()

    @contextmanager
    def saving(self, current: Callable[[], Checkpoint]) -> Iterator[None]:
        """Save what `current` returns on entry, at the run's pauses, and on a normal exit."""
        path = self._options.save
        if path is None:
            yield
            return
        resumed = self._options.resume
        if resumed is None or resumed.resolve() != path.resolve():
            Output(path, SAVED_RUN).make_way(self.warnings.append)
        save_checkpoint(path, current(), self._problem)
        self._control.at_pauses.append(partial(self._save_if_due, path, current))
        yield
        self._save_or_warn(path, current)

    def _save_if_due(self, path: Path, current: Callable[[], Checkpoint]) -> None:
        if time.monotonic() - self._saved_at >= SAVE_EVERY_SECONDS:
            self._save_or_warn(path, current)

    def _save_or_warn(self, path: Path, current: Callable[[], Checkpoint]) -> None:
        try:
            save_checkpoint(path, current(), self._problem)
            self.up_to_date = True
        except InputError as error:  # A full disk must not end the run as well.
            self.up_to_date = False
            if str(error) not in self.warnings:
                self.warnings.append(str(error))
        self._saved_at = time.monotonic()
