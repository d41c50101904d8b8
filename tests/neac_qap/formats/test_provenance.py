"""Every cell has a role, and the user can point at the table."""

import json
import warnings

import pandas as pd
import pytest

import neac_qap
from neac_qap import InputError
from tests.neac_qap.formats.test_readings import FOUR_PLACES, flows
from tests.neac_qap.formats.test_tables import DISTANCE, FLOW

BODY = "a,0,3,8\nb,1,0,4\nc,7,2,0"
TURNED = "a,0,1,7\nb,3,0,2\nc,8,4,0"
LIST = "a,b,3\na,c,8\nb,a,1\nb,c,4\nc,a,7\nc,b,2"
FOUR = [[0, 12, 3, 7], [5, 0, 9, 2], [1, 4, 0, 15], [6, 8, 11, 0]]


def notes(problem):
    return "\n".join(problem.notes)


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        (f"Trips in May\n,a,b,c\n{BODY}", "a title: 'Trips in May', in row 1, column 1"),
        (f"{BODY}\n\nb includes the dock", "a footnote: 'b includes the dock', in row 5"),
        (f"# by hand\n{LIST}", "a comment: '# by hand', in row 1"),
        (",a,b,c,,\na,0,3,8,,see 3\nb,1,0,4\nc,7,2,0,,9", "a remark: 'see 3', '9', in rows 2 to 4"),
        ("0,3,8,,ask Ann\n1,0,4\n7,2,0", "a remark: 'ask Ann', in row 1, column 5"),
        ("Hall,Dept,a,b,c\nN,a,0,3,8\nN,b,1,0,4\nS,c,7,2,0", "further labels: 'N', 'N', 'S'"),
        ("No,Dept,3,1,2\n1,a,8,0,3\n2,b,4,1,0\n3,c,0,7,2", "further labels: 'a', 'b', 'c'"),
        (",All,a,b,c\nAll,25,8,5,12\na,11,0,3,8\nb,5,1,0,4\nc,9,7,2,0", "a total: 'All', '25'"),
        (",a,b,c,Mean\na,0,3,8,3.7\nb,1,0,4,1.7\nc,7,2,0,3", "a mean: 'Mean', '3.7'"),
        (f"from,to,n\nSumma,,25\n{LIST}", "a total: 'Summa', '25', in row 2"),
        (f"from,to,n\n{LIST}\nTotal,Total,25", "a total: 'Total', 'Total', '25', in row 8"),
        (f"from,to,n\n{LIST}\nTotal,a,8\nTotal,b,5\nTotal,c,12", "a total: 'Total', 'c', '12'"),
        ("Table,1\n,a,b,c\na,0,3,8\nb,1,0,4\nc,7,2,0", "a title: 'Table', '1'"),
        ("M,3,8\n1,M,4\n7,2,M", "'M' bars the diagonal"),
        (",1,2,3\n1,inf,3,8\n2,1,inf,4\n3,7,2,inf", "'inf' bars the diagonal"),
        (f"To\\From,a,b,c\n{TURNED}", "each row is where the flows go to"),
        (f"From → To ↓,a,b,c\n{TURNED}", "each row is where"),
        ("a,b,c,To\\From\n0,1,7,a\n3,0,2,b\n8,4,0,c", "each row is where"),
        (f"Destination/Origin,a,b,c\n{TURNED}", "each row is where"),
        (f",From bay\nTo bay,a,b,c\n{TURNED}", "each row is where"),
        (",From a,From b,From c\nTo a,0,1,7\nTo b,3,0,2\nTo c,8,4,0", "each row is where"),
        ("to \\ from  a b c\na 0 1 7\nb 3 0 2\nc 8 4 0", "each row is where"),
    ],
)
def test_the_same_flows_with_a_note(read, text, noted):
    problem = read(flow=text)
    assert flows(problem) == FLOW and noted in notes(problem)


