import datetime
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import odfdo
import openpyxl
import pytest
import xlwt
from hypothesis import given, settings

from neac_qap import InputError
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.tables.sources import worksheets
from neac_qap.problem import Problem
from tests.oracles import generators
from tests.texts import says

pytestmark = pytest.mark.libraries

PAIR = [[0, 2], [3, 0]]


@pytest.fixture
def write(tmp_path):
    def write(sheets, hidden=()):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "plant.xlsx")
        return str(tmp_path / "plant.xlsx")

    return write


@settings(max_examples=40)
@given(generators)
def test_random_workbooks_read_back_unchanged(write, rng):
    n = rng.integers(2, 7)
    flow, distance = rng.integers(1, 9999, (2, n, n)) * (1 - np.eye(n, dtype=int)) / 1000
    names = [f"Bay {k}" for k in range(n)]

    def sheet(matrix):
        rows = [
            [None, *names],
            *([a, *(x or None for x in r)] for a, r in zip(names, matrix.tolist(), strict=True)),
        ]
        margin = [None] * rng.integers(3)
        return [["Survey"], [], *(margin + row for row in rows)]

    sheets = {"Notes": [["hello"]], "Distances (km)": sheet(distance), " FLOW": sheet(flow)}
    problem = load_problem(write(sheets))
    assert problem.fingerprint() == Problem.from_arrays(flow, distance).fingerprint()
    assert problem.facility_names == tuple(names)


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Sheet1": PAIR}, "no sheet named Flow"),
        ({"Flow": PAIR, "Flow (2)": PAIR}, "could be any of.*flow_sheet"),
        ({"Flow 2023": PAIR, "Flow 2024": PAIR}, "could be any of"),
        ({"Flow": [["=1+1", 2], [3, 0]]}, "row 1, column 1 is a formula"),
        ({"Flow": [[0, datetime.date(2024, 5, 1)], [3, 0]]}, "row 1, column 2 is not a number"),
        ({"Flow": [[0, 2], [3, True]]}, "row 2, column 2 is not a number"),
    ],
)
def test_refusals(write, sheets, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(write({"Distance": PAIR} | sheets))


def test_the_unpacked_size_has_a_limit(write, monkeypatch):
    monkeypatch.setattr(worksheets, "MAX_UNPACKED_BYTES", 2**20)
    path = write({"Flow": PAIR, "Distance": PAIR})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**20))
    with pytest.raises(InputError, match="limit of 1 MiB"):
        load_problem(path)


OLD = [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("sheets", "hidden", "asked"),
    [
        ({"Flow": OLD, "Flow 2026": PAIR}, ["Flow"], None),
        ({"FlowMatrix": PAIR, "Cashflow": OLD}, [], None),
        ({"Flow": PAIR, "Flow notes": [["counted in May"]]}, [], None),
        ({"Flow": OLD, "Trips": PAIR}, [], "trips"),
    ],
)
def test_which_sheet_is_read(write, sheets, hidden, asked):
    path = write({"Distance": OLD} | sheets, hidden)
    assert load_problem(path, options=ReadingOptions(flow_sheet=asked)).flow.tolist() == PAIR


def test_a_hidden_sheet_does_not_win_over_one_that_is_only_named_otherwise(write):
    with pytest.raises(InputError, match="no visible sheet named Flow"):
        load_problem(write({"Distance": OLD, "Flow": OLD, "Trips": PAIR}, ["Flow"]))


def test_both_tables_on_one_sheet(write):
    problem = load_problem(write({"Sheet1": [["Flow"], *PAIR, [], ["Distance"], *OLD]}))
    assert (problem.flow.tolist(), problem.distance.tolist()) == (PAIR, OLD)


