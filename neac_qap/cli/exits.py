"""The exit codes, and the messages on standard error."""

import sys
from enum import IntEnum

from emulator.text import printable
from neac_qap.messages.flags import with_flags


class Exit(IntEnum):
    OPTIMAL = 0
    FAILED = 1
    BAD_INPUT = 2
    DOES_NOT_FIT = 3
    STOPPED = 4
    INTERRUPTED = 130  # for SIGINT; another signal gives 128 plus its own number
    PIPE_CLOSED = 141


def tell(message: str) -> None:
    """Print a note or an error on standard error."""
    # One write keeps the lines of different threads apart.
    sys.stderr.write(f"neac-qap: {printable(with_flags(message))}\n")