@pytest.mark.parametrize(
    "text",
    [
        f"From\\To,a,b,c\n{BODY}",
        f"From → To,a,b,c\n{BODY}",
        f"To → From ↓,a,b,c\n{BODY}",
        f"Trips to,a,b,c\n{BODY}",
        f"Sum of trips,a,b,c\n{BODY}",
        "Total trips,1,2,3\n1,0,3,8\n2,1,0,4\n3,7,2,0",
        "Sum of trips,Column Labels\nRow Labels,a,b,c,Grand Total\n"
        "a,0,3,8,11\nb,1,0,4,5\nc,7,2,0,9\nGrand Total,8,5,12,25",
        "Receiver,Sender,n\nb,a,3\na,b,1\nc,a,8\nc,b,4\na,c,7\nb,c,2",
        "| |a|b|c|\n|-|:---:|---|---|\n|a|0|3|8|\n|b|1|0|4|\n|c|7|2|0|",
        "array([[0, 3,\n 8],\n [1, 0, 4], [7, 2, 0]], dtype=int32)",
        "[0 3 8; 1 0 4; 7 2 0]",
        "from,to,flow,cost\n" + LIST.replace("\n", ",9\n") + ",9",
        "%%MatrixMarket matrix coordinate integer general\n3 3 6\n"
        "1 2 3\n1 3 8\n2 1 1\n2 3 4\n3 1 7\n3 2 2",
    ],
)
def test_the_same_flows(read, text):
    assert flows(read(flow=text)) == FLOW


def test_a_name_may_begin_as_a_comment_does(read):
    problem = read(f"from,to,n\n{LIST}".replace("c,", "# 3,"))
    assert (flows(problem), problem.facility_names[2]) == (FLOW, "# 3")


def with_sums(label):
    rows = [[name, *row, sum(row)] for name, row in zip("abcd", FOUR, strict=True)]
    rows = [["", *"abcd", label], *rows, [label, *map(sum, list(zip(*rows, strict=True))[1:])]]
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize("label", ["Total trips", "Yhteensä", "Σύνολο", "合計"])
def test_sums_are_found_in_any_language(read, label):
    problem = read(with_sums(label), FOUR_PLACES)
    assert flows(problem) == FOUR and label in notes(problem)


def test_a_facility_that_happens_to_be_the_sum_is_kept(read):
    problem = read(",a,b,c\na,0,3,1\nb,5,0,2\nc,5,3,0")
    assert problem.facilities == 3 and "'c', at row 4, column 1, is the total" in notes(problem)


def test_a_pivot_tables_margins():
    trips = pd.DataFrame([row.split(",") for row in LIST.split()], columns=["f", "t", "n"])
    pivot = trips.astype({"n": int}).pivot_table("n", "f", "t", "sum", 0, margins=True)
    with pytest.warns(UserWarning, match="left out as a total"):
        assert neac_qap.solve(pivot, DISTANCE).cost == neac_qap.solve(FLOW, DISTANCE).cost


@pytest.mark.parametrize(
    ("side", "text", "cause"),
    [
        ("flow", f"p,q,n\nc,c,2 (est)\n{LIST}", "row 2 looks like a row of the table"),
        ("flow", f"p,q,n\nu,v,2 (est)\n{LIST}", "row 2"),
        ("flow", f"{LIST}\nb;b;2", "row 7 looks like"),
        ("flow", f"{LIST}\n# a,a,2", "row 7 looks like"),
        ("flow", "0,3,8\n1,0,4\n7,2,0\n1;2;3", "row 4 looks like"),
        ("flow", LIST.replace("b,a,1", "b,a"), "row 3, column 3 has no number"),
        ("flow", f"from,to,n\n{LIST}\nb,,6", "row 8, column 2 has no name"),
        ("flow", "from,to,n,t\na,b,3 t,2\nb,a,1 t,2", "flow_columns. The columns are: A 'from'"),
        ("flow", ",,To\n,,a,b\nTo,a,0,3\n,b,1,0", "captions disagree"),
        ("flow", ",a,b,c\na,-,A,E\nb,,-,I\nc,,,-", "row 2, column 3 is 'A'"),
        ("flow", ",a,b,c\naa,,3,8\nb,1,,4\nc,7,2,", "'aa', but no column does"),
        ("flow", "0,,x1\n1,0,4\n7,2,0", "row 1, column 3 is not a number"),
        ("distance", "from,to,d,unit\na,b,9,m\na,c,5,km\nb,c,6,m", "mixed units"),
        ("distance", ",x,y,a,b\na,1,2,0,9\nb,3,4,9,0", "give distance_range='D2:E3'"),
    ],
)
def test_refusals(read, side, text, cause):
    with pytest.raises(InputError, match=rf"{side}\.csv.*{cause}"):
        read(**{side: text})


