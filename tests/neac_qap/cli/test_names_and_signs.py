"""Names and signs on their way to a spreadsheet, a plot or a narrow terminal."""

import csv
import io
import warnings

import pytest

import neac_qap
from neac_qap.report.plot_files import FontWarning
from neac_qap.report.plots import fonts
from neac_qap.report.plots.figures import Picture
from neac_qap.report.wording import spelt_for
from tests.processes import finish, start

TINY = "3\n0 3 8\n1 0 4\n7 2 0\n0 9 5\n9 0 6\n5 6 0\n"
IN_STIX_ALONE, IN_NO_FONT = "\N{MATHEMATICAL SCRIPT CAPITAL A}", "\U0010fffd"


@pytest.mark.libraries
def test_a_name_is_never_a_formula(tmp_path, no_plots):
    names = ["'=3", "+1", "-x", "=1+2", "@a"]
    for name in names:
        (tmp_path / f"{name}.dat").write_text(TINY)
    problems = [neac_qap.load(tmp_path / f"{name}.dat") for name in names]

    def sweep():
        return neac_qap.sweep(problems=problems, methods=["reference"], out=tmp_path / "out").rows

    rows, table = sweep(), tmp_path / "out/runs.csv"
    written = [row["family"] for row in csv.DictReader(table.read_text().splitlines())]
    assert written == ["'=3", "'+1", "'-x", "'=1+2", "'@a"]
    assert [row.family for row in rows] == names
    assert sweep() == rows  # with the same seconds, so none was run again
    table.write_text(table.read_text().replace("'=1+2", "=1+2"))  # as the releases wrote it
    assert sweep() == rows


@pytest.mark.libraries
def test_a_plot_falls_back_on_a_font_that_has_the_characters():
    figure = Picture()
    text = figure.text(0, 0, f"Hall {IN_STIX_ALONE}")
    with warnings.catch_warnings(action="error"):
        figure.savefig(io.BytesIO())
    assert text.get_fontfamily()[1:] == [fonts._family_with(IN_STIX_ALONE)] != [None]


def test_if_no_font_has_them_it_is_said_once(cli, tmp_path):
    path = tmp_path / f"{IN_NO_FONT}.dat"
    path.write_text(TINY)
    ran = cli("sweep", "--problem", path, "--out", tmp_path / "out")
    assert (ran.code, ran.err.count("no installed font"), "Glyph" in ran.err) == (0, 1, False)
    figure = Picture()
    figure.text(0, 0, IN_NO_FONT)
    with pytest.warns(FontWarning, match="install one"):
        figure.savefig(io.BytesIO())


def test_the_trace_in_a_windows_code_page():
    process = start("solve", "paper", "--trace", env={"PYTHONIOENCODING": "cp1252"})
    lines = finish(process)[1].splitlines()
    heading, first = lines[-6:-4]
    assert "\\u" not in "".join(lines) and "B1 -> A1" in first
    assert heading.index("theta") + 4 == first.index("9")


@pytest.mark.parametrize(
    ("encoding", "spelt"),
    [("utf-8", "2 × 10²⁰ → ∞"), ("cp1252", "2 × 10^20 -> inf"), ("ascii", "2 x 10^20 -> inf")],
)
def test_only_what_the_stream_cannot_hold_is_spelt_out(encoding, spelt):
    assert spelt_for(io.TextIOWrapper(io.BytesIO(), encoding), "2 × 10²⁰ → ∞") == spelt
