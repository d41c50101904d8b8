"""Assembly source in, a Program out. docs/assembly.md describes the language."""

from pathlib import Path

from emulator.assembler.layout import lay_out
from emulator.assembler.statements import AssemblyError, StatementReader
from emulator.orders import WORD_DIGITS
from emulator.program import Program
from emulator.text import TextError, read_text

__all__ = ["AssemblyError", "assemble", "assemble_file"]


def assemble(
    source: str, name: str = "<source>", folder: Path = Path(), *, word_digits: int = WORD_DIGITS
) -> Program:
    """Assemble text. `name` appears in errors, and inclusions are looked for in `folder`.

    The source knows `word_digits` as WORD_DIGITS, and the largest such number as WORD_MAX.
    """
    if word_digits not in range(1, WORD_DIGITS + 1):
        raise ValueError(f"word_digits must be from 1 to {WORD_DIGITS}")
    given = {"WORD_DIGITS": word_digits, "WORD_MAX": 10**word_digits - 1}
    program = lay_out(list(StatementReader(folder).read(source, name)), given)
    if not program.words:
        raise AssemblyError(f"{name}:1: the program is empty")
    return program


def assemble_file(path: str | Path, *, word_digits: int = WORD_DIGITS) -> Program:
    path = Path(path)
    try:
        return assemble(read_text(path), path.name, path.parent, word_digits=word_digits)
    except TextError as error:
        raise AssemblyError(str(error)) from None
