"""Check that the host has memory to spare, before native code needs the memory.

When memory is short, LLVM aborts the process and OpenBLAS retries for ever. Checking first turns
both failures into a MemoryError.
"""

import mmap

MIB = 2**20


def has_room(mebibytes: float) -> bool:
    """Return whether the memory could be allocated now. No page is touched, so this is cheap."""
    try:
        mmap.mmap(-1, int(mebibytes * MIB), access=mmap.ACCESS_COPY).close()
    except (OSError, MemoryError):
        return False
    return True


def require_room(mebibytes: float, purpose: str) -> None:
    """Raise a MemoryError that names the purpose, unless the memory could be allocated now."""
    if not has_room(mebibytes):
        raise MemoryError(f"{purpose} needs about {mebibytes:,.0f} MiB more")
