"""What headings and captions say of where the flows come from, and where they go."""

import re
from collections.abc import Mapping

from neac_qap.formats.cells import Cell, Place, words
from neac_qap.formats.tables.reading import Context
from neac_qap.problem.provenance import LABEL, VALUE

FROM, TO = "from", "to"
_WORDS = dict.fromkeys(["from", "von", "origin", "source", "src", "quelle", "sender"], FROM) | (
    dict.fromkeys(["to", "nach", "destination", "dest", "dst", "target", "ziel", "receiver"], TO)
)


def _terms(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:60]).casefold()
    return re.findall(r"[^\W_]+", spaced)


def directions(text: str) -> list[str]:
    """Those that a short heading names, in order."""
    terms = [re.sub("(id|s)$", "", term) for term in _terms(text)]
    return [_WORDS[term] for term in terms if term in _WORDS] if len(terms) < 6 else []


def is_caption(cell: Cell) -> bool:
    """As `From` and `To department` are, but not `Source: survey` or `From 2024`."""
    terms = _terms(cell.text) if cell.number is None and ": " not in cell.text else []
    return 0 < len(terms) < 3 and terms[-1].isalpha() and bool(directions(terms[0]))


def rows_are_destinations(context: Context, roles: Mapping[Place, str]) -> bool:
    """By what stands beside the rows and over the columns, or failing that by the corner.

    .   .  From        To\\From  a  b        To→ From↓  a  b
    .   .  a  b
    To  a  0  1
    """
    valued = [at for at, role in roles.items() if role == VALUE] or [(0, 0)]
    top, bottom, left = min(valued)[0], max(valued)[0], min(column for _, column in valued)
    header = max(
        (row for (row, _), role in roles.items() if role == LABEL and row < top), default=0
    )
    cells = [c for row in context.grid.rows for c in words(row) if c.row <= bottom and c.is_text]
    of_rows, of_columns, corner = set[str](), set[str](), list[str]()
    for side, is_above in ((of_rows, False), (of_columns, True)):
        labels = [c for c in cells if roles.get(c.at) == LABEL and (c.row < top) == is_above]
        if len(labels) > 1 and len(said := {tuple(directions(c.text)) for c in labels}) == 1:
            side.update(said.pop()[:1])  # as in To Saw, To Drill
    for cell in reversed([cell for cell in cells if cell.at not in roles]):
        if cell.row == header and len(set(directions(cell.text))) > 1:
            corner.insert(0, cell.text)  # wherever the column of names stands
        elif cell.row > (header or top - 1) and is_caption(cell) and cell.column <= left:
            of_rows.add(directions(cell.text)[0])
        elif cell.column >= max(2, left) and is_caption(cell) and not context.grid.spaced:
            of_columns.add(directions(cell.text)[0])
        elif cell.row == header:
            corner.insert(0, cell.text)
        elif corner and len(_terms(cell.text)) < 3:
            corner.append(cell.text)
    verdicts = {said == TO for said in of_rows} | {said == FROM for said in of_columns}
    if len(verdicts) > 1:
        raise context.fault("its captions disagree on whether the rows are From or To")
    return verdicts.pop() if verdicts else _corner_says_to(" ".join(corner))


def _corner_says_to(text: str) -> bool:
    """The first of two is the rows', unless an arrow sends it along the columns."""
    said = directions(text)
    if len(set(said)) < 2 and not (said and is_caption(Cell(text, 0, 0))):
        return False
    arrows = re.findall(r"[→➔►▶]|->|col(?:umn)?s?\b|[↓▼]|rows?\b", text, re.I)
    between = len(said) > 1 and len(arrows) == 1 and re.search(r"\w\s*(→|->)\s*\w", text)
    along = bool(arrows) and not between and not re.match("[↓▼r]", arrows[0], re.I)
    return (said[0] == TO) != along
