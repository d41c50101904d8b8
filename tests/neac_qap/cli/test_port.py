import json
import os
import re
import signal
import sys

import numpy as np
import pytest
from hypothesis import assume, given, settings

from emulator import Machine
from emulator.ibm650.cards import deck
from emulator.ibm650.translation import TranslationError, translate
from neac_qap.methods.admission import refusal
from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named, paper_example
from neac_qap.studies.port import portable, portable_methods
from tests import ibm650, processes
from tests.methods import GILMORE_LAWLER, methods
from tests.oracles import general_problems, pair_problems
from tests.texts import says

NAMES = ["streaming", "differences", "full-matrix", "enumeration", "corners", "full-matrix-packed"]


@pytest.fixture
def simulator(tmp_path):
    """Makes a command that runs the tests' 650, and then some lines of shell."""

    def make(after="", runs=True, name="i650"):
        path = tmp_path / name
        run = f'"{sys.executable}" "{ibm650.__file__}"' if runs else ""
        path.write_text(f"#!/bin/sh\n{run}\n{after}\n")
        path.chmod(0o755)
        return path

    return make


def for_the_650(name):
    return portable(*methods(name))


def ours(method, problem):
    machine = Machine(method.program_for(problem).assembled, method.tape(problem))
    machine.run()
    return machine


def assert_the_650_agrees(method, problem):
    machine = ours(method, problem)
    cards = deck(translate(machine.program), method.tape(problem))
    assert ibm650.IBM650(cards).run() == machine.take_punched().tolist()


@pytest.mark.parametrize("name", NAMES)
def test_the_notes_example(cli, tmp_path, simulator, name):
    out = tmp_path / "new" / "run"
    ran = cli("port", "paper", "--method", name, "--out", out, "--simh", simulator(), "--json")
    found, machine = json.loads(ran.out), ours(for_the_650(name), paper_example())
    assert (ran.code, found["cost"], found["status"]) == (0, 403, "optimal")
    assert found["fits"] is found["agrees"] is found["checked"] is True
    assert found["simulator"] == "IBM 650 simulator of the tests"

    # The peak must cover every word that the 650 itself uses, and no word between the two ends.
    theirs, punched = ibm650.IBM650((out / "deck.dck").read_text()), machine.take_punched().tolist()
    assert theirs.run() == punched
    added = found["program"] - len(machine.program.words)
    assert machine.peak - 50 < found["peak"] - added <= machine.peak
    assert max(address for address in theirs.used if address < 2000 - added) == machine.peak - 1
    assert 2000 - added in theirs.used
    assert ibm650.on_simh(out) in (None, punched)


