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

from emulator.runtime.host_memory import require_room
from emulator.runtime.signals import compile_in_thread

Function = TypeVar("Function", bound=Callable[..., Any])

# In MiB. Before its first kernel numba loads SciPy's BLAS, which sets up each of its threads.
_TO_LOAD, _TO_COMPILE, _FOR_SCIPY, _FOR_A_BLAS_THREAD = 32, 160, 64, 48

# No kernel allocates, so none needs numba's runtime, or its counting of references to arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """Let kernels call this function, and take it in whole."""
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
        """The function to call with such arguments. Raises Abandoned on Ctrl-C, and MemoryError."""
        if numba.config.DISABLE_JIT:
            return self.plain
        signature = tuple(map(numba.typeof, example))
        if signature not in self._compiled.overloads:
            is_cached = False
            with suppress(Exception):
                is_cached = bool(self._cache and self._cache.holds(signature, self._compiled))
            if skip_jit and not is_cached:
                return self.plain
            compile_in_thread(partial(self._compile, signature, is_cached))
        return cast(Function, self._compiled)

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
