"""Flow and distance tables as text."""

import csv
import io
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings

from neac_qap import InputError
from neac_qap.formats.cells import DecimalMark
from neac_qap.formats.tables.sources import delimited
from neac_qap.problem import Problem
from tests.oracles import generators

FLOW = [[0, 3, 8], [1, 0, 4], [7, 2, 0]]
DISTANCE = [[0, 9, 5], [9, 0, 6], [5, 6, 0]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0, 3, 8\r\n1, 0, 4\r\n7, 2, 0\r\n\x1a", None),
        ("sep=;\n0;3;8;;\n\n1;0;4;;\n7;2;0;;\n;;;;\nSource: a survey", None),
        ("Table 1\n0 3 8\n1 0 4\n7 2 0", None),
        ("Trips a day,2024\n0,3,8\n1,0,4\n7,2,0", None),
        ("   3  8\n1     4\n7  2", None),
        ("０,３,８\n１,０,４\n７,２,０", None),
        ("a\t\t0\t3\t8\nWarehouse\t1\t0\t4\nc\t\t7\t2\t0", ("a", "Warehouse", "c")),
        ("a,b,c\n0,3,8\n1,0,4\n7,2,0", "abc"),
        ("a,x,3,8\nb,1,x,4\nc,7,2,x", "abc"),
        ('"a","b","c"\n"a",0,3,8\n"b",1,0,4\n"c",7,2,0', "abc"),
        (",,\n,from/to,C,a,B\n,a,8,-,3\n,b,4,1,-\n,c,-,7,2", "abc"),
        (",a,b,c,Total\na,0,3,8,11\nb,1,0,4,5\nc,7,2,0,9\nTotal,8,5,12,25", "abc"),
        ("a,b,c,Sum\n0,3,8,11\n1,0,4,5\n7,2,0,9", "abc"),
        (",a,b,c\n0,0,3,8\n1,1,0,4\n2,7,2,0", "abc"),
        (",1,2,3\na,0,3,8\nb,1,0,4\nc,7,2,0", "abc"),
        ("| | a | b | c |\n| a | 0 | 3 | 8 |\n| b | 1 | 0 | 4 |\n| c | 7 | 2 | 0 |", "abc"),
        ("c,b,a,\n8,3,0,a\n4,0,1,b\n0,2,7,c", "abc"),
        (",a,b,c,Remarks\na,0,3,8,new\nb,1,0,4,\nc,7,2,0,moved", "abc"),
        (",0.0,1e0,２\n0,0,3,8\n1,1,0,4\n2,7,2,0", "012"),
        (",1,2,Dock\n1,,3,8\n2,1,,4\nDock,7,2,", ("1", "2", "Dock")),
        (",c,a,b\n,in,out,up\na,8,0,3\nb,4,1,0\nc,0,7,2", "abc"),
        (",1,2,3,All\n1,0,3,8,11\n2,1,0,4,5\n3,7,2,0,9\nAll,8,5,12,25", "123"),
        ("0,1,2\n0,3,8\n1,0,4\n7,2,0", "012"),
        ("1,0,3,8\n2,1,0,4\n3,7,2,0", "123"),
        (",1,2,3\n1,,3,8\n2,1,,4\n3,7,2,", "123"),
        (",3,1,2\n1,8,0,3\n2,4,1,0\n3,0,7,2", "123"),
        (",7,9,4\n7,,3,8\n9,1,,4\n4,7,2,", "794"),
        ("   0  1  2\n0  0  3  8\n1  1  0  4\n2  7  2  0", "012"),
        ("0 1 2\n0 0 3 8\n1 1 0 4\n2 7 2 0", "012"),
        ("k \\ l  a b c\na 0 3 8\nb 1 0 4\nc 7 2 0", "abc"),
        ("Bay 1   0  3  8\nBay 2   1  0  4\nBay 3   7  2  0", ("Bay 1", "Bay 2", "Bay 3")),
    ],
)
def test_flow_forms(read, text, names):
    problem = read(flow=text)
    assert problem.flow.tolist() == FLOW
    assert problem.facility_names == (names and tuple(names))


