"""Keep compiled kernels on disk. This cache uses numba's private API, so it has to be optional.

numba's own cache watches only the kernel's file, and fails if the cache is damaged or read-only.
"""

import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from emulator.runtime.disk_cache import DiskCache

_CACHE = DiskCache("kernels", ".nbc", "NUMBA_CACHE_DIR")
_HARMLESS = re.compile("CACHE|THREAD|CUDA")


class KernelCache(NullCache):  # type: ignore[misc]
    """Loads and saves compiled code for numba's dispatcher, in place of numba's own cache."""

    def __init__(self, identity: str, before_compiling: Callable[[], None]) -> None:
        self._kernel, self._before_compiling = identity, before_compiling

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored code, or None if numba must compile it."""
        with suppress(Exception):
            if stored := _CACHE.get(self._identity(signature, context.codegen())):
                symbols, result = pickle.loads(stored)
                # numba's own cache always refreshes the context, which imports SciPy. Loading
                # needs only the symbols that the code calls, but LLVM aborts if one is missing.
                if not all(map(llvm.address_of_symbol, symbols)):
                    context.refresh()
                return CompileResult._rebuild(context, *result)
        self._before_compiling()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if not result.library.has_dynamic_globals:
                stored = serialize.dumps((_external_symbols(result.library), result._reduce()))
                _CACHE.put(self._identity(signature, result.codegen), stored)

    def _identity(self, signature: Any, codegen: Any) -> str:
        tools = sys.version, numba.__version__, llvmlite.__version__, _settings()
        return repr((self._kernel, tuple(signature), tools, codegen.magic_tuple()))


def _settings() -> list[tuple[str, Any]]:
    """Return numba's settings, except the ones that are known not to affect the compiled code."""
    settings = vars(numba.config).items()
    return sorted(item for item in settings if item[0].isupper() and not _HARMLESS.search(item[0]))


def _external_symbols(library: Any) -> list[str]:
    """Return the names that the compiled code uses but does not define."""
    module = library._final_module
    values = *module.functions, *module.global_variables
    declared = (each for each in values if each.is_declaration)
    return [each.name for each in declared if not each.name.startswith("llvm.")]
