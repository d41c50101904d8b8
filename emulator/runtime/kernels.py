"""The one way in which a function is compiled with numba, here and in the packages that use us.

Nearly all of numba's time goes on typing and lowering, in Python, and no option shortens that.
So a kernel is also a plain function, and a brief job runs as that unless the cache has the code.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Generic, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from emulator.runtime.compiler_thread import compile_in_thread
from emulator.runtime.host_memory import require_room

Function = TypeVar("Function", bound=Callable[..., Any])

# In MiB. Before its first kernel numba loads SciPy's BLAS, which sets up each of its threads.
_TO_LOAD, _TO_COMPILE, _FOR_SCIPY, _FOR_A_BLAS_THREAD = 32, 160, 64, 48

# No kernel allocates, so none needs numba's runtime, or its counting of references to arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Let kernels call this function, and have the compiler inline it into them."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


class Kernel(Generic[Function]):
    """A compiled function that Python calls. It releases the interpreter's lock."""

    def __init__(self, function: Function) -> None:
        self.plain = np.errstate(over="ignore")(function)
        self._uncached = partial(numba.njit(nogil=True, **_OPTIONS), function)
        self._compiled, self._cache = self._uncached(), None
        with suppress(Exception):
            from emulator.runtime.kernel_cache import KernelCache

            self._cache = self._compiled._cache = KernelCache(function)

    def prepare(self, *example: Any, skip_jit: bool = False) -> Function:
        """Return the function to call with such arguments, compiling it unless `skip_jit` is set.

        Raises Cancelled on Ctrl-C, and MemoryError.
        """
        if numba.config.DISABLE_JIT:
            return self.plain
        signature = tuple(map(numba.typeof, example))
        if skip_jit and not self.is_ready(*example):
            return self.plain
        if signature not in self._compiled.overloads:
            compile_in_thread(partial(self._compile, signature, self.is_ready(*example)))
        return cast(Function, self._compiled)

    def is_ready(self, *example: Any) -> bool:
        """Return whether code for such arguments is in memory or in the cache."""
        signature = tuple(map(numba.typeof, example))
        with suppress(Exception):
            return signature in self._compiled.overloads or bool(
                self._cache and self._cache.holds(signature, self._compiled)
            )
        return False

    def _compile(self, signature: tuple[Any, ...], is_cached: bool) -> None:
        room = _TO_LOAD if is_cached else _TO_COMPILE
        if "scipy.linalg" not in sys.modules:
            asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
            threads = int(asked) if asked.isdigit() else os.cpu_count() or 1
            room += _FOR_SCIPY + _FOR_A_BLAS_THREAD * min(max(threads, 1), 64)
        require_room(room, "compiled code")
        try:
            self._compiled.compile(signature)
        except Exception as error:
            if self._cache is None or isinstance(error, MemoryError):
                raise
            self._compiled, self._cache = self._uncached(), None
            self._compiled.compile(signature)
