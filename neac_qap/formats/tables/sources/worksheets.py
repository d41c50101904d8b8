"""Read the sheets of a workbook as rows of cells, through a library for each kind of file."""

import io
import re
import textwrap
import zipfile
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from neac_qap.formats.cells import Cell, Place, column_number, make_cell, words
from neac_qap.formats.files import MIB, Document
from neac_qap.formats.tables.grid import (
    MAX_WIDTH,
    MERGED,
    RECALCULATE,
    Grid,
    blank,
    collect,
    too_large,
)
from neac_qap.formats.tables.sources.xls_formulas import Doubts, doubts_in
from neac_qap.messages.errors import InputError
from neac_qap.messages.warning_filters import filtering
from neac_qap.problem.decimals import exact

MAX_UNPACKED_BYTES = 128 * MIB
_SHEET_ROWS = 2**20  # the formats' own limit
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_LINK = re.compile(rb"</?text:a(\s[^<>]*)?>")
_STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml"
# Match a formula's cell whose type is text, and whose stored value is present but empty.
_EMPTY_TEXT = re.compile(
    r"""<(?:\w+:)?c( [^<>]*\bt=["']str["'][^<>]*)>\s*"""
    r"""<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*<(?:\w+:)?v\b[^<>]*(?:/>|></)"""
)
_MARKED = (
    "its formulas are marked for recalculation, and their stored values are used;"
    f" if in doubt, {RECALCULATE}"
)
_ODS_MERGING = "table:number-columns-spanned", "table:number-rows-spanned"

# openpyxl warns of styles and extensions, which do not concern us.
_ignoring_openpyxl = partial(filtering, "ignore", Warning, module=r"openpyxl\b")


class Worksheet(NamedTuple):
    name: str
    visible: bool
    read: Callable[[str], Grid]  # takes the name by which messages call the sheet


def is_workbook(document: Document) -> bool:
    return document.data.startswith((_ZIP, _COMPOUND))


def sheets_of(document: Document) -> list[Worksheet]:
    """Return the sheets of an .xlsx, .xls or .ods file.

    Each library is imported only when it is needed, since they are slow to import.
    """
    data = document.data
    if data.startswith(_COMPOUND):
        return _xls_sheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{document.name} unpacks to over the limit of {MAX_UNPACKED_BYTES // MIB} MiB"
            )
        if "content.xml" in archive.namelist():
            return _ods_sheets(archive)
        books = [archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")]
        if any(_STRICT_NAMESPACE in book for book in books):
            raise InputError(
                f"{document.name} is in Strict Open XML, which is not read;"
                " save it as an ordinary Excel Workbook (.xlsx)"
            )
        # Read fullCalcOnLoad from the XML, since openpyxl reports it as set when it is absent.
        uncalculated = any(re.search(rb"""fullCalcOnLoad=["'](1|true)""", book) for book in books)
    return _xlsx_sheets(data, uncalculated)


def _xlsx_sheets(data: bytes, uncalculated: bool) -> list[Worksheet]:
    import openpyxl

    with _ignoring_openpyxl():
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=cached).worksheets
            for cached in (True, False)
        )
    return [
        Worksheet(
            shown.title,
            shown.sheet_state == "visible",
            partial(_xlsx_grid, shown, written, uncalculated),
        )
        for shown, written in zip(values, formulas, strict=True)
    ]


