"""Replace a file so that a crash leaves the old contents or the new, and never a partial file."""

import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path


def replace_file(path: Path, data: bytes, like: Path | None = None, durable: bool = True) -> None:
    """Write the data under a temporary name, and then rename that file to `path`.

    The file keeps its permissions and its owner, or copies them from `like`. A durable file is also
    flushed to the disk, so that it survives a power cut. Raises OSError.
    """
    draft = draft_of(path)
    try:
        with draft.open("xb") as file:
            _copy_access(like or path, draft)  # Set the permissions before there are data to leak.
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    if durable:
        _sync_folder(path.parent)


def draft_of(path: Path) -> Path:
    """Return an unused, hidden name beside the path."""
    return path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.part")


def _copy_access(model: Path, path: Path) -> None:
    with suppress(OSError):  # There may be no such file yet, or the file system may have no modes.
        found = model.stat()
        path.chmod(stat.S_IMODE(found.st_mode))
        if hasattr(os, "chown"):
            os.chown(path, found.st_uid, found.st_gid)


def _sync_folder(folder: Path) -> None:
    """Flush a rename to the disk, on the systems that allow it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
