"""Compiling LLVM text into a callable function, through a cache of object code on disk."""

import threading
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm

from emulator.runtime.disk_cache import DiskCache
from emulator.runtime.host_memory import require_room

_CACHE = DiskCache("translations", ".o")
_WORKING_MIB = 16  # Compiling needs this much more for each 100,000 characters of text.
_MOST_LOADED = 32

_loaded: dict[str, Any] = {}
_lock = threading.Lock()


def native_function(identity: str, source: Callable[[], str], name: str, signature: Any) -> Any:
    """Return the function called `name` in the LLVM source, as a ctypes function.

    `identity` must name all that the source depends on. `source` is not called for cached code.
    """
    with _lock:
        if identity not in _loaded:
            if len(_loaded) >= _MOST_LOADED:
                del _loaded[next(iter(_loaded))]
            _loaded[identity] = _load(identity, source, name, signature)
        return _loaded[identity]


def _load(identity: str, source: Callable[[], str], name: str, signature: Any) -> Any:
    require_room(_WORKING_MIB, "native code")
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=cpu, features=features, opt=2, jit=True
    )
    identity = f"{llvm.llvm_version_info} {target.triple} {cpu} {features}\n{identity}"
    code = _CACHE.get(identity)
    if code is None:
        code = _compile(source(), target)
        _CACHE.put(identity, code)
    # The engine's module is in LLVM's global context, which lasts for ever. The collector might
    # dispose of any other context first, and the engine would then crash as it was freed.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly("", llvm.get_global_context()), target)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    function: Any = signature(engine.get_function_address(name))
    function.engine = engine  # The code lives only as long as its engine.
    return function


def _compile(source: str, target: Any) -> bytes:
    require_room(_WORKING_MIB * (1 + len(source) / 100_000), "native code")
    # A separate LLVM context avoids waiting for numba, which may be compiling too.
    with llvm.create_context() as context, llvm.parse_assembly(source, context) as module:
        module.triple, module.data_layout = target.triple, str(target.target_data)
        module.verify()
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        with llvm.create_pass_builder(target, options) as passes:
            passes.getModulePassManager().run(module, passes)
        return bytes(target.emit_object(module))