@settings(max_examples=settings().max_examples // 8)
@given(pair_problems(range(1, 6)))
def test_the_pair_search_on_any_problem_that_it_takes(problem):
    assume(not refusal(portable_methods()[0], problem))
    for method in portable_methods()[:3]:
        assert_the_650_agrees(method, problem)


@settings(max_examples=settings().max_examples // 8)
@given(general_problems(range(1, 5)))
def test_enumeration_on_any_problem_that_it_takes(problem):
    assume(not refusal(for_the_650("enumeration"), problem))
    assert_the_650_agrees(for_the_650("enumeration"), problem)


@pytest.mark.long
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", NAMES)
def test_the_largest_costs_that_are_taken_keep_within_ten_digits(name, sign):
    method, small = for_the_650(name), generate_named("uniform:5:2")

    def scaled(factor):
        return Problem.from_arrays(small.flow * factor * sign, small.distance)

    factor = 4_999_999_998 // method.guard(scaled(1))
    assert not refusal(method, scaled(factor)) and refusal(method, scaled(factor + 1))
    assert_the_650_agrees(method, scaled(factor))


def test_the_script_deposits_no_drum_word(cli, tmp_path):
    ran = cli("port", "paper", "--out", tmp_path)
    assert ran.code == 0 and says(ran.out, "It fits an IBM 650") and "403 on our machine" in ran.out
    assert sorted(os.listdir(tmp_path)) == ["deck.dck", "listing.txt", "run.ini"]
    deposits = re.findall(r"^d\w* (\S+)", (tmp_path / "run.ini").read_text(), re.MULTILINE)
    assert deposits == ["csw", "ar"]


def test_a_run_that_does_not_fit_is_not_simulated(cli, tmp_path, simulator):
    options = "--method", "full-matrix", "--out", tmp_path, "--simh", simulator(), "--json"
    ran = cli("port", "uniform:10:1", *options)
    found = json.loads(ran.out)
    assert (ran.code, found["fits"], found["agrees"], found["cost"]) == (3, False, None, None)
    assert found["peak"] > 3000 and "until it ran out" in found["peak_found"]


def test_a_run_that_fits_our_2000_words_but_not_the_650s(cli, tmp_path):
    arguments = "grid:12:1", "--method", "corners"
    assert cli("solve", *arguments, "--store-words", 2000, "--max-orders", 10**6).code == 4
    ran = cli("port", *arguments, "--out", tmp_path)
    assert ran.code == 3 and says(ran.out, "room for 0 words") and "during the set-up" in ran.out


def test_costs_that_need_twelve_digits_are_refused(cli, tmp_path):
    problem, path = paper_example(), tmp_path / "wide.dat"
    rows = np.vstack([problem.flow * 10**7, problem.distance])
    path.write_text("4\n" + "\n".join(" ".join(map(str, row)) for row in rows))
    assert cli("solve", path).code == 0
    ran = cli("port", path, "--out", tmp_path / "run")
    assert ran.code == 2 and "10 digits; use coarser units\n" in ran.err
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--method", "gilmore-lawler"], "cannot be ported: it writes data over its own"),
        (["--method", "reference"], "cannot be ported: it runs on the host"),
        (["--method", "best"], "unknown method 'best'; choose from streaming, differences"),
        (["--fix", "1=1"], "use --method enumeration"),
        (["--simh", "/no/i650"], "/no/i650 is not a program"),
    ],
)
def test_refusals(cli, tmp_path, arguments, words):
    ran = cli("port", "paper", "--out", tmp_path, *arguments)
    assert ran.code == 2 and words in ran.err and not os.listdir(tmp_path)


def test_the_translation_itself_refuses_gilmore_lawler():
    machine = ours(GILMORE_LAWLER, paper_example())
    with pytest.raises(TranslationError):
        translate(machine.program).check_run(machine)


@pytest.mark.parametrize(
    ("spoiling", "words"),
    [
        ("sed '4s/389/388/'", "card 4 holds 388, where our machine punches 389"),
        ("sed '$d'", "card 36 is missing"),
        ("sed '$p'", "card 37 holds"),
    ],
)
def test_a_disagreement(cli, tmp_path, simulator, spoiling, words):
    spoilt = simulator(f"{spoiling} ../punch.dck > punch.dck", runs=False)
    assert cli("port", "paper", "--out", tmp_path, "--simh", simulator(name="good")).code == 0
    ran = cli("port", "paper", "--out", tmp_path / "run", "--simh", spoilt, "--json")
    found = json.loads(ran.out)
    assert (ran.code, found["agrees"], found["cost"]) == (1, False, None) and words in ran.err


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("echo no such device; exit 7", "exited with 7. It said: no such device"),
        ("", "punched no cards"),
        ("echo rubbish > punch.dck", "'rubbish' does not begin a card"),
    ],
)
def test_a_failing_simulator(cli, tmp_path, simulator, script, words):
    assert cli("port", "paper", "--out", tmp_path, "--simh", simulator()).code == 0  # leaves cards
    ran = cli("port", "paper", "--out", tmp_path, "--simh", simulator(script, runs=False))
    assert ran.code == 2 and words in ran.err


