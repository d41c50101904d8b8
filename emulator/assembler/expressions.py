"""Whole-number expressions over labels and constants, parsed by Python's own grammar."""

import ast
import operator
import re
from collections.abc import Callable

from emulator.assembler.statements import NAME
from emulator.orders import WORD_DIGITS, WORD_MAX

_TERM = re.compile(rf"(?:{NAME})?\.{NAME}|{NAME}|[0-9](?:_?[0-9])*")
_OPERATORS: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.floordiv,
}


class ExpressionError(ValueError):
    """An expression that has no value. The message does not say where it stands."""


def evaluate(text: str, value_of: Callable[[str], int]) -> int:
    """Return the value of `text`, which may use + - * / and brackets.

    `value_of` looks up each name. Division rounds down. Raises ExpressionError if the text cannot
    be read or its value does not fit in a word.
    """

    def spell_out(term: re.Match[str]) -> str:
        return f"({int(term[0]) if term[0][0].isdigit() else value_of(term[0])})"

    arithmetic = _TERM.sub(spell_out, text).strip()
    try:
        if not re.fullmatch(r"[-+*/()0-9 \t]+", arithmetic) or re.search(r"\)\s*\(", arithmetic):
            raise SyntaxError
        value = _value(ast.parse(arithmetic, mode="eval").body)
    except SyntaxError:
        raise ExpressionError(f"cannot read the expression {text.strip()!r}") from None
    except ZeroDivisionError:
        raise ExpressionError("division by zero") from None
    if abs(value) > WORD_MAX:
        raise ExpressionError(f"{text.strip()} has more than {WORD_DIGITS} digits")
    return value


def _value(node: ast.expr) -> int:
    match node:
        case ast.Constant(int(value)):
            return value
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand)
        case ast.UnaryOp(ast.UAdd(), operand):
            return _value(operand)
        case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(left), _value(right))
    raise SyntaxError
