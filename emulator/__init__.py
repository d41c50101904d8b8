"""A word-addressed decimal machine with a hard limit on its store.

It is a model of the NEAC-2203's constraint, not a replica. docs/machine.md says which of its
properties are sourced and which are assumed.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from emulator.assembler import AssemblyError, assemble, assemble_file
    from emulator.machine import Engine, Fault, Machine, Stop
    from emulator.program import Program

__all__ = [
    "AssemblyError",
    "Engine",
    "Fault",
    "Machine",
    "Program",
    "Stop",
    "assemble",
    "assemble_file",
]


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that `emulator.runtime` can load without NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    modules = (import_module(f"{__name__}.{each}") for each in ("program", "machine", "assembler"))
    return next(vars(module)[name] for module in modules if name in vars(module))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
