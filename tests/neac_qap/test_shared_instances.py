"""Third-party instances and sample inputs. These skip where they are absent."""

import csv
import json
import re
import shlex

import pytest

from neac_qap.formats import load_problem
from neac_qap.methods import MACHINE_METHODS
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import GILMORE_LAWLER, PAIR_METHODS, REFERENCE


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


@pytest.fixture
def solve(shared):
    optima = {row["name"]: row["optimum"] for row in table(shared / "qaplib/optima.tsv")}

    def solve(name, *options, **named):
        problem = load_problem(str(shared / f"qaplib/{name}.dat"))
        result = run_problem(problem, Options(*options, **named)).result
        assert (result.status, result.cost) == ("optimal", int(optima[name]))
        return result

    return solve


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "root_bound", "nodes"),
    [
        ("nug05", 50, 27),
        ("nug06", 82, 71),
        ("nug07", 134, 537),
        ("nug08", 182, 4499),
        ("lipa10a", 469, 7233),
        ("tai10b", 751_440, 6595),
        ("chr12a", 5942, 2079),
    ],
)
def test_known_trees(solve, name, root_bound, nodes):
    streaming, differences, full, packed = (solve(name, m, 8000, trace=True) for m in PAIR_METHODS)
    assert (streaming.root_bound, streaming.nodes) == (root_bound, nodes)
    assert streaming.trace == differences.trace == full.trace == packed.trace
    assert differences.store.data < streaming.store.data
    assert max(streaming.store.peak, differences.store.peak) <= 2048
    assert (full.store.peak <= 2048) == (full.n <= 8)


@pytest.mark.long
@pytest.mark.parametrize(
    "name", ["law07", "car10ga", "had12", "chr18a", "els19", "chr20a", "chr22a"]
)
def test_gilmore_lawler_and_the_reference(solve, name):
    assert solve(name, GILMORE_LAWLER, 2000, check=False).fits
    solve(name, REFERENCE)


def test_every_instance_is_read(shared):
    sizes = {row["name"]: int(row["n"]) for row in table(shared / "qaplib/optima.tsv")}
    assert {path.stem: load_problem(str(path)).n for path in shared.glob("qaplib/*.dat")} == sizes


def test_every_solution_is_accepted(shared, cli):
    codes = [cli("verify", p.with_suffix(".dat"), p).code for p in shared.glob("qaplib/*.sln")]
    assert set(codes) == {0}


@pytest.mark.long
@pytest.mark.parametrize("method", MACHINE_METHODS, ids=str)
def test_the_largest_instance_does_not_fit(shared, cli, method):
    assert cli("solve", shared / "qaplib/tai256c.dat", "--method", method).code == 3


FOLDERS = ["inputs", "charts", "tables", "exports", "workbooks", "misreads", "ordinary"]


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_sample_input(shared, cli, monkeypatch, folder):
    monkeypatch.chdir(shared / folder)
    # Some of the tables make both matrices asymmetric, which the default method refuses.
    wrong, method = [], [] if folder in ("inputs", "charts") else ["--method", "reference"]
    for row in table(shared / folder / "expected.tsv"):
        code, out, err = cli("solve", *row["arguments"].split(), *method, "--json")
        found = "refused" if code == 2 else code or str(json.loads(out)["cost"])
        allowed = row["cost"].split(" or ")
        words = row.get("output mentions", row["why"] if found == "refused" else "")
        if found not in allowed or (words not in err and found == allowed[-1]):
            wrong.append((row["arguments"], found, err))
    assert wrong == []


@pytest.mark.long
@pytest.mark.parametrize("folder", FOLDERS)
def test_every_option_that_a_refusal_fills_in_is_right(shared, cli, monkeypatch, folder):
    """Following it must give the cost that the sample expects, or one that a row for it does."""
    monkeypatch.chdir(shared / folder)
    rows, followed = table(shared / folder / "expected.tsv"), []
    for row in rows:
        arguments = [*row["arguments"].split(), "--method", "reference", "--json"]
        code, _, err = cli("solve", *arguments)
        same_files = (r for r in rows if r["arguments"].startswith(row["arguments"]))
        right = {cost for r in same_files for cost in r["cost"].split(" or ")} - {"refused"}
        filled = r"--(?:flow|distance)-(?:columns|range|layout) (?:'[^']*'|[^\s;]+)"
        for option in re.findall(filled, err) if code == 2 else []:
            ran = cli("solve", *arguments, *shlex.split(option))
            assert ran.code == 0 and str(json.loads(ran.out)["cost"]) in right, (row, option)
            followed.append(option)
    assert followed or folder != "exports"


def test_a_solution_without_n(shared, cli):
    assert cli("verify", shared / "charts/ok.dat", shared / "charts/cost-first.sln").code == 0
