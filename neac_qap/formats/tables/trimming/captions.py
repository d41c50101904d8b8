"""Read what headings and captions say of where the flows come from, and where they go."""

import re
from collections.abc import Mapping

from neac_qap.formats.cells import Cell, Place
from neac_qap.formats.tables.reading import Context
from neac_qap.problem.provenance import LABEL, VALUE

FROM, TO = "from", "to"
_WORDS = dict.fromkeys(["from", "von", "origin", "source", "src", "quelle", "sender"], FROM) | (
    dict.fromkeys(["to", "nach", "destination", "dest", "dst", "target", "ziel", "receiver"], TO)
)


def _terms(text: str) -> list[str]:
    """Split a text into lower-case words, at camelCase boundaries too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:60]).casefold()
    return re.findall(r"[^\W_]+", spaced)


def directions(text: str) -> list[str]:
    """Return FROM or TO for each word of a short heading that names a direction, in order."""
    terms = [re.sub("(id|s)$", "", term) for term in _terms(text)]
    return [_WORDS[term] for term in terms if term in _WORDS] if len(terms) < 6 else []


def is_caption(cell: Cell) -> bool:
    """Return whether a cell only names a direction.

    `From` and `To department` do, but `Source: survey` and `From 2024` do not.
    """
    if cell.number is not None or ": " in cell.text:
        return False
    terms = _terms(cell.text)
    is_one_or_two_words = 0 < len(terms) < 3 and terms[-1].isalpha()
    return is_one_or_two_words and bool(directions(terms[0]))


def rows_are_destinations(context: Context, roles: Mapping[Place, str]) -> bool:
    """Return whether the captions, or else the corner cell, say that the rows are To.

    .   .  From        To\\From  a  b        To→ From↓  a  b
    .   .  a  b
    To  a  0  1
    """
    valued = [at for at, role in roles.items() if role == VALUE] or [(0, 0)]
    top, bottom, left = min(valued)[0], max(valued)[0], min(column for _, column in valued)
    header = max(
        (row for (row, _), role in roles.items() if role == LABEL and row < top), default=0
    )
    cells = [c for row in context.grid.rows for c in row if c.is_text and c.row <= bottom]
    of_rows, of_columns, corner = set[str](), set[str](), list[str]()
    for side, is_above in ((of_rows, False), (of_columns, True)):
        labels = [c for c in cells if roles.get(c.at) == LABEL and (c.row < top) == is_above]
        side.update(_shared_direction(labels))
    for cell in reversed([cell for cell in cells if cell.at not in roles]):
        is_beside_rows = cell.row > (header or top - 1) and cell.column <= left
        is_over_columns = cell.column >= max(2, left) and not context.grid.spaced
        if cell.row == header and len(set(directions(cell.text))) > 1:
            corner.insert(0, cell.text)  # This is the corner, wherever the names' column is.
        elif is_beside_rows and is_caption(cell):
            of_rows.add(directions(cell.text)[0])
        elif is_over_columns and is_caption(cell):
            of_columns.add(directions(cell.text)[0])
        elif cell.row == header:
            corner.insert(0, cell.text)
        elif corner and len(_terms(cell.text)) < 3:
            corner.append(cell.text)
    verdicts = {said == TO for said in of_rows} | {said == FROM for said in of_columns}
    if len(verdicts) > 1:
        raise context.fault("its captions disagree on whether the rows are From or To")
    return verdicts.pop() if verdicts else _corner_says_to(" ".join(corner))


def _shared_direction(labels: list[Cell]) -> tuple[str, ...]:
    """Return the direction that all the labels name, as `To Saw` and `To Drill` do, if any."""
    said = {tuple(directions(cell.text)) for cell in labels}
    return said.pop()[:1] if len(labels) > 1 and len(said) == 1 else ()


def _corner_says_to(text: str) -> bool:
    """Return whether the corner's text says that the rows are To.

    The first direction named applies to the rows, unless an arrow points it along the columns.

    To/From  yes        From→ To↓  yes        From → To  no
    """
    said = directions(text)
    names_both = len(set(said)) > 1
    is_a_caption = bool(said) and is_caption(Cell(text, 0, 0))
    if not (names_both or is_a_caption):
        return False
    arrows = re.findall(r"[→➔►▶]|->|col(?:umn)?s?\b|[↓▼]|rows?\b", text, re.I)
    points_across = bool(arrows) and not re.match("[↓▼r]", arrows[0], re.I)
    has_one_arrow_for_two = len(said) > 1 and len(arrows) == 1
    only_joins_them = has_one_arrow_for_two and re.search(r"\w\s*(→|->)\s*\w", text)
    first_is_of_columns = points_across and not only_joins_them
    return (said[0] == TO) != first_is_of_columns
