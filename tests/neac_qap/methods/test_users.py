"""A user's program as a method: what it declares, how it is blamed, and how it is kept."""

import json
import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from distributed import LocalCluster

import neac_qap
from neac_qap.methods import SWEEP_METHODS
from neac_qap.methods.lookup import PROGRAMS, find_method
from neac_qap.report.plot_files import Look
from neac_qap.report.plots.pens import pens_of
from tests.neac_qap.viewer.test_recording import unpacked
from tests.solvers import STARTER, line_of, written
from tests.texts import says

SAMPLES = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)


def solved(cli, *arguments):
    ran = cli("solve", *arguments, "--json")
    assert ran.code in (0, 4), ran.err
    return json.loads(ran.out) | {"seconds": None}


@pytest.mark.parametrize("name", ["mine.asm", "enumeration.asm", "GILMORE_LAWLER.ASM"])
def test_the_files_name_decides_nothing(cli, name):
    found = solved(cli, "uniform:5:1", "--method", written(name), "--trace")
    assert (found["method"], found["cost"], found["checked"]) == (name, 70718, True)
    assert [found[key] for key in ("nodes", "root_bound", "trace")] == [None] * 3
    assert "70718" in cli("machine", "run", name, "--problem", "uniform:5:1").out.split()


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_renamed_copy_gives_its_originals_figures(cli, name):
    method, program = PROGRAMS[name]
    assert cli("machine", "copy", name, "--out", "copy").code == 0
    Path("copy", program.source).rename("copy/mine.asm")
    for problem in "uniform:2:1", "grid:5:2":
        ours = neac_qap.solve(neac_qap.load(problem), method.name, trace=True)
        copy = neac_qap.solve(neac_qap.load(problem), Path("copy/mine.asm"), trace=True)
        assert (copy.cost, copy.checked) == (ours.cost, True)
        if program is method.programs[0]:
            assert copy == replace(
                ours, method="mine.asm", program="mine.asm", seconds=copy.seconds
            )


def test_a_copy_loses_no_file(cli):
    assert [cli("machine", "copy", x, "--out", ".").code for x in ("corners", "corners")] == [0, 0]
    Path("pairs/search.asm").write_text("mine")
    ran = cli("machine", "copy", "streaming", "--out", ".")
    assert (ran.code, "search.asm already exists" in ran.err) == (2, True)
    assert Path("pairs/search.asm").read_text() == "mine" and not Path("streaming.asm").exists()


@pytest.mark.parametrize(
    ("declaration", "arguments", "cause"),
    [
        ("", "paper --fix 1=2", "cannot hold the linear cost"),
        ("declare symmetric both", "paper", "both matrices to be symmetric"),
        ("declare entries from 0 to 1_9", "paper", "entries from 0 to 19"),
        ("declare entries to 5", "paper", "entries up to 5"),
        ("declare n from 5", "paper", "already been declared otherwise"),
        ("declare tape fancy", "paper", "mine.asm:1: declare tape must be followed by plain or"),
        ("declare taep general", "paper", "mine.asm:1: declare must be followed by one of"),
        ("declare entries 5", "paper", "mine.asm:1: write it as"),
        ("LDA =1\nFROB", "paper", "neac-qap: error: mine.asm:2: FROB"),
    ],
)
def test_what_is_refused(cli, declaration, arguments, cause):
    Path("mine.asm").write_text(f"{declaration}\n{STARTER}")
    ran = cli("solve", *arguments.split(), "--method", "mine.asm")
    assert (ran.code, cause in ran.err) == (2, True), ran.err


@pytest.mark.parametrize(
    ("old", "new", "cause", "line"),
    [
        ("JNZ   price", "JZ    .rotate + 9", "but the reference's is 403", "HALT"),
        ("PUNCH best", "PUNCH square", "with a cost of 16,", "PUNCH LOCATION"),
        ("PUNCH LOCATION[x2]", "PUNCH n ; here", "does not use each location", "; here"),
        ("PUNCH =SOLUTION", "PUNCH =77", "punched 77, which begins no record", "=77"),
        ("STZ   cost", "DIV   =0", "division by zero", "DIV"),
        ("JNN   next", "JMP   next", "without a solution", "HALT"),
        ("HALT", "PUNCH =SOLUTION\n        HALT", "in the middle of a record", "HALT"),
        ("HALT", "PUNCH =BOUND\n PUNCH =404\n        HALT", "root bound of 404", "HALT"),
        ("HALT", "PUNCH =NODE\n" + " PUNCH =9\n" * 3 + " PUNCH =8\n HALT", "cannot have", "=8"),
    ],
)
def test_the_program_is_blamed_by_name_and_line(cli, old, new, cause, line):
    written("mine.asm", {old: new})
    ran = cli("solve", "paper", "--method", "mine.asm")
    assert ran.code == 1 and "mine.asm is at fault" in ran.err and "bug" not in ran.err
    assert cause in ran.err and says(ran.err, f"mine.asm:{line_of('mine.asm', line)}"), ran.err


