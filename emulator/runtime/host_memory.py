"""Making sure of memory before native code needs it.

Short of memory, LLVM aborts the process, and OpenBLAS asks again for ever. Python only raises.
"""

import mmap

MIB = 2**20


def has_room(mebibytes: float) -> bool:
    """Whether that much could be had now. None of it is touched, so asking costs nothing."""
    try:
        mmap.mmap(-1, int(mebibytes * MIB), access=mmap.ACCESS_COPY).close()
    except (OSError, MemoryError):
        return False
    return True


def require_room(mebibytes: float, purpose: str) -> None:
    if not has_room(mebibytes):
        raise MemoryError(f"{purpose} needs about {mebibytes:,.0f} MiB more")
