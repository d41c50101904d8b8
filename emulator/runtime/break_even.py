"""The one rule for when to compile: start in plain Python, and compile once that pays.

Compiling pays when the time that the code has spent uncompiled, together with the time that is
foreseen for it, would cover the compiler's. A job therefore takes at most about twice as long as
the better choice would have. The time adds up over a process's jobs, and on disk over processes, so
that many small jobs end in compiled code too.

Nothing here reads a clock. Callers count their work, and convert it to seconds at rates that were
measured on one computer. Only the ratios of those rates matter, and they vary little between hosts.
"""

import math
from contextlib import suppress

from emulator.runtime.disk_cache import DiskCache

_SAVE_EVERY_SECONDS = 0.1


class BreakEven:
    """The account of the time that one piece of code has spent uncompiled."""

    def __init__(self, identity: str, compile_seconds: float, accounts: DiskCache) -> None:
        """`accounts` must lie beside the code's cache, so that both are deleted together."""
        self._identity, self._compile_seconds, self._accounts = identity, compile_seconds, accounts
        self._spent = self._saved = 0.0
        self._earlier = 0.0  # Earlier processes spent this. It is infinite once one has compiled.
        with suppress(ValueError):
            self._earlier = max(0.0, float(accounts.get(identity) or 0))

    def is_reached(self, foreseen: float, load_seconds: float) -> bool:
        """Return whether compiled code would pay, given what it takes to load from the cache."""
        here = self._spent + foreseen
        return here >= load_seconds and self._earlier + here >= self._compile_seconds

    def charge(self, seconds: float, load_seconds: float) -> None:
        """Add time that was spent uncompiled."""
        self._spent += seconds
        # Cached code would have saved this process only what it spent beyond the time to load.
        avoidable = self._spent - load_seconds
        if avoidable >= self._saved + _SAVE_EVERY_SECONDS and self._earlier < math.inf:
            self._saved = avoidable
            self._accounts.put(self._identity, repr(self._earlier + avoidable).encode())

    def mark_compiled(self) -> None:
        """Record that the code has been compiled, so that later processes need only load it."""
        if self._earlier < math.inf:
            self._earlier = math.inf
            self._accounts.put(self._identity, b"inf")
