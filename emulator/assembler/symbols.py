"""The symbol table. Constants are worked out on demand, so any of them may refer forward."""

from emulator.assembler.expressions import ExpressionError, evaluate
from emulator.assembler.statements import AssemblyError
from emulator.program import SourceLine


class Symbols:
    def __init__(self, given: dict[str, int]) -> None:
        """Start with the `given` constants, which a program's own names override."""
        self._given = given
        self.labels: dict[str, int] = {}
        self._constants: dict[str, int] = {}
        self._formulas: dict[str, tuple[str, str]] = {}
        self._defined_at: dict[str, SourceLine] = {}
        self._being_evaluated: set[str] = set()

    def define_label(self, name: str, address: int, line: SourceLine) -> None:
        self._claim(name, line)
        self.labels[name] = address

    def define_constant(self, name: str, expression: str, scope: str, line: SourceLine) -> None:
        self._claim(name, line)
        self._formulas[name] = expression, scope

    def constants(self) -> dict[str, int]:
        return {name: self._value_of(name) for name in self._formulas}

    def evaluate(self, expression: str, scope: str, line: SourceLine) -> int:
        """Return the expression's value. Local labels belong to the global label `scope`."""
        try:
            return evaluate(
                expression, lambda name: self._value_of(scope + name if name[0] == "." else name)
            )
        except ExpressionError as error:
            raise AssemblyError.at(line, str(error)) from None
        except RecursionError:
            raise AssemblyError.at(line, "the expression nests too deeply") from None

    def _claim(self, name: str, line: SourceLine) -> None:
        """Record where a name is defined, or raise AssemblyError if it is taken."""
        if name.lower() in ("x1", "x2", "x3"):
            raise AssemblyError.at(line, f"{name} is a register")
        if name in self._defined_at:
            earlier = self._defined_at[name].place
            raise AssemblyError.at(line, f"{name} is already defined at {earlier}")
        self._defined_at[name] = line

    def _value_of(self, name: str) -> int:
        if name in self.labels:
            return self.labels[name]
        if name not in self._formulas:
            if name in self._given:
                return self._given[name]
            raise ExpressionError(f"{name} is not defined")
        if name not in self._constants:
            if name in self._being_evaluated:
                raise ExpressionError(f"{name} is defined in terms of itself")
            self._being_evaluated.add(name)
            self._constants[name] = self.evaluate(*self._formulas[name], self._defined_at[name])
        return self._constants[name]
