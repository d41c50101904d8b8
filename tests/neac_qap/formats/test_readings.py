"""Tables that can be read in more than one way, and the forms that are not a plain matrix."""

import io
import json

import pytest

from neac_qap import InputError
from neac_qap.formats import load_problem
from neac_qap.formats.options import Layout, Metric
from tests.neac_qap.formats.test_tables import DISTANCE, FLOW
from tests.texts import says

FOUR_PLACES = ",n,e,s,w\nn,0,9,5,2\ne,9,0,6,4\ns,5,6,0,7\nw,2,4,7,0"
UPPER = [[0, 3, 8], [0, 0, 4], [0, 0, 0]]


def flows(problem):
    return problem.as_given()[0].values.tolist()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",10,20,30\n0,0,3,8\n1,1,0,4\n2,7,2,0", "012"),
        (",1,2,3\n0,0,3,8\n1,1,0,4\n2,7,2,0", "012"),
        (",2.1,2.10,3\n2.1,0,3,8\n2.10,1,0,4\n3,7,2,0", ("2.1", "2.10", "3")),
        ("dept,45,12,30\n30,8,3,0\n12,4,0,1\n45,0,2,7", ("30", "12", "45")),
        (",,To,,\n,,a,b,c\nFrom,a,0,3,8\n,b,1,0,4\n,c,7,2,0", "abc"),
        (",,To,To,To\n,,1,2,3\nFrom,1,0,3,8\nFrom,2,1,0,4\nFrom,3,7,2,0", "123"),
        (",,From,,\n,,a,b,c\n,a,0,1,7\nTo,b,3,0,2\n,c,8,4,0", "abc"),
        (",To\nFrom,a,b,c\na,0,3,8\nb,1,0,4\nc,7,2,0", "abc"),
        ("From,1,2,3\n1,0,3,8\n2,1,0,4\n3,7,2,0", "123"),
        ("to,a,b,c\nfrom,,,\na,0,3,8\nb,1,0,4\nc,7,2,0", "abc"),
        ("        To\n        a b c\nFrom a  0 3 8\n     b  1 0 4\n     c  7 2 0", "abc"),
        ("0,€3,€8\n€1,0,€4\n€7,€2,0", None),
        ("-;3,0 t/d;8 t/d\n1 t/d;-;4 t/d\n7 t/d;2 t/d;-", None),
        (",1F,2F,3F\n1F,0,3,8\n2F,1,0,4\n3F,7,2,0", ("1F", "2F", "3F")),
        (",1F,2F,3F\n1F,0t,3t,8t\n2F,1t,0t,4t\n3F,7t,2t,0t", ("1F", "2F", "3F")),
        (",a,b,c,Why\na,$0,$3,$8,new\nb,$1,$0,$4,old\nc,$7,$2,$0,new", "abc"),
        ("3\n0 3 8\n1 0 4\n7 2 0", None),
        ("3,,,\na,0,3,8\nb,1,0,4\nc,7,2,0", "abc"),
        ("from,to,trips\na,b,3\na,c,8\nb,a,1\nb,c,4\nc,a,7\nC,B,2\nTotal,,25", "abc"),
        (
            ",Trips,To,From,Why\n0,3,2,1,x y\n1,8,3,1,\n2,1,1,2,\n3,4,3,2,\n4,7,1,3,\n5,2,2,3,",
            "123",
        ),
        ("a b 3\na c 8\nb a 1\nb c 4\nc a 7\nc b 2", "abc"),
        ("1,2,3\n1,3,8\n2,1,1\n2,3,4\n3,1,7\n3,2,2", "123"),
    ],
)
def test_forms_of_the_same_flows(read, text, names):
    problem = read(flow=text)
    assert (flows(problem), problem.facility_names) == (FLOW, names and tuple(names))


@pytest.mark.parametrize(
    "text",
    [
        ",3,8\n,,4\n,,",
        ",3,8\n,,4",
        "a,b,c\n,3,8\n,,4\n,,",
        ",a,b,c\na,,3,8\nb,,,4\nc,,,",
        "a,,3,8\nb,,,4\nc,,,",
        ",b,c\na,3,8\nb,,4",
        "from,1,2\n0,3,8\n1,,4",
    ],
)
def test_a_facility_without_a_row_or_a_column_is_not_lost(read, text):
    assert flows(read(flow=text, blank_as_zero=True)) == UPPER


def test_an_empty_row_within_sparse_flows_is_a_facility(read):
    problem = read(flow=",3,\n,,\n7,2,", blank_as_zero=True)
    assert flows(problem) == [[0, 3, 0], [0, 0, 0], [7, 2, 0]]


def test_a_label_on_one_side_only_is_noted(read):
    problem = read(",a,b,cc\na,0,3,8\nb,1,0,4\nc,7,2,0", FOUR_PLACES)
    assert problem.facility_names == ("a", "b", "c", "cc")
    assert "names 'cc', but no row does" in problem.notes[0]
    assert says(read("from,to,n\na,b,3\nb,a,1\na,cc,8", FOUR_PLACES).notes[0], "'cc' at row 4")


@pytest.mark.parametrize(
    "text",
    [
        "from,to,km\na,b,9\nc,a,5\nb,c,6",
        "from,to,km\na,b,9\nb,a,9\na,c,5\nc,b,6\nc,c,",
        "   1  2\n2  9   \n3  5  6",
        "1 2\n2 9\n3 5 6",
        "  a b c\na   9 5\nb     6",
        ",a,b,c\na,0,9,5\nb,0,6\nc,0",
        "3\n0\n9 0\n5 6 0",
        "0,9 km,5 km\n,0,6 km\n,,0",
    ],
)
def test_forms_of_the_same_distances(read, text):
    assert read(distance=text).distance.tolist() == DISTANCE


