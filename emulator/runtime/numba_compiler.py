"""Compiling a kernel with numba, or loading it from the cache."""

import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import Any, TypeVar

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from emulator.runtime.compiler_thread import announce_compiling
from emulator.runtime.host_memory import require_room

Function = TypeVar("Function", bound=Callable[..., Any])

_MIB_TO_LOAD, _MIB_TO_COMPILE = 32, 160
# Before it compiles anything, numba loads SciPy's BLAS, which sets up each of its threads.
_MIB_FOR_SCIPY, _MIB_FOR_A_BLAS_THREAD = 64, 48

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def load_or_compile(
    function: Function,
    identity: str,
    example: tuple[Any, ...],
    inlined: Iterable[Callable[..., Any]],
    extension_modules: Iterable[str],
) -> Function | None:
    """Return the function compiled for the types of `example`, or None if numba is switched off.

    The function may call the `inlined` functions, and whatever the `extension_modules` teach numba.
    """
    if numba.config.DISABLE_JIT:
        return None
    prepare = partial(_prepare_to_compile, inlined, extension_modules)
    signature = tuple(map(numba.typeof, example))
    with global_compiler_lock:
        dispatcher, has_cache = _dispatcher(function), False
        with suppress(Exception):
            from emulator.runtime.kernel_cache import KernelCache

            dispatcher._cache = KernelCache(identity, before_compiling=prepare)
            has_cache = True
        try:
            if not has_cache:
                prepare()
            require_room(_MIB_TO_LOAD, "compiled code")
            dispatcher.compile(signature)
        except MemoryError:
            raise
        except Exception:  # The cache uses numba's private API, so retry without the cache.
            prepare()
            dispatcher = _dispatcher(function)
            dispatcher.compile(signature)
    compiled: Function = dispatcher
    return compiled


def _dispatcher(function: Callable[..., Any]) -> Any:
    return numba.njit(nogil=True, **_OPTIONS)(function)


def _prepare_to_compile(
    inlined: Iterable[Callable[..., Any]], extension_modules: Iterable[str]
) -> None:
    """Check that there is memory to compile, and register everything that a kernel may call."""
    room = _MIB_TO_COMPILE
    if "scipy.linalg" not in sys.modules:
        asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
        threads = int(asked) if asked.isdigit() else os.cpu_count() or 1
        room += _MIB_FOR_SCIPY + _MIB_FOR_A_BLAS_THREAD * min(max(threads, 1), 64)
    require_room(room, "compiled code")
    announce_compiling()
    for module in extension_modules:
        import_module(module)
    for function in inlined:
        _register(function)


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(function)
