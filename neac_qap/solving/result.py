"""What a solve found. The fields are those of the JSON output."""

import json
from collections.abc import Iterator
from dataclasses import asdict, astuple, dataclass, field, replace
from itertools import islice
from typing import Any, Literal

from neac_qap.methods.records import TraceRecord

Termination = Literal["optimal", "store-exhausted", "stopped"]


@dataclass(frozen=True)
class StoreUse:
    """Words of store. `program` + `data` + `stack` = `peak`."""

    capacity: int
    peak: int
    program: int
    data: int
    stack: int


@dataclass(frozen=True)
class Traffic:
    fetches: int
    reads: int
    writes: int


@dataclass(frozen=True)
class Result:
    """Costs and bounds are in the problem's units: `int`, or `float` if it has decimals."""

    status: Termination
    fits: bool | None
    n: int
    method: str
    seconds: float
    cost: float | None
    assignment: tuple[int, ...] | None  # the location of each facility, from 0
    root_bound: float | None
    lower_bound: float
    nodes: int
    store: StoreUse | None = None
    traffic: Traffic | None = None
    period_seconds: float | None = None
    words_needed: int | None = None  # if the store ran out, the least that would go further
    checked: bool | None = None
    facility_names: tuple[str, ...] | None = None
    location_names: tuple[str, ...] | None = None
    program: str | None = field(default=None, kw_only=True)  # which of its method's was loaded
    cells_visited: int | None = field(default=None, kw_only=True)  # as the twin counted them
    trace: tuple[TraceRecord, ...] | None = None


def accesses(result: Result) -> int:
    """All of a run's store traffic."""
    return sum(astuple(result.traffic)) if result.traffic else 0


def as_json(result: Result) -> dict[str, Any]:
    fields = asdict(replace(result, trace=None))
    if result.assignment is not None:
        fields["assignment"] = [location + 1 for location in result.assignment]
    if result.trace is not None:
        fields["trace"] = [step._asdict() for step in result.trace]
    return fields


def json_pieces(result: Result, trace: Iterator[TraceRecord] | None) -> Iterator[str]:
    """One line of JSON, whose last key is a trace that may be too long to hold."""
    text = json.dumps(as_json(result), allow_nan=False)
    if trace is None:
        yield text + "\n"
        return
    yield text.removesuffix("null}") + "["
    separator = ""
    while steps := [step._asdict() for step in islice(trace, 10_000)]:
        yield separator + json.dumps(steps, allow_nan=False)[1:-1]
        separator = ", "
    yield "]}\n"
