"""What spreadsheets and databases export is read, or refused with advice that is right."""

import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

import neac_qap
from neac_qap import InputError
from neac_qap.formats import load_problem
from tests.neac_qap.formats.test_provenance import BODY, FOUR, LIST, notes
from tests.neac_qap.formats.test_readings import FOUR_PLACES, flows
from tests.neac_qap.formats.test_tables import DISTANCE, FLOW

MATRIX = f",a,b,c\n{BODY}"
DITTO = "a,b,3\n,c,8\nb,a,1\n,c,4\nc,a,7\n,b,2"
NUMBERED = LIST.replace("a", "1").replace("b", "2").replace("c", "3")


def with_column(text, *values):
    return "\n".join(f"{row},{x}" for row, x in zip(text.split("\n"), values, strict=True))


def with_sums(label, factor, shown, stale=0):
    """Return FOUR times the factor, with sums that were added up before all was rounded."""
    rows = [[x * factor for x in (*row, sum(row))] for row in FOUR]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    rows[-1][1] += stale
    lines = [[name, *map(shown, row)] for name, row in zip([*"abcd", label], rows, strict=True)]
    return "\n".join(";".join(line) for line in [["", *"abcd", label], *lines])


@pytest.mark.parametrize("label", ["Total", "Toplam", "Zrgl"])
@pytest.mark.parametrize(
    ("factor", "shown"),
    [
        (1 / 7, "{:.1f}".format),
        (1 / 7, lambda x: f"{x:.3f}".replace(".", ",")),
        (10 / 7, "{:.0f}".format),
    ],
)
def test_a_sum_holds_to_the_digits_shown(read, label, factor, shown):
    problem = read(with_sums(label, factor, shown), FOUR_PLACES)
    assert problem.facility_names == tuple("abcd") and f"a total: {label!r}" in notes(problem)


@pytest.mark.parametrize("label", ["Total", "Jumlah"])
def test_a_stale_sum_is_refused_at_its_cell(read, label):
    stale = with_sums(label, 1, str, stale=9)
    with pytest.raises(InputError, match=f"'{label}'.*except at row 6, column 3"):
        read(stale, FOUR_PLACES)
    five = "\n".join(",".join("01"[a != b] for b in range(5)) for a in range(5))
    assert "but is kept" in notes(read(stale, five, flow_range="A1:F6"))


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        (f"From,To,n\n{DITTO}", "a blank From is read as the one above it, from row 3, column 1"),
        ("From,To,n\n" + DITTO.replace("\n,", "\n〃,"), "a blank From"),
        ("To,From,n\n" + re.sub(r"(?m)^(.?),(.)", r"\2,\1", DITTO), "a blank From"),
        (f"Desde,Hasta,Viajes\n{DITTO}", "a blank From"),
        ("Dari,Ke,n\n" + DITTO.replace("a", "1").replace("b", "2").replace("c", "3"), "a blank"),
        (
            "From,To,n\na,b,3\n,c,8\na Total,,11\nb,a,1\n,c,4\nb Total,,5\nc,a,7\n,b,2\n"
            "c Total,,9\nGrand Total,,25",
            "a total: 'a Total', '11'",
        ),
        ("From,To,n\na,,11\n,b,3\n,c,8\nb,,5\n,a,1\n,c,4\nc,,9\n,a,7\n,b,2", "a total: '11'"),
        (
            "From,To,n\na,b,3\n,c,8\n,Razem,11\nb,a,1\n,c,4\n,Razem,5\nc,a,7\n,b,2\n,Razem,9",
            "a total: 'Razem', '5'",
        ),
        (",,1,2,3\n,,a,b,c\n1,a,0,3,8\n2,b,1,0,4\n3,c,7,2,0", "further labels: '1', '2', '3'"),
        (",,a,b,c\nNo,Dept,7,4,9\n7,a,0,3,8\n4,b,1,0,4\n9,c,7,2,0", "further labels: 'No'"),
        (f",1,2,3\n{MATRIX}", "further labels: '1', '2', '3', in row 1"),
        (",x1,x2,x3\n,1,2,3\n1,0,3,8\n2,1,0,4\n3,7,2,0", "further labels: 'x1'"),
        (f"{MATRIX}\n\nLegend\na,Saw\nb,Drill", "beyond an empty row: 'Legend', 'a', 'Saw'"),
        (f"{MATRIX}\n,,,\na,Saw,120\nb,Drill,80", "beyond an empty row: 'a', 'Saw'"),
        (f"{MATRIX}\n\nBudget,5000", "beyond an empty row: 'Budget'"),
        (f"{MATRIX}\n\nLast year\n{MATRIX.replace('3', '5')}", "beyond an empty row: 'Last year'"),
        (f"from,to,n\n{LIST}\n\nKey\na,Saw\nb,Drill", "beyond an empty row: 'Key'"),
    ],
)
def test_the_same_flows_with_a_note(read, text, noted):
    problem = read(text)
    assert flows(problem) == FLOW and noted in notes(problem)


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.replace("\n", "\n\n"),
        f"from,to,n\n{LIST}".replace("4\n", "4\n\n"),
        f"{MATRIX}\n\nTotal,8,5,12",
        f"Year,2024\nPlant,3\n\nfrom,to,n\n{LIST}",
    ],
)
def test_what_continues_the_table_is_read(read, text):
    problem = read(text)
    assert flows(problem) == FLOW and "beyond" not in notes(problem)


