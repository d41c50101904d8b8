"""Report a problem as it was understood, the cells of its files, and a solution's verdict."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from emulator.text import printable
from neac_qap.formats.cells import column_letters
from neac_qap.messages.flags import with_flags
from neac_qap.methods import METHODS
from neac_qap.methods.admission import refusal
from neac_qap.problem import Problem
from neac_qap.problem.decimals import Scaled, as_number, unscale
from neac_qap.problem.provenance import LABEL, VALUE, Provenance
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import placement_text
from neac_qap.solving.verify import Verification

_WIDEST = 24  # A longer cell is cut short when a file's cells are shown.


def headline(problem: Problem) -> str:
    """Return a line that counts the facilities and the locations, and says where they came from."""

    def counted(count: int, one: str, many: str, names: Sequence[str] | None) -> str:
        ends = f" ({' to '.join(dict.fromkeys([names[0], names[-1]]))})" if names else ""
        return f"{count} {one if count == 1 else many}{ends}"

    facilities = counted(problem.facilities, "facility", "facilities", problem.facility_names)
    locations = counted(problem.n, "location", "locations", problem.location_names)
    if problem.origin is None:
        return printable(f"{facilities} and {locations}")
    flows, distances = problem.origin
    if flows == distances:
        return printable(f"{facilities} and {locations} from {flows}")
    return printable(f"{facilities} from {flows}, and {locations} from {distances}")


def problem_sheets(problem: Problem) -> list[Sheet]:
    """Return the matrices, the forbidden placements, and which methods can take the problem."""
    flow, distance, linear = problem.as_given()
    facilities = problem.facility_names or _numbers(problem.facilities)
    locations = problem.location_names or _numbers(problem.n)
    sheets = [
        _table("flow, from \\ to", flow, facilities, facilities)._replace(
            heading=headline(problem)
        ),
        _table("distance", distance, locations, locations),
    ]
    if linear.values.any():
        sheets.append(_table("linear cost", linear, facilities, locations))
    if barred := _barred(problem):
        sheets.append(
            Sheet("", [("Forbidden", ", ".join(placement_text(problem, *at) for at in barred))])
        )
    refusals = {method.name: refusal(method, problem) for method in METHODS}
    verdicts = [(name, f"no: {cause}" if cause else "yes") for name, cause in refusals.items()]
    return [*sheets, Sheet("Which methods can take it", verdicts)]


def problem_json(problem: Problem) -> dict[str, Any]:
    flow, distance, linear = (
        [[as_number(value, matrix.places) for value in row] for row in matrix.values.tolist()]
        for matrix in problem.as_given()
    )
    refusals = {method.name: refusal(method, problem) for method in METHODS}
    return {
        "facilities": problem.facilities,
        "n": problem.n,
        "facility_names": problem.facility_names,
        "location_names": problem.location_names,
        "flow": flow,
        "distance": distance,
        "linear": linear if problem.own_linear.any() else None,
        "forbidden": [[facility + 1, location + 1] for facility, location in _barred(problem)],
        "notes": list(map(with_flags, problem.notes)),
        "methods": [name for name, cause in refusals.items() if cause is None],
        "refusals": {name: with_flags(cause) for name, cause in refusals.items() if cause},
    }


def _barred(problem: Problem) -> list[list[int]]:
    """Return each forbidden placement as a facility and a location, from 0."""
    return np.argwhere(problem.constraints.barred == 1).tolist() if problem.constraints else []


def _numbers(count: int) -> list[str]:
    return [str(k + 1) for k in range(count)]


def _table(corner: str, matrix: Scaled, side: Sequence[str], top: Sequence[str]) -> Sheet:
    rows = (
        [name, *(f"{unscale(value, matrix.places):f}" for value in row)]
        for name, row in zip(side, matrix.values.tolist(), strict=True)
    )
    return Sheet("", list(rows), header=[corner, *top])


def verification_text(found: Verification) -> str:
    if found.cost == found.stated:
        return f"Accepted: the assignment costs {found.cost:f}, as stated."
    if found.accepted:
        return (
            f"Accepted, but only the inverse permutation costs the stated {found.stated:f}:"
            " the file lists the facility at each location."
            f" As it stands it would cost {found.cost:f}."
        )
    return f"Rejected: the file states {found.stated:f}, but the assignment costs {found.cost:f}."


def cells_sheet(provenance: Provenance) -> Sheet:
    """Return the file's cells, each marked as a value, a label or left out, with a key."""
    reasons: dict[str, int] = {}
    shown: dict[int, dict[int, str]] = {}
    for row, column, text, role in provenance.entries:
        text = text if len(text) <= _WIDEST else f"{text[: _WIDEST - 1]}…"
        if role == LABEL:
            text = f"[{text}]"
        elif role != VALUE:
            text = f"({text}){'*' * reasons.setdefault(role, len(reasons) + 1)}"
        shown.setdefault(row, {})[column] = text
    columns = sorted({entry.column for entry in provenance.entries})
    rows = [[str(row), *(cells.get(k, "") for k in columns)] for row, cells in shown.items()]
    key = ["A value stands plain, and a [label] in square brackets."]
    key += [f"(…){'*' * mark} is left out as {reason}." for reason, mark in reasons.items()]
    return Sheet(printable(provenance.source), rows, key, ["", *map(column_letters, columns)])


def cells_json(problem: Problem) -> dict[str, Any]:
    flow, distance = ([entry._asdict() for entry in each.entries] for each in problem.provenances)
    return {"cells": {"flow": flow, "distance": distance}}
