"""Plots do not depend on the user's matplotlib settings, and one that fails loses no result."""

import io

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import neac_qap
from neac_qap.report.plots.figures import Picture
from tests.processes import finish, python, start
from tests.texts import says

ODD = {
    "text.usetex": True,
    "font.size": 40,
    "font.family": "no such font",
    "axes.facecolor": "black",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "lines.linewidth": 9,
}


def command(name, folder):
    folder.mkdir()
    if name == "sweep":
        return "sweep", "--sizes", "4", "--seeds", "1", "--out", folder
    return name, "paper", "--plot", folder / "plot.svg"


@pytest.mark.long
@pytest.mark.libraries
@pytest.mark.parametrize(
    "name", ["solve", "compare", pytest.param("sweep", marks=pytest.mark.long)]
)
def test_the_files_are_the_same_whatever_the_settings(cli, tmp_path, name):
    assert cli(*command(name, tmp_path / "usual")).code == 0
    with matplotlib.rc_context(ODD):
        assert cli(*command(name, tmp_path / "odd")).code == 0
        assert matplotlib.rcParams["text.usetex"]
    usual = list((tmp_path / "usual").glob("*.[sp][vn]g"))
    assert usual and all(p.read_bytes() == (tmp_path / "odd" / p.name).read_bytes() for p in usual)


@pytest.mark.long
def test_a_figure_in_python_can_be_shown_and_saved_under_them(tmp_path):
    both = neac_qap.compare(neac_qap.load("paper"))
    usual = both.plot()._repr_png_()
    with matplotlib.rc_context(ODD):
        assert both.plot()._repr_png_() == usual
        both.plot().savefig(tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
@pytest.mark.parametrize("backend", ["module://no_such.backend_inline", "no such back end"])
def test_a_back_end_that_is_not_installed(tmp_path, backend):
    process = start("solve", "paper", "--plot", tmp_path / "plot.png", env={"MPLBACKEND": backend})
    code, out, _ = finish(process)
    assert code == 0 and says(out, "403") and (tmp_path / "plot.png").exists()


def test_the_callers_choice_of_back_end_stands():
    script = """
import os, neac_qap.report.plots.figures, matplotlib
print(os.environ["MPLBACKEND"], matplotlib.get_backend())
"""
    assert python(script, env={"MPLBACKEND": "pdf"})[1] == "pdf pdf\n"


@pytest.fixture
def failing(monkeypatch):
    def draw(*_):
        raise RuntimeError("no ink")

    monkeypatch.setattr(Picture, "draw", draw)


@pytest.mark.parametrize(
    ("name", "result"), [("solve", "403"), ("compare", "403"), ("sweep", "2 runs")]
)
def test_a_plot_that_fails_still_gives_the_result(cli, tmp_path, failing, name, result):
    ran = cli(*command(name, tmp_path / "out"))
    assert ran.code == 2 and result in ran.out and "plots are beside" not in ran.out
    assert "cannot draw" in ran.err and "no ink" in ran.err


def test_a_sweep_in_python_still_returns(tmp_path, failing):
    with pytest.warns(UserWarning, match="no ink"):
        assert len(neac_qap.sweep([4], 1, out=tmp_path).rows) == 2


def test_the_users_colour_for_saved_figures_does_not_get_through(tmp_path):
    with matplotlib.rc_context({"savefig.facecolor": "red"}):
        Picture().savefig(tmp_path / "plot.png")
    assert imread(tmp_path / "plot.png").min() == 1


def test_a_setting_made_while_we_draw_is_kept(monkeypatch):
    def draw(*_):
        matplotlib.rcParams.update({"lines.linewidth": 7, "font.size": 21})

    monkeypatch.setattr(Figure, "draw", draw)
    with matplotlib.rc_context({"font.size": 20, "axes.grid": True}):
        Picture().savefig(io.BytesIO())
        kept = [matplotlib.rcParams[key] for key in ("lines.linewidth", "font.size", "axes.grid")]
    assert kept == [7, 21, True]
