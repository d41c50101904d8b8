"""Figures come out whole in every kind of file, and a stopped command leaves no half of one."""

import os
import re
import shutil
import signal
import subprocess

import numpy as np
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.image import imread
from PIL import Image

import neac_qap
from neac_qap.messages import warning_filters
from neac_qap.report.plot_files import Look, plot_output
from neac_qap.report.plots import fonts
from neac_qap.report.plots.figures import Picture, save_figure
from tests.manual import page
from tests.neac_qap.report.test_print import SAVED
from tests.solvers import written

needs_ghostscript = pytest.mark.skipif(not shutil.which("gs"), reason="Ghostscript is absent")


def in_ghostscript(path):
    """Return the first page in shades of grey, from 0 to 1. Ghostscript must not complain."""
    manner = "-q", "-sDEVICE=pnggray", "-r400", "-dDownScaleFactor=2", "-dEPSCrop"
    command = ["gs", *manner, "-o", f"{path}.png", path]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ran.stdout + ran.stderr == ""
    return imread(f"{path}.png")


@pytest.mark.libraries
@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="pdftoppm is not installed")
def test_a_print_figure_is_whole_in_a_file_of_several_pages(tmp_path):
    with PdfPages(tmp_path / "pages.pdf") as pages:
        for what in "memory", "nodes":
            pages.savefig(neac_qap.open_sweep(SAVED).plot(what, style="print"))
    ran = subprocess.run(["pdftoppm", "-r", "30", tmp_path / "pages.pdf"], capture_output=True)
    assert ran.stderr == b"" and ran.stdout.count(b"P6\n") == 2


@pytest.mark.long
@pytest.mark.libraries
@needs_ghostscript
@pytest.mark.parametrize("what", ["ranges", "estimates"])
def test_bands_are_pale_in_eps(tmp_path, what):
    if what == "ranges":
        figure = neac_qap.memory("4-12").plot(style="print")
    else:
        folder = shutil.copytree(SAVED.with_name("format-4"), tmp_path / "sweep")
        (folder / "estimates.csv").write_text(
            "family,n,seed,search,nodes,nodes_low,nodes_high\n"
            + "".join(f"uniform,{n},1,the corner search,1000,10,100000\n" for n in (6, 9))
        )
        figure = neac_qap.open_sweep(folder).plot("nodes", style="print")
    figure.savefig(tmp_path / "plot.eps")
    grey = in_ghostscript(tmp_path / "plot.eps")
    assert (grey < 0.2).mean() < 0.1 and ((grey > 0.75) & (grey < 0.87)).mean() > 0.02


@needs_ghostscript
def test_japanese_is_drawn_in_a_print_pdf_and_in_a_japanese_face(tmp_path):
    if fonts._family_with("骨") is None:
        pytest.skip("no font for Japanese is installed")
    figure = Picture(Look.of("print", None))
    text = figure.text(0.1, 0.4, "骨材置場", size=40)
    save_figure(figure, plot_output(tmp_path / "plot.pdf"), print)
    assert 0.02 < (in_ghostscript(tmp_path / "plot.pdf") < 0.5).mean() < 0.2
    assert not {"HK", "KR", "SC", "TC"} & set(text.get_fontfamily()[-1].split())


def test_a_very_wide_picture_has_fewer_dots_to_the_inch(tmp_path):
    for width in 85, 1000:
        save_figure(Picture(Look.of("print", width)), plot_output(tmp_path / f"{width}.png"), print)
    with Image.open(tmp_path / "85.png") as narrow, Image.open(tmp_path / "1000.png") as wide:
        assert narrow.width == 2007 < wide.width and np.prod(wide.size) <= 40_000_000


@pytest.mark.parametrize("command", ["plot", "memory", "compare", "solve", "sweep"])
def test_ctrl_c_while_a_plot_is_drawn_exits_130(cli, tmp_path, monkeypatch, command):
    draw, raised = Figure.draw, []

    def pressed(*arguments):
        try:
            os.kill(os.getpid(), signal.SIGINT)
        except KeyboardInterrupt:
            raised.append(True)
        draw(*arguments)

    monkeypatch.setattr(Figure, "draw", pressed)
    path = tmp_path / "nodes.png"
    arguments = {
        "plot": [SAVED, "--out", path],
        "memory": ["--sizes=4", "--plot", path],
        "sweep": ["--sizes=4", "--seeds=1", "--out", tmp_path],
    }
    assert cli(command, *arguments.get(command, ["paper", "--plot", path])).code == 130
    assert not raised, "it could have aborted matplotlib's native code"
    assert set(os.listdir(tmp_path)) - {"runs.csv", "summary.csv", "sweep.json"} == {"nodes.png"}
    assert imread(path).size


IN_A_CALLERS_CONTEXT = """
import runpy, sys, warnings

filtering = runpy.run_path(sys.argv[1])["filtering"]
with warnings.catch_warnings(record=True, action="always") as seen:
    with filtering("ignore", message="ours"):
        warnings.warn("ours")
    warnings.warn("ours, but later")
print([str(each.message) for each in seen])
"""


@pytest.mark.skipif(not shutil.which("python3.14"), reason="Python 3.14 is not installed")
@pytest.mark.parametrize("is_aware", [0, 1])
def test_a_filter_holds_under_context_aware_warnings(is_aware):
    command = ["python3.14", "-X", f"context_aware_warnings={is_aware}", "-c", IN_A_CALLERS_CONTEXT]
    printed = subprocess.check_output([*command, warning_filters.__file__], text=True)
    assert printed == "['ours, but later']\n"


@pytest.mark.parametrize("suffix", ["eps", "pdf"])
def test_a_name_in_a_truetype_font_of_its_own_is_drawn_as_curves(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(fonts, "_family_with", lambda character: "STIXGeneral")
    figure = Picture(Look.of("print", None))
    figure.text(0.1, 0.4, "の", size=40)
    figure.savefig(tmp_path / f"plot.{suffix}")
    assert b"STIXGeneral" not in (tmp_path / f"plot.{suffix}").read_bytes()


def test_the_recipe_for_latex_escapes_a_programs_name(tmp_path, monkeypatch, capsys, no_plots):
    monkeypatch.chdir(tmp_path)
    neac_qap.sweep([3], 1, methods=[written("my_solver.asm")], out="study")
    exec(re.search(r"```python\n(import pandas.*?)```", page("docs/plots.md"), re.S)[1])
    assert r"my\_solver.asm" in capsys.readouterr().out


def test_a_plot_names_the_methods_that_lack_its_measure():
    study = neac_qap.sweep([3], 1, methods=["twin", "corners"])
    texts = [text.get_text() for text in study.plot("time", methods=["twin"]).axes[0].texts]
    assert "This is not measured for twin." in texts
