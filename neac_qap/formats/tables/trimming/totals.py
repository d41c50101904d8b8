"""Leave out the rows and columns that are totals or means. `sums` does the arithmetic."""

import re
from decimal import Decimal
from itertools import chain

import numpy as np

from neac_qap.formats.cells import Cell, Rows, marking, settled_values
from neac_qap.formats.tables.grid import blank
from neac_qap.formats.tables.reading import Context, KeptTotal, LeftOut
from neac_qap.formats.tables.trimming.sums import Flags, Floats, Lines, Summary, summaries_among

# A total with any other label needs ample proof from arithmetic. Case folding turns Σ into σ.
_WORDS = r"(sub)?tota(l|ls|le|al|ux)|sum|summe|mean|average|avg|gesamt\w*|mittel\w*|σ|\w?計|平均"
# _SAYS_TOTAL finds a mention, as in `Total quality`. _IS_TOTAL matches a label that says no more.
_SAYS_TOTAL = re.compile(rf"\b({_WORDS})\b|^all:?$")
_IS_TOTAL = re.compile(r"(grand |row |column )?(totals?( in| out)?|all|sum|summe|gesamt|σ|\w?計):?")


def says_total(cell: Cell) -> bool:
    return cell.is_text and bool(_SAYS_TOTAL.search(cell.folded))


def totals_in(context: Context, rows: Rows, of_points: bool = False) -> LeftOut:
    """Return the totals and means to leave out, with notes on the lines that are in doubt.

    Each row and column begins with its label, if it has one.

    .      a  b  Total
    a      0  3  3
    b      1  0  1
    Total  1  3  4

    With `of_points`, only rows are left out, and only if their label says total or mean, since a
    real location may lie at the mean of the others.
    """
    width = max(map(len, rows))
    rows = [row + [blank(row[0].row)] * (width - len(row)) for row in rows]
    sides = rows, [list(column) for column in zip(*rows, strict=True)]
    values = _as_floats(context, rows)
    numeric = np.array([[cell.is_number for cell in row] for row in rows])
    worded = np.array([[cell.is_text for cell in row] for row in rows])
    found = (
        _summaries(sides[0], values, numeric, worded),
        {} if of_points else _summaries(sides[1], values.T, numeric.T, worded.T),
    )
    # A label names a facility if its row or its column has numbers that are not a total or a mean.
    ordinary = {
        line[0].key
        for lines, summaries in zip(sides, found, strict=True)
        for k, line in enumerate(lines)
        if k not in summaries and any(cell.is_number for cell in line[1:])
    }
    left_out = LeftOut({}, [])
    for lines, summaries, word in zip(sides, found, ("row", "column"), strict=True):
        for k, line in enumerate(lines):
            label, summary = line[0], summaries.get(k)
            names_no_facility = label.is_text and label.key not in ordinary and not of_points
            is_proved = bool(summary and summary.ample and names_no_facility)
            if summary and not summary.misses and (says_total(label) or is_proved):
                left_out.roles.update(marking(f"a {summary.kind}", line))
            elif doubt := _doubt_about(line, summary, is_first=k == 0):
                doubt = f"the {word} that begins {label.text!r}, at {label.place}, {doubt}"
                is_plainly_meant = line is lines[-1] and _IS_TOTAL.fullmatch(label.folded)
                if (is_proved or is_plainly_meant) and context.may_guess:
                    raise context.fault(
                        f"{doubt}; mend it or remove it. If it is a facility, give the table's"
                        f" cells with {context.role.flag('range')}",
                        has_remedy=True,
                    )
                left_out.notes.append(KeptTotal(f"{doubt}, but is kept"))
    return left_out


def _doubt_about(line: list[Cell], summary: Summary | None, is_first: bool) -> str | None:
    """Return a phrase that says why a line that is kept may still be a total, or None."""
    if summary and summary.misses:
        return f"is the total of the others except at {line[summary.misses[0]].place}"
    if summary:
        return f"is the {summary.kind} of the others"
    claims_to_be_a_total = says_total(line[0]) and any(cell.is_number for cell in line)
    return "is not a total of the others" if claims_to_be_a_total and not is_first else None


def _as_floats(context: Context, rows: Rows) -> Floats:
    """Return each cell's number, 0 if it has none, or NaN if its decimal mark is in doubt."""
    cells = list(chain(*rows))
    values = [cell.value for cell in cells]
    # A whole number that is too large would raise an error, where a Decimal becomes infinite.
    floats = {value: float(Decimal(value or 0)) for value in set(values)}
    array = np.array(list(map(floats.__getitem__, values)))
    doubtful = [k for k, value in enumerate(values) if value is None and cells[k].is_number]
    if doubtful:
        settled = settled_values(cells, context.options.decimal, context.grid.customary_mark)
        array[doubtful] = [settled.get(cells[k].numeral, np.nan) for k in doubtful]
    return array.reshape(len(rows), -1)


def _summaries(lines: Rows, values: Floats, numeric: Flags, worded: Flags) -> dict[int, Summary]:
    # A cell where two totals cross may hold anything, so it is not tested.
    tested = ~worded & [not says_total(cell) for cell in lines[0]]
    named = np.array([says_total(line[0]) for line in lines])
    across = {cell.key: j for j, cell in enumerate(lines[0]) if cell.is_text}
    offset = len(lines[0]) - len(lines)  # The square begins after any labels.
    diagonal = [across.get(line[0].key, k + offset) for k, line in enumerate(lines)]
    return summaries_among(Lines(values, numeric, tested, named, diagonal))