def test_an_entry_that_equals_the_one_above_is_no_total(read):
    assert flows(read("from,to,n\na,b,3\n,c,3\nb,a,1")) == [[0, 3, 3], [1, 0, 0], [0, 0, 0]]


@pytest.mark.parametrize("missing", ["NA", "NaN", "NULL", "nan"])
@pytest.mark.parametrize("separator", ",; ")
def test_missing_values_are_blanks(read, missing, separator):
    text = "from,a,b,c\na,?,?,?\nb,1,?,4\nc,7,?,?".replace("?", missing).replace(",", separator)
    with pytest.raises(InputError, match=r"row 2, column 3 has no number.*blank_as_zero"):
        read(text)
    assert flows(read(text, blank_as_zero=True)) == [[0, 0, 0], [1, 0, 4], [7, 0, 0]]
    triangle = "0,9,5\n?,0,6\n?,?,0".replace("?", missing)
    assert read(distance=triangle).distance.tolist() == DISTANCE


@pytest.mark.parametrize("text", [MATRIX.replace(",0", ",NULL"), f"from,to,n\n{LIST}"])
def test_na_may_be_a_name(read, text):
    problem = read(re.sub(r"\ba\b", "NA", text))
    assert (flows(problem), problem.facility_names) == (FLOW, ("NA", "b", "c"))


def test_repeats_are_added_up_exactly_when_asked(read, tmp_path):
    halves = "\n".join(f"{row[:4]}{int(row[4]) / 2}" for row in LIST.split())
    text = f"from,to,n\n{halves}\n{halves}\nTotal,,25"
    with pytest.raises(InputError, match=r"row 8 lists 'a' to 'b' again.*sum_repeats"):
        read(text)
    assert read(text, sum_repeats=True).fingerprint() == read().fingerprint()
    read(f"from,to,n\na,b,{10**40}.5\nb,a,1\na,b,0.5", sum_repeats=True)
    files = {name: tmp_path / f"{name}.csv" for name in ("flow", "distance")}
    with pytest.warns(UserWarning):
        assert neac_qap.load(**files, sum_repeats=True).flow[0][1] == 10**40 + 1


@pytest.mark.parametrize("label", ["Total", "Razem", "NULL"])
def test_a_sum_over_the_products_is_not_added_again(read, label):
    text = f"from,to,part,n\na,b,P,10\na,b,Q,2\na,b,{label},12\nb,c,P,14\nb,c,{label},14"
    problem = read(text, sum_repeats=True)
    assert flows(problem) == [[0, 12, 0], [0, 0, 14], [0, 0, 0]] and "a total" in notes(problem)


@pytest.mark.parametrize("levels", [["from", "to"], ["to", "from"], ["from", "to", "part"]])
@pytest.mark.parametrize("text", [LIST, NUMBERED], ids=["named", "numbered"])
def test_a_pandas_groupby_in_a_workbook(read, tmp_path, levels, text):
    trips = pd.read_csv(io.StringIO(text), names=["from", "to", "n"])
    parts = pd.concat([trips.assign(part=part, n=trips.n / 2) for part in "PQ"])
    parts.groupby(levels)[["n"]].sum().to_excel(tmp_path / "book.xlsx")
    problem = read((tmp_path / "book.xlsx").read_bytes(), sum_repeats=True)
    order = np.argsort(problem.facility_names)
    assert np.array(flows(problem))[np.ix_(order, order)].tolist() == FLOW