@pytest.mark.parametrize(("stored", "flagged"), [(0, True), (0, False), (2, True)])
def test_a_stored_zero_is_trusted_only_if_it_was_calculated(write, tmp_path, stored, flagged):
    path = write({"Distance": OLD, "Flow": [[0, "=A1+2"], [3, 0]]})
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "new.xlsx", "w") as new:
        for name in old.namelist():
            text = re.sub(rb"</f><v\s*(/>|></v>)", b"</f><v>%d</v>" % stored, old.read(name))
            new.writestr(name, text if flagged else text.replace(b'fullCalcOnLoad="1"', b""))
    if flagged and not stored:
        with pytest.raises(InputError, match="row 1, column 2 is a formula that was never"):
            load_problem(str(tmp_path / "new.xlsx"))
    else:
        assert load_problem(str(tmp_path / "new.xlsx")).flow[0, 1] == stored


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title == "Flow")
        for (i, j), value in np.ndenumerate(np.array(rows, object)):
            sheet.write(i, j, value)
    book.save(path)


def write_ods(path, sheets):
    book = odfdo.Document("spreadsheet")
    book.body.clear()
    for title, rows in sheets.items():
        table = odfdo.Table(title)
        table.set_values(rows)
        table.append_row(odfdo.Row(width=1, repeated=1_000_000))
        book.body.append(table)
    book.set_table_displayed("Flow", False)
    book.save(Path(path))


@pytest.mark.parametrize(("suffix", "writer"), [("xls", write_xls), ("ods", write_ods)])
def test_other_kinds_of_workbook(tmp_path, suffix, writer):
    path, named = str(tmp_path / f"plant.{suffix}"), [[None, 7, 4], [7, 0, 0.1], [4, 3, 0]]
    writer(path, {"Flow 2026": named, "Flow": OLD, "Distance": OLD})
    problem = load_problem(path)
    assert (problem.flow.tolist(), problem.places) == ([[0, 1], [30, 0]], 1)
    assert problem.facility_names == ("7", "4")
    writer(path, {"Flow 2026": [[0, True], [1, 0]], "Flow": OLD, "Distance": OLD})
    with pytest.raises(InputError, match="row 1, column 2 is not a number"):
        load_problem(path)


def test_hidden_lines_and_unread_sheets_are_named(write):
    path = write({"Flow": PAIR, "Cost": OLD, "Distance": OLD})
    book = openpyxl.load_workbook(path)
    book["Flow"].row_dimensions[2].hidden = book["Flow"].column_dimensions["A"].hidden = True
    book.save(path)
    problem = load_problem(path)
    assert problem.flow.tolist() == PAIR
    assert says(problem.notes[0], "hidden in the sheet, but not passed over: row 2, column 1")
    assert problem.notes[1].endswith("sheets that are not read: 'Cost'")


def refuses_blanks_as_zeros(path, cause):
    with pytest.raises(InputError, match=f"row 1, column 2 .*{cause}"):
        load_problem(str(path), options=ReadingOptions(blank_as_zero=True))


def test_a_merged_value_is_refused(write, tmp_path):
    three = [[0, 2, None], [1, 0, 1], [1, 1, 0]]
    book = openpyxl.load_workbook(path := write({"Flow": three, "Distance": OLD}))
    book["Flow"].merge_cells("B1:C1")
    book.save(path)
    refuses_blanks_as_zeros(path, "merged")
    old = xlwt.Workbook()
    sheet = old.add_sheet("Flow")
    sheet.write_merge(0, 0, 1, 2, 2)
    for i, j in [(0, 0), *list(np.ndindex(3, 3))[3:]]:
        sheet.write(i, j, three[i][j])
    old.add_sheet("Distance").write(0, 0, 0)
    old.save(tmp_path / "old.xls")
    refuses_blanks_as_zeros(tmp_path / "old.xls", "merged")


@pytest.mark.parametrize("formula", ["1+1", "23*2", 'LEN("a""b")', 'IF(1>2,1,"")'])
def test_an_xls_formula_without_a_result_is_blank_only_if_it_could_be(tmp_path, formula):
    path = tmp_path / "plant.xls"
    write_xls(path, {"Flows": [[0, xlwt.Formula(formula)], [3, 0]], "Distance": OLD})
    with pytest.raises(InputError, match=r"row 1, column 2 .*formula") as refusal:
        load_problem(str(path))
    assert "blank" not in str(refusal.value).replace(str(path), "")
    if ',"")' not in formula:
        refuses_blanks_as_zeros(path, "never calculated")
    else:
        problem = load_problem(str(path), options=ReadingOptions(blank_as_zero=True))
        assert problem.flow.tolist() == [[0, 0], [3, 0]]
        assert "row 1, column 2 is a formula with no result" in problem.notes[0]


