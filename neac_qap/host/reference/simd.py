"""Operations on a SIMD vector of sixteen integers, as they run in plain Python.

The search's rows are 5 to 20 entries long, too short for LLVM to vectorise by itself. Here a vector
is a NumPy array. In a compiled kernel, `simd_codegen` turns each operation into LLVM's portable
vector instructions. Arithmetic wraps, so the unused elements of a vector may hold anything.
"""

from typing import Any

import numpy as np

from emulator.runtime.kernels import EXTENSION_MODULES

WIDTH = 16
_POSITIONS = {size: np.arange(WIDTH, dtype=f"i{size}") for size in (4, 8)}

EXTENSION_MODULES.append("neac_qap.host.reference.simd_codegen")


def load(array: Any, index: Any) -> Any:
    """Return the vector that begins at `array[index]`."""
    return array[index[:-1]][index[-1] : index[-1] + WIDTH].copy()


def store(array: Any, index: Any, value: Any) -> None:
    """Write a vector, or WIDTH copies of a scalar, from `array[index]` onwards."""
    array[index[:-1]][index[-1] : index[-1] + WIDTH] = value


def positions(array: Any) -> Any:
    """Return the vector 0, 1, 2 and so on, in the array's element type."""
    return _POSITIONS[array.itemsize]


def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    return np.where(mask, chosen, otherwise)


def least(vector: Any) -> Any:
    """Return the vector's least element."""
    return vector[vector.argmin()]  # This is quicker than `min` on so few.


def first(mask: Any) -> int:
    """Return the position of the mask's first true element, or WIDTH if it has none."""
    position = int(mask.argmax())
    return position if mask[position] else WIDTH


def minimum(left: Any, right: Any) -> Any:
    """Return the lesser of each two corresponding elements."""
    return np.minimum(left, right)
