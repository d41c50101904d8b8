import json

import pytest

from tests.manual import ROOT


def test_compare_measures_what_does_not_fit_on_a_larger_store(cli):
    code, out, _ = cli("compare", "grid:9", "--json")
    streaming, full = (json.loads(out)[method] for method in ("streaming", "full-matrix"))
    assert (code, streaming["fits"], full["fits"]) == (0, True, False)
    assert 2048 < full["store"]["peak"] <= full["store"]["capacity"]
    assert streaming["nodes"] == full["nodes"]


def test_compare_draws_a_name_as_text(cli, tmp_path):
    problem = tmp_path / r"$\oops$.dat"
    problem.write_text("3\n" + "0 1 2\n1 0 3\n2 3 0\n" * 2)
    code, out, _ = cli("compare", problem, "--store-words", 650, "--plot", tmp_path / "p.svg")
    assert code == 0
    assert "measured on a larger store" in out
    assert r"$\oops$" in (tmp_path / "p.svg").read_text()


def test_compare_gives_no_ratios_for_stopped_runs(cli):
    code, out, _ = cli("compare", "grid:8", "--max-orders", 1000)
    assert code == 4
    assert [line[-1] for line in out.splitlines() if line.startswith("fetches")] == ["-"]


def test_compare_divides_each_method_by_the_full_matrix(cli, tmp_path):
    methods = ["full-matrix", "differences", "gilmore-lawler"]
    arguments = ["compare", "grid:6", *(f"--method={method}" for method in methods)]
    results = json.loads(cli(*arguments, "--json").out)
    assert list(results) == methods
    lines = cli(*arguments, "--plot", tmp_path / "p.svg").out.splitlines()
    assert lines[0].endswith("differences ÷ full-matrix  gilmore-lawler ÷ full-matrix")
    full, differences, _ = (result["traffic"]["fetches"] for result in results.values())
    fetches = next(line.split() for line in lines if line.startswith("fetches"))
    assert fetches[4] == f"{differences / full:.2f}"
    assert all(method in (tmp_path / "p.svg").read_text() for method in methods)


def test_compare_prints_the_cells_that_the_twin_counted(cli):
    def printed(*options):
        lines = cli("compare", "grid:6", *options).out.splitlines()
        return [next(x.split()[-3:] for x in lines if x.startswith(t)) for t in ("cells", "access")]

    results = json.loads(cli("compare", "grid:6", "--json").out).values()
    (cells,) = {result["cells_visited"] for result in results}
    streaming, full = (sum(result["traffic"].values()) / cells for result in results)
    assert printed() == [
        [f"{cells:,}", f"{cells:,}", "1.00"],
        [f"{streaming:.1f}", f"{full:.1f}", f"{streaming / full:.2f}"],
    ]
    assert printed("--no-check") == [["-"] * 3] * 2


@pytest.mark.parametrize(
    ("problem", "methods", "said"),
    [
        ("uniform:6:1", "differences streaming", None),
        ("paper", "corners", None),  # The two searches agree on the note's example.
        ("uniform:6:1", "corners differences", "corners did not walk the same tree"),
        (
            "uniform:6:1",
            "corners enumeration",
            "corners and enumeration did not walk the same tree",
        ),
        ("uniform:5:1", "starter.asm", "starter.asm may not have walked the same tree"),
    ],
)
def test_compare_says_when_the_trees_differ(cli, monkeypatch, problem, methods, said):
    monkeypatch.chdir(ROOT / "docs/examples")
    options = (f"--method={method}" for method in (*methods.split(), "full-matrix"))
    lines = [x for x in cli("compare", problem, *options).out.splitlines() if "same tree" in x]
    assert [line.partition(" as full-matrix, so")[0] for line in lines] == [said] * bool(said)


def test_compare_takes_one_method_but_none_of_the_hosts(cli):
    assert "÷" not in cli("compare", "paper", "--method", "differences").out
    assert cli("compare", "paper", "--method", "reference").code == 2


def test_a_sweep_draws_every_kind_of_run(cli, tmp_path):
    options = ["--sizes", "4-7", "--seeds", 2, "--store-words", 950, "--max-orders", 900_000]
    assert cli("sweep", *options, "--out", tmp_path).code == 0
    names = "nodes", "memory", "traffic", "time"
    plots = {f"{name}.{kind}" for name in names for kind in ("png", "svg")}
    tables = {"runs.csv", "summary.csv", "sweep.json"}
    assert {path.name for path in tmp_path.iterdir()} == plots | tables
    drawn = (tmp_path / "memory.svg").read_text()
    assert all(
        words in drawn for words in ("stopped", "larger store", "first passes 950 words at n = 6")
    )


@pytest.mark.long
def test_a_sweep_keeps_a_time_plot_that_it_did_not_draw(cli, tmp_path):
    (tmp_path / "time.png").write_text("my own")
    first, second = (cli("sweep", "--sizes", 4, "--out", tmp_path) for _ in range(2))
    assert (first.code, second.code) == (0, 0)
    assert "is kept as" in first.err and "is kept as" not in second.err
    assert (tmp_path / "time.png.1").read_text() == "my own"
    kept = {path.name for path in tmp_path.glob("time.*")}
    assert kept == {"time.png", "time.png.1", "time.svg"}


@pytest.mark.long
def test_a_sweep_on_the_host_alone_is_labelled_so(cli, tmp_path):
    assert cli("sweep", "--sizes", "1-3", "--method", "twin", "--out", tmp_path).code == 0
    assert "twin (on the host)" in (tmp_path / "nodes.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--sizes 9-4 --out new", "is empty"),
        ("--sizes 4 --family ring --out new", "ring"),
        ("--sizes 4 --seeds 0 --out new", "--seeds"),
        ("--sizes 4 --out mine/runs.csv/new", "cannot make the folder"),
        ("--sizes 4 --out mine", "already holds runs.csv"),
        ("--sizes 5 --out old", "sweep.json is damaged"),
    ],
)
def test_a_bad_sweep_changes_nothing(cli, tmp_path, monkeypatch, arguments, cause):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    monkeypatch.chdir(tmp_path)
    for path, text in (("mine/runs.csv", "my own"), ("old/sweep.json", '{"sizes": [4]}')):
        (tmp_path / path).parent.mkdir()
        (tmp_path / path).write_text(text)
    before = contents()
    code, _, err = cli("sweep", *arguments.split())
    assert (code, contents()) == (2, before)
    assert cause in err
