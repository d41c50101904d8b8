"""Standard output and standard error, for when they are closed, full or cut off."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

from neac_qap.report.wording import spelt_for


class OutputLostError(Exception):
    """Standard output cannot be written. It is no OSError, which typer would turn into exit 1."""


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Make a lost standard output end the command, and a lost standard error cost only messages."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any terminal
    for descriptor in (0, 1, 2):
        try:
            os.fstat(descriptor)
        except OSError:  # or the next file to be opened would take its number
            os.open(os.devnull, os.O_RDWR)
    with open(os.devnull, "w") as nowhere:
        out, err = _Guard(sys.stdout or nowhere, True), _Guard(sys.stderr or nowhere, False)
        with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
            yield


class _Guard:
    """A stream that spells out the signs that it cannot encode, and handles its own failure."""

    def __init__(self, stream: TextIO, essential: bool) -> None:
        self._stream, self._essential = stream, essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            return self._stream.write(spelt_for(self._stream, text))
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        # Python flushes the stream again as it exits, and would complain then.
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), self._stream.fileno())
        if self._essential:
            raise OutputLostError(error.strerror) from error
