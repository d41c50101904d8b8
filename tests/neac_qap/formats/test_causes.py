"""A refusal names its true cause, in the terms of whoever called."""

from contextlib import suppress

import pytest

import neac_qap

LINE = "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0\n"
ENTRIES = "1 2 7\n1 4 1\n2 3 5\n3 1 3\n4 3 2\n"


@pytest.fixture
def flows(tmp_path):
    def load(text):
        (tmp_path / "f.txt").write_text(text)
        (tmp_path / "d.csv").write_text(LINE)
        return neac_qap.load(flow=tmp_path / "f.txt", distance=tmp_path / "d.csv").flow.tolist()

    return load


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("first", ["4 5", "5 4"])
def test_a_first_line_that_counts_a_list_is_no_entry(flows, first):
    assert flows(f"{first}\n{ENTRIES}") == [[0, 7, 0, 1], [0, 0, 5, 0], [3, 0, 0, 0], [0, 0, 2, 0]]


@pytest.mark.parametrize("first", ["4 2", "2 5"])
def test_one_that_does_not_count_it_lacks_its_value(flows, first):
    with pytest.raises(neac_qap.InputError, match="row 1, column 3 has no number"):
        flows(f"{first}\n{ENTRIES}")


@pytest.mark.parametrize("mark", ["# ", "// ", "% "])
def test_a_comment_at_the_end_of_a_row(flows, mark):
    with pytest.raises(neac_qap.InputError, match=f"row 1, column 4 has a comment.*3 {mark}shop"):
        flows(LINE.replace("\n", f" {mark}shop\n"))


@pytest.mark.parametrize(
    "first",
    ["size = 2\n5 1", "n=2\n5 1", "Two shops\n0 1", "# Sites: 2\n0 1", "# n=2\n# Flow\n5 1"],
)
def test_a_worded_first_line(tmp_path, first):
    (tmp_path / "p.dat").write_text(f"{first}\n1 0\n0 2\n2 0\n")
    with pytest.raises(neac_qap.InputError, match=r"line 1 is .* put n alone"):
        neac_qap.load(tmp_path / "p.dat")


@pytest.mark.parametrize("name", ["Plant 3", "Plant 4", "# Plant 3"])
@pytest.mark.parametrize("head", ["4", "4 50", "4 50 50"])
def test_a_file_that_is_cut_short_is_not_refused_for_its_name(tmp_path, name, head):
    numbers = 2 * LINE.replace(",", " ")
    for length in range(16, len(numbers) - 6, 2):
        (tmp_path / "p.dat").write_text(f"{name}\n{head}\n{numbers[:length]}")
        with pytest.raises(neac_qap.InputError, match="32 numbers expected"):
            neac_qap.load(tmp_path / "p.dat")


@pytest.mark.parametrize(
    ("text", "rows", "other"),
    [
        (f"1 2 3\n2 1 3\n3 4 3\n4 3 3\n\n{ENTRIES[6:-6]}", "1 to 4", 6),
        (f"4\nratio\n\n1 1 4\n2 1 4\n3 1 4\n4 1 4\n\n{ENTRIES[:18]}", "4 to 7", 9),
        (f"1 16 2\n2 9 2\n3 25 5\n4 12 2\n# flows\n{ENTRIES}", "1 to 4", 6),
        (f"from to trips\n{ENTRIES}\n1 3 5\n2 1 5\n3 4 5\n4 1 5", "8 to 11", 2),
    ],
)
def test_a_block_of_areas_is_not_joined_to_the_flows(flows, text, rows, other):
    with pytest.raises(neac_qap.InputError, match=f"rows {rows} have one.* at row {other}\\b"):
        flows(text)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("names", ["1234", "abcd"])
@pytest.mark.parametrize("is_first", [True, False], ids=["areas first", "flows first"])
def test_no_block_of_areas_is_read_as_flows(flows, names, is_first):
    def named(line, count):
        cells = line.split()
        return " ".join([*(names[int(k) - 1] for k in cells[:count]), *cells[count:]])

    entries = "\n".join(named(line, 2) for line in ENTRIES.splitlines())
    for areas in "2 1 4 3", "3 1 4 1", "16 9 25 12", "1.5 0.9 2.5 1.2", "2 2 2 2":
        for more in "", " 3":
            rows = (named(f"{k} {area}{more}", 1) for k, area in enumerate(areas.split(), 1))
            blocks = "\n".join(rows), entries
            with suppress(neac_qap.InputError):
                assert flows("\n\n".join(blocks if is_first else blocks[::-1])) == flows(entries)


@pytest.mark.filterwarnings("ignore:.*(list of from|matched|facilit)")
@pytest.mark.parametrize(
    "text",
    [
        "1 2 7\n1 4 1\n\n2 3 5\n\n3 1 3\n4 3 2",
        "1 2 7\n\n1 4 1\n2 3 5\n3 1 3\n4 3 2",
        "1 2 7\n\n2 3 5\n\n3 1 3\n\n4 3 2\n\n1 4 1",
        "1 2 5\n2 3 5\n3 4 5\n4 1 5\n\n1 3 2\n3 2 2",
        "1 1 0\n2 1 5\n3 1 4\n4 1 2\n\n2 2 0\n3 2 1\n4 2 6\n\n4 3 8",
        "a b 1\nb a 2\nc a 3\n\na c 4\nb c 5",
        "1 2 6\n1 3 6\n2 3 9\n\n1 4 3\n2 4 5\n3 4 8",
    ],
    ids=["by from", "anywhere", "double spaced", "a round trip", "by to", "with names", "to one"],
)
def test_empty_rows_do_not_part_one_list(flows, text):
    with pytest.warns(UserWarning, match=r"rows? \d.* and rows? \d.* are read as one list"):
        parted = flows(text)
    assert parted == flows(text.replace("\n\n", "\n"))


@pytest.mark.filterwarnings("ignore:.*list of from")
def test_a_block_that_may_be_areas_is_named_first(flows):
    with pytest.warns(UserWarning, match="rows 4 to 7, which have one row for each facility"):
        flows("1 2 7\n1 3 9\n\n1 1 6\n2 2 3\n3 3 1\n4 4 2")


@pytest.mark.filterwarnings("ignore")
def test_a_range_chooses_the_flows_below_the_areas(tmp_path):
    (tmp_path / "f.txt").write_text(f"1 3 3\n2 1 3\n3 4 3\n4 1 3\n\n{ENTRIES}")
    (tmp_path / "d.csv").write_text(LINE)
    files = {"flow": tmp_path / "f.txt", "distance": tmp_path / "d.csv"}
    with pytest.raises(neac_qap.InputError, match=r"The blocks are: A1:C4 .*; A6:C10"):
        neac_qap.load(**files)
    assert neac_qap.load(**files, flow_range="A6:C10").flow.sum() == 18


@pytest.mark.parametrize("places", ["3 1 4 2", "4 1 3 2"])
def test_a_solution_without_its_cost(cli, tmp_path, places):
    (tmp_path / "p.sln").write_text(places)
    ran = cli("verify", "paper", tmp_path / "p.sln")
    assert ran.code == 2 and "has 4 locations, but no cost" in ran.err


def test_an_option_is_a_keyword_in_python_and_a_flag_in_a_command(cli):
    paper = neac_qap.load("paper")
    assert "--store-words must be" in cli("solve", "paper", "--store-words", 0).err
    with pytest.raises(neac_qap.InputError, match=r"^store_words must be"):
        neac_qap.solve(paper, store_words=0)
    advice = str(neac_qap.solve(paper, store_words=700))
    assert "a larger store_words, or method='reference'" in advice and "--" not in advice
