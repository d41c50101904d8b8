"""From what a user gives as a method to its description."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from neac_qap.messages.errors import unknown
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.description import MachineMethod, MachineProgram, Method
from neac_qap.methods.from_source import read_users_method

Kind = TypeVar("Kind", bound=Method)
MethodName = str | os.PathLike[str]  # This is the name of one of ours, or the path of a source.

PROGRAMS: dict[str, tuple[MachineMethod, MachineProgram]] = {
    str(program): (method, program) for method in MACHINE_METHODS for program in method.programs
}


def is_path(given: object) -> bool:
    """Return whether a method is given as a file, and not by name. `./mine.txt` is a file."""
    is_spelt_so = str(given).lower().endswith(".asm") or os.path.dirname(str(given)) != ""
    return isinstance(given, os.PathLike) or is_spelt_so


def find_method(given: MethodName, among: Sequence[Kind]) -> Kind | MachineMethod:
    """Return the method of that name, or the user's program at that path. Raises InputError."""
    return find_methods([given], among)[0]


def find_methods(given: Iterable[MethodName], among: Sequence[Kind]) -> list[Kind | MachineMethod]:
    """Return the methods, each once. A user's program goes by its file's name, such as mine.asm.

    If two different files have one name, each goes by its path as it was given.
    """
    distinct = {os.path.realpath(each) if is_path(each) else repr(each): each for each in given}
    file_names = Counter(Path(each).name for each in distinct.values() if is_path(each))
    ours = {method.name: method for method in among}

    def find(each: MethodName) -> Kind | MachineMethod:
        if is_path(each):
            path = Path(each)
            is_clear = file_names[path.name] == 1 and path.name not in ours
            return read_users_method(path, path.name if is_clear else spelt_as_a_path(path))
        if not isinstance(each, str) or each not in ours:
            raise unknown("method", each, [*ours, "or give a file, as mine.asm or ./mine.txt"])
        return ours[each]

    return list(map(find, distinct.values()))


def spelt_as_a_path(path: Path) -> str:
    """Return the path as text that cannot be taken for a bare name."""
    return str(path) if path.name != str(path) else f"./{path}"
