"""Split text into rows of cells, whatever separates them."""

import csv
import io
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

from neac_qap.formats.cells import Cell, DecimalMark, make_cell
from neac_qap.formats.tables.grid import COMMENT, MAX_CELLS, MAX_WIDTH, Grid, collect, too_large
from neac_qap.messages.errors import InputError

_SAMPLE_LINES = 40

_DELIMITERS = ("\t", ";", ",", "|")
_SEPARATORS = " " + "".join(_DELIMITERS)
_WORD = re.compile(r'"[^"]*"|[^ \t\u3000]+')
_PHRASE = re.compile(r'"[^"]*"|[^ \t\u3000]+(?: [^ \t\u3000]+)*')  # single spaces stay within it
_HASHED = re.compile(r'#[^,;|\t"]*')
_RULE = re.compile(r"(?=.*(?:[|+]|----))[-=:|+ ]+")
_WRAPPING = re.compile(r"(?:[\s,\[\]{}()]|np\.|array|dtype=\w+)*+")
_ROW = re.compile(r"[\[{]([^\[\]{}]*)[\]}]")


def split_text(text: str, source: str, with_comments: bool = True) -> Iterator[Grid]:
    """Yield a grid for each of the splittings that suit the text best, the likeliest first."""
    end = len(text.rstrip(_SEPARATORS + "\n"))  # Keep at most MAX_WIDTH empty rows after this.
    text = text[:end] + "\n".join(text[end:].split("\n", MAX_WIDTH)[:MAX_WIDTH])
    lines = list(map(_without_idle_separators, _without_punctuation(text)))
    comments = _comments(lines, source) if with_comments else {}
    lines = ["" if k in comments else line for k, line in enumerate(lines, 1)]
    sample = list(islice((line[:2000] for line in lines if line.strip(" \t,;")), _SAMPLE_LINES))
    splitters: list[str | re.Pattern[str]] = [d for d in _DELIMITERS if d in text]
    splitters += [_WORD, _PHRASE]
    merits = [_merit(_split(sample, splitter, source), splitter) for splitter in splitters]
    for splitter, merit in zip(splitters, merits, strict=True):
        if merit == max(merits):
            yield replace(
                collect(_split(lines, splitter, source), source),
                spaced=not isinstance(splitter, str),
                customary_mark=DecimalMark.POINT if splitter == "," else None,
                aside=tuple((Cell(line, k, 1), COMMENT) for k, line in comments.items()),
            )


def _without_idle_separators(line: str) -> str:
    """Cut a line's trailing separators down to as many as the widest table could need.

    A spreadsheet's export may pad its rows with millions of separators.
    """
    content = len(line.rstrip(_SEPARATORS))
    return line[: content + MAX_WIDTH] if content else line.lstrip(" ")[:1]


def _without_punctuation(text: str) -> list[str]:
    """Return a line for each row of a bracketed array, or else the lines less Markdown rules."""
    if _ROW.search(text[:100_000]) and _WRAPPING.fullmatch(_ROW.sub("", text)):
        rows = (row for found in _ROW.findall(text) for row in found.split(";"))
        return ["\t".join(re.split(r"\s*,\s*|\s+", row.strip())) for row in rows]
    return ["" if "---" in line and _RULE.fullmatch(line) else line for line in text.split("\n")]


def _comments(lines: list[str], source: str) -> dict[int, str]:
    """Return the comments by line number, except a `# 2 Press` that other lines use as a name."""
    if lines[0].startswith("%%MatrixMarket"):
        if lines[0].split()[2::2] != ["coordinate", "general"]:
            raise InputError(f"{source}: only a general, coordinate Matrix Market file is read")
        head = next((k for k, line in enumerate(lines) if line[:1].isdigit()), 0)
        return {k: f"% {line.strip('% ')}" for k, line in enumerate(lines[: head + 1], 1)}
    marked = {k: line.strip() for k, line in enumerate(lines, 1) if line.lstrip().startswith("# ")}
    if not marked:
        return {}
    others = (line for k, line in enumerate(lines, 1) if k not in marked and "#" in line)
    names = {name.strip() for line in others for name in _HASHED.findall(line)}
    return {k: line for k, line in marked.items() if _HASHED.findall(line)[0].strip() not in names}