def _xlsx_grid(shown: Any, written: Any, uncalculated: bool, source: str) -> Grid:
    """Read a sheet from two views: `shown` has the stored values, and `written` the formulas."""
    results: list[Cell] = []  # the cells that hold a formula's result
    with shown._get_source() as file:  # Read-only openpyxl does not say what is merged or hidden.
        markup = file.read().decode(errors="replace")
    corners = re.findall(r"""mergeCell ref=["']([A-Z]+)(\d+):""", markup)
    merged = {(int(row), column_number(letters)) for letters, row in corners}
    tags = re.findall(r"""<(?:\w+:)?(row|col)( [^<>]*hidden=["'](?:1|true)[^<>]*)""", markup)
    hidden = {(kind, k) for kind, attributes in tags for k in _lines_of(attributes)}
    empty_texts = {
        (int(row), column_number(letters))
        for attributes in _EMPTY_TEXT.findall(markup)
        for letters, row in re.findall(r""" r=["']([A-Z]+)(\d+)""", attributes)
    }

    def rows() -> Iterator[list[Cell]]:
        for sheet in (shown, written):
            sheet.reset_dimensions()  # some writers state the wrong size, which would cut the table
        lines = (sheet.iter_rows(values_only=True) for sheet in (shown, written))
        for row, (values, entries) in enumerate(zip(*lines, strict=True), 1):
            cells = _cells(values, row, source, merged)
            for cell, value, entry in zip(cells, values, entries, strict=False):
                if value is None and entry and cell.at not in empty_texts:
                    raise _no_stored_value(cell, source)
                if entry != value:
                    results.append(cell)
            yield cells

    with _ignoring_openpyxl():
        grid = _noting_hidden(collect(rows(), source), hidden)
    if not (uncalculated and results):
        return grid
    # A library that sets fullCalcOnLoad stores 0 for each formula, unless it is given the result.
    if all(cell.is_nothing for cell in results):
        raise _no_stored_value(results[0], source)
    return replace(grid, notes=(*grid.notes, _MARKED))


def _lines_of(attributes: str) -> range:
    """Return the row, or the run of columns, that the attributes of an .xlsx tag name."""
    ends = [int(k) for k in re.findall(r""" (?:r|min|max)=["'](\d+)""", attributes)]
    return range(min(ends), min(max(ends), min(ends) + MAX_WIDTH) + 1) if ends else range(0)


def _xls_sheets(data: bytes) -> list[Worksheet]:
    import xlrd

    def value(cell: Any) -> Any:
        """Return a cell's value, with text for a date, an error or a truth value.

        The file stores those three as numbers, but they must not be read as numbers.
        """
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return int(cell.value) if cell.value.is_integer() else cell.value
        kinds = {xlrd.XL_CELL_DATE: "a date", xlrd.XL_CELL_BOOLEAN: "a truth value"}
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "an error")
        return kinds.get(cell.ctype, cell.value)

    def read(sheet: Any, doubts: Doubts, source: str) -> Grid:
        if doubts.uncalculated:
            raise _no_stored_value(blank(*doubts.uncalculated[0]), source)
        merged = {(row + 1, column + 1) for row, _, column, _ in sheet.merged_cells}
        lines = {"row": sheet.rowinfo_map, "col": sheet.colinfo_map}
        hidden = {(kind, k + 1) for kind, known in lines.items() for k in known if known[k].hidden}
        rows = (
            _cells(map(value, cells), k, source, merged)
            for k, cells in enumerate(sheet.get_rows(), 1)
        )
        grid = _noting_hidden(collect(rows, source), hidden)
        notes = [_MARKED] if doubts.is_out_of_date else []
        notes += (
            f"{blank(*at).place} is a formula with no result; if it should have one, {RECALCULATE}"
            for at in doubts.perhaps_blank[:1]
        )
        return replace(
            grid, notes=(*grid.notes, *notes), empty_formulas=frozenset(doubts.perhaps_blank)
        )

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        ragged_rows=True,
        formatting_info=True,
        on_demand=True,
    )
    return [
        Worksheet(sheet.name, not sheet.visibility, partial(read, sheet, doubts))
        for doubts, sheet in zip(doubts_in(book), book.sheets(), strict=True)
    ]


def _ods_sheets(archive: zipfile.ZipFile) -> list[Worksheet]:
    import odfdo

    def read(table: Any, source: str) -> Grid:
        hidden = {("col", column) for column in _hidden_ods_columns(table)}
        return _noting_hidden(collect(_ods_rows(table, source, hidden), source), hidden)

    # Repack without compression, since odfdo refuses a file that compresses as well as a sparse
    # table does. MAX_UNPACKED_BYTES has already limited the size.
    with zipfile.ZipFile(unpacked := io.BytesIO(), "w") as plain:
        for name in dict.fromkeys(archive.namelist()):
            # Remove the tags of links, or odfdo would give a link's text as Markdown.
            part = archive.read(name)
            plain.writestr(name, _ODS_LINK.sub(b"", part) if name == "content.xml" else part)
    book: Any = odfdo.Document(unpacked)
    return [
        Worksheet(t.name, book.get_table_displayed(t), partial(read, t)) for t in book.body.tables
    ]