@pytest.mark.parametrize(
    ("side", "text", "cause"),
    [
        ("flow", "from,to,n\na,b,1\nb,c,2\nA,b,3", "row 4 lists 'A' to 'b' again, after row 2"),
        (
            "flow",
            "from,to,trips,cost\n1,2,3,4\n2,3,4,5",
            "one column of values.*'trips' and 'cost'",
        ),
        ("flow", "from,to,n\na,b,1\nb,c,", "row 3, column 3 has no number"),
        ("flow", "from,to,n\na,b,1\nb,c,two", "row 3, column 3 is not a number"),
        ("flow", "0,$3,$8\n$1,0,€4\n$7,$2,0", "row 2, column 3 is '€4'.*mixed units"),
        ("flow", "0,3 t,8 t\n1 t,0,4\n7 t,2 t,0", "row 2, column 3 is '4'.*mixed units"),
        ("flow", "4\n0 3 8\n1 0 4\n7 2 0", "gives n = 4, but the table has 3"),
        ("flow", "O,3,8\n1,0,4\n7,2,0", "row 1, column 1 is not a number"),
        ("distance", "from,to,m\na,b,9\nb,c,6", "no distance is listed between 'a' and 'c'"),
        ("distance", ",1,2,3\n1,0,9,5\n2,9,0,6\n4,5,6,0", "names '3', but no row does"),
        ("distance", ",1,2,3\n1,,9,5\n2,9,,6\n4,5,6,", "names '3', but no row does"),
        ("distance", "id,x,y\n1,0,0\n2,3,0\n3,0,4", "coordinates="),
        ("distance", ",12,7,30\n12,,9,5\n7,9,,6\n30,5,6,", "cannot tell.*distance_layout"),
    ],
)
def test_refusals(read, side, text, cause):
    with pytest.raises(InputError, match=rf"{side}\.csv.*{cause}"):
        read(**{side: text})


def test_three_rows_of_three_are_a_matrix_until_said_to_be_a_list(read):
    square = "1,2,40\n2,3,25\n3,1,10"
    assert flows(read(square))[0] == [1, 2, 40]
    assert "--flow-layout list" in read(square).notes[-1]
    assert flows(read(square, flow_layout=Layout.LIST))[0] == [0, 40, 0]
    assert flows(read(f"from,to,flow\n{square}"))[0] == [0, 40, 0]
    with pytest.raises(InputError, match="flow_layout='list'"):
        read("1,2,40\n2,3,25\n3,4,10", FOUR_PLACES)


def test_labels_do_not_become_data_to_fill_the_locations(read):
    assert flows(read(",1,2,3\n1,0,3,8\n2,1,0,4\n3,7,2,0", FOUR_PLACES)) == FLOW


@pytest.mark.parametrize(
    "text",
    [
        "Distances (m)\n0,9,5\n9,0,6\n5,6,0\n\nFlow 2026\n0,3,8\n1,0,4\n7,2,0",
        "Flow,a,b,c\na,0,3,8\nb,1,0,4\nc,7,2,0\nDistance,p,q,r\np,0,9,5\nq,9,0,6\nr,5,6,0",
        "Flow and distance\nFlow,,,,Distance\n0,3,8,,0,9,5\n1,0,4,,9,0,6\n7,2,0,,5,6,0",
        "Flow matrix\n0 3 8\n1 0 4\n7 2 0\nDistance matrix\n0 9 5\n9 0 6\n5 6 0",
    ],
)
def test_two_titled_tables_on_standard_input(cli, monkeypatch, text):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    shown = json.loads(cli("show", "-", "--json").out)
    assert (shown["flow"], shown["distance"]) == (FLOW, DISTANCE)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,0\n3,0\n0,4", None),
        ("x,y\n0,0\n3,0\n0,4", None),
        ("1 0 0\n2 3 0\n3 0 4", "123"),
        ("Sites\nY (m);bay;X (m);area\n1,5;p;0;9\n1,5;q;3;9\n5,5;r;0;9", "pqr"),
        ("   x  y  z\np  0  0  1\nq  0  3  1\nr  0  0  5", "pqr"),
    ],
)
def test_coordinates(tmp_path, text, names):
    (tmp_path / "f").write_text("0,1\n1,0")
    (tmp_path / "c").write_text(text)
    for metric, far in ((Metric.EUCLIDEAN, 5), (Metric.MANHATTAN, 7)):
        problem = load_problem(None, tmp_path / "f", coordinates=tmp_path / "c", metric=metric)
        assert problem.distance.tolist() == [[0, 3, 4], [3, 0, far], [4, far, 0]]
        assert problem.location_names == (names and tuple(names))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,x\n1,0\n2,3\n3,0", "only one axis"),
        ("id,x,y\n1,0,0\n2,3,4\nTotal,3,5", "row 4, column 1, is not a total"),
        ("7,0,0\n5,3,0\n9,0,4", "which columns"),
        ("lat,lon\n35.1,139.2\n34.7,135.5", "not lengths"),
        ("x,y\n0,O\n3,0\n0,4", "row 2, column 2 is not a number"),
        ("id,x,y\na,0,0\nb,3,\nc,0,4", "row 3, column 3 is not a number"),
    ],
)
def test_bad_coordinates(tmp_path, text, cause):
    (tmp_path / "f").write_text("0,1\n1,0")
    (tmp_path / "c").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_problem(None, tmp_path / "f", coordinates=tmp_path / "c", metric=Metric.MANHATTAN)