@pytest.mark.parametrize("outer", [list("NNSS"), [1, 2, 3, 4]])
@pytest.mark.parametrize("kind", ["csv", "excel"])
def test_a_pandas_table_with_two_named_levels(read, tmp_path, outer, kind):
    labels = pd.MultiIndex.from_arrays([outer, list("abcd")], names=["Halle", "Maschine"])
    path = tmp_path / "table.xlsx"
    getattr(pd.DataFrame(FOUR, labels, labels), f"to_{kind}")(path)
    problem = read(path.read_bytes(), FOUR_PLACES, blank_as_zero=True)
    assert (flows(problem), problem.facility_names) == (FOUR, tuple("abcd"))


@pytest.mark.parametrize("word", ["Total", "Ergebnis"])
def test_a_pivot_table_with_subtotals_at_both_levels(read, word):
    text = (
        "From,To,Part,n\na,b,P,10\n,,Q,2\n,b ?,,12\n,c,P,5\n,c ?,,5\na ?,,,17\n"
        "b,c,P,14\n,c ?,,14\nb ?,,,14\nGrand ?,,,31"
    )
    problem = read(text.replace("?", word), sum_repeats=True)
    assert flows(problem) == [[0, 12, 5], [0, 0, 14], [0, 0, 0]]


def test_a_facility_that_only_receives_is_no_total_by_chance(read):
    problem = read("From,To,n\na,b,10\n,c,10\n,Ship,20\nb,c,5\n,a,7", FOUR_PLACES)
    assert flows(problem)[0] == [0, 10, 10, 20]


def test_a_lists_rounded_total_under_any_word(read):
    problem = read("From,To,n\na,b,12.4\na,c,5.4\nb,c,14.4\n,Yhteensä,32.3", FOUR_PLACES)
    assert problem.facility_names == tuple("abc")


def test_a_frame_is_not_advised_to_use_a_flag():
    trips = pd.DataFrame({"from": ["a", None], "to": ["b", "b"], "n": [3, 1]})
    with pytest.raises(InputError, match=r"blank From in row 2.*use groupby and sum$"):
        neac_qap.solve(trips, DISTANCE)


