"""Yoshii and Kikuchi's 1966 quadratic assignment solver, as machine code in a 2K-word store.

The names below are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from neac_qap.api.judge import Judgement, judge
    from neac_qap.api.memory import MemoryTable, memory
    from neac_qap.api.problems import Problem, load
    from neac_qap.api.results import Interrupted, Result
    from neac_qap.api.scipy_compat import quadratic_assignment
    from neac_qap.api.solve import solve
    from neac_qap.api.studies import Comparison, Estimate, compare, estimate
    from neac_qap.api.sweeps import Study, open_sweep, sweep
    from neac_qap.api.view import Page, view
    from neac_qap.messages.errors import CheckError, InputError

__all__ = [
    "CheckError",
    "Comparison",
    "Estimate",
    "InputError",
    "Interrupted",
    "Judgement",
    "MemoryTable",
    "Page",
    "Problem",
    "Result",
    "Study",
    "compare",
    "estimate",
    "judge",
    "load",
    "memory",
    "open_sweep",
    "quadratic_assignment",
    "solve",
    "sweep",
    "view",
]

# Imported on first use, so that the command line can catch Ctrl-C before numba loads.
_HOMES = (
    "messages.errors",
    "api.problems",
    "api.results",
    "api.solve",
    "api.studies",
    "api.sweeps",
    "api.memory",
    "api.view",
    "api.scipy_compat",
    "api.judge",
)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    homes = (import_module(f"{__name__}.{home}") for home in _HOMES)
    return next(vars(home)[name] for home in homes if name in vars(home))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
