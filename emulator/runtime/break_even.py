"""Decide when to compile: code starts in plain Python, and is compiled once compiling pays.

Compiling pays when the time spent uncompiled, plus the uncompiled time still expected, reaches the
time needed to compile. A job therefore takes at most about twice as long as the better choice would
have. The time spent adds up over a process's jobs, and on disk over processes, so that many small
jobs end in compiled code too.

Nothing here reads a clock. Callers count their work, and convert it to seconds at rates that were
measured on one computer. Only the ratios of those rates matter, and they vary little between hosts.
"""

import math
from contextlib import suppress

from emulator.runtime.disk_cache import DiskCache

_SAVE_EVERY_SECONDS = 0.1


class BreakEven:
    """Tracks the time that one piece of code has spent uncompiled."""

    def __init__(self, identity: str, compile_seconds: float, accounts: DiskCache) -> None:
        """`accounts` must lie beside the code's cache, so that both are deleted together."""
        self._identity, self._compile_seconds, self._accounts = identity, compile_seconds, accounts
        self._spent = self._saved = 0.0
        self._earlier = 0.0  # This is earlier processes' time, or infinity if one of them compiled.
        with suppress(ValueError):
            self._earlier = max(0.0, float(accounts.get(identity) or 0))

    def is_reached(self, foreseen: float, load_seconds: float) -> bool:
        """Return whether compiling or loading the code pays, with `foreseen` seconds to come."""
        here = self._spent + foreseen
        return here >= load_seconds and self._earlier + here >= self._compile_seconds

    def charge(self, seconds: float, load_seconds: float) -> None:
        """Add seconds that were spent uncompiled, and now and then update the account on disk."""
        self._spent += seconds
        # Loading cached code takes time too, so only the time beyond that was avoidable.
        avoidable = self._spent - load_seconds
        if avoidable >= self._saved + _SAVE_EVERY_SECONDS and self._earlier < math.inf:
            self._saved = avoidable
            self._accounts.put(self._identity, repr(self._earlier + avoidable).encode())

    def mark_compiled(self) -> None:
        """Record that the code has been compiled, so that later processes need only load it."""
        if self._earlier < math.inf:
            self._earlier = math.inf
            self._accounts.put(self._identity, b"inf")