def _merit(rows: Iterable[list[Cell]], splitter: object) -> tuple[int, int]:
    """Score a splitting by how many of its lines are a name or a number followed by numbers.

    If there are no such lines, the second part of the score counts the numbers.
    """
    clean = numbers = 0
    for row in rows:
        is_value = [cell.is_amount or (k > 0 and cell.says_missing) for k, cell in enumerate(row)]
        is_list_entry = is_value == [False, False, True]
        names = 2 if is_list_entry else 1
        ends_in_values = len(row) > 3 and all(is_value[-2:])
        if isinstance(splitter, str) and ends_in_values:
            names = len(row)  # a delimited row may have any number of columns of names
        strays = (cell.is_text and not is_value[k] for k, cell in enumerate(row) if k >= names)
        clean += len(row) > 1 and any(is_value) and not any(strays)
        numbers += sum(is_value)
    return clean, 0 if clean else numbers


def _split(lines: list[str], splitter: str | re.Pattern[str], source: str) -> Iterator[list[Cell]]:
    if not isinstance(splitter, str):
        yield from _split_spaced(lines, splitter, source)
        return
    text = io.StringIO("\n".join(lines))
    reader = csv.reader(text, delimiter=splitter, skipinitialspace=True)
    try:
        for row, fields in enumerate(reader, 1):
            if "".join(fields[MAX_WIDTH:]).strip():
                raise too_large(source)
            if len(fields) > 1 and not any(fields):
                yield [Cell("", row, 1)]  # For an empty row, only the row number matters.
            elif any(fields):
                yield [make_cell(field, row, k) for k, field in enumerate(fields[:MAX_WIDTH], 1)]
    except csv.Error as error:
        raise InputError(f"{source}: row {reader.line_num}: {error}") from None


def _split_spaced(lines: list[str], token: re.Pattern[str], source: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    spans: list[list[tuple[int, int]]] = []
    cells = 0
    for number, line in enumerate(lines, 1):
        if line not in _SEPARATORS and (
            found := list(islice(token.finditer(line.expandtabs()), MAX_WIDTH + 1))
        ):
            rows.append([make_cell(m[0].strip('"'), number, k) for k, m in enumerate(found, 1)])
            spans.append([m.span() for m in found])
            cells += len(found)
            if len(found) > MAX_WIDTH or cells > MAX_CELLS:
                raise too_large(source)
    return _with_gaps(rows, spans)


def _with_gaps(rows: list[list[Cell]], spans: list[list[tuple[int, int]]]) -> list[list[Cell]]:
    """Put a blank cell in each gap, if the numbers stand in straight columns."""
    body = [k for k, row in enumerate(rows) if row[-1].is_number or row[-1].is_void]
    body = [k for k in body if not any(cell.is_text for cell in rows[k][1:])]
    if len(body) > MAX_WIDTH:
        return rows  # only a list is so long
    starts: list[int] = []
    right_edge = 0
    for start, end in sorted({span for k in body for span in spans[k]}):
        if start >= right_edge:
            starts.append(start)
        right_edge = max(right_edge, end)
    columns = {k: [bisect_right(starts, start) for start, _ in spans[k]] for k in body}
    if not _are_true_gaps(list(columns.values()), [spans[k] for k in body], len(starts)):
        return rows
    for k, places in columns.items():
        texts = {place: cell.text for place, cell in zip(places, rows[k], strict=True)}
        line = rows[k][0].row
        rows[k] = [make_cell(texts.get(c, ""), line, c) for c in range(1, len(starts) + 1)]
    return rows


def _are_true_gaps(
    columns: list[list[int]], spans: list[list[tuple[int, int]]], width: int
) -> bool:
    """Return whether the gaps are deliberate, since uneven entries can line up by chance."""
    padded = any(b[0] - a[1] > 1 for row in spans for a, b in pairwise([(0, -1), *row]))
    if not padded or any(len(set(row)) < len(row) for row in columns):
        return False
    lengths = {len(row) for row in columns}
    if len(lengths) > 1:
        return width <= max(lengths) + 1
    # If all the rows have equally many cells, the gaps count only if they form the diagonal.
    first = width - len(columns) + 1
    return all(set(range(1, width + 1)) - set(row) == {k} for k, row in enumerate(columns, first))
