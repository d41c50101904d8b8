"""Keep two processes from writing in one folder at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from neac_qap.problem.errors import InputError

LOCK_FILE = ".neac-qap.lock"


@contextmanager
def sole_use_of(folder: Path, refusal: str) -> Iterator[None]:
    """Hold the folder for the length of the block, or raise InputError at once if another does.

    The lock is a file that names its process, so it works where the system has no locks, and a
    forked child does not hold it. It is taken over if that process has died on this computer.
    """
    from filelock import SoftFileLock, Timeout  # This is slow to import, and few commands need it.

    lock = SoftFileLock(folder / LOCK_FILE, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{refusal}. If none is, delete {folder / LOCK_FILE}") from None
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