EMPTY_TEXT = b"\x03\0\0\0\0\0\xff\xff"


def write_results(path, flows, distances=(), uncalced=False):
    """Write two tables whose first rows end in formulas, each with a (stored result, flags)."""

    def row(stored, plain):
        return [0, *plain[len(stored) :], *[xlwt.Formula("23*2")] * len(stored)]

    sheets = {
        "Distance": [row(distances, [1, 2]), [1, 0, 1], [2, 1, 0]],
        "Flows": [row(flows, [5, 6]), [3, 0, 1], [4, 1, 0]],
    }
    write_xls(path, sheets)
    first, *parts = path.read_bytes().split(EMPTY_TEXT + b"\0\0")
    data = first
    for (result, flags), part in zip([*distances, *flows], parts, strict=True):
        stored = EMPTY_TEXT if result == "" else struct.pack("<d", result)
        data += stored + struct.pack("<H", flags) + part
    if uncalced:  # The last sheet's SAVERECALC record has the same length, and so can make way.
        before, _, after = data.rpartition(b"\x5f\0\x02\0")
        data = before + b"\x5e\0\x02\0" + after
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("flows", "distances", "uncalced", "first_row"),
    [
        ([(0, 3)], [], False, None),
        ([(0, 2)], [], False, None),
        ([(0, 1)], [], False, None),
        ([(0, 0)], [], True, None),
        ([(0, 0)], [], False, None),
        ([(46, 0), (0, 1)], [], False, [0, 46, 0]),
        ([(0, 3)], [(46, 0)], False, [0, 6, 0]),
        ([(46, 2), (0, 2)], [], False, [0, 46, 0]),
        ([(0, 2)], [(46, 2)], False, [0, 6, 0]),
        ([(46, 0)], [(0, 0)], True, [0, 6, 46]),
        ([(46, 0), ("", 0)], [], False, [0, 46, 0]),
        ([("", 0)], [(46, 0)], False, [0, 6, 0]),
    ],
)
def test_a_stand_in_result_in_xls_is_told_from_a_real_one(
    tmp_path, flows, distances, uncalced, first_row
):
    write_results(path := tmp_path / "plant.xls", flows, distances, uncalced)
    options = ReadingOptions(blank_as_zero=True)
    if first_row is None:
        with pytest.raises(InputError, match="'Flows': row 1, column 3 is a formula that was"):
            load_problem(str(path), options=options)
    else:
        problem = load_problem(str(path), options=options)
        assert problem.flow[0].tolist() == first_row
        assert sum("'Flows': its formulas are marked" in note for note in problem.notes) == uncalced


@pytest.mark.parametrize("writer", ["LibreOffice", "Excel"])
def test_a_lone_zero_in_xls_is_believed_if_a_spreadsheet_saved_it(tmp_path, writer):
    write_results(path := tmp_path / "plant.xls", [(0, 1)])
    author, dsf_to_recalcid = (
        (b"None    ", b"\x04\0\0Calc "),
        (b"\x61\x01\x02\0", b"\xc1\x01\x02\0"),
    )
    path.write_bytes(
        path.read_bytes().replace(*(author if writer == "LibreOffice" else dsf_to_recalcid))
    )
    assert load_problem(str(path)).flow[0].tolist() == [0, 6, 0]


@pytest.mark.parametrize("span", ["matrix-columns", "columns"])
def test_the_span_of_an_ods_array_formula_is_no_merged_cell(tmp_path, span):
    write_ods(path := tmp_path / "plant.ods", {"Flow": OLD, "Flows": PAIR, "Distance": OLD})
    book, cell = odfdo.Document(path), odfdo.Cell(2, formula="of:={2}")
    cell.set_attribute(f"table:number-{span}-spanned", "2")
    book.body.get_table(name="Flows").set_cell((1, 0), cell)
    book.save(path)
    if span == "columns":
        refuses_blanks_as_zeros(path, "merged")
    else:
        assert load_problem(str(path)).flow.tolist() == PAIR


