"""Turn statements into words. The first pass gives each an address, and the second a value."""

import re
from collections.abc import Callable
from functools import partial

from emulator.assembler.statements import AssemblyError, Statement
from emulator.assembler.symbols import Symbols
from emulator.machine import MAX_STORE_WORDS
from emulator.orders import ADDRESS_SPAN, Instruction, Operand, Order, decode
from emulator.program import Program, SourceLine


def lay_out(statements: list[Statement], given: dict[str, int]) -> Program:
    """Return the program that the statements make. `given` holds the predefined constants."""
    layout = _Assembly(given)
    for statement in statements:
        layout.add(statement)
    return layout.finish()


class _Assembly:
    """A program being assembled. `add` is the first pass, and `finish` the second."""

    def __init__(self, given: dict[str, int]) -> None:
        self._symbols = Symbols(given)
        self._scope = ""
        self._words: list[Callable[[], int]] = []  # called once every label is known
        self._sources: list[SourceLine] = []
        # Literals that await a pool, and the addresses that the next pool will give them.
        self._literals: dict[str, tuple[Callable[[], int], SourceLine]] = {}
        self._pool: dict[str, int] = {}

    def add(self, statement: Statement) -> None:
        line, label, operation, operands = statement
        if operation == "=":
            self._symbols.define_constant(label, operands, self._scope, line)
            return
        if label.startswith("."):
            self._symbols.define_label(self._scope + label, len(self._words), line)
        elif label:
            self._symbols.define_label(label, len(self._words), line)
            self._scope = label

        if operation in Order.__members__:
            self._emit(self._order(Order[operation], operands, line), line)
        elif operation == "WORD":
            for expression in operands.split(","):
                self._emit(self._later(expression, line), line)
        elif operation == "BLOCK":
            length = self._later(operands, line)()
            if length < 0:
                raise AssemblyError.at(line, "a block cannot have a negative length")
            self._emit(lambda: 0, line, length)
        elif operation in ("ROUTINE", "LITERALS") and operands:
            raise AssemblyError.at(line, f"{operation.lower()} takes no operand")
        elif operation == "ROUTINE":
            self._emit(lambda: 0, line)  # where CALL leaves the return address
        elif operation == "LITERALS":
            self._place_literals()
        elif operation:
            raise AssemblyError.at(line, f"{operation} is not an order, a directive or a macro")

    def finish(self) -> Program:
        self._place_literals()
        words = tuple(word() for word in self._words)
        return Program(words, tuple(self._sources), self._symbols.labels, self._symbols.constants())

    def _later(self, expression: str, line: SourceLine) -> Callable[[], int]:
        """Return a function that evaluates the expression in the present scope."""
        return partial(self._symbols.evaluate, expression, self._scope, line)

    def _emit(self, word: Callable[[], int], line: SourceLine, times: int = 1) -> None:
        if len(self._words) + times > MAX_STORE_WORDS:
            raise AssemblyError.at(line, f"no store holds over {MAX_STORE_WORDS:,} words")
        self._words += [word] * times
        self._sources += [line] * times

    def _order(self, order: Order, operands: str, line: SourceLine) -> Callable[[], int]:
        """Parse an order's operands, and return a function that encodes it in the second pass."""
        register = 0
        if order.names_index:
            named = re.fullmatch(r"[xX]([123])\s*(?:,\s*(.+))?", operands)
            if named is None:
                raise AssemblyError.at(line, f"{order.name} begins with x1, x2 or x3")
            register, operands = int(named[1]), named[2] or ""
        if bool(operands) == (order.operand is Operand.NONE):
            wrong = "takes no address" if operands else "needs an address"
            raise AssemblyError.at(line, f"{order.name} {wrong}")

        expression, modifier = _split_modifier(operands or "0", line)
        if not expression.startswith("="):
            address_of = self._later(expression, line)
        elif order.operand is Operand.READ and not modifier:
            address_of = self._literal(expression[1:], line)
        else:
            raise AssemblyError.at(line, "a literal can only be read, and takes no modifier")

        def encode() -> int:
            instruction = Instruction(order, register, modifier, address_of())
            if abs(instruction.address) >= ADDRESS_SPAN:
                raise AssemblyError.at(line, "an address has at most 8 digits; use a literal")
            if decode(instruction.encode()) != instruction:
                raise AssemblyError.at(line, "a shift is by 0 to 12 digits, and takes no modifier")
            return instruction.encode()

        return encode

    def _literal(self, expression: str, line: SourceLine) -> Callable[[], int]:
        """Add a literal to the next pool, and return a function that gives its address."""
        # Equal spellings share a word, unless a local label makes them mean different things.
        key = (self._scope if "." in expression else "") + "=" + " ".join(expression.split())
        source = line._replace(text=f"={expression}")
        self._literals.setdefault(key, (self._later(expression, line), source))
        return partial(self._pool.__getitem__, key)

    def _place_literals(self) -> None:
        for key, (value, line) in self._literals.items():
            self._pool[key] = len(self._words)
            self._emit(value, line)
        self._literals, self._pool = {}, {}


def _split_modifier(operand: str, line: SourceLine) -> tuple[str, int]:
    """Split an operand such as `CELL[x2+x3]` into its expression and its modifier digit."""
    match = re.fullmatch(r"(.*)\[(.*)\]", operand)
    if match is None:
        return operand, 0
    names = [name.strip().lower() for name in match[2].split("+")]
    bits = {"x1": 1, "x2": 2, "x3": 4}
    if len(set(names)) < len(names) or not set(names) <= set(bits):
        raise AssemblyError.at(line, "a modifier adds x1, x2 or x3, each at most once")
    return match[1].strip() or "0", sum(bits[name] for name in names)
