"""The keys and types of each version of a checkpoint. docs/formats.md says what they mean."""

from typing import Annotated, Any, Literal, TypedDict

import msgspec
from msgspec import Meta

from emulator.machine import MAX_STORE_WORDS
from emulator.orders import FUNCTIONS, WORD_MAX
from neac_qap.host.control import SearchProgress
from neac_qap.problem import Problem

Count = Annotated[int, Meta(ge=0, le=2**56)]  # A hundred of these still add up in 64 bits.
Word = Annotated[int, Meta(ge=-WORD_MAX, le=WORD_MAX)]


class _ProgressSchema(TypedDict):
    lower_bound: int
    root_bound: int | None
    cost: int | None
    assignment: list[Count] | None
    nodes: Count
    proved: bool


class _CommonSchema(TypedDict):
    problem: str
    method: str
    seconds: Annotated[float, Meta(ge=0, le=1e12)]
    findings: _ProgressSchema


class _ProgramSchema(TypedDict):
    words: list[Word]
    sources: list[tuple[str, Count, str]]
    labels: dict[str, int]
    constants: dict[str, int]


class _MachineSchema(TypedDict):
    capacity: Annotated[int, Meta(ge=1, le=MAX_STORE_WORDS)]
    program: _ProgramSchema
    tape: list[Word]
    registers: list[Word]
    executed: Annotated[list[Count], Meta(min_length=FUNCTIONS, max_length=FUNCTIONS)]
    store: list[Word]
    fetches: list[Count]
    reads: list[Count]
    writes: list[Count]


class _PunchedSchema(TypedDict):
    solutions: list[tuple[Count, Word]]
    stack_start: Count | None
    steps: Count
    checksum: Annotated[int, Meta(ge=0, lt=2**32)]
    unfinished: list[Word]
    trace: list[list[Word]] | None


class MachineCheckpointSchema(_CommonSchema):
    machine: _MachineSchema
    punched: _PunchedSchema


class UsersCheckpointSchema(MachineCheckpointSchema):
    declarations: list[tuple[tuple[str, Count, str], str]]
    step_tag: Literal[4, 5] | None


class ReferenceCheckpointSchema(_CommonSchema):
    open: list[tuple[list[tuple[Count, Count]], int, Annotated[int, Meta(ge=0)]]] | None
    effort: Annotated[int, Meta(ge=0, le=2**62)]
    strong: bool


def validated(document: dict[str, Any], shape: type) -> dict[str, Any]:
    """Return the document if it has that shape, or raise a ValueError that names the key."""
    try:
        checked: dict[str, Any] = msgspec.convert(document, shape)
    except msgspec.ValidationError as error:
        raise ValueError(str(error).replace("`$.", "`")) from None
    return checked


# The keys were released with these spellings, and must keep them.
_ATTRIBUTE_OF_KEY = {
    "lower_bound": "lower_bound",
    "root_bound": "root_bound",
    "cost": "incumbent_cost",
    "assignment": "incumbent",
    "nodes": "nodes",
    "proved": "proved",
}


def progress_fields(progress: SearchProgress) -> dict[str, Any]:
    return {key: getattr(progress, name) for key, name in _ATTRIBUTE_OF_KEY.items()}


def progress_from(document: dict[str, Any], problem: Problem) -> SearchProgress:
    """Read a validated document's progress. Raise ValueError if it does not suit the problem."""
    saved = document["findings"]
    progress = SearchProgress(**{name: saved[key] for key, name in _ATTRIBUTE_OF_KEY.items()})
    cost, root_bound = progress.incumbent_cost, progress.root_bound
    if cost is not None or progress.incumbent is not None or progress.proved:
        places = progress.incumbent or []
        if sorted(places) != list(range(problem.n)) or problem.cost(places) != cost:
            raise ValueError("`findings.assignment` does not have the `cost` that is stated")
    if root_bound is not None and cost is not None and root_bound > cost:
        raise ValueError("`findings.root_bound` is above a cost that was found")
    return progress
