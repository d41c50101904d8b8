"""Kernels are functions that run as plain Python until it pays to compile them with numba.

Nearly all of numba's time goes on typing and lowering, in Python, and no option shortens that. So
a kernel must give the same results uncompiled, and `break_even` decides when to compile it. numba
is not imported until then. A kernel may not allocate, so that it needs neither numba's runtime nor
reference counts on arrays.

A kernel that starts as plain Python works in slices. It takes a budget as its last argument, and
returns the unused budget, which is above 0 only if it stopped early. Several calls must do exactly
what one long call would, so that compiled code can take over between any two calls.
"""

import sys
import threading
import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from emulator.runtime.break_even import BreakEven
from emulator.runtime.compiler_thread import compile_in_thread
from emulator.runtime.disk_cache import DiskCache, digest_of_sources
from emulator.runtime.host_memory import require_room
from emulator.runtime.job import Job

Function = TypeVar("Function", bound=Callable[..., Any])

# Compiled kernels run about this many times as fast as plain ones.
PLAIN_SLOWDOWN = 400
_PLAIN_SLICE_SECONDS = 0.05

_SECONDS_TO_IMPORT_NUMBA, _SECONDS_TO_LOAD = 0.35, 0.03
_MIB_TO_IMPORT_NUMBA = 64
_ACCOUNTS = DiskCache("kernels", ".spent", "NUMBA_CACHE_DIR")
_compiling = threading.Lock()  # numba compiles only one function at a time in any case.

# These functions and modules are registered with numba before any kernel is compiled.
INLINED: list[Callable[..., Any]] = []
EXTENSION_MODULES: list[str] = []


def inlined(function: Function) -> Function:
    """Let kernels call this function, and have the compiler inline each call."""
    INLINED.append(function)
    return function


def kernel(
    compile_seconds: float = 0, plain_rate: float = 1
) -> Callable[[Function], "Kernel[Function]"]:
    """Return a decorator that makes a function a kernel.

    `compile_seconds` is how long numba takes to compile the kernel. `plain_rate` is the units of
    work that plain Python does in a second. A kernel that is always compiled needs neither.
    """
    return partial(Kernel, compile_seconds=compile_seconds, plain_rate=plain_rate)


class Kernel(Generic[Function]):
    """A function that can be compiled for each set of types. Compiled, it releases the GIL."""

    def __init__(self, function: Function, compile_seconds: float, plain_rate: float) -> None:
        self.function, self.plain = function, np.errstate(over="ignore")(function)
        self.compile_seconds, self.plain_rate = compile_seconds, plain_rate
        # A kernel takes in code and constants from anywhere in its package. The digest is taken
        # now, because by the first call an upgrade may have replaced what was imported.
        packages = {__name__.partition(".")[0], function.__module__.partition(".")[0]}
        sources = sorted(map(digest_of_sources, packages))
        self.identity = f"{function.__module__}.{function.__qualname__} {sources}"
        self._variants: dict[Hashable, Variant[Function]] = {}

    def variant(self, *example: Any) -> "Variant[Function]":
        """Return the kernel's variant for arguments of the same types as `example`."""
        types = _types_of(example)
        if types not in self._variants:
            self._variants.setdefault(types, Variant(self, types, _emptied(example)))
        return self._variants[types]

    def prepare(self, *example: Any, job: Job | None = None) -> Function:
        """Return the function compiled for the types of `example`, even if that does not pay."""
        return self.variant(*example).compile(job)


class Slice(NamedTuple):
    spent: int
    stopped_early: bool


class Variant(Generic[Function]):
    """A kernel for one set of types, with the account of the work that it has done uncompiled."""

    def __init__(self, kernel: Kernel[Function], types: Hashable, example: tuple[Any, ...]) -> None:
        self.plain, self.plain_rate = kernel.plain, kernel.plain_rate
        self.compiled: Function | None = None
        self._kernel, self._example = kernel, example
        self._identity = f"{kernel.identity} {types}"
        self._account = BreakEven(self._identity, kernel.compile_seconds, _ACCOUNTS)

    def run_slice(
        self,
        arguments: tuple[Any, ...],
        budget: int,
        job: Job,
        weight: float = 1,
        foreseen: float = 0,
    ) -> Slice:
        """Call the kernel once: compiled if that pays, or else briefly as plain Python.

        Each unit of the budget is `weight` units of the kernel's work. `foreseen` is how many units
        are likely to be spent, in this call and in later ones. The job's clock counts what compiled
        code would have taken. Raises Cancelled if the job is cancelled and the code is uncompiled.
        """
        if self.compiled is None and self.pays(job.with_those_to_come(weight * max(1, foreseen))):
            with job.off_the_clock():
                self.compile(job)
        if (compiled := self.compiled) and compiled is not self.plain:
            left = compiled(*arguments, budget)
            return Slice(budget - left, left > 0)

        job.raise_if_cancelled()
        portion = min(budget, 1 + int(_PLAIN_SLICE_SECONDS * self.plain_rate / weight))
        if compiled:  # The user has turned numba's compiler off, so plain time counts in full.
            left = int(self.plain(*arguments, portion))
        else:
            started = time.thread_time()
            with job.off_the_clock():
                left = int(self.plain(*arguments, portion))
            job.exclude_time(-(time.thread_time() - started) / PLAIN_SLOWDOWN)
            self.charge(weight * (portion - left))
        return Slice(portion - left, left > 0)

    def pays(self, foreseen: float = 0) -> bool:
        """Return whether to use compiled code, if this much more work is foreseen."""
        seconds = foreseen / self.plain_rate
        return self.compiled is not None or self._account.is_reached(seconds, _load_seconds())

    def charge(self, work: float) -> None:
        self._account.charge(work / self.plain_rate, _load_seconds())

    def compile(self, job: Job | None = None) -> Function:
        """Return the compiled function. Raises MemoryError, or Cancelled if `job` is cancelled."""
        return self.compiled or compile_in_thread(self._load_or_compile, job or Job())

    def _load_or_compile(self) -> Function:
        with _compiling:
            if self.compiled is None:
                if "numba" not in sys.modules:
                    require_room(_MIB_TO_IMPORT_NUMBA, "the compiler")
                from emulator.runtime.numba_compiler import load_or_compile

                function = load_or_compile(
                    self._kernel.function, self._identity, self._example, INLINED, EXTENSION_MODULES
                )
                self.compiled = function or self.plain
                if function:  # This is None if the user has turned numba's compiler off.
                    self._account.mark_compiled()
            return self.compiled


def _load_seconds() -> float:
    return _SECONDS_TO_LOAD + (0 if "numba" in sys.modules else _SECONDS_TO_IMPORT_NUMBA)


def _types_of(value: Any) -> Hashable:
    """Describe an argument's type as closely as numba would, without importing numba."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return value.dtype.str, value.ndim, layout, flags.writeable
    if isinstance(value, tuple):
        return type(value).__name__, *map(_types_of, value)
    return type(value).__name__


def _emptied(value: Any) -> Any:
    """Return a value of the same type that holds on to no large array."""
    if isinstance(value, np.ndarray) and value.flags.c_contiguous and value.flags.writeable:
        return np.zeros((1,) * value.ndim, value.dtype)
    if isinstance(value, tuple):
        items = map(_emptied, value)
        return type(value)(*items) if hasattr(value, "_fields") else tuple(items)
    return value
