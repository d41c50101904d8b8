"""Read a source as statements, with its inclusions and macros expanded."""

import os
import re
from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from emulator.assembler.errors import Faults
from emulator.assembler.statements import DIRECTIVES, NAME, SYMBOL, Statement, StatementError, parse
from emulator.orders import Order
from emulator.program import SourceLine
from emulator.text import TextError, split_lines

MAX_DEPTH = 32
MAX_LINES = 200_000
MAX_CHARACTERS = 32 * 2**20  # This limits all the text that inclusions and macros bring in.

# This returns the text of an included file, or raises TextError.
ReadFile = Callable[[Path], str]


def expand(source: str, name: str, folder: Path, read: ReadFile, faults: Faults) -> list[Statement]:
    """Return the source's statements. Raise StatementError at a fault that the rest would echo."""
    return _with_own_labels(list(_Reader(read, faults).read(source, name, folder, (), 0)))


class _Reader:
    """Reads a source and the files that it includes, and keeps the macros that they define."""

    def __init__(self, read_file: ReadFile, faults: Faults) -> None:
        self._read_file, self._faults = read_file, faults
        self._macros: dict[str, list[Statement]] = {}
        self._lines_seen = self._characters_brought = 0

    def read(
        self, source: str, name: str, folder: Path, calls: tuple[Statement, ...], depth: int
    ) -> Iterator[Statement]:
        """Return the statements of `source`. `depth` counts the enclosing inclusions and macros."""
        lines = enumerate(split_lines(source), 1)
        unread = (Statement(SourceLine(name, k, text.rstrip()), folder) for k, text in lines)
        return self._expand(map(self._parsed, unread), calls, depth)

    def _parsed(self, unread: Statement) -> Statement:
        with self._faults.noted():
            return parse(unread._replace(position=self._lines_seen + 1))
        return unread

    def _expand(
        self, statements: Iterator[Statement], calls: tuple[Statement, ...], depth: int
    ) -> Iterator[Statement]:
        for unplaced in statements:
            self._lines_seen += 1
            statement = unplaced._replace(position=self._lines_seen, calls=calls)
            operation = statement.operation
            if self._lines_seen > MAX_LINES:
                cause = f"the source expands to over {MAX_LINES:,} lines"
                raise StatementError(statement._replace(calls=()), cause)
            if operation == "MACRO":
                self._define_macro(statement, statements)
            elif operation == "INCLUDE" or operation in self._macros:
                if depth == MAX_DEPTH:
                    cause = f"inclusions and macros nest over {MAX_DEPTH} deep; is there a cycle?"
                    raise StatementError(statement._replace(calls=()), cause)
                yield statement._replace(operation="", operands="")
                if operation == "INCLUDE":
                    yield from self._include(statement, depth + 1)
                    continue
                if statement.operands:
                    self._faults.note(statement, "a macro takes no operands")
                body = self._macros[operation]
                self._bring_in(sum(len(each.line.text) for each in body), statement)
                yield from self._expand(iter(body), (*calls, statement), depth + 1)
            else:
                yield statement

    def _define_macro(self, header: Statement, following: Iterator[Statement]) -> None:
        """Take the statements up to `end` from `following`, and keep them as the macro's body."""
        name = header.operands.upper()
        if header.label or not re.fullmatch(NAME, name):
            raise StatementError(header, "write a macro's first line as: macro NAME")
        if name in {*Order.__members__, *DIRECTIVES, *self._macros}:
            raise StatementError(header, f"the name {name} is taken")
        body: list[Statement] = []
        for statement in following:
            if statement.operation == "END":
                self._macros[name] = [*body, statement._replace(operation="", operands="")]
                return
            body.append(statement)
        raise StatementError(header, f"macro {name} has no end")

    def _include(self, statement: Statement, depth: int) -> Iterator[Statement]:
        quoted = re.fullmatch(r'"([^"]+)"', statement.operands)
        if quoted is None:
            raise StatementError(statement, 'write an inclusion as: include "file.asm"')
        # Only the name that is shown may be tidied: `..` after a symbolic link leads elsewhere.
        path = statement.folder / quoted[1]
        name = Path(os.path.normpath(Path(statement.line.file).parent / quoted[1])).as_posix()
        try:
            source = self._read_file(path)
        except TextError as error:
            raise StatementError(statement, str(error)) from None
        self._bring_in(len(source), statement)
        return self.read(source, name, path.parent, statement.calls, depth)

    def _bring_in(self, characters: int, statement: Statement) -> None:
        """Count the text of an inclusion or a macro, and raise StatementError past the limit."""
        self._characters_brought += characters
        if self._characters_brought > MAX_CHARACTERS:
            cause = f"inclusions and macros bring in over {MAX_CHARACTERS // 2**20} MiB of text"
            raise StatementError(statement._replace(calls=()), cause)


def _with_own_labels(statements: list[Statement]) -> list[Statement]:
    """Give each use of a macro its own copy of any label that would otherwise be defined twice.

    A label that is defined only once keeps its name, so that other code can refer to it.
    """
    labelled, scope = [], ""
    for statement in statements:
        if statement.label and statement.operation != "=":
            is_local = statement.label.startswith(".")
            scope = scope if is_local else statement.label
            labelled.append((scope + statement.label * is_local, statement))
    definitions = Counter(name for name, _ in labelled)
    new_names: defaultdict[int, dict[str, str]] = defaultdict(dict)  # These go by the macro's call.
    for name, statement in labelled:
        if statement.calls and definitions[name] > 1:
            call = statement.calls[-1].position
            new_names[call][statement.label] = f"{statement.label}_{call}"

    def renamed(statement: Statement) -> Statement:
        if not statement.calls:
            return statement
        # The innermost call comes first. The tables are chained, since merging them is quadratic.
        names = ChainMap(*(new_names[call.position] for call in reversed(statement.calls)))
        operands = SYMBOL.sub(lambda found: names.get(found[0], found[0]), statement.operands)
        return statement._replace(
            label=names.get(statement.label, statement.label), operands=operands
        )

    return list(map(renamed, statements))
