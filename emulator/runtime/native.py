"""Compiling LLVM text into a callable function, through a cache of object code on disk."""

from functools import lru_cache
from typing import Any

import llvmlite.binding as llvm
from numba.core.compiler_lock import global_compiler_lock

from emulator.runtime.disk_cache import DiskCache
from emulator.runtime.host_memory import require_room

_CACHE = DiskCache("translations", ".o")
_WORKING_MIB = 16  # and as much again for each 100,000 characters of text


@lru_cache(maxsize=32)
def native_function(source: str, name: str, signature: Any) -> Any:
    """Return the function of that name in the LLVM source, as a ctypes function."""
    require_room(_WORKING_MIB * (1 + len(source) / 100_000), "native code")
    # LLVM's context is shared with numba, which may be compiling in another thread.
    with global_compiler_lock:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            cpu=cpu, features=features, opt=2, jit=True
        )
        identity = f"{llvm.llvm_version_info} {target.triple} {cpu} {features}\n{source}"
        code = _CACHE.get(identity)
        if code is None:
            code = _compile(source, target)
            _CACHE.put(identity, code)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        function: Any = signature(engine.get_function_address(name))
        function.engine = engine  # the code lives only as long as its engine
        return function


def _compile(source: str, target: Any) -> bytes:
    module = llvm.parse_assembly(source)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    passes = llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    return bytes(target.emit_object(module))
