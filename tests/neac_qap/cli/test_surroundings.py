"""Signals, closed streams, full disks and short memory."""

import copyreg
import gzip
import io
import json
import os
import pickle
import resource
import signal
import stat
import subprocess

import pytest

import neac_qap
from emulator import Fault, Machine, assemble
from emulator import machine as machine_module
from neac_qap.problem.generated import paper_example
from neac_qap.solving import options
from neac_qap.solving.checkpoints import files
from tests.processes import finish, python, start, wait_until


def orders_saved(path):
    return sum(json.loads(gzip.decompress(path.read_bytes()))["machine"]["executed"])


@pytest.mark.parametrize(("number", "code"), [(signal.SIGTERM, 143), (signal.SIGHUP, 129)])
def test_a_stopping_signal_saves_and_prints(tmp_path, number, code):
    path = tmp_path / "run"
    process = start("solve", "grid:14", "--json", "--save", path)
    wait_until(path.exists)
    process.send_signal(number)
    ended, out, _ = finish(process)
    assert (ended, json.loads(out)["traffic"]["fetches"]) == (code, orders_saved(path))


@pytest.mark.long
def test_the_monitor_forgets_each_ctrl_c_that_it_has_handled(tmp_path):
    source = tmp_path / "endless.asm"
    source.write_text("loop: PUNCH =7\nJMP loop\n")
    process = start(
        "machine", "monitor", source, stdin=subprocess.PIPE, env={"PYTHONUNBUFFERED": "1"}
    )
    for _ in range(2):
        print("continue", file=process.stdin, flush=True)
        assert any("punched" in line for line in process.stdout)
        process.send_signal(signal.SIGINT)
        assert any("interrupted" in line for line in process.stdout)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(4)  # A second signal ends a stuck process after three seconds.
    assert finish(process)[0] == 0


@pytest.mark.long
def test_a_signal_that_was_ignored_stays_so(tmp_path):
    def as_nohup_does():
        for number in (signal.SIGHUP, signal.SIGINT):
            signal.signal(number, signal.SIG_IGN)

    arguments = "solve", "grid:14", "--max-orders", 10**9, "--save", tmp_path / "run"
    process = start(*arguments, preexec_fn=as_nohup_does)
    wait_until((tmp_path / "run").exists)
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGINT)
    assert (finish(process)[0], orders_saved(tmp_path / "run")) == (4, 10**9)


@pytest.mark.long
def test_in_a_library_sigterm_saves_and_then_kills(tmp_path):
    script = """
import os, signal, sys, neac_qap
from neac_qap.host.control import RunControl
from neac_qap.problem.generated import generate_named
should_stop = RunControl.should_stop
RunControl.should_stop = lambda *a: os.kill(os.getpid(), signal.SIGTERM) or should_stop(*a)
problem = generate_named("grid:14")
neac_qap.solve(problem.flow, problem.distance, save=sys.argv[1])
"""
    assert python(script, tmp_path / "run")[0] == -signal.SIGTERM
    assert orders_saved(tmp_path / "run") > 0


def test_a_stop_that_could_not_be_saved_is_no_ordinary_stop(cli, tmp_path, monkeypatch):
    def fail_after_the_first(*_):
        def refuse(*_):
            raise neac_qap.InputError("no space left")

        monkeypatch.setattr(files, "write_atomically", refuse)

    monkeypatch.setattr(files, "write_atomically", fail_after_the_first)
    code, out, err = cli("solve", "paper", "--max-orders", 99, "--save", tmp_path / "run")
    assert (code, "Stopped at the limit" in out, "no space left" in err) == (2, True, True)
    monkeypatch.setattr(files, "write_atomically", fail_after_the_first)
    with (
        pytest.warns(UserWarning, match="no space left"),
        pytest.raises(neac_qap.InputError, match="could not be saved") as raised,
    ):
        neac_qap.solve([[0]], [[0]], max_orders=9, save=tmp_path / "run")
    assert raised.value.result.status == "stopped"