@pytest.mark.parametrize(
    "text",
    [
        "0,9,5\n,0,6\n,,0",
        ",9,5\n,,6\n,,",
        "0\n9,0\n5,6,0",
        "-,,\n9,-,\n5,6,-",
        ",,\n9,,\n5,6,",
        "9\n5 6",
        "9 5\n6",
        "0 9 5\n0 6\n0",
        "0 9 5\n  0 6\n    0",
        "-,9,5\n-,-,6\n-,-,-",
        "a,b,c\n,9,5\n,,6",
        ",a,b,c\na,,9,5\nb,,,6\nc,,,",
        ",a,b,c\na,,,\nb,9,,\nc,5,6,",
        ",b,c\na,9,5\nb,,6",
        ",a,b\nb,9,\nc,5,6",
        "a,,9,5\nb,,,6\nc,,,",
        "a\nb,9\nc,5,6",
        ",1,2,3\n1,,9,5\n2,,,6\n3,,,",
        ",1,2,3\n1,0,,\n2,9,0,\n3,5,6,0",
        "    a  b  c\na   -  9  5\nb      -  6\nc         -",
        ",9,5\n9,,6\n5,6,",
    ],
)
def test_distance_triangles_and_blank_diagonals(read, text):
    assert read(distance=text).distance.tolist() == DISTANCE


