"""No option that writes a file loses the one that is in its way."""

import os
import shutil
from pathlib import Path

import pytest

import neac_qap
from tests.manual import ROOT
from tests.solvers import written
from tests.texts import says

EXAMPLES = ROOT / "docs/examples"
NAMES = "starter.asm", "workshop.dat", "trips.csv", "workshop.xlsx"
INPUTS = {name: (EXAMPLES / name).read_bytes for name in NAMES}
# Each option, with the name of a file that it can write.
OPTIONS = {
    "solve paper --output": "x.sln",
    "solve paper --save": "x.run",
    "solve paper --plot": "x.svg",
    "compare paper --plot": "x.png",
    "memory --sizes 4 --plot": "x.pdf",
    "plot sweep --out": "x.svg",
    "view paper --out": "x.html",
    "judge missing.asm --csv": "x.csv",
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "tests/neac_qap/studies/format-5", "sweep")


@pytest.mark.parametrize("option", OPTIONS)
def test_an_input_in_the_way_is_refused_and_unchanged(cli, option):
    for name, read in INPUTS.items():
        for path in map(Path, (name, "unnamed", OPTIONS[option])):
            path.write_bytes(read())
            ran = cli(*option.split(), path)
            assert (ran.code, ran.out) == (2, "") and says(ran.err, "file to write left out?")
            assert path.read_bytes() == read()
            path.unlink()
    assert os.listdir() == ["sweep"]


@pytest.mark.parametrize("command", ["port paper", "sweep --sizes 4", "copy corners"])
def test_an_input_is_never_taken_for_a_folder(cli, command):
    for name, read in INPUTS.items():
        Path(name).write_bytes(read())
        assert cli(*command.split(), "--out", name).code == 2 and Path(name).read_bytes() == read()


@pytest.mark.parametrize("option", OPTIONS)
def test_an_empty_file_or_an_earlier_output_is_replaced_and_any_other_is_kept(cli, option):
    path = Path(OPTIONS[option])
    path.touch()
    assert "kept" not in cli(*option.split(), path).err and path.stat().st_size
    assert ("kept" in cli(*option.split(), path).err) == option.endswith("--save")

    notes = Path(f"notes{path.suffix.replace('.csv', '.txt')}")
    notes.write_text("Ask Kikuchi about page 3\nand about the 2K words.\n")
    assert says(cli(*option.split(), notes).err, f"is kept as {notes}.1")
    assert Path(f"{notes}.1").read_text().startswith("Ask") and b"Ask K" not in notes.read_bytes()


def test_a_solution_is_replaced_whatever_its_name(cli):
    assert [cli("solve", "paper", "--output", "answer.dat")[::2] for _ in "12"] == [(0, "")] * 2


def test_the_functions_keep_to_the_same_rule():
    program, problem = written("mine.asm", {}), neac_qap.load("paper")
    source = Path(program).read_text()
    for call in (
        lambda: neac_qap.judge("corners", csv=program),
        lambda: neac_qap.view(problem, out=program),
        lambda: neac_qap.solve(problem, save=program),
    ):
        with pytest.raises(neac_qap.InputError, match="looks like a program"):
            call()
    assert Path(program).read_text() == source
    Path("page.html").write_text("<p>My own page</p>")
    with pytest.warns(UserWarning, match="kept as page.html.1"):
        neac_qap.view(problem, out="page.html")