def test_output_to_a_redirected_stream_is_added_to_it(tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        assert finish(start("solve", "paper", "--output", "/dev/stdout", stdout=log))[0] == 0
    assert (tmp_path / "log").read_text().startswith("earlier\n4 403\n4 1 3 2\nOptimal")


def test_a_replaced_file_keeps_its_mode_and_its_folder_is_synced(cli, tmp_path, monkeypatch):
    synced, fsync = [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda f: synced.append(os.fstat(f).st_mode) or fsync(f))
    for name in ("sln", "run"):
        (tmp_path / name).write_text("private")
        (tmp_path / name).chmod(0o600)
    cli("solve", "paper", "--output", tmp_path / "sln", "--save", tmp_path / "run")
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()}
    assert modes == dict.fromkeys(["sln", "sln.1", "run", "run.1"], 0o600)
    assert stat.S_ISDIR(synced[-1])


@pytest.mark.long
@pytest.mark.parametrize("command", ["solve paper", "machine assemble streaming", "--help"])
def test_a_closed_pipe_is_not_our_bug(command):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(*command.split(), stdout=writer)
    os.close(writer)
    assert finish(process) == (141, None, "")


@pytest.mark.long
@pytest.mark.parametrize("how", ["closed", "full"])
def test_a_lost_standard_error_costs_only_its_messages(how):
    def lose():
        os.close(2) if how == "closed" else os.dup2(os.open("/dev/full", os.O_WRONLY), 2)

    arguments = "solve", "paper", "--json", "--method", "reference", "--fix", "1=4"
    code, out, _ = finish(start(*arguments, preexec_fn=lose))
    assert (code, json.loads(out)["cost"]) == (0, 403)


def test_a_cost_beyond_any_double_is_still_json(cli, tmp_path):
    (tmp_path / "p").write_text("3\n0 1e200 0.5\n0 0 0\n0 0 0\n" + "1e200 1e200 1e200\n" * 3)
    out = cli("solve", tmp_path / "p", "--method", "reference", "--json").out
    assert json.loads(out, parse_constant=pytest.fail)["cost"] == 10**400 + 5 * 10**199


def test_escape_codes_in_a_source_do_not_reach_the_terminal(cli, tmp_path, monkeypatch):
    (tmp_path / "p.asm").write_text("READ ; \x1b[2J\x9b")
    monkeypatch.setattr("sys.stdin", io.StringIO("source\nstep\n"))
    for command in ("assemble", "monitor", "run"):
        _, out, err = cli("machine", command, tmp_path / "p.asm")
        assert "\\x1b[2J\\x9b" in out + err
        assert "\x1b" not in out + err


def test_interrupted_crosses_to_another_process(monkeypatch):
    # Importing Dask registers a pickler for every exception, which would hide the lack of ours.
    monkeypatch.delitem(copyreg.dispatch_table, neac_qap.Interrupted, raising=False)
    result = neac_qap.solve(paper_example().flow, paper_example().distance)
    assert pickle.loads(pickle.dumps(neac_qap.Interrupted(result))).result == result


def test_resuming_asks_only_for_the_memory_that_it_needs(cli, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2_000_000 * 1024,) * 2)

    cli("solve", "paper", "--max-orders", 99, "--save", tmp_path / "run")
    options = {"preexec_fn": limit, "env": {"OPENBLAS_NUM_THREADS": "1"}}
    assert finish(start("solve", "paper", "--resume", tmp_path / "run", **options))[0] == 0


def test_a_program_that_punches_for_ever_is_stopped_and_loses_nothing():
    machine = Machine(assemble("again: PUNCH again\nJMP again"))
    with pytest.raises(Fault, match="take_punched"):
        machine.run(10**8)
    assert len(machine.take_punched()) == machine.orders // 2 == machine_module.MAX_PUNCHED_WORDS
    machine.run(10)
    assert len(machine.take_punched()) == 5


@pytest.mark.long
def test_a_trace_is_streamed_and_has_a_limit(cli, monkeypatch, tmp_path):
    command = "solve", "grid:8", "--method", "enumeration", "--trace", "--json"
    whole = json.loads(cli(*command).out)
    assert len(whole["trace"]) == whole["nodes"] > 30_000
    monkeypatch.setattr(options, "MAX_HELD_STEPS", 20_000)
    cli(*command, "--save", tmp_path / "run", "--max-orders", 3_000_000)
    _, out, err = cli(*command, "--resume", tmp_path / "run")
    assert json.loads(out)["trace"] == whole["trace"][:20_000]
    assert f"only the first 20,000 of {whole['nodes']:,} steps" in err