def test_limits(cli, tmp_path, simulator):
    ran = cli("port", "uniform:9:1", "--out", tmp_path, "--max-orders", 1000, "--json")
    assert (ran.code, json.loads(ran.out)["fits"]) == (4, None)
    endless = simulator("exec sleep 600", runs=False)
    ran = cli("port", "paper", "--out", tmp_path, "--simh", endless, "--time-limit", 2, "--json")
    found = json.loads(ran.out)
    assert (ran.code, found["status"], found["fits"], found["agrees"]) == (4, "stopped", True, None)


def test_ctrl_c_ends_the_simulator_too(tmp_path, simulator):
    endless = simulator("echo $$ > p; mv p pid; exec sleep 600", runs=False)
    process = processes.start("port", "paper", "--out", tmp_path, "--simh", endless)
    processes.wait_until((tmp_path / "pid").exists)
    process.send_signal(signal.SIGINT)
    code, out, _ = processes.finish(process)
    assert code == 130 and "stopped after 0 punched words" in out
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.mark.skipif(not os.environ.get("SIMH"), reason="SIMH does not name SIMH's i650")
@pytest.mark.parametrize("name", NAMES)
def test_on_simh_itself(cli, tmp_path, name):
    options = "--method", name, "--out", tmp_path, "--simh", os.environ["SIMH"], "--json"
    found = json.loads(cli("port", "grid:6", *options).out)
    assert found["agrees"] and "SIMH" in found["simulator"]
    assert found["cost"] == json.loads(cli("solve", "grid:6", "--json").out)["cost"]


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("kill -KILL $$", "was ended by SIGKILL"),
        ("printf 00000 >> punch.dck; kill -KILL $$", "was ended by SIGKILL"),
        ("echo 'SIGTERM received, IC: 0123'", "was stopped from outside"),
        ("echo 'Simulation stopped, IC: 0123'", "was stopped from outside"),
    ],
)
def test_a_simulator_that_is_killed_has_failed(cli, tmp_path, simulator, ending, words):
    """SIMH itself catches SIGTERM and SIGINT, says so, and exits with 0."""
    assert cli("port", "paper", "--out", tmp_path, "--simh", simulator(name="good")).code == 0
    killed = simulator(f"head -9 ../punch.dck > punch.dck; {ending}", runs=False)
    ran = cli("port", "paper", "--out", tmp_path / "run", "--simh", killed)
    assert ran.code == 2 and words in ran.err and "disagrees" not in ran.err


@pytest.mark.parametrize("name", ["deck.dck", "listing.txt", "run.ini", "punch.dck"])
@pytest.mark.parametrize("text", ["my notes\n", "0000000001" * 8 + "\n"], ids=["notes", "a card"])
def test_a_users_file_is_kept(cli, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    ran = cli("port", "paper", "--out", tmp_path)
    assert ran.code == 0 and says(ran.err, f"is kept as {tmp_path / name}.1")
    assert (tmp_path / f"{name}.1").read_text() == text
    assert len(os.listdir(tmp_path)) == 4


def test_our_script_is_kept_once_the_user_has_edited_it(cli, tmp_path):
    cli("port", "paper", "--out", tmp_path)
    edited = (tmp_path / "run.ini").read_text().replace("cpu fast", "cpu realtime")
    (tmp_path / "run.ini").write_text(edited)
    cli("port", "paper", "--out", tmp_path)
    assert (tmp_path / "run.ini.1").read_text() == edited


def test_our_files_are_replaced_and_the_old_cards_go(cli, tmp_path, simulator):
    out = tmp_path / "run"
    assert cli("port", "paper", "--out", out, "--simh", simulator()).code == 0
    ran = cli("port", "grid:5", "--method", "enumeration", "--out", out)
    assert (ran.code, ran.err) == (0, "")
    assert sorted(os.listdir(out)) == ["deck.dck", "listing.txt", "run.ini"]
