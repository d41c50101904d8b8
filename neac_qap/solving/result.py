"""The result of a solve. Its fields are those of the JSON output."""

from dataclasses import asdict, astuple, dataclass, field, replace
from typing import Any, Literal

from neac_qap.methods.io.records import TraceRecord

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
    """Accesses to the store."""

    fetches: int
    reads: int
    writes: int


@dataclass(frozen=True)
class Result:
    """What a solve found. docs/commands.md explains each field.

    Costs and bounds are in the user's units: `int`, or `float` if it has decimals.
    """

    status: Termination
    fits: bool | None
    n: int
    method: str
    seconds: float
    cost: float | None
    assignment: tuple[int, ...] | None  # This is the location of each facility, from 0.
    root_bound: float | None
    lower_bound: float
    nodes: int | None  # This is None for a user's program that punches no trace.
    store: StoreUse | None = None
    traffic: Traffic | None = None
    period_seconds: float | None = None
    words_needed: int | None = None
    checked: bool | None = None
    facility_names: tuple[str, ...] | None = None
    location_names: tuple[str, ...] | None = None
    program: str | None = field(default=None, kw_only=True)
    cells_visited: int | None = field(default=None, kw_only=True)
    timing: str | None = field(default=None, kw_only=True)
    trace: tuple[TraceRecord, ...] | None = None


def accesses(result: Result) -> int:
    """Return a run's fetches, reads and writes, added together."""
    return sum(astuple(result.traffic)) if result.traffic else 0


def as_json(result: Result) -> dict[str, Any]:
    """Return the result as the JSON output has it, in which locations count from 1."""
    fields = asdict(replace(result, trace=None))
    if result.assignment is not None:
        fields["assignment"] = [location + 1 for location in result.assignment]
    if result.trace is not None:
        fields["trace"] = [step._asdict() for step in result.trace]
    return fields
