import gzip
import json
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from emulator.state import BREAKPOINT
from neac_qap import InputError
from neac_qap.problem.generated import Family, generate
from neac_qap.solving import run
from neac_qap.solving.checkpoints import files
from neac_qap.solving.options import Options
from tests.methods import FULL_MATRIX, STREAMING, quick_for

PROBLEM = generate(Family.UNIFORM, 7, 1)


def solve(problem=PROBLEM, **options):
    return replace(run.run_problem(problem, Options(**options)).result, seconds=0)


@pytest.fixture
def saved(tmp_path):
    solve(max_orders=100_000, save=tmp_path / "run")
    return tmp_path / "run"


@pytest.mark.parametrize("method", quick_for("corners", "gilmore-lawler"), ids=str)
def test_a_run_in_many_pieces_ends_as_an_unbroken_one(tmp_path, method):
    whole, path = solve(method=method, trace=True), tmp_path / "run"
    options = {"max_orders": whole.traffic.fetches // 7, "save": path, "trace": True}
    pieces = [solve(method=method, **options)]
    while pieces[-1].status == "stopped":
        pieces.append(solve(resume=path, **options))
    assert len(pieces) >= 7
    assert pieces[-1] == whole == solve(resume=path, trace=True)
    assert list(tmp_path.iterdir()) == [path]


def test_a_record_cut_by_the_stop_is_not_lost(tmp_path):
    whole, path = solve(), tmp_path / "run"
    outcome = run.run_problem(PROBLEM, Options(max_orders=0))
    machine = outcome.machine_run.machine
    machine.state.traps[machine.program.labels["leaf.location"]] = BREAKPOINT
    machine.run(10**7)
    stopped = run.run_problem(PROBLEM, Options(max_orders=machine.orders, save=path))
    assert stopped.machine_run.log.unfinished
    assert solve(resume=path) == whole


def test_a_run_that_ran_out_goes_on_in_a_larger_store(tmp_path):
    whole, path = solve(), tmp_path / "run"
    assert solve(store_words=whole.store.peak - 1, save=path).fits is False
    assert solve(resume=path, store_words=2048) == whole


@pytest.mark.libraries
def test_format_1_resumes_on_the_program_inside_it(monkeypatch):
    """The file is a released artefact: never write it again."""
    monkeypatch.setitem(vars(STREAMING.programs[0]), "assembled", None)
    result = solve(resume=Path(__file__).with_name("format-1.run"))
    assert (result.checked, result.cost, result.nodes) == (True, 101058, 1711)
    assert (result.store.peak, result.traffic.fetches) == (974, 8707289)


def test_format_1_of_a_program_that_has_since_changed():
    """The file is a released artefact: never write it again."""
    path = Path(__file__).with_name("format-1-gilmore-lawler.run")
    result = solve(generate(Family.UNIFORM, 9, 1), resume=path)
    assert (result.checked, result.program, result.store.program) == (True, "gilmore-lawler", 840)
    assert (result.nodes, result.store.peak, result.traffic.fetches) == (353, 1083, 3175474)


def test_a_killed_run_resumes_from_its_last_save(tmp_path):
    path, problem = tmp_path / "run", generate(Family.GRID, 14, 1)
    script = (
        "import neac_qap.cli, neac_qap.solving.checkpoints.autosave as s; s.SAVE_EVERY_SECONDS = 0;"
        f"neac_qap.cli.main(['solve', 'grid:14', '--save', r'{path}'])"
    )
    with subprocess.Popen([sys.executable, "-c", script]) as process:
        while process.poll() is None and not (
            path.exists() and files.load_checkpoint(path, problem, Options()).machine.orders
        ):
            time.sleep(0.05)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    resumed = solve(problem, resume=path, max_orders=1000)
    assert resumed.traffic.fetches > 1000
    assert resumed == solve(problem, max_orders=resumed.traffic.fetches)


def test_a_cut_or_overwritten_file_is_refused(saved):
    data = saved.read_bytes()
    for at in range(10, len(data) - 8, 97):
        for damaged in (data[:at], data[:at] + b"scribble" + data[at + 8 :]):
            saved.write_bytes(damaged)
            with pytest.raises(InputError, match="damaged"):
                solve(resume=saved)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda d: d.update(version=99), "format version 99"),
        (lambda d: d.pop("machine"), "damaged"),
        (lambda d: d["machine"]["registers"].__setitem__(6, 10**6), "off the `tape`"),
        (lambda d: d["machine"]["store"].__setitem__(0, 10**13), r"machine\.store\[0\]"),
        (lambda d: d["findings"].update(nodes="many"), r"findings\.nodes"),
    ],
)
def test_an_edited_file_is_refused(saved, edit, cause):
    document = json.loads(gzip.decompress(saved.read_bytes()))
    edit(document)
    saved.write_bytes(gzip.compress(json.dumps(document).encode()))
    with pytest.raises(InputError, match=cause):
        solve(resume=saved)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"problem": generate(Family.UNIFORM, 7, 2)}, "another problem"),
        ({"method": FULL_MATRIX}, "method='streaming'"),
        ({"store_words": 700}, "already used"),
        ({"trace": True}, "without trace"),
    ],
)
def test_a_mismatch_is_refused(saved, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(resume=saved, **options)


def test_saving_afresh_keeps_the_earlier_run(saved):
    earlier = saved.read_bytes()
    solve(save=saved)
    assert saved.with_name("run.1").read_bytes() == earlier


def test_a_save_that_fails_does_not_end_the_run(saved, monkeypatch):
    def full_disk_after_the_first(*_):
        monkeypatch.setattr(files, "write_atomically", refuse)

    def refuse(*_):
        raise InputError("no space left")

    monkeypatch.setattr(files, "write_atomically", full_disk_after_the_first)
    outcome = run.run_problem(PROBLEM, Options(resume=saved, save=saved))
    assert (outcome.result.status, outcome.warnings) == ("optimal", ("no space left",))
