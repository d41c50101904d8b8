"""A sweep's folder grows without loss, and can be opened and plotted without running anything."""

import json
import shutil
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import neac_qap
from neac_qap.problem.generated import Family
from neac_qap.solving.options import timing_from
from neac_qap.studies.sweep.folder import PLOTS
from neac_qap.studies.sweep.plan import Plan
from neac_qap.studies.sweep.run import run_sweep
from tests.methods import STREAMING, methods

HERE = Path(__file__).parent
SAMPLES = [f"format-{version}" for version in range(1, 7)]


def made_by(folder, sizes=(4,), seeds=1, names="streaming", **more):
    """Return the runs that the sweep made, as (n, seed, method)."""
    made = []
    plan = Plan(sizes, seeds, methods=methods(names), **more)
    run_sweep(plan, folder, on_row=lambda row, *_: made.append(row[1:4]))
    return sorted(made)


def untimed(folder):
    return [row._replace(seconds=0) for row in neac_qap.open_sweep(folder).rows]


def test_it_runs_only_what_is_new_and_ends_as_if_made_at_once(tmp_path):
    grown, whole = tmp_path / "grown", tmp_path / "whole"
    assert made_by(grown, (5,), names="corners") == [(5, 1, "corners")]
    assert made_by(grown, (4,), names="corners") == [(4, 1, "corners")]
    assert made_by(grown, (5,), 2, "corners") == [(5, 2, "corners")]
    everything = (4, 5), 2, "streaming corners"
    assert len(made_by(grown, *everything)) == 5 and made_by(grown) == []
    made_by(whole, *everything)
    assert untimed(grown) == untimed(whole)
    assert (grown / "sweep.json").read_bytes() == (whole / "sweep.json").read_bytes()


def test_a_higher_limit_reruns_only_what_was_stopped(tmp_path):
    both = (4, 7), 1, "streaming twin"
    stopped = [(7, 1, "streaming"), (7, 1, "twin")]
    made_by(tmp_path, *both, max_orders=100_000, max_nodes=50)
    before = untimed(tmp_path)
    assert made_by(tmp_path, *both, max_orders=100_000, max_nodes=50) == []
    assert made_by(tmp_path, *both, max_orders=1000, max_nodes=5) == []
    assert made_by(tmp_path, *both, time_limit=0) == [] and untimed(tmp_path) == before
    assert made_by(tmp_path, *both) == stopped
    assert [row.status for row in untimed(tmp_path)] == ["optimal"] * 4


@pytest.mark.parametrize(
    ("other", "reason", "refused"),
    [
        ({"family": Family.GRID}, "with family uniform and not grid", PLOTS),
        ({"store_words": 700}, "with store_words 2048 and not 700", ["memory"]),
        ({"timing": timing_from("neac-2204")}, "with timing mark-iv and not neac-2204", ["time"]),
    ],
)
def test_unlike_sweeps_share_no_folder_and_no_plot_that_depends_on_it(
    cli, tmp_path, other, reason, refused
):
    first, second = tmp_path / "first", tmp_path / "second"
    made_by(first)
    made_by(second, (4, 5), **other)
    before = {path: path.read_bytes() for path in first.iterdir()}
    with pytest.raises(neac_qap.InputError, match=reason):
        made_by(first, (5,), **other)
    assert {path: path.read_bytes() for path in first.iterdir()} == before
    for what in PLOTS:
        ran = cli("plot", second, first, "--what", what, "--out", tmp_path / f"{what}.svg")
        if what in refused:
            assert ran.code == 2 and reason in ran.err and not (tmp_path / f"{what}.svg").exists()
        else:
            assert ran.code == 0 and "of 2 runs" in ran.out


def drawn(study, what, **how):
    """Return the points of each line that a plot names, by its name."""
    axes = Figure().subplots()
    study.plot(what, ax=axes, **how)
    lines, names = axes.get_legend_handles_labels()
    return {name: line.get_xydata().tolist() for line, name in zip(lines, names, strict=True)}


def test_one_sweep_gives_the_times_of_sweeps_at_any_timing(cli, tmp_path):
    what = (4, 5), 2, "differences corners gilmore-lawler twin"
    made_by(tmp_path / "once", *what, store_words=900)
    once, seen = neac_qap.open_sweep(tmp_path / "once"), []
    for timing in "mark-iv", "neac-2204", "2,2,2":
        made_by(tmp_path / timing, *what, store_words=900, timing=timing_from(timing))
        seen.append(drawn(neac_qap.open_sweep(tmp_path / timing), "time"))
        assert drawn(once, "time", timing=timing) == seen[-1] not in seen[:-1]
        for folder, options in ("once", ["--timing", timing]), (timing, []):
            out = tmp_path / f"{folder}.svg"
            assert cli("plot", tmp_path / folder, "--what=time", *options, "--out", out).code == 0
        assert (tmp_path / "once.svg").read_bytes() == out.read_bytes()
    assert set(seen[0]) == {"differences", "gilmore-lawler", "corners"}
    both = neac_qap.open_sweep([tmp_path / "2,2,2", tmp_path / "neac-2204"])
    assert drawn(both, "time", timing="mark-iv") == seen[0]


