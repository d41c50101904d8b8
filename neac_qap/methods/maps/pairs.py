"""The memory maps of the programs that match pairs. Their layout.asm files are the authority."""

import math
from collections.abc import Mapping

from emulator import Machine
from neac_qap.methods.maps.fields import Field, MemoryMap, array, records, variable
from neac_qap.problem import Problem

_LAST = "at the node that was last bounded"

# The keys are the fields' names in the assembly.
_INCLUSIONS = {
    "INCLUDED": Field("the depth of inclusion {}, as its frame's address", "inclusion", "search"),
    "SIBLING": Field("the bound that waits beside inclusion {}", "sibling", "search"),
}
_VALUES = {
    "B": Field("B of row {}"),
    "A": Field("A of column {}"),
    "POTENTIAL": Field("the potential v of column {}"),
}
_REDUCING_MEMBERS = {
    "CLASS": Field(f"the class of location {{}}, {_LAST}", "class", "search"),
    "SIZE": Field(f"how many locations are in class {{}}, {_LAST}", "classSize", "search"),
    "LOW": Field("one part of the address of any block with class {}", "working"),
    "HIGH": Field("the other part of the address of any block with class {}", "working"),
    **_INCLUSIONS,
}
_REDUCING_PAIRS = {
    "LOCATIONS": Field("the two locations of row {}", "twoMembers"),
    "FACILITIES": Field("the two facilities of column {}", "twoMembers"),
    "BLOCK": Field(f"the last column in the block of row {{}}, {_LAST}", "column", "search"),
    "NEXT": Field(f"the column before column {{}} in its block, {_LAST}", "column", "search"),
    "ROW_LEAST": Field(f"the least cell of row {{}}, {_LAST}", "rowLeast", "search"),
    "COLUMN_LEAST": Field(
        f"the least cell of column {{}} once the rows are reduced, {_LAST}", "reduced", "search"
    ),
    "COLUMN_GAP": Field(
        f"how far the second cell of column {{}} is above its least, {_LAST}", "gap", "search"
    ),
    "EXCLUSIONS": Field("the depth of the latest exclusion in row {}", "depth"),
}
_CORNER_MEMBERS = {
    "CLASS": Field("the class of location {}", "cornerClass", "search"),
    "FROM_CENTRE": Field("the class of location {}, from the centre", "fromCentre", "search"),
    "LEFT": Field("the classes that the locations of inclusion {} left", "classesLeft", "search"),
    **_INCLUSIONS,
}
_CORNER_PAIRS = {
    "LOCATIONS": Field("the first location of row {}", "member"),
    "OTHER_LOCATION": Field("the second location of row {}", "member"),
    "FACILITIES": Field("the first facility of column {}", "member"),
    "OTHER_FACILITY": Field("the second facility of column {}", "member"),
    "LIMITS": Field("the limits on the columns of row {}", "limits"),
}


def reducing_map(machine: Machine, problem: Problem) -> MemoryMap:
    """Yield the memory map of a program that reduces each node."""
    names, count = machine.program.constants, math.comb(problem.n, 2)
    yield from _members(machine, problem.n, _REDUCING_MEMBERS)
    yield from _pairs(machine, count, _REDUCING_PAIRS)
    # A program that stores its cells has no use for these afterwards, and lends their words.
    is_lent = names["B"] == names["ROW_LEAST"]
    values = {name: x._replace(phase="set-up") if is_lent else x for name, x in _VALUES.items()}
    yield from _pairs(machine, count, values)
    if "CELLS" in names:
        cells = {
            names["CELLS"] + i: Field(f"the cell B{i + 1} → A{{}} at the root", "cell", "search")
            for i in range(count)
        }
        yield from records(
            variable(machine, "first_pair"), len(cells) + names["CELLS"], count, cells
        )
    if "radix" in machine.program.labels:
        yield from _packed_cells(machine, count)
    yield from _stack(machine, count**2)


def corner_map(machine: Machine, problem: Problem) -> MemoryMap:
    n, count = problem.n, math.comb(problem.n, 2)
    yield from _members(machine, n, _CORNER_MEMBERS)
    yield from _pairs(machine, count, _CORNER_PAIRS | _VALUES)
    end = variable(machine, "first_pair") + count * variable(machine, "stride")
    yield end, Field("a zero that marks the end of the pairs", "working")
    yield from array(end + 1, n, Field("how many locations are in class {}", "half", "search"))
    offset = Field("an offset that leads from two classes to their block's cursor", "working")
    yield from array(end + n + 1, 2 * n - 1, offset)
    cursor = Field("a cursor, which is used only while the blocks are being formed", "working")
    yield from array(end + 3 * n, count + n, cursor)
    row, column = (
        Field(f"the {line} in place {{}} of the blocks", "place", "search")
        for line in ("row", "column")
    )
    yield from records(end + 4 * n + count, 4, count, dict(enumerate([row, column] * 2)))
    yield from _stack(machine, count**2)


def _members(machine: Machine, n: int, fields: Mapping[str, Field]) -> MemoryMap:
    names = machine.program.constants
    offsets = {names[name] - names["CLASS"]: field for name, field in fields.items()}
    # A facility's field follows the location's that is like it.
    offsets |= {
        offset + 1: field._replace(text=field.text.replace("of location", "of facility"))
        for offset, field in offsets.items()
        if "of location" in field.text
    }
    return records(machine.program.labels["members"], names["MEMBER"], n, offsets)


def _pairs(machine: Machine, count: int, fields: Mapping[str, Field]) -> MemoryMap:
    names = machine.program.constants
    offsets = {names[name]: field for name, field in fields.items() if name in names}
    return records(variable(machine, "first_pair"), variable(machine, "stride"), count, offsets)


def _packed_cells(machine: Machine, count: int) -> MemoryMap:
    start, each = variable(machine, "pairs_end"), variable(machine, "rows_a_word")
    field = Field("the cells of column {} in rows {} to {}, at the root", "packedCells", "search")
    for address in range(start, variable(machine, "stack")) if start else ():
        band, column = divmod(address - start, count)
        yield address, field.of(column + 1, band * each + 1, min(count, (band + 1) * each))


def _stack(machine: Machine, deepest: int) -> MemoryMap:
    frame = Field("the stack's frame for the cell that is decided at depth {}", "frame")
    return array(variable(machine, "stack"), min(deepest, machine.capacity), frame)