def test_pointing(read):
    assert flows(read("x,y,9\n9,9,0,3,8,9\n9,9,1,0,4\n,,7,2,0\nz", flow_range="c2:$E$4")) == FLOW
    sparse = read("n,a,b,c\na,,3,8\nb,,,4\nc", flow_range="B2:D4", blank_as_zero=True)
    assert flows(sparse) == [[0, 3, 8], [0, 0, 4], [0, 0, 0]]
    wide = "cost,p,q,n\n9," + LIST.replace("\n", "\n9,")
    for columns in ("P, q,n", "B,C,D", "2,3,4", ["p", "q", "n"]):
        problem = read(wide, flow_columns=columns)
        assert flows(problem) == FLOW and problem.origin.flow.endswith("columns 'p', 'q' and 'n'")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"flow_range": "B2"}, "write it as B3:G8"),
        ({"flow_range": "X50:Z52"}, "holds no table"),
        ({"flow_columns": "from,to"}, "takes a list's from, to and value"),
        ({"flow_columns": "from,to,trips"}, "'trips' is not one of the columns"),
        ({"flow_columns": ""}, "not one of the columns"),
    ],
)
def test_bad_pointing(read, option, cause):
    with pytest.raises(InputError, match=cause):
        read(f"from,to,n\n{LIST}", **option)


def test_two_untitled_tables_in_one_file(tmp_path):
    (tmp_path / "both.csv").write_text("0,3,8,0,9,5\n1,0,4,9,0,6\n7,2,0,5,6,0")
    with warnings.catch_warnings(action="ignore"):
        problem = neac_qap.load(tmp_path / "both.csv", flow_range="A1:C3", distance_range="D1:F3")
    assert (problem.flow.tolist(), problem.distance.tolist()) == (FLOW, DISTANCE)
    with pytest.raises(InputError, match="not read as two tables"):
        neac_qap.load("paper", flow_range="A1:C3")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("bay,x size,y size,x,y,z size\np,1,1,0,0,5\nq,2,5,3,4,1", None),
        ("bay,x,y,lat,lon\np,0,0,60,10\nq,3,4,61,12", None),
        ("bay,x,y\np,0,0\nq,3,4\nAverage,1.5,2", None),
        ("bay,e,n,area\np,0,0,9\nq,3,4,20", "e,n"),
        ("e,n,bay\n0,0,p\n3,4,q", "bay,e,n"),
    ],
)
def test_coordinates(locate, text, columns):
    problem = locate(text, distance_columns=columns)
    assert (problem.distance.tolist(), problem.location_names) == ([[0, 7], [7, 0]], ("p", "q"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bay,x min,x max,y\np,0,1,0\nq,3,5,4", "same axis.*distance_columns.*B 'x min'"),
        ("bay,x_m,y_cm\np,0,0\nq,3,400", "mixed units"),
        ("bay,x (deg),y (deg)\np,0,0\nq,3,4", "not lengths"),
        ("bay,x,y\np,?,?\nq,3,4\nr,5,6", "row 2, column 2 is not a number"),
        ("M,3\n4,M", "row 1, column 1 is not a number"),
        ("p,-,-\nq,3,4\nr,5,6", "row 1 looks like"),
        ("bay,place\np,POINT (0 0)\nq,POINT (3 4)", "row 2, column 2 is not a number"),
    ],
)
def test_bad_coordinates(locate, text, cause):
    with pytest.raises(InputError, match=cause):
        locate(text)


def test_show_gives_every_filled_cell_a_role(cli, tmp_path):
    (tmp_path / "both.csv").write_text("May\nFlow\n,a,b\na,-,3,,ask\nb,1,0\nDistance\n0,9\n9,0")
    shown = cli("show", tmp_path / "both.csv", "--cells").out
    assert "4 [a] - 3 (ask)" in " ".join(shown.split()) and "is left out as a remark" in shown
    cells = json.loads(cli("show", tmp_path / "both.csv", "--cells", "--json").out)["cells"]
    roles = {(cell["row"], cell["column"]): cell["role"] for cell in cells["flow"]}
    assert len(roles) == 16
    assert [roles[at] for at in ((1, 1), (3, 2), (4, 2), (4, 5))] == [
        *("a title", "label", "value", "a remark")
    ]
    assert cli("show", "paper", "--cells").code == 2
