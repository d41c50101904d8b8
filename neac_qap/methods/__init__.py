"""The methods: one description for each, its assembly, its tape and its records."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module
from operator import attrgetter
from typing import TypeVar

from neac_qap.methods import descriptions
from neac_qap.methods.description import HostMethod, MachineMethod, Method
from neac_qap.problem.errors import unknown

Kind = TypeVar("Kind", bound=Method)


def named(name: str, among: Iterable[Kind]) -> Kind:
    by_name = {method.name: method for method in among}
    if not isinstance(name, str) or name not in by_name:
        raise unknown("method", name, by_name)
    return by_name[name]


def _described() -> list[Method]:
    modules = pkgutil.iter_modules(descriptions.__path__, f"{descriptions.__name__}.")
    names = [module.name for module in modules]
    names += (f"{__name__}.{name}" for name in ("enumeration", "gilmore_lawler", "on_the_host"))
    return sorted((import_module(name).METHOD for name in names), key=attrgetter("rank"))


SWEEP_METHODS = tuple(_described())
METHODS = tuple(m for m in SWEEP_METHODS if not (isinstance(m, HostMethod) and m.only_in_sweeps))
MACHINE_METHODS = tuple(m for m in METHODS if isinstance(m, MachineMethod))

DEFAULT = named("streaming", MACHINE_METHODS)
YARDSTICK = named("full-matrix", MACHINE_METHODS)  # what the price of regenerating is set against
REFERENCE = named("reference", (m for m in METHODS if isinstance(m, HostMethod)))
