"""Give each user's program a lasting name within a sweep's folder.

A program is named after its file, unless that name is taken. The folder records the path of each
source, so a program keeps its name when other programs are added or left out.
"""

import os
from collections.abc import Sequence
from pathlib import Path

from emulator.text import printable
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.from_source import users_method
from neac_qap.methods.lookup import is_path, spelt_as_a_path
from neac_qap.methods.searches.proven import digest_of
from neac_qap.methods.source.files import SourceError, assemble_users
from neac_qap.studies.sweep.settings import Settings


def sources_of(methods: Sequence[Method], folder: Path) -> dict[str, str]:
    """Return, by name, the path from the folder to the source of each user's program."""
    return {
        method.name: _from(folder, method.programs[0].source)
        for method in methods
        if isinstance(method, MachineMethod) and method.is_users
    }


def source_of(name: str, folder: Path, saved: Settings) -> str | None:
    """Return the path of the program's source when it was swept, if the folder has recorded it."""
    if name not in saved.sources:
        return None
    return _from(Path(), os.path.join(os.path.realpath(folder), saved.sources[name]))


def name_of_file(given: str, folder: Path, saved: Settings) -> str | None:
    """Return the folder's name for the program now at the path `given`, or None if there is none.

    If the folder has several copies of the program, the copy swept from that path is chosen.
    """
    if not (is_path(given) and os.path.isfile(given)):
        return None
    try:
        digest, source = digest_of(assemble_users(Path(given))), _from(folder, given)
    except SourceError:
        return None
    copies = [name for name, own in saved.programs.items() if own == digest]
    return min(copies, key=lambda name: saved.sources.get(name) != source, default=None)


def as_known_in(folder: Path, saved: Settings, methods: Sequence[Method]) -> list[Method]:
    """Return the methods, with each user's program under the name that the folder has for it."""
    sources, names = sources_of(methods, folder), dict[str, str]()
    # A saved program whose source is missing or unrecorded may be one of `methods`, at a new path.
    adrift = {
        name for name in saved.programs if not (folder / saved.sources.get(name, "")).is_file()
    }

    def is_its_file(method: Method, name: str) -> bool:
        return saved.sources.get(name) == sources[method.name]

    def has_moved(method: Method, name: str) -> bool:
        is_alike = Path(name).name == Path(method.name).name
        return name in adrift and is_alike and saved.programs[name] == method.digest

    def has_its_name(method: Method, name: str) -> bool:
        return name in adrift and name == method.name

    users = [method for method in methods if method.name in sources]
    for matches in is_its_file, has_moved, has_its_name:
        for method in users:
            free = (name for name in saved.programs if name not in names.values())
            if method.name not in names and (
                name := next((x for x in free if matches(method, x)), "")
            ):
                names[method.name] = name
    return [_named(method, names, saved) if method in users else method for method in methods]


def _named(method: Method, names: dict[str, str], saved: Settings) -> Method:
    """Return the program under its name in `names`, first adding a free name if it has none."""
    assert isinstance(method, MachineMethod)
    program = method.programs[0]
    taken = {*saved.method_names, *names.values()}
    choices = method.name, spelt_as_a_path(Path(program.source)), os.path.abspath(program.source)
    free = next((name for name in map(printable, choices) if name not in taken), method.name)
    return users_method(names.setdefault(method.name, free), program.assembled, program.source)


def _from(folder: Path, source: str) -> str:
    real = os.path.realpath(source)
    try:
        return Path(os.path.relpath(real, os.path.realpath(folder))).as_posix()
    except ValueError:  # The source and the folder are on different drives.
        return real