def test_an_ods_error_that_is_stored_as_zero(tmp_path):
    write_ods(path := tmp_path / "plant.ods", {"Flow": OLD, "Flows": OLD, "Distance": OLD})
    book = odfdo.Document(path)
    book.body.get_table(name="Flows").set_cell((1, 0), odfdo.Cell(0, text="#DIV/0!"))
    book.save(path)
    refuses_blanks_as_zeros(path, "#DIV/0!")


@pytest.mark.long
def test_a_sparse_ods_that_packs_very_well(tmp_path):
    sparse = np.eye(110, k=1, dtype=int).tolist()
    write_ods(path := tmp_path / "plant.ods", {"Flow": OLD, "Flows": sparse, "Distance": sparse})
    with zipfile.ZipFile(path) as archive:
        part = archive.getinfo("content.xml")
    assert part.file_size > 200 * part.compress_size
    assert load_problem(str(path)).flow.tolist() == sparse


def rewritten(path, part, old, new):
    """Replace a pattern in one part of a workbook, as another writer would have had it."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part], count = re.subn(old, new, parts[part], count=1)
    assert count == 1
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


@pytest.mark.parametrize(
    ("cell", "is_calculated"),
    [
        (b'<c r="B1" t="str"><f>TRIM(Z9)</f><v></v></c>', True),
        (b'<c t="str" r="B1"><f t="array" ref="B1">TRIM(Z9)</f><v/></c>', True),
        (b'<c r="B1" t="str"><f>TRIM(Z9)</f></c>', False),
        (b'<c r="B1"><f>IF(1,5,"")</f><v/></c>', False),
    ],
)
def test_the_file_says_whether_a_formula_gave_empty_text(write, cell, is_calculated):
    path = write({"Flow": PAIR, "Distance": OLD})
    rewritten(path, "xl/worksheets/sheet1.xml", rb'<c r="B1".*?</c>', cell)
    rewritten(path, "xl/workbook.xml", rb' fullCalcOnLoad="1"', b"")
    if is_calculated:
        problem = load_problem(path, options=ReadingOptions(blank_as_zero=True))
        assert problem.flow.tolist() == [[0, 0], [3, 0]]
    else:
        refuses_blanks_as_zeros(path, "never calculated")


def test_a_row_that_was_pasted_into_one_cell_is_blamed_before_its_length(write):
    rows = [[None, 0, 1, 2], *([k, "0  12  30", None, None, None, k, 5 + k] for k in range(3))]
    with pytest.raises(InputError, match="row 2, column 2 is not a number, but several numbers"):
        load_problem(write({"Flow": PAIR, "Distance": rows}))


def test_each_column_of_a_hidden_range_is_named(write):
    book = openpyxl.load_workbook(path := write({"Flow": PAIR, "Distance": OLD}))
    book["Flow"].column_dimensions.group("A", "B", hidden=True)
    book.save(path)
    assert load_problem(path).notes[0].endswith("column 1, column 2")


def test_links_hidden_columns_and_empty_results_in_an_ods_file(tmp_path):
    named = [["x", "Saw", "Drill"], ["Saw", 0, 2], ["Drill", 3, 77]]
    write_ods(path := tmp_path / "plant.ods", {"Flow": OLD, "Flows": named, "Distance": OLD})
    link = rb'><text:p><text:a xlink:href="#Notes">Drill</text:a></text:p>'
    rewritten(path, "content.xml", rb'( office:string-value="Drill")?><text:p>Drill</text:p>', link)
    formula = rb'<table:table-cell table:formula="of:=TRIM([.Z9])"><text:p/></table:table-cell>'
    rewritten(path, "content.xml", rb'<table:table-cell [^<>]*"77".*?</table:table-cell>', formula)
    hidden = rb'\1<table:table-column/><table:table-column table:visibility="collapse"/>'
    rewritten(path, "content.xml", rb'(<table:table [^<>]*name="Flows"[^<>]*>)', hidden)
    problem = load_problem(str(path), options=ReadingOptions(blank_as_zero=True))
    assert (problem.facility_names, problem.flow.tolist()) == (("Saw", "Drill"), PAIR)
    assert problem.notes[0].endswith("not passed over: column 2")