def test_points_on_a_line_are_not_taken_for_labels(read):
    line = ",1,2\n1,,1\n2,1,"
    assert read(distance=line).n == 3
    with pytest.raises(InputError, match=r"labels=True.*labels=False"):
        read("0,1\n1,0", line)
    assert read("0,1\n1,0", line, labels=False).n == 3
    assert read("0,1\n1,0", line, labels=True).n == 2


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0;1.234,5\n1;0", "1234.5"),
        ("0;1 234,5\n1;0", "1234.5"),
        ("0;1'234\n1;0", "1234"),
        ("0;1.234\n0,5;0", "1234"),
        ("0;1.234\n0.5;0", "1.234"),
        ("0,1.234\n1,0", "1.234"),
        ('0,"1,234"\n1,0', "1234"),
        ('0,"1,5"\n1,0', "1.5"),
        ("0 1,5\n2,5 0", "1.5"),
        ("0\t1,234,567\n1\t0", "1234567"),
        ("0;−2,5E-3\n1;0", "-0.0025"),
        ("0 1.000000000000000056e-01\n1 0", "0.1"),
        ("0 0.12345678901234567890123\n1 0", "0.12345678901234567890123"),
    ],
)
def test_numbers(read, text, value):
    problem = read(text, "0,1\n1,0")
    assert problem.in_user_units(problem.flow[0, 1]) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no table"),
        ("0,3,8\n1,0\n7,2,0", "row 2 has 2 values, not 3"),
        ("0,3,8\n1,0,4,4\n7,2,0", "row 2 has 4 values, not 3"),
        ("0,3,8\n1,0,4\n7,0", "row 3 has 2 values, not 3"),
        ("0,3,8,1\n1,0,4\n7,2,0", "row 1 has 4 values, not 3"),
        ("0 3 8\n1 0\n7 2 0", "row 2"),
        ("0,3,8\n1,0,4", "not square"),
        ("0,1,2\n1,0,1", "not square"),
        ("9,0,3,8\n4,1,0,4\n6,7,2,0", "not square"),
        (",a,All\na,0,3\nAll,5,0", "row 3, column 1, is not a total.*flow_range"),
        (",6,NaN\n6,,4\nNaN,4,", "row 1, column 3 has no number"),
        ("0,3\n1,0\n7,2", "not square"),
        ("a,b,c\n0,3,8\n1,0,4", "3 names, but 2 rows"),
        ("0,3,NaN\n1,0,4\n7,2,0", "row 1, column 3 has no number"),
        ("0,3,8\ninf,0,4\n7,2,0", "row 2, column 1 is not a number"),
        ("n/a,3,8\n1,0,4\n7,2,0", "row 1, column 1 is not a number"),
        ("0,3,8\n1,0,4\nn/a,n/a,n/a", "row 3, column 1 is not a number"),
        ("0,3,8\n1,0,10²\n7,2,0", "row 2, column 3 is not a number"),
        ("0,3,8\n1,0,1e999\n7,2,0", "row 2, column 3.*out of range"),
        ("0,3,8\n,0,4\n,,0", "row 2, column 1 has no number.*blank_as_zero"),
        ("0\t3\t8\n1\t0\t\n7\t2\t0", "row 2, column 3 has no number"),
        ("0;3;8\n1;0;1.234\n7;2;0", "row 2, column 3 is ambiguous.*decimal="),
        ("0;3,5;8\n1;0;1.5\n7;2;0", "decimal"),
        (",a,b,a\na,0,3,8\nb,1,0,4\na,7,2,0", "row 4, column 1 has a duplicate name"),
        (",a,b,z\na,0,3,8\nb,1,0,4\nc,7,2,0", "one side only.*'z' at row 1, column 4"),
        ("0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", "4 facilities"),
        ("0\n" * 5000, "limit of n = 500"),
        ("\n" * 2_000_000, "limit of 1,048,576 lines"),
        ("0," * 5000, "limit of n = 500"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals_name_the_file_and_the_place(read, text, cause):
    with pytest.raises(InputError, match=rf"flow\.csv.*{cause}"):
        read(flow=text)


def test_a_triangle_of_zeros_is_used_as_it_stands_with_a_note(read):
    problem = read(distance="0,9,5\n0,0,6\n0,0,0")
    assert problem.distance[1, 0] == 0
    assert "one triangle is all 0" in problem.notes[0]


def test_a_gap_in_the_distances_is_not_filled_from_its_mirror(read):
    with pytest.raises(InputError, match="row 2, column 3 has no number"):
        read(distance="0,9,5\n9,0,\n5,6,0", blank_as_zero=True)


def test_options_settle_what_is_ambiguous(read):
    assert read("0;1.234\n1;0", decimal=DecimalMark.COMMA).flow[0, 1] == 1234
    assert read("0,3,-\n,0,4\n7", blank_as_zero=True).flow.tolist()[1:] == [[0, 0, 4], [7, 0, 0]]
    assert read("да,нет\n0,1\n1,0".encode("cp1251"), encoding="cp1251").facility_names[0] == "да"


NAMES = {
    "cp1252": ["Süd", "Café", "Männer’s", "Øst", "Größe", "Été", "Año"],
    "cp932": ["倉庫", "組立", "A棟", "検査室", "プレス", "ﾌﾟﾚｽ機", "表"],
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp932"]


def write_at_random(rng, matrix, is_distance):
    """The bytes of a table in some form, and the names that it shows."""

    def pick(options):
        return options[rng.integers(len(options))]

    n, encoding, delimiter = len(matrix), pick(ENCODINGS), pick(",;\t ")
    names = [str(x) for x in rng.permutation(NAMES.get(encoding) or pick(list(NAMES.values())))[:n]]
    on_rows, on_columns = rng.random(2) < 0.5
    mark = pick(".,")
    diagonal = pick(["0", "-", "×"] + [""] * (delimiter != " "))
    side = pick([0, 0, 1, -1]) if is_distance and delimiter != " " else 0
    order = rng.permutation(n) if on_rows and on_columns else range(n)

    def cell(i, j):
        if side * (i - j) > 0:
            return ""
        return diagonal if i == j else str(matrix[i, j]).replace(".", mark)

    rows = [[names[i]] * int(on_rows) + [cell(i, j) for j in order] for i in range(n)]
    if on_columns:
        corner = "from" if delimiter == " " else pick(["", "from"])
        rows.insert(0, [corner] * int(on_rows) + [names[j] for j in order])
    if delimiter != " " and rng.random() < 0.5:
        padding = [""] * rng.integers(3)
        rows = [row + padding for row in [["Survey of the works"], [], *rows, []]]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=pick(["\n", "\r\n", "\r"])).writerows(rows)
    return text.getvalue().encode(encoding), tuple(names) if on_rows or on_columns else None


@settings(max_examples=5 * settings().max_examples)
@given(generators)
def test_random_problems_in_random_forms_read_back_unchanged(read, rng):
    n = rng.integers(2, 8)
    unit = Decimal(int(rng.choice([1, 25]))) / int(rng.choice([1, 100]))
    flow = rng.integers(-5, 40, (n, n)) * (1 - np.eye(n, dtype=int)) * unit
    upper = np.triu(rng.integers(1, 300, (n, n)), 1)
    distance = (upper + upper.T) * unit
    flow_bytes, facilities = write_at_random(rng, flow, is_distance=False)
    distance_bytes, locations = write_at_random(rng, distance, is_distance=True)
    problem = read(flow_bytes, distance_bytes)
    assert problem.fingerprint() == Problem.from_arrays(flow, distance).fingerprint()
    assert (problem.facility_names, problem.location_names) == (facilities, locations)


def test_empty_rows_make_no_cells(read, monkeypatch):
    made, make_cell = [], delimited.make_cell
    monkeypatch.setattr(delimited, "make_cell", lambda *cell: made.append(1) or make_cell(*cell))
    assert read(flow="0,3,8\n1,0,4\n7,2,0\n" + ("," * 99 + "\n") * 500).flow.tolist() == FLOW
    assert len(made) < 500
