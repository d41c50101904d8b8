"""The memory maps of the two Gilmore–Lawler programs. Their layout.asm is the authority."""

from collections.abc import Sequence

from emulator import Machine, Program
from neac_qap.methods.maps.fields import (
    Field,
    MemoryMap,
    array,
    folded_matrix,
    matrix,
    records,
    variable,
)
from neac_qap.problem import Problem, is_symmetric

_WORKING = {
    "LINE": "where the bound matrix has its location's line",
    "U": "its location's dual",
    "V": "its facility's dual",
    "MATCH": "its facility's match, and then a child's room below the cutoff",
    "DISTANCE": "the length of the path to its facility, and then that facility's room",
    "VIA": "the step before its facility on a path, and then its location's room",
    "REACHED": "whether a path has reached its facility",
}
_SLOT_FIELDS = {
    "FACILITY": Field("the facility in slot {}"),
    "LOCATION": Field("the location in slot {}"),
    "PRICE": Field("what the assignment in slot {} added to the cost, kept doubled", "price"),
    **{
        name: Field(f"a working word of slot {{}}, for {x}", "working")
        for name, x in _WORKING.items()
    },
}
_NO_DIAGONAL = Field(
    "a working word that ends a transposed row, in place of its diagonal", "working"
)


def stored_peak(program: Program, problem: Problem) -> int:
    """Return the peak words of the program that stores its bound matrix.

    The figure depends on n, symmetry and linear costs, but not on the size of the entries.
    """
    n = problem.n
    planes = 2 if is_symmetric(problem.flow) or is_symmetric(problem.distance) else 4
    set_up = len(program.words) + n
    search = program.labels["slots"] + (program.constants["SLOT"] + 1) * n + n * n
    return max(set_up, search) + (planes + bool(problem.linear.any())) * n * n


def stored_map(machine: Machine, problem: Problem) -> MemoryMap:
    planes = [
        Field(f"entry {{1}} of {_row(problem, side, way)}{negated}", f"{side}Entry")
        for way in ("from", "to")
        for side, negated in (("flow", ""), ("distance", ", kept negated"))
    ]
    return _shared(machine, problem.n, planes, "the open nodes, or the bound matrix above them")


def packed_map(machine: Machine, problem: Problem) -> MemoryMap:
    n = problem.n
    rows = ([_row(problem, side, way) for side in ("flow", "distance")] for way in ("from", "to"))
    planes = [Field(f"entry {{1}} of {' and of '.join(both)}", "bothEntries") for both in rows]
    yield from _shared(machine, n, planes, "the bound matrix's line in hand")
    waiting = Field("a working word, for open nodes, six to a word", "working")
    yield from array(variable(machine, "unpacked") + n + 1, n * (n - 1) // 12, waiting)


def _row(problem: Problem, side: str, way: str) -> str:
    member = "facility" if side == "flow" else "location"
    back = " and back" if side == folded_matrix(problem) else ""
    return f"the {side}s {way} {member} {{0}}{back}"


def _shared(machine: Machine, n: int, planes: Sequence[Field], on_stack: str) -> MemoryMap:
    """Yield the map that both programs share, given their matrices of sorted entries.

    The second half of `planes` are the transposes, which a problem may not need.
    """
    names = machine.program.constants
    fields = {names[name] - names["FACILITY"]: field for name, field in _SLOT_FIELDS.items()}
    yield from records(machine.program.labels["slots"], names["SLOT"], n, fields)
    in_hand = Field("a working word, for entry {} of the row in hand", "working")
    yield from array(variable(machine, "unpacked") + 1, n, in_hand)
    if linear := variable(machine, "linear"):
        yield from matrix(linear + 1, n, n, Field("the linear cost of facility {} at location {}"))
    end = variable(machine, "planes_end")
    for start, field in zip(range(variable(machine, "planes"), end, n * n), planes, strict=False):
        for address, entry in matrix(start + 1, n, n, field):
            is_blank = entry.numbers[1] == n and field in planes[len(planes) // 2 :]
            yield address, _NO_DIAGONAL if is_blank else entry
    yield from array(end + 1, max(2, n * n), Field(f"a working word, for {on_stack}", "working"))
