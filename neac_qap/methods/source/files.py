"""Where the files of a program come from: ours, and those that a user wrote."""

import os
from functools import cache
from pathlib import Path

from emulator import AssemblyError, Program
from emulator.assembler import assemble_reading
from emulator.orders import WORD_DIGITS
from emulator.program import Declaration
from emulator.text import TextError, read_text
from neac_qap.messages.errors import InputError

OUR_FOLDER = Path(__file__).parent.with_name("asm")
_RECORDS = OUR_FOLDER / "records.asm"


class SourceError(InputError, AssemblyError):
    """A user's program that does not assemble, or that declares something unknown."""


@cache
def assemble_ours(source: str, word_digits: int) -> Program:
    return assemble_reading(OUR_FOLDER / source, read_text, word_digits)


def files_of_ours(source: str) -> list[Path]:
    """Return one of our programs' top file, and then all that it includes, relative to asm/."""
    files: list[Path] = []

    def read(path: Path) -> str:
        files.append(Path(os.path.relpath(path, OUR_FOLDER)))
        return read_text(path)

    assemble_reading(OUR_FOLDER / source, read)
    return list(dict.fromkeys(files))


def declarations_in(path: Path) -> tuple[Declaration, ...]:
    """Return the declarations of a user's source, which need have nothing else in it."""
    return assemble_users(path, may_be_empty=True).declarations


def assemble_users(
    path: Path, word_digits: int = WORD_DIGITS, confined: bool = False, may_be_empty: bool = False
) -> Program:
    """Assemble a user's program, or raise SourceError.

    If it includes a records.asm that is not there, it gets ours. A `confined` program may include
    nothing else from outside its own folder, and only ordinary files.
    """
    folder = os.path.realpath(path.parent)

    def read(file: Path) -> str:
        if file is not path and file.name == _RECORDS.name and not os.path.lexists(file):
            file = _RECORDS
        if confined and "\0" not in str(file):
            real = Path(os.path.realpath(file))
            if not (file is path or real.is_relative_to(folder) or real == _RECORDS.resolve()):
                raise TextError(f"{file} is outside the program's folder, and may not be included")
            if real.exists() and not real.is_file():
                raise TextError(f"{file} is not an ordinary file")
        return read_text(file) + ("\nword 0" if may_be_empty and file is path else "")

    try:
        return assemble_reading(path, read, word_digits)
    except AssemblyError as error:
        raise SourceError(str(error)) from None
