"""Parse source text into statements, with inclusions and macros expanded."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from emulator.orders import Order
from emulator.program import SourceLine
from emulator.text import TextError, read_text, split_lines

MAX_DEPTH = 32
MAX_LINES = 200_000
MAX_STATEMENT_LENGTH = 400

DIRECTIVES = {"WORD", "BLOCK", "ROUTINE", "LITERALS", "INCLUDE", "MACRO", "END"}
NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_STATEMENT = re.compile(rf"(?:(\.?{NAME})\s*:)?\s*(?:({NAME})(?:\s+(.*))?)?")


class AssemblyError(ValueError):
    """A fault in the source. The message begins with the file and line."""

    @classmethod
    def at(cls, line: SourceLine, cause: str) -> "AssemblyError":
        return cls(f"{line.place}: {cause}")


class Statement(NamedTuple):
    line: SourceLine
    label: str
    operation: str  # in capitals; "=" defines the constant named by `label`
    operands: str


def _parse(line: SourceLine) -> Statement:
    text = line.text.partition(";")[0].strip()
    if len(text) > MAX_STATEMENT_LENGTH:
        raise AssemblyError.at(line, f"a statement may have {MAX_STATEMENT_LENGTH} characters")
    name, equals, value = (part.strip() for part in text.partition("="))
    # `LD =5` loads a literal; it does not define LD.
    if equals and re.fullmatch(NAME, name) and name.upper() not in Order.__members__:
        return Statement(line, name, "=", value)
    match = _STATEMENT.fullmatch(text)
    if match is None:
        raise AssemblyError.at(line, f"cannot read {text!r}")
    label, operation, operands = match.groups("")
    return Statement(line, label, operation.upper(), operands)


class StatementReader:
    """Reads a source and the files that it includes, and keeps the macros that they define."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._macros: dict[str, list[Statement]] = {}
        self._lines_seen = 0

    def read(self, source: str, name: str, depth: int = 0) -> Iterator[Statement]:
        """Return the statements of `source`. `depth` counts the enclosing inclusions and macros."""
        lines = enumerate(split_lines(source), 1)
        parsed = (_parse(SourceLine(name, number, text.rstrip())) for number, text in lines)
        return self._expand(parsed, depth)

    def _expand(self, statements: Iterator[Statement], depth: int) -> Iterator[Statement]:
        for statement in statements:
            line, label, operation, operands = statement
            self._lines_seen += 1
            if self._lines_seen > MAX_LINES:
                raise AssemblyError.at(line, f"the source expands to over {MAX_LINES:,} lines")
            if operation == "MACRO":
                self._define_macro(statement, statements)
            elif operation == "INCLUDE" or operation in self._macros:
                if depth == MAX_DEPTH:
                    raise AssemblyError.at(
                        line, f"inclusions and macros nest over {MAX_DEPTH} deep; is there a cycle?"
                    )
                yield Statement(line, label, "", "")
                if operation == "INCLUDE":
                    yield from self._include(statement, depth + 1)
                elif operands:
                    raise AssemblyError.at(line, "a macro takes no operands")
                else:
                    yield from self._expand(iter(self._macros[operation]), depth + 1)
            else:
                yield statement

    def _define_macro(self, header: Statement, following: Iterator[Statement]) -> None:
        """Take the statements up to `end` from `following`, and keep them as the macro's body."""
        name = header.operands.upper()
        if header.label or not re.fullmatch(NAME, name):
            raise AssemblyError.at(header.line, "write a macro's first line as: macro NAME")
        if name in {*Order.__members__, *DIRECTIVES, *self._macros}:
            raise AssemblyError.at(header.line, f"the name {name} is taken")
        body: list[Statement] = []
        for statement in following:
            if statement.operation == "END":
                self._macros[name] = [*body, statement._replace(operation="", operands="")]
                return
            body.append(statement)
        raise AssemblyError.at(header.line, f"macro {name} has no end")

    def _include(self, statement: Statement, depth: int) -> Iterator[Statement]:
        quoted = re.fullmatch(r'"([^"]+)"', statement.operands)
        if quoted is None:
            raise AssemblyError.at(statement.line, 'write an inclusion as: include "file.asm"')
        name = os.path.normpath(Path(statement.line.file).parent / quoted[1])
        try:
            source = read_text(self._folder / name)
        except TextError as error:
            raise AssemblyError.at(statement.line, str(error)) from None
        return self.read(source, Path(name).as_posix(), depth)