def test_distances_are_never_added_up(read):
    with pytest.raises(InputError, match=r"again, after row 2$"):
        read(distance="from,to,m\na,b,9\na,c,5\nb,c,6\na,b,9", sum_repeats=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p,q,n\n" + LIST.replace("3", ""), "row 2, column 3 has no number"),
        (LIST.replace(",3", ""), "row 1, column 3 has no number"),
        ("p,q,n\n" + LIST.replace("3", "NULL"), "row 2, column 3 has no number"),
        (f"p,q,n\nu,v,\n{LIST}", "row 2, column 3 has no number"),
        ("p,q,n\n" + NUMBERED.replace("1,2,3", "1,2,"), "row 2, column 3 has no number"),
        ("from,to,n\n,b,3\nb,a,1", "row 2, column 1 has no name"),
        ("from,to,n\n1,2,3\nNA,1,1\n2,3,4", "row 3, column 1 has no name"),
        ("Teil,Erst,Dann,Zuletzt,n\nP,a,b,c,4\nQ,b,c,,2\nR,c,a,b,1", "'Zuletzt' all name.*routes"),
        ("From,Via,To,n\na,b,c,4\na,c,b,2", "sheet of routes"),
        (f"From,To,n\n{LIST}\n,Razem,29", "row 8, column 1 has no name.*'Razem'"),
        ("From,To,Rel,Why\na,b,A,1\na,c,E-,2\nb,c,U,3", "'Rel' holds ratings"),
        ("Op 1,Op 2,Op 3,n\na,b,c,4\na,c,d,2", "sheet of routes"),
        ("From,To,Rel,Why\na,b,A,1\na,c,E,3\nb,c,X,2", "'Rel' holds ratings"),
        ("De,Para,Rel,Motivo\na,b,A,1\na,c,U,\nb,c,X,2", "'Rel' holds ratings"),
        ("from,to,n\na,b,3\na,c,8\n\nNight shift\nb,a,1", "row 5, column 2 has no name"),
        (",a,b\na,0,3\nb,1,0\nc,7,2\n\n,c\na,8\nb,4\nc,0", "row 6"),
        ("F = [0 3 8\n1 0 4\n7 2 0];", r"program source.*'F = \[0 3 8'"),
        ("f <- matrix(c(0,3,8,\n1,0,4,\n7,2,0), 3)", "program source.*f <- matrix"),
        ("int f[3][3] = {{0,3,8},\n{1,0,4},\n{7,2,0}};", "program source"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=rf"flow\.csv.*{cause}"):
        read(text)


def test_the_first_entry_is_at_fault_when_columns_are_given_by_letter(read):
    with pytest.raises(InputError, match="row 1, column 3 has no number"):
        read(LIST.replace("3", ""), flow_columns="A,B,C")


def test_ratings_that_have_scores_are_read(read):
    problem = read("From,To,Rating,Score\na,b,A,4\na,c,E,3\nb,c,X,-1")
    assert flows(problem) == [[0, 4, 3], [0, 0, -1], [0, 0, 0]]


def test_a_column_that_only_repeats_a_name_is_no_route(read):
    text = with_column(f"from,to,n\n{LIST}", "sender's name", *"aabbcc")
    assert flows(read(text)) == FLOW


def test_advice_is_filled_in_where_the_headings_support_it(read):
    text = with_column(f"Source,Target,Weight\n{LIST}", "Id", *range(6))
    with pytest.raises(InputError, match=r"give flow_columns='Source,Target,Weight'$"):
        read(text)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (with_column(f"from,to,n\n{LIST}", "kg", *"597312"), "C 'n' (3, 8, 1); D 'kg' (5, 9, 7)"),
        (with_column(f"Dari,Ke,n\n{NUMBERED}", "No", *range(6)), "A 'Dari' (1, 1, 2); B 'Ke'"),
        (f"{BODY}\n\n{BODY}", "A1:D3 (a 0 3 / b 1 0 / c 7 2); A5:D7"),
        ("3,8,5\n0,3,8\n1,0,4\n7,2,0", "called 'column-labels'"),
    ],
)
def test_otherwise_the_choices_are_shown_and_none_is_advised(read, text, shown):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert shown in str(refusal.value) and not re.search(r"flow_\w+=", str(refusal.value))


@pytest.mark.parametrize(
    "text",
    [
        "Sede,Latitud,Longitud\np,4.05,-74.05\nq,4.2,-74.25",
        "Ort;Breite;Länge\np;52,5200;13,4050\nq;48,1372;11,5756",
        "拠点,経度,緯度,面積\np,139.05,35.05,9\nq,139.2,35.2,4",
        "35.05,139.05\n35.2,139.2",
    ],
)
def test_degrees_are_known_by_their_numbers(locate, text):
    with pytest.raises(InputError, match="look like latitude and longitude"):
        locate(text)


@pytest.mark.parametrize(
    ("text", "columns", "noted"),
    [
        ("bay,Este,Norte\np,0.5,0.5\nq,3.5,4.5", None, True),
        ("bay,Este,Norte\np,20.5,20.5\nq,23.5,24.5", None, True),
        ("bay,long (m),wide (m)\np,80.25,80.25\nq,83.25,84.25", None, False),
        ("bay,Este,Norte\np,60,60\nq,63,64", None, True),
        ("bay,Este,Norte\np,60.5,60.5\nq,63.5,64.5", "Este,Norte", False),
        ("bay,x,y\np,60.5,60.5\nq,63.5,64.5", None, False),
    ],
)
def test_lengths(locate, text, columns, noted):
    problem = locate(text, distance_columns=columns)
    assert problem.distance.tolist() == [[0, 7], [7, 0]]
    assert ("'Este' and 'Norte' are read as x and y" in notes(problem)) == noted


def test_strict_open_xml_is_named(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as book:
        book.writestr(
            "xl/workbook.xml", '<w xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main"/>'
        )
    (tmp_path / "book.xlsx").write_bytes(packed.getvalue())
    with pytest.raises(InputError, match="Strict Open XML"):
        load_problem(str(tmp_path / "book.xlsx"))
