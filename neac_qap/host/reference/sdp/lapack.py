"""Single-precision eigenvectors that leave Python's lock free.

NumPy's `eigh` works in double precision, and SciPy's wrappers hold the lock.
"""

import ctypes
import re
from functools import cache
from typing import Any

import numpy as np
import scipy.linalg.cython_lapack
from numba.extending import get_cython_function_address
from numpy.typing import NDArray

Singles = NDArray[np.float32]


def eigh(matrix: Singles, metric: Singles | None = None) -> tuple[Singles, Singles]:
    """Return the eigenvalues in rising order, and their vectors as rows.

    With a `metric`, it solves the generalised problem. Both arguments may be overwritten. It raises
    LinAlgError if it fails.
    """
    size = len(matrix)
    if not (np.isfinite(matrix).all() and (metric is None or np.isfinite(metric).all())):
        raise np.linalg.LinAlgError("the matrix is not finite")
    if not takes_32_bit_integers():
        values, vectors = scipy.linalg.eigh(matrix, metric, lower=False, check_finite=False)
        return values, np.ascontiguousarray(vectors.T)
    values, failure = np.empty(size, np.float32), np.zeros(1, np.int32)
    work = np.empty(1 + 6 * size + 2 * size * size + 64 * size, np.float32)
    integers = np.empty(3 + 5 * size, np.int32)
    rest = values, work, len(work), integers, len(integers), failure
    if metric is None:
        _call("ssyevd", b"V", b"L", size, matrix, size, *rest)
    else:
        _call("ssygvd", 1, b"V", b"L", size, matrix, size, metric, size, *rest)
    if failure[0]:
        raise np.linalg.LinAlgError("the decomposition failed")
    return values, matrix


@cache
def takes_32_bit_integers() -> bool:
    """Return whether SciPy's LAPACK takes 32-bit integers, as the direct calls here assume.

    The name of each routine's capsule is its C signature.
    """
    capsules = getattr(scipy.linalg.cython_lapack, "__pyx_capi__", {})
    expected = {"ssyevd": 6, "ssygvd": 8}  # arguments that are integers
    found = {name: re.findall(r"[( ]int \*", repr(capsules.get(name))) for name in expected}
    return all(len(found[name]) == count for name, count in expected.items())


def _call(name: str, *arguments: Any) -> None:
    """Call a LAPACK routine, passing every argument by address as Fortran expects."""
    arrays = [
        np.array([a], np.int32)
        if isinstance(a, int)
        else np.frombuffer(a, np.uint8)
        if isinstance(a, bytes)
        else a
        for a in arguments
    ]
    assert all(array.flags.c_contiguous and array.itemsize <= 4 for array in arrays)
    _routine(name, len(arrays))(*(array.ctypes.data for array in arrays))


@cache
def _routine(name: str, arguments: int) -> Any:
    address = get_cython_function_address(scipy.linalg.cython_lapack.__name__, name)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(address)
