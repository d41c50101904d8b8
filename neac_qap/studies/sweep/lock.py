"""Keep two processes from writing in one folder at once."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from neac_qap.messages.errors import InputError

if TYPE_CHECKING:
    from filelock import SoftFileLock

LOCK_FILE = ".neac-qap.lock"
_SECONDS_TO_SIGN = 2.0  # A live process writes its id into the lock file well within this time.


@contextmanager
def sole_use_of(folder: Path, refusal: str) -> Iterator[None]:
    """Lock the folder during the block, or raise InputError if another process holds the lock.

    The lock is a file that names its process, so it needs no system locks, and a forked child does
    not hold it. The lock of a process that has died on this computer is taken over.
    """
    path = folder / LOCK_FILE
    try:
        if (lock := _acquired(path)) is None:
            _remove_if_abandoned(path)
            lock = _acquired(path)
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    if lock is None:
        raise InputError(f"{refusal}. If none is, delete {path}")
    try:
        yield
    finally:
        lock.release()


def _acquired(path: Path) -> "SoftFileLock | None":
    """Take and return the lock, or return None if the lock file already exists.

    Some versions of filelock remove a dead holder's file, but take the lock only at the next try.
    """
    from filelock import SoftFileLock, Timeout  # This is slow to import, and few commands need it.

    lock = SoftFileLock(path, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        return None
    # On a shared disk, other computers would otherwise see an empty file for a while.
    with suppress(OSError), path.open("rb") as file:
        os.fsync(file.fileno())
    return lock if lock.is_lock_held_by_us else None


def _remove_if_abandoned(path: Path) -> None:
    """Remove the lock file if it names no process, or names a dead process on this computer.

    filelock never removes a nameless file, nor a dead process's on a disk that cannot swap two
    names. A second lock guards the removal, so that no process removes another's new lock file.
    """
    if (guard := _acquired(guard_path := path.with_name(f"{path.name}.removal"))) is None:
        return
    try:
        this_computer, holder = _holder(guard_path)[1:2], _holder(path)
        seen = path.stat()
        if not holder:
            time.sleep(_SECONDS_TO_SIGN)
        is_abandoned = not holder or (holder[1:2] == this_computer and _has_died(int(holder[0])))
        if is_abandoned and _holder(path) == holder and path.stat().st_mtime_ns == seen.st_mtime_ns:
            path.unlink()
    except FileNotFoundError:
        pass
    finally:
        guard.release()


def _holder(path: Path) -> list[bytes]:
    """Return the lock file's fields, or [] unless they start with a process id and a host name."""
    lines = path.read_bytes().split()
    return lines if len(lines) > 1 and lines[0].isdigit() else []


def _has_died(process: int) -> bool:
    if os.name != "posix":  # On Windows, signal 0 is Ctrl-C, and filelock does this check itself.
        return False
    try:
        os.kill(process, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, ProcessLookupError)
    return False
