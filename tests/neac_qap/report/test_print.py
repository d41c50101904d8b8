"""Plots for print, and plots in a caller's axes."""

import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import neac_qap
from tests.manual import ROOT

SAVED = Path(__file__).parents[1] / "studies/format-1"
PLOTS = {
    "nodes": lambda **how: neac_qap.open_sweep(SAVED).plot("nodes", **how),
    "memory": lambda **how: neac_qap.open_sweep(SAVED).plot("memory", **how),
    "time": lambda **how: neac_qap.open_sweep(SAVED).plot("time", **how),
    "ranges": lambda **how: neac_qap.memory("4-9").plot(**how),
    "stores": lambda **how: neac_qap.compare(neac_qap.load("paper")).plot(**how),
    "packed": lambda **how: neac_qap.compare(
        neac_qap.load("uniform:6:1"), methods=["full-matrix-packed", "corners"], store_words=1000
    ).plot(**how),
}


def ink_in_the_axis_label(figure, path):
    """Render the PDF file, and return the share of the x axis's label that is dark."""
    subprocess.run(["pdftoppm", "-r", "200", "-png", "-singlefile", path, path], check=True)
    grey = imread(f"{path}.png")[::-1, :, :3].mean(axis=2)
    label = figure.axes[0].xaxis.label.get_window_extent(FigureCanvasAgg(figure).get_renderer())
    left, bottom, right, top = (round(x * 200 / figure.dpi) for x in label.extents)
    return (grey[max(0, bottom) : top, left:right] < 0.5).mean()


@pytest.mark.libraries
@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="pdftoppm is not installed")
@pytest.mark.parametrize(("style", "fonttype"), [("screen", 3), ("screen", 42), ("print", 3)])
def test_the_text_of_a_pdf_is_drawn(tmp_path, style, fonttype):
    path = tmp_path / "plot.pdf"
    with matplotlib.rc_context({"pdf.fonttype": fonttype}):
        figure = PLOTS["memory"](style=style)
        figure.savefig(path)
    assert (b"/Type3" in path.read_bytes()) == ((style, fonttype) == ("screen", 3))
    figure.draw_without_rendering()
    assert 0.05 < ink_in_the_axis_label(figure, path) < 0.4


@pytest.mark.parametrize("name", PLOTS)
def test_at_a_columns_width_all_text_is_legible_inside_and_apart(name):
    figure = PLOTS[name](style="print")
    renderer = FigureCanvasAgg(figure).get_renderer()
    drawn = {}

    def note(text):
        if text.get_visible() and text.get_text().strip():
            drawn[text] = text.get_window_extent(renderer)

    figure.draw(renderer)
    for text in figure.findobj(Text):
        text.draw = lambda _, text=text: note(text)
    figure.draw(renderer)
    assert figure.get_figwidth() * 25.4 == pytest.approx(85) and not figure.get_suptitle()
    assert len(drawn) > 10 and all(text.get_fontsize() >= 8 for text in drawn)
    assert all(figure.bbox.contains(*corner) for box in drawn.values() for corner in box.corners())
    assert not [(a, b) for a, b in combinations(drawn, 2) if drawn[a].overlaps(drawn[b])]


def test_print_needs_no_colour():
    figure = PLOTS["memory"](style="print")
    assert all(len(set(to_rgb(line.get_color()))) == 1 for line in figure.axes[0].lines)
    markers = [sample.get_marker() for sample in figure.legends[0].legend_handles[:3]]
    assert len(set(markers)) == 3


@pytest.mark.parametrize("name", PLOTS)
def test_a_callers_axes_keep_the_callers_settings(name):
    with matplotlib.rc_context({"font.size": 17}):
        figure = Figure()
        untouched, axes = figure.subplots(1, 2)
        assert PLOTS[name](ax=axes) is figure
        assert axes.get_legend() is None and not figure.legends
        key = axes.legend().get_texts()
    assert axes.has_data() and not untouched.has_data() and not figure.get_suptitle()
    assert {text.get_fontsize() for text in (axes.xaxis.label, *key)} == {17}
    assert re.search("streaming|program", " ".join(text.get_text() for text in key))


def test_the_panels_of_a_comparison_have_letters_in_print():
    titles = [axes.get_title("left") for axes in PLOTS["packed"](style="print").axes]
    assert [title[:11] for title in titles] == ["(a) the sto", "(b) full-ma", "(c) corners"]


@pytest.mark.parametrize(
    ("name", "labels"),
    [("mine.asm", ["mine.asm", "corners"]), ("the-last-of-my-many-tries.asm", ["(b)", "(c)"])],
)
def test_in_print_the_bars_have_their_names_unless_one_is_too_long(tmp_path, name, labels):
    path = shutil.copy(ROOT / "docs/examples/starter.asm", tmp_path / name)
    figure = neac_qap.compare(neac_qap.load("paper"), methods=[path, "corners"]).plot(style="print")
    assert [text.get_text() for text in figure.axes[0].get_yticklabels()] == labels


def test_the_marks_of_several_methods_stand_side_by_side_around_their_n():
    study = neac_qap.sweep([4, 5], seeds=1, methods=["streaming", "full-matrix", "corners"])
    (axes,) = study.plot("time", style="print").axes
    marks = [line for line in axes.lines if len(line.get_xdata()) == 1]
    drawn = [(line.get_transform() - axes.transData).transform(line.get_xydata()) for line in marks]
    places = sorted(point[0, 0] for point in drawn)
    assert [round(x) for x in places] == [4, 4, 4, 5, 5, 5] and min(np.diff(places)) > 0.15
    assert {line.get_xdata()[0] for line in marks} == {4, 5}


def test_the_plot_of_memory_shows_the_stored_matrix_at_n_10():
    found = neac_qap.memory([10], methods="full-matrix")
    (row,), (axes,) = found, found.plot().axes
    assert 2048 < row.words_needed < 0.95 * axes.get_ylim()[1]


def test_the_commands_take_a_style_and_a_width(cli, tmp_path):
    path = tmp_path / "plot.pdf"
    for command in ["solve", "paper"], ["compare", "paper"], ["memory", "--sizes", "4"]:
        assert cli(*command, "--plot", path, "--style", "print", "--width", "127").code == 0
        assert re.search(rb"/MediaBox \[ ?0 0 360 ", path.read_bytes())


def test_stopped_runs_show_their_range_and_n_factorial_does_not_level_off():
    study = neac_qap.sweep([4, 9, 16], methods="streaming", max_orders=3_000_000)
    (axes,) = study.plot("nodes").axes
    nodes = [row.nodes for row in study.rows if row.n == 9]
    lines = [line.get_xydata().tolist() for line in axes.lines]
    assert [[9, min(nodes)], [9, max(nodes)]] in lines
    assert np.array(lines[-1])[-1, 1] == 20_922_789_888_000 > axes.get_ylim()[1]