def _hidden_ods_columns(table: Any) -> Iterator[int]:
    first = 1
    for columns in table.get_elements("descendant::table:table-column"):
        end = first + (columns.repeated or 1)
        if _is_hidden(columns):
            yield from range(first, min(end, MAX_WIDTH + 1))
        first = end


def _is_hidden(line: Any) -> bool:
    return line.get_attribute("table:visibility") in ("collapse", "filter")


def _ods_rows(table: Any, source: str, hidden: set[tuple[str, int]]) -> Iterator[list[Cell]]:
    """Yield the rows of an .ods sheet, and add the hidden rows' numbers to `hidden`.

    The format stores repeated rows and cells as a count, which can be a million for empty ones.
    """
    row = 1
    for line in table.get_elements("descendant::table:table-row"):
        values, merged = list[Any](), set()
        for cell in line.get_elements("table:table-cell|table:covered-table-cell"):
            # An error is stored as an empty string or as 0, and is shown as #DIV/0! or the like.
            value = cell.value
            if not value:
                shown = "\n".join(p.inner_text for p in cell.get_elements("text:p"))
                value = shown if value != 0 or re.match(r"#[A-Z]|Err:", shown) else value
            # A result of empty text is stored as an empty paragraph, perhaps with no type.
            if cell.formula and cell.value is None and not cell.get_elements("text:p"):
                raise _no_stored_value(blank(row, len(values) + 1), source)
            if any(cell.attributes.get(span, "1") != "1" for span in _ODS_MERGING):
                merged.add((row, len(values) + 1))
            values += [value] * min(cell.repeated or 1, MAX_WIDTH + 1)
            if len(values) > MAX_WIDTH and value != "":
                raise too_large(source)
            del values[MAX_WIDTH:]
        while values and values[-1] == "":
            values.pop()
        count = line.repeated or 1
        for offset in range(count if values else min(count, MAX_WIDTH)):
            if _is_hidden(line):
                hidden.add(("row", row + offset))
            yield _cells(values, row + offset, source, merged)
        row += count


def _noting_hidden(grid: Grid, hidden: Container[tuple[str, int]]) -> Grid:
    """Return the grid with a note of its hidden rows and columns, which are read all the same."""
    cells = [cell for row in grid.rows for cell in words(row)] if hidden else []
    lines = [f"row {c.row}" for c in cells if ("row", c.row) in hidden]
    lines += [f"column {c.column}" for c in cells if ("col", c.column) in hidden]
    named = textwrap.shorten(", ".join(dict.fromkeys(lines)), 100, placeholder=" and more")
    notes = (f"hidden in the sheet, but not passed over: {named}",) if lines else ()
    return replace(grid, notes=notes)


def _cells(values: Iterable[Any], row: int, source: str, merged: Container[Place]) -> list[Cell]:
    line = list(values)
    if row > _SHEET_ROWS + MAX_WIDTH or any(value not in (None, "") for value in line[MAX_WIDTH:]):
        raise too_large(source)
    cells = [_value_cell(value, row, k, source) for k, value in enumerate(line[:MAX_WIDTH], 1)]
    # A merged number could apply to each of its cells or to their sum, so turn it into text.
    for k, cell in enumerate(cells):
        if cell.at in merged and cell.is_amount:
            cells[k] = Cell(cell.text + MERGED, *cell.at)
    return cells or [blank(row, 1)]


def _value_cell(value: Any, row: int, column: int, source: str) -> Cell:
    cell = make_cell("" if value is None else str(value), row, column)
    try:
        return cell.with_number(exact(value)) if type(value) in (int, float, Decimal) else cell
    except ValueError as error:
        raise InputError(f"{source}: {cell.place}: {error}") from None


def _no_stored_value(cell: Cell, source: str) -> InputError:
    return InputError(
        f"{source}: {cell.place} is a formula that was never calculated; {RECALCULATE},"
        " or write its value there"
    )
