"""compare, sweep and their plots, from Python."""

import json
import pickle
import shutil
from dataclasses import asdict
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

import neac_qap
from tests.processes import python
from tests.texts import says


def marks(figure):
    """Where each mark stands, by its colour."""
    lines = (line for line in figure.axes[0].lines if line.get_marker() not in ("None", "x", "_"))
    marked = (line for line in lines if line.get_markevery() != [])
    return [(line.get_color(), *point) for line in marked for point in line.get_xydata().tolist()]


def texts(figure):
    found = *figure.texts, *figure.legends[0].get_texts()
    return " ".join(" ".join(text.get_text() for text in found).split())


@pytest.fixture(scope="module")
def study():
    return neac_qap.sweep(sizes=range(4, 9), seeds=3, store_words=950, max_orders=20_000_000)


def test_a_shared_tree_is_drawn_once_with_one_mark_at_each_n(study):
    figure, frame = study.plot("nodes"), pd.DataFrame(study.rows)
    medians = frame[frame.method == "full-matrix"].groupby("n").nodes.median()
    assert [(n, nodes) for _, n, nodes in marks(figure)] == list(medians.items())
    assert "streaming, full-matrix (one tree)" in texts(figure)


def test_the_full_matrix_is_carried_past_the_store(study):
    figure = study.plot("memory")
    assert [n for _, n, words in marks(figure) if words > 950][-3:] == [6, 7, 8]
    assert len(marks(figure)) == 10
    assert says(texts(figure), "full-matrix first passes 950 words at n = 6")


@pytest.mark.long
def test_estimates_are_kept_apart_and_can_be_added_to_a_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr("neac_qap.studies.sweep.plan.ESTIMATED_UP_TO", 9)
    neac_qap.sweep([4, 5], 1, out=tmp_path)
    counts = (tmp_path / "runs.csv").read_bytes()
    first, again = (neac_qap.sweep([4, 5], 1, out=tmp_path, estimate=True) for _ in range(2))
    assert (tmp_path / "runs.csv").read_bytes() == counts
    assert [row.n for row in first.estimates] == [4, 5, 6, 7, 8, 9]
    assert again.estimates == first.estimates
    assert [n for _, n, _ in marks(first.plot())] == [4, 5]
    assert "estimated" in (tmp_path / "nodes.svg").read_text()


@pytest.fixture
def files(tmp_path):
    for name, text in {
        "big": "3 0 1.5 2 1 0 3 2 3 0 0 7 8 7 0 9 8 9 0",
        "small": "2 0 1 1 0 0 5 5 0",
    }.items():
        (tmp_path / f"{name}.dat").write_text(text)
    return tmp_path / "big.dat", tmp_path / "small.dat"


def test_a_sweep_of_ones_own_problems_resumes_only_with_them(cli, files, tmp_path, no_plots):
    assert cli("sweep", "--problem", *files, "--out", tmp_path / "out").code == 0
    rows = neac_qap.sweep(problems=files[::-1], out=tmp_path / "out").rows
    assert [(row.family, row.n, row.cost) for row in rows[::2]] == [
        ("small", 2, 10),
        ("big", 3, 96.5),
    ]
    files[1].write_text("2 0 1 1 0 0 6 6 0")
    assert "other problems" in cli("sweep", "--problem", *files, "--out", tmp_path / "out").err


def test_format_2_opens_whole(files, tmp_path, no_plots):
    """The folder is a released artefact: never write it again."""
    folder = shutil.copytree(Path(__file__).parents[1] / "studies/format-2", tmp_path / "out")
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    study = neac_qap.sweep(problems=files, estimate=True, out=folder)
    assert (len(study.rows), len(study.estimates)) == (4, 2)
    assert all((folder / name).read_bytes() == data for name, data in before.items())
    wider = neac_qap.sweep(problems=files, methods="enumeration", out=folder)
    assert set(study.rows) < set(wider.rows) and wider.estimates == study.estimates


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "give sizes"),
        ({"sizes": [4.5]}, "each of sizes"),
        ({"sizes": [4], "seeds": 0}, "seeds must be"),
        ({"sizes": [4], "methods": ["magic"]}, "unknown method"),
        ({"sizes": [4], "problems": ["paper"]}, "stands in place of"),
        ({"sizes": [4], "methods": "reference", "estimate": True}, "has no estimate"),
        ({"problems": ["absent.dat"]}, "cannot read absent"),
        ({"problems": [neac_qap.load("paper", fix={0: 1})]}, "makes a linear cost"),
    ],
)
def test_a_bad_sweep_does_no_work(tmp_path, arguments, cause):
    with pytest.raises(neac_qap.InputError, match=cause):
        neac_qap.sweep(**arguments, out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_compare_takes_a_problem_or_its_matrices(cli):
    problem = neac_qap.load("paper")
    for both in (neac_qap.compare(problem), neac_qap.compare(problem.flow, problem.distance)):
        assert isinstance(both["streaming"], neac_qap.Result)
        assert f"{both}\n" == cli("compare", "paper").out
        assert isinstance(both.plot(), Figure)


def test_a_result_prints_as_the_command_does_and_is_still_plain_data(cli):
    result = pickle.loads(pickle.dumps(neac_qap.solve(neac_qap.load("paper"))))
    lines = zip(str(result).splitlines(), cli("solve", "paper").out.splitlines(), strict=True)
    assert all(ours == theirs or ours.startswith("Time here") for ours, theirs in lines)
    assert (
        list(vars(result))
        == list(asdict(result))
        == list(json.loads(cli("solve", "paper", "--json").out))
    )


def test_names_are_text_in_a_notebook_and_in_a_picture(cli, tmp_path):
    (tmp_path / "p.csv").write_text("Flow\n<b>$x,0,1\n$\\y$,2,0\nDistance\n0,3,4\n3,0,5\n4,5,0")
    with pytest.warns(UserWarning) as notes:
        problem = neac_qap.load(tmp_path / "p.csv")
    assert any(says(str(note.message), "2 facilities for 3") for note in notes)
    for shown in (problem, neac_qap.solve(problem)):
        assert "&lt;b&gt;$x" in shown._repr_html_()
    assert cli("solve", tmp_path / "p.csv", "--plot", tmp_path / "p.svg").code == 0
    drawn = (tmp_path / "p.svg").read_text()
    assert all(words in drawn for words in ("$\\y$", "empty", "classical scaling"))


@pytest.mark.long
def test_no_back_end_is_chosen():
    script = """
import sys, neac_qap
neac_qap.compare(neac_qap.load("paper")).plot()._repr_png_()
print("matplotlib.pyplot" in sys.modules)
"""
    assert python(script)[:2] == (0, "False\n")


@pytest.mark.long
def test_the_example_notebook_runs():
    notebook = nbformat.read(Path(__file__).parents[3] / "docs/studies.ipynb", as_version=4)

    def plots():
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
        return sum("image/png" in output.get("data", {}) for output in outputs)

    saved = plots()
    NotebookClient(notebook, timeout=900).execute()
    assert plots() == saved == 4


def test_the_time_plot_has_each_runs_period_time_beside_a_day_a_month_and_a_year():
    study = neac_qap.sweep([4, 5], seeds=1, methods="streaming")
    (axes,) = study.plot("time").axes
    heights = {float(y) for line in axes.lines for y in line.get_ydata()}
    assert heights >= {row.period_seconds for row in study.rows} | {86400, 2592000, 31557600}
    assert {text.get_text() for text in axes.texts} >= {"a day", "a month", "a year"}
    assert axes.get_ylim()[0] < min(heights) and max(heights) < axes.get_ylim()[1]