def test_python_gets_the_same_errors():
    problem = neac_qap.load("paper")
    with pytest.raises(neac_qap.CheckError, match=r"mine\.asm is at fault"):
        neac_qap.solve(problem, method=written("mine.asm", {"STZ   cost": "DIV =0"}))
    with pytest.raises(neac_qap.InputError, match=r"cannot read absent\.asm"):
        neac_qap.solve(problem, method="absent.asm")


COUNTING = {"price:  STZ   cost": "price:  PUNCH =NODE\n" + " PUNCH =1\n" * 4 + " STZ cost"}


@pytest.mark.parametrize("changes", [{}, COUNTING], ids=["no trace", "nodes"])
def test_a_saved_run_resumes_without_its_file(cli, changes):
    common = "uniform:5:1", "--trace"
    whole = solved(cli, *common, "--method", written("mine.asm", changes))
    solved(cli, *common, "--method", "mine.asm", "--max-orders", 9000, "--save", "run")
    assert solved(cli, *common, "--resume", "run", "--method", "mine.asm") == whole
    written("mine.asm", {"block 30": "block 31"})
    assert "other words" in cli("solve", *common, "--resume", "run", "--method", "mine.asm").err
    assert cli("solve", *common, "--resume", "run", "--method", "streaming").code == 2
    Path("mine.asm").unlink()
    assert solved(cli, *common, "--resume", "run") == whole
    assert whole["nodes"] == (120 if changes else None)


def test_format_3_of_a_run_opens_whole(cli):
    """The file is a released artefact: never write it again."""
    found = solved(cli, "uniform:5:1", "--resume", SAMPLES / "solving/format-3.run")
    assert (found["method"], found["cost"], found["checked"]) == ("starter.asm", 70718, True)


def test_format_3_of_a_sweep_opens_whole():
    """The folder is a released artefact: never write it again."""
    shutil.copytree(SAMPLES / "studies/format-3", "old")
    before = Path("old/runs.csv").read_text()
    study = neac_qap.sweep([4], 1, methods=["old/starter.asm", "corners"], out="old")
    assert [row.nodes for row in study.rows] == [7, None]
    assert Path("old/runs.csv").read_text() == before


def test_a_sweep_keeps_programs_apart():
    chosen = [written("streaming.asm"), "streaming"]
    study = neac_qap.sweep([4], 1, methods=chosen, out="out")
    assert [row.method for row in study.rows] == ["streaming", "streaming.asm"]
    assert "words" in str(study) and pickle.loads(pickle.dumps(study)).rows == study.rows
    before = Path("out/runs.csv").read_text()
    written("streaming.asm", {"block 30": "block 31"})
    with pytest.raises(neac_qap.InputError, match="has been edited"):
        neac_qap.sweep([4], 1, methods=chosen, out="out")
    assert Path("out/runs.csv").read_text() == before


ANN, BOB = "ann/main.asm", "bob/main.asm"


@pytest.mark.parametrize("first", [[ANN], [BOB], [ANN, BOB]])
@pytest.mark.parametrize("is_old", [False, True], ids=["new", "of an earlier release"])
def test_a_program_keeps_its_name_in_a_sweep_whatever_its_company(first, is_old):
    written(ANN), written(BOB, {"block 30": "block 31"})
    before = neac_qap.sweep([3], 1, methods=first, out="out").rows
    if is_old:
        settings = json.loads(Path("out/sweep.json").read_text())
        del settings["sources"]
        Path("out/sweep.json").write_text(json.dumps(settings))
    both = neac_qap.sweep([3], 1, methods=[BOB, ANN], out="out").rows
    assert set(before) <= set(both) and len({row.program for row in both}) == len(both) == 2
    for again in [ANN], [BOB], [f"./{ANN}", Path(BOB).absolute()]:
        assert neac_qap.sweep([3], 1, methods=again, out="out").rows == both


