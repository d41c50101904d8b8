"""Making a method from a source. Our programs and users' both come this way."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from emulator import Program
from emulator.orders import WORD_DIGITS
from emulator.text import printable
from neac_qap.methods.description import Assembler, MachineMethod, MachineProgram, Style
from neac_qap.methods.source.files import assemble_ours, assemble_users


def method_from(
    name: str,
    source: str,
    style: Style | None = None,
    assemble: Assembler = assemble_ours,
    alternatives: tuple[MachineProgram, ...] = (),
) -> MachineMethod:
    """Return the method that a source carries out.

    What it takes and does follows from what the source declares, and from the digest of its words.
    `alternatives` are programs that may be loaded in its place, for the problems that suit them.
    """
    program = MachineProgram(name=name, source=source, assemble=assemble)
    return MachineMethod(name=name, programs=(program, *alternatives), style=style)


def read_users_method(path: Path, name: str, confined: bool = False) -> MachineMethod:
    """Assemble the file, and return it as a method of this name. Raises SourceError."""
    return users_method(printable(name), assemble_users(path, confined=confined), str(path))


def users_method(name: str, program: Program, source: str) -> MachineMethod:
    """Return the method of a program that is already assembled.

    Raises SourceError now, and not in the middle of a command, if its declarations cannot be read.
    """
    method = method_from(name, source, assemble=partial(_for_words_of, program))
    _ = method.contract
    return replace(method, is_users=True)


def _for_words_of(program: Program, source: str, digits: int) -> Program:
    """Return the program as it is. Its file is read again only for a shorter word."""
    return program if digits == WORD_DIGITS else assemble_users(Path(source), digits)
