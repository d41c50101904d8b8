"""Show a table file as a grid, with the role of each cell."""

from typing import Any

from emulator.text import printable
from neac_qap.formats.cells import column_letters
from neac_qap.problem import Problem
from neac_qap.problem.provenance import LABEL, VALUE, Provenance
from neac_qap.report.sheet import Sheet

_WIDEST = 24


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
