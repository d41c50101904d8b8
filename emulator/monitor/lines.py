"""From a file and a line, as an error message gives them, to the words that they made."""

from pathlib import PurePosixPath

from emulator.assembler.expressions import ExpressionError
from emulator.orders import decode
from emulator.program import Program
from emulator.text import printable


def addresses_of_line(program: Program, file: str, number: int) -> list[int]:
    """Return where each use of the line begins, or raise ExpressionError.

    A line that makes no word stands for the next one that does.
    """
    name = _file_meant(file, list(dict.fromkeys(line.file for line in program.sources)))
    own = {at: line.number for at, line in enumerate(program.sources) if line.file == name}
    if not (later := [each for each in own.values() if each >= number]):
        raise ExpressionError(f"{name} makes no word at line {number}, or after it")
    wanted = min(later)
    found = [at for at, each in own.items() if each == wanted and own.get(at - 1) != wanted]
    # An order's literal has the order's line too, but it is no place to stop.
    return [at for at in found if decode(program.words[at])] or found[:1]


def _file_meant(given: str, files: list[str]) -> str:
    """Return the file that the path names. Its folders may be left out, or more of them given."""
    parts = PurePosixPath(given.replace("\\", "/")).parts

    def ends_alike(file: str) -> bool:
        return all(
            a == b for a, b in zip(parts[::-1], PurePosixPath(file).parts[::-1], strict=False)
        )

    meant = [given] if given in files else list(filter(ends_alike, files))
    if len(meant) != 1:
        raise ExpressionError(f"give one of these files: {printable(', '.join(meant or files))}")
    return meant[0]
