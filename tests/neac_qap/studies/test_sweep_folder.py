"""A sweep's folder traps no work and loses none, whatever has been at it."""

import os
import re
import signal
import sys
from pathlib import Path

import filelock
import pandas
import pytest

import neac_qap
from neac_qap.methods import SWEEP_METHODS
from neac_qap.methods.lookup import find_methods
from neac_qap.problem.generated import generate_named
from neac_qap.studies.sweep.lock import sole_use_of
from neac_qap.studies.sweep.plan import make_plan
from neac_qap.studies.sweep.run import run_sweep
from tests.processes import finish, python, start_python
from tests.solvers import written

LONGER = {"block 30": "block 31"}
WRONG_FROM_N_4 = {"        HALT": " LD n\n SUB =4\n JN done\n DIV =0\ndone: HALT"}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch, no_plots):
    monkeypatch.chdir(tmp_path)


def swept(sizes, *names, seeds=1, **options):
    """Sweep into `out`, with no plots, and return the runs that were made as (n, method)."""
    made, plan = [], make_plan(sizes, seeds, None, [], find_methods(names, SWEEP_METHODS))
    run_sweep(plan, Path("out"), 1, on_row=lambda row, *_: made.append(row[1:4:2]), **options)
    return sorted(made)


def rows():
    return neac_qap.open_sweep("out").rows


def test_a_sweep_that_failed_at_once_does_not_block_its_folder():
    with pytest.raises(neac_qap.CheckError):
        swept([4], written("p.asm", WRONG_FROM_N_4))
    assert swept([4], written("p.asm")) == [(4, "p.asm")]


def test_only_the_stale_rows_are_named_and_replaced(cli):
    swept([3, 4], "corners")
    with pytest.raises(neac_qap.CheckError):
        swept([2, 3, 4], written("p.asm", WRONG_FROM_N_4))
    before = rows()
    command = "sweep", "--sizes=3-4", "--seeds=1", "--method", written("p.asm"), "--out=out"
    ran = cli(*command)
    assert ran.code == 2 and rows() == before
    assert "made 2 of the rows in out, at n = 2, 3. Those rows are stale" in ran.err
    assert "Give --replace-stale to" in ran.err
    assert swept([3, 4], "p.asm", "corners", replace_stale=True) == [
        (n, "p.asm") for n in (2, 3, 4)
    ]
    assert [row for row in rows() if row in before] == [x for x in before if x.method == "corners"]
    assert {row.program for row in rows() if row.method == "p.asm"} == {95}
    assert cli(*command, "--replace-stale").err == ""


def test_a_method_without_rows_is_not_in_the_key():
    swept([4], "corners")
    with pytest.raises(neac_qap.CheckError):
        swept([4], written("p.asm", WRONG_FROM_N_4))
    key = neac_qap.open_sweep("out").plot("nodes").legends[0]
    assert [text.get_text() for text in key.get_texts()] == ["corners", "n!"]


def test_sweeps_of_an_edited_program_share_only_a_plot_that_leaves_it_out(cli):
    swept([3], written("p.asm"), "corners")
    Path("out").rename("first")
    swept([4], written("p.asm", LONGER))
    plot = "plot", "first", "out", "--out=plot.svg"
    assert "p.asm has been edited between the two" in cli(*plot).err
    assert cli(*plot, "--method=corners").code == 0


def test_a_problem_of_a_later_seed_is_refused_before_any_run():
    def most(seed):
        problem = generate_named(f"uniform:2:{seed}")
        return max(problem.flow.max(), problem.distance.max())

    later = next(seed for seed in range(2, 30) if most(seed) > most(1))
    program = written("p.asm", {"n to 30": f"entries to {most(1)}"})
    with pytest.raises(neac_qap.InputError, match=f"^uniform:2:{later}: p.asm takes entries"):
        swept([2], program, seeds=30)
    assert not Path("out").exists()


def test_two_sweeps_cannot_write_in_one_folder_even_where_nothing_can_be_locked(monkeypatch):
    def no_locks(*_):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("fcntl.flock", no_locks)
    Path("out").mkdir()
    with sole_use_of(Path("out"), ""), pytest.raises(neac_qap.InputError, match="is at work"):
        swept([4], "corners")
    assert swept([4], "corners") == [(4, "corners")]
    assert sorted(os.listdir("out")) == ["runs.csv", "summary.csv", "sweep.json"]


HOLDS_AND_FORKS = """
import os, sys
from pathlib import Path
from neac_qap.studies.sweep.lock import sole_use_of

with sole_use_of(Path("out"), ""):
    if os.fork():
        print("held", flush=True)
    sys.stdin.read()
    os._exit(0)
"""


@pytest.mark.libraries
@pytest.mark.parametrize("can_be_broken", [True, False], ids=["by filelock", "as on NFS"])
def test_a_killed_sweep_leaves_no_lock_even_if_its_child_lives_on(monkeypatch, can_be_broken):
    if not can_be_broken:  # filelock then takes every holder to be alive, and removes nothing.
        for name, module in list(sys.modules.items()):
            if name.startswith("filelock") and hasattr(module, "owner_is_stale"):
                monkeypatch.setattr(module, "owner_is_stale", lambda *_: False)
    Path("out").mkdir()
    holder = start_python(HOLDS_AND_FORKS, stdin=-1)
    assert holder.stdout.readline() == "held\n"
    with pytest.raises(neac_qap.InputError, match="is at work"):
        swept([4], "corners")
    holder.kill()
    assert holder.wait() == -signal.SIGKILL
    assert swept([4], "corners") == [(4, "corners")]
    finish(holder)