def test_old_rows_are_drawn_at_their_own_timing_and_at_no_other(cli, tmp_path):
    folder, out = shutil.copytree(HERE / "format-4", tmp_path / "old"), tmp_path / "time.svg"
    made_by(folder, names="enumeration", timing=timing_from("neac-2204"))
    plot = "plot", folder, "--what=time", "--out", out
    ran = cli(*plot, "--timing=2,2,2")
    assert ran.code == 2 and "4 of its rows (streaming, corners) were made by an earlier" in ran.err
    assert not out.exists()
    assert cli(*plot, "--timing=neac-2204").code == 0
    assert cli(*plot, "--timing=2,2,2", "--method=enumeration").code == 0


def test_a_plot_has_the_methods_that_are_chosen(cli, tmp_path):
    made_by(tmp_path, (4, 5), names="streaming full-matrix corners")
    study = neac_qap.open_sweep(tmp_path)
    every = drawn(study, "traffic")
    assert drawn(study, "traffic", methods=["corners", "streaming"]) == {
        name: every[name] for name in ("streaming", "corners")
    }
    assert list(drawn(study, "nodes", methods="full-matrix")) == ["full-matrix", "n!"]
    plot = "plot", tmp_path, "--out", tmp_path / "plot.svg", "--method=corners"
    assert "of 4 runs" in cli(*plot, "--method=streaming").out
    ran = cli(*plot, "--method=twin")
    assert ran.code == 2 and "choose from streaming, full-matrix, corners" in ran.err


def test_several_folders_open_as_one_with_the_furthest_of_each_run(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    made_by(first, (4, 5), names="streaming corners")
    made_by(second, (5, 6), max_orders=100)
    for order in (first, second), (second, first):
        rows = neac_qap.open_sweep(order).rows
        assert [row.n for row in rows] == [4, 4, 5, 5, 6]
        assert [row.status for row in rows] == ["optimal"] * 4 + ["stopped"]


def test_rows_that_disagree_are_not_merged(tmp_path):
    made_by(tmp_path, (4,), family=Family.GRID, names="gilmore-lawler")
    with pytest.raises(neac_qap.InputError, match="different figures for gilmore-lawler at n = 4"):
        neac_qap.open_sweep([tmp_path, HERE / "format-1"])


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_format_is_plotted_whole_and_left_as_it_was(cli, tmp_path, monkeypatch, sample):
    folder = shutil.copytree(HERE / sample, tmp_path / "sweep")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    monkeypatch.setattr("neac_qap.studies.sweep.plan.measure", None)
    ran = cli("plot", folder, "--what", "memory", "--out", tmp_path / "plot.svg")
    count = before[folder / "runs.csv"].count(b"\n") - 1
    assert ran.code == 0 and f"of {count} runs" in ran.out
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("sample", [sample for sample in SAMPLES if sample != "format-2"])
def test_each_format_is_extended_and_keeps_its_rows(tmp_path, sample):
    """Format 2 is of a user's problems, and is extended where those are made."""
    folder = shutil.copytree(HERE / sample, tmp_path / "sweep")
    before, saved = neac_qap.open_sweep(folder), json.loads((folder / "sweep.json").read_text())
    timing = timing_from(saved.get("timing", "mark-iv"))
    made_by(folder, (5,), names="enumeration", family=Family(saved["family"]), timing=timing)
    after = neac_qap.open_sweep(folder)
    assert [row for row in after.rows if row.method != "enumeration"] == before.rows
    assert after.estimates == before.estimates and len(after.rows) > len(before.rows)
    assert all(row.adds for row in after.rows if row.method == "enumeration")


@pytest.mark.parametrize(
    "edit",
    [
        {"version": 7},
        {"format": "another"},
        {"sizes": []},
        {"seeds": "1"},
        {"seeds": []},
        {"family": None},
        {"methods": ["../mine.asm"]},
        {"timing": "fast"},
    ],
    ids=str,
)
def test_damaged_settings_are_refused(tmp_path, edit):
    made_by(tmp_path)
    path = tmp_path / "sweep.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | edit))
    with pytest.raises(neac_qap.InputError, match=r"sweep\.json is damaged"):
        neac_qap.open_sweep(tmp_path)


def test_a_timing_is_saved_and_said(tmp_path):
    run_sweep(Plan((4,), 1, methods=(STREAMING,), timing=timing_from([2, 2, 2.0])), tmp_path)
    saved, study = json.loads((tmp_path / "sweep.json").read_text()), neac_qap.open_sweep(tmp_path)
    assert (saved["version"], saved["timing"]) == (6, "2,2,2")
    assert study.rows[0].period_seconds == pytest.approx(study.rows[0].fetches / 500)
    assert "at 2, 2 and 2 ms" in repr(study)
