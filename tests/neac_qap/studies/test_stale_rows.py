"""A stale row stays until it is replaced, and a path means the program that is at it."""

import csv
import shutil
from pathlib import Path

import pytest

import neac_qap
from neac_qap.methods import SWEEP_METHODS
from neac_qap.methods.lookup import find_methods
from neac_qap.studies.sweep.plan import make_plan
from neac_qap.studies.sweep.run import run_sweep
from tests.neac_qap.studies.test_sweep_folder import LONGER, WRONG_FROM_N_4, rows, swept
from tests.solvers import written


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)


def on_disk():
    return list(csv.DictReader(Path("out/runs.csv").read_text().splitlines()))


@pytest.mark.parametrize("has_digests", [True, False], ids=["today's", "an earlier release's"])
@pytest.mark.parametrize("stop_after", range(1, 7))
def test_replacing_can_be_stopped_after_any_row(stop_after, has_digests):
    def stop(row, done, total):
        if done == stop_after:
            raise KeyboardInterrupt

    swept([2, 3, 4], written("p.asm"), seeds=2)
    if not has_digests:
        lines = Path("out/runs.csv").read_text().splitlines()
        Path("out/runs.csv").write_text("".join(f"{x.rpartition(',')[0]}\n" for x in lines))
    plan = make_plan([2], 2, None, [], find_methods([written("p.asm", LONGER)], SWEEP_METHODS))
    with pytest.raises(KeyboardInterrupt):
        run_sweep(plan, Path("out"), 1, on_row=stop, replace_stale=True)
    assert len(on_disk()) == 6 and [row.program for row in rows()] == [96] * stop_after
    assert len(swept([2], "p.asm", seeds=2, replace_stale=True)) == 6 - stop_after
    assert [row.program for row in rows()] == [96] * 6 and len(on_disk()) == 6


def test_an_edit_that_makes_the_program_wrong_loses_no_row(cli):
    swept([4, 5], written("p.asm"), "corners")
    before = rows()
    with pytest.raises(neac_qap.CheckError):
        swept([4], written("p.asm", WRONG_FROM_N_4), replace_stale=True)
    ran = cli("plot", "out", "--what=memory", "--out=x.svg")
    assert "plot of 2 runs" in ran.out and "2 came before an edit, and are left out" in ran.err
    assert swept([4], written("p.asm")) == [] and rows() == before


def test_a_stale_row_goes_once_the_program_no_longer_takes_its_problem():
    swept([2, 3], written("p.asm"))
    swept([2], written("p.asm", LONGER | {"n to 30": "n to 2"}), replace_stale=True)
    assert [row["n"] for row in on_disk()] == ["2"]


def test_a_change_to_one_of_ours_is_seen_even_if_its_length_is_the_same():
    swept([4], "corners")
    table = Path("out/runs.csv")
    table.write_text(table.read_text().replace(rows()[0].digest, "ab" * 32))
    assert "1 came from another release's program" in repr(neac_qap.open_sweep("out"))
    assert swept([4], "corners", replace_stale=True) == [(4, "corners")]


def test_a_path_means_the_program_at_that_path(cli):
    def drawn(method):
        (line,) = (
            neac_qap.open_sweep("out").plot("traffic", methods=[method]).legends[0].get_texts()
        )
        return line.get_text()

    for folder in "alice", "bob", "carol":
        Path(folder).mkdir()
    swept([4], written("alice/s.asm"))
    for path in written("bob/s.asm", LONGER), "nobody/s.asm":
        ran = cli("plot", "out", "--method", path, "--out=x.svg")
        assert ran.code == 2 and "choose from s.asm (from alice/s.asm)" in ran.err
    swept([4], "bob/s.asm")
    shutil.copy("alice/s.asm", "carol")
    swept([4], "carol/s.asm")
    paths = "s.asm", "./alice/s.asm", Path("bob/s.asm").absolute(), "./carol/s.asm"
    assert list(map(drawn, paths)) == ["s.asm", "s.asm", "bob/s.asm", "carol/s.asm"]