def test_a_newcomer_does_not_take_the_place_of_its_namesake():
    written(ANN), written(BOB)
    rows = [neac_qap.sweep([3], 1, methods=[each], out="out").rows for each in (ANN, BOB)]
    assert [row.method for row in rows[1]] == [BOB, "main.asm"]


def test_each_program_has_its_own_dashes_and_marker_in_print():
    methods = [*SWEEP_METHODS, *(find_method(written(f"{k}.asm"), []) for k in range(12))]
    _, markers, dashes, _ = zip(*pens_of(methods, Look.of("print", None)).values(), strict=True)
    assert len(set(markers)) == len(set(dashes)) == len(methods)


def test_two_files_of_one_name_go_by_their_paths():
    both = neac_qap.compare(neac_qap.load("paper"), methods=[written("a/p.asm"), written("p.asm")])
    assert list(both) == ["a/p.asm", "./p.asm"] and says(repr(both), "403")


def test_it_is_sent_to_a_cluster_whole():
    assert all(pickle.loads(pickle.dumps(method)) is method for method in SWEEP_METHODS)
    sent = pickle.dumps(find_method(written("mine.asm"), []))
    Path("mine.asm").unlink()
    assert len(pickle.loads(sent).programs[0].assembled.words) > 50


@pytest.mark.long
def test_a_sweep_on_a_cluster():
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        at = cluster.scheduler_address
        assert neac_qap.sweep([4], 1, methods=[written("mine.asm")], scheduler=at).rows[0].checked
        with pytest.raises(neac_qap.CheckError, match=r"on uniform:4:1, bad\.asm is at fault"):
            neac_qap.sweep([4], 1, methods=[written("bad.asm", {"STZ ": "DIV "})], scheduler=at)


@pytest.mark.parametrize("changes", [{}, COUNTING], ids=["no trace", "not depth first"])
def test_a_page_shows_no_tree_that_the_records_do_not_give(changes):
    run = unpacked(neac_qap.view(neac_qap.load("paper"), method=written("mine.asm", changes)))
    assert run["nodes"] == [] and run["steps"][-1]["best"] == "403"
    assert ("depth first" if changes else "punches no NODE or BRANCH") in run["noTree"]


def test_a_page_shows_the_tree_of_node_records(cli):
    cli("machine", "copy", "enumeration", "--out", ".")
    both = (
        neac_qap.view(neac_qap.load("paper"), method=m) for m in ("enumeration", "enumeration.asm")
    )
    ours, copy = (unpacked(page)["nodes"] for page in both)
    assert ours == copy != []


def test_it_is_ported_for_ten_digits(cli):
    ran = cli("port", "paper", "--method", written("mine.asm"), "--out", "deck")
    assert ran.code == 0 and "within ten digits" in ran.out
    assert "4999999999" in Path("deck/listing.txt").read_text().replace(" ", "")


def test_a_wild_address_is_traced_to_its_line(cli):
    Path("wild.asm").write_text("LDX x1, =90000\nLD [x1]\nHALT\n")
    ran = cli("solve", "paper", "--method", "wild.asm")
    assert ran.code == 3 and "wild.asm:2 went beyond the store" in ran.out


FALSE_NODE = "price:  PUNCH =NODE\n" + " PUNCH =0\n" * 3 + " PUNCH =9_000_000 ; here\n STZ cost"
FALSE_BOUND = "price:  PUNCH =BOUND\n PUNCH =9_000_000 ; here\n STZ cost"


@pytest.mark.parametrize("later", ["HALT", "DIV =0", "PUNCH =77", "JMP next"])
@pytest.mark.parametrize("false", [FALSE_NODE, FALSE_BOUND], ids=["node", "bound"])
def test_the_earliest_false_record_is_blamed_whatever_comes_after(cli, false, later):
    program = written("p.asm", {"price:  STZ   cost": f"{false}\n {later}"})
    ran = cli("solve", "uniform:4:1", "--method", program, "--max-orders", 5000)
    assert ran.code == 1 and f"(punched at p.asm:{line_of(program, '; here')})" in ran.err
