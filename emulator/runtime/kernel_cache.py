"""Compiled kernels on disk. This leans on numba's private parts, so `kernels` can do without it.

numba's own cache watches only the kernel's file, and fails if it is damaged or read-only.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from emulator.runtime.disk_cache import DiskCache, digest_of_sources

_CACHE = DiskCache("kernels", ".nbc", "NUMBA_CACHE_DIR")


class KernelCache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        # Now, not at the first call: by then an upgrade may have replaced what was imported.
        # A kernel takes in parts and constants from anywhere in its package.
        packages = {__name__.partition(".")[0], function.__module__.partition(".")[0]}
        self._sources = sorted(map(digest_of_sources, packages))

    def holds(self, signature: Any, dispatcher: Any) -> bool:
        return _CACHE.get(self._identity(signature, dispatcher.targetctx.codegen())) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            stored = _CACHE.get(self._identity(signature, context.codegen()))
            return stored and CompileResult._rebuild(context, *pickle.loads(stored))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:
                identity = self._identity(signature, result.codegen)
                _CACHE.put(identity, serialize.dumps(result._reduce()))

    def _identity(self, signature: Any, codegen: Any) -> str:
        tools = sys.version, numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK
        return repr((self._name, tuple(signature), self._sources, tools, codegen.magic_tuple()))
