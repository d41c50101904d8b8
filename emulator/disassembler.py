"""Turn words back into assembly, and list a program's words beside their source."""

from emulator.orders import Operand, decode
from emulator.program import Program


def disassemble(word: int) -> str:
    """Return a statement that assembles to this word."""
    instruction = decode(word)
    if instruction is None:
        return f"word {word}"
    order = instruction.order
    operands = [f"x{instruction.register}"] if order.names_index else []
    if order.operand is not Operand.NONE:
        modifier = "+".join(f"x{x}" for x in instruction.modifying_registers)
        operands.append(
            f"{instruction.address}[{modifier}]" if modifier else f"{instruction.address}"
        )
    return f"{order.name} {', '.join(operands)}".rstrip()


def format_word(word: int) -> str:
    """Return the word's sign and digits, grouped as an order's fields."""
    digits = f"{abs(word):012d}"
    return f"{'-' if word < 0 else '+'}{digits[:2]} {digits[2]} {digits[3]} {digits[4:]}"


def listing(program: Program) -> str:
    """Return a row for each word, with its address, digits, source place and source text."""
    width = max((len(line.place) for line in program.sources), default=0)
    rows = [
        f"{address:5d}  {format_word(word)}  {line.place:<{width}}  {line.shown}".rstrip()
        for address, (word, line) in enumerate(zip(program.words, program.sources, strict=True))
    ]
    return "\n".join([*rows, f"{len(program.words):,} words"])
