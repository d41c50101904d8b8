"""What the monitor shows of a machine."""

from emulator.disassembler import disassemble, format_word
from emulator.machine import Machine
from emulator.program import Program
from emulator.state import TAPE_POSITION, X1, X2, X3, A, Q


def place_name(program: Program, address: int) -> str:
    """Return the address as text, with its distance from the nearest label before it."""
    earlier = [(at, name) for name, at in program.labels.items() if at <= address]
    if not earlier or address >= len(program.words):
        return str(address)
    at, name = max(earlier, key=lambda label: label[0])
    return f"{address} ({name}{f'+{address - at}' if address > at else ''})"


def registers(machine: Machine) -> str:
    values = machine.state.registers
    named = {"A": A, "Q": Q, "x1": X1, "x2": X2, "x3": X3}
    return (
        "  ".join(f"{name} {values[slot]}" for name, slot in named.items())
        + f"\ncounter {place_name(machine.program, machine.counter)}"
        + f"  orders {machine.orders:,}  peak {machine.peak:,}"
        + f"  tape {values[TAPE_POSITION]} of {len(machine.state.tape)}"
    )


def words(machine: Machine, start: int, count: int) -> str:
    """Return a line for each of `count` words from `start`, as a number and as an order."""
    store = machine.state.store
    return "\n".join(
        f"{place_name(machine.program, at):<28} {format_word(int(store[at]))}"
        f"  {store[at]:>13}  {disassemble(int(store[at]))}"
        for at in range(start, min(start + count, machine.capacity))
    )


def source(machine: Machine, centre: int, radius: int) -> str:
    """Return the source lines around an address. A changed word is also shown as it is now."""
    program, lines = machine.program, []
    for at in range(max(0, centre - radius), min(centre + radius + 1, machine.capacity)):
        word, line = int(machine.state.store[at]), program.source_of(at)
        text = f"{line.place}  {line.shown}" if line else disassemble(word)
        if line and word != program.words[at]:
            text += f"    [now {disassemble(word)}]"
        lines.append(f"{'=>' if at == machine.counter else '  '} {at:5d}  {text}")
    return "\n".join(lines) or f"=> {centre}, outside the store"