@pytest.mark.libraries
@pytest.mark.parametrize("left", [b"", b"\0" * 40, b"12"])
def test_a_lock_that_names_no_process_is_taken_over(monkeypatch, left):
    monkeypatch.setattr("neac_qap.studies.sweep.lock._SECONDS_TO_SIGN", 0)
    Path("out").mkdir()
    Path("out/.neac-qap.lock").write_bytes(left)
    assert swept([4], "corners") == [(4, "corners")]
    assert sorted(os.listdir("out")) == ["runs.csv", "summary.csv", "sweep.json"]


@pytest.mark.libraries
def test_a_lock_is_left_to_a_holder_that_signs_it_late_or_is_on_another_computer(monkeypatch):
    Path("out").mkdir()
    (lock := Path("out/.neac-qap.lock")).touch()
    monkeypatch.setattr("time.sleep", lambda _: lock.write_text("4000000\nelsewhere\n"))
    for _ in "signing", "signed":
        with pytest.raises(neac_qap.InputError, match="is at work"):
            swept([4], "corners")
    assert os.listdir("out") == [lock.name] and filelock.SoftFileLock(lock).pid == 4000000


def test_a_child_that_ends_does_not_give_up_its_parents_lock():
    script = HOLDS_AND_FORKS.partition("    if os.fork")[0] + (
        "    if not os.fork():\n        sys.exit()\n    os.wait()\n    print(os.listdir('out'))"
    )
    Path("out").mkdir()
    assert python(script) == (0, "['.neac-qap.lock']\n", "")


def as_r_saves(text):
    """Return the table as `write.csv(read.csv(...))` gives it."""

    def cell(value):
        if not value or re.fullmatch(r"true|false|[\d.]+", value):
            return value.upper() or "NA"
        return f'"{value}"'

    lines = [",".join(map(cell, line.split(","))) for line in text.splitlines()]
    return "".join(f'"{k or ""}",{line}\n' for k, line in enumerate(lines))


@pytest.mark.libraries
@pytest.mark.parametrize("by", ["pandas", "pandas with its index", "R", "an editor"])
def test_a_table_that_another_program_has_saved_is_read_and_extended(by):
    swept([4], "corners", "twin")
    before, path = rows(), Path("out/runs.csv")
    if by == "R":
        path.write_text(as_r_saves(path.read_text()))
    elif by == "an editor":
        path.write_text(path.read_text().rstrip("\n"))
    else:
        pandas.read_csv(path).to_csv(path, index="index" in by)
    assert {"R": ",NA,", "an editor": ",2048,"}.get(by, ",2048.0,") in path.read_text()
    assert rows() == before and type(rows()[0].capacity) is int
    assert swept([4, 5], "corners") == [(5, "corners")] and rows()[:2] == before


def test_a_fraction_of_a_word_is_still_refused():
    swept([4], "corners")
    path = Path("out/runs.csv")
    path.write_text(path.read_text().replace(",2048,", ",2048.5,"))
    with pytest.raises(neac_qap.InputError, match=r"`capacity` is '2048\.5'"):
        rows()


def test_a_name_may_begin_with_a_space():
    assert swept([3], written(" p.asm")) == [(3, " p.asm")]
    assert swept([3], " p.asm") == [] and rows()[0].method == " p.asm"


@pytest.mark.parametrize("timing", ["mark-iv", "1.5,20,30.25"])
def test_a_table_that_is_cut_at_any_byte_has_only_whole_rows(timing):
    def extended():
        return neac_qap.sweep([2, 3], 1, methods=["配置.asm"], timing=timing, out="out").rows

    written("配置.asm")
    whole, path = [row[:-1] for row in extended()], Path("out/runs.csv")
    data = path.read_bytes()
    for length in range(len(data)):
        path.write_bytes(data[:length])
        found = [row[:-1] for row in rows()]
        assert found == whole[: len(found)] and len(found) >= data[:length].count(b"\n") - 1
    path.write_bytes(data[: data.rindex("置".encode()) + 1])
    assert [row.n for row in extended()] == [2, 3]


@pytest.mark.libraries
@pytest.mark.parametrize("names", [["01"], ["01", "1", "1.50"], ["NA", "1e3"], ["true"]])
def test_names_that_pandas_takes_for_numbers(cli, names):
    for name in names:
        Path(f"{name}.dat").write_text("2\n0 1\n1 0\n0 2\n2 0\n")
    before = neac_qap.sweep(problems=[f"{x}.dat" for x in names], methods=["twin"], out="out").rows
    pandas.read_csv("out/runs.csv").to_csv("out/runs.csv")
    assert rows() == before and {row.family for row in before} == set(names)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("2.16E+03", None),
        ("2.16e+03", None),
        ("1E+11", None),
        ("2.048E+03", 2048),
        ("1e+05", 10**5),
    ],
)
def test_a_count_that_a_spreadsheet_has_rounded_is_refused(text, count):
    swept([4], "corners")
    path = Path("out/runs.csv")
    path.write_text(path.read_text().replace(",2048,", f",{text},"))
    if count:
        assert rows()[0].capacity == count
    else:
        with pytest.raises(neac_qap.InputError, match=r"row 2 .* `capacity` is .* has rounded"):
            rows()
