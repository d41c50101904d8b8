"""The memory map of the enumeration. enumeration.asm is the authority."""

from emulator import Machine
from neac_qap.methods.maps.fields import (
    Field,
    MemoryMap,
    array,
    folded_matrix,
    matrix,
    records,
    variable,
)
from neac_qap.problem import Problem


def enumeration_map(machine: Machine, problem: Problem) -> MemoryMap:
    flows, locations, n = variable(machine, "flows"), variable(machine, "locations"), problem.n
    stride, to_linear = variable(machine, "location_words"), variable(machine, "to_linear")
    place = Field("the location that facility {} tried last", "placed")
    yield from array(machine.program.labels["places"], n, place)
    if to_linear:
        linear = Field("the linear cost of facility {} at location {}")
        yield from matrix(flows - to_linear + 1, n, n, linear)
    for name, members, first, step in (
        ("flow", "facility", flows + 1, n),
        ("distance", "location", locations + 1, stride),
    ):
        for address, field in matrix(
            first, step, n, Field(f"the {name} from {members} {{}} to {{}}")
        ):
            is_folded = name == folded_matrix(problem) and len(set(field.numbers)) > 1
            back = f", plus the {name} back" if is_folded else ""
            yield address, field._replace(text=field.text + back)
    link = "the next free location after location {}, or the one before if it is taken"
    heading = {-1: Field("the number of location {}"), 0: Field(link, "locationAt")}
    yield from records(locations, stride, n, heading)
    choice = "the location of facility {}, or the free one before that which it is trying"
    frame = {0: Field(choice, "locationAt"), 1: Field("the cost before facility {}", "placed")}
    yield from records(variable(machine, "stack"), 2, n, frame)
