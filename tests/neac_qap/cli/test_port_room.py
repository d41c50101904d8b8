"""`port` says that a run fits just when the 650 overwrites nothing that it still needs."""

import json
import os
import re
import subprocess

import pytest

from benchmarks.ibm650 import PAGE, room_table
from emulator.ibm650.simh import SCRIPT
from neac_qap.methods import CORNERS
from tests.ibm650 import IBM650

# It reads a problem of n = 1, and uses `early` words in its set-up and `deep` in its search.
PROGRAM = """
        declare n to 1
        READ
        READ
        ST    flow
        READ
        MUL   flow
        ST    cost
        PUNCH =1
        PUNCH =stack
{padding}
        {extra}
        ENX   x1, {early}
        ENT   -1
        ST    stack - 1[x1]
        ENX   x1, {deep}
push:   STX   x1, stack - 1[x1]
        JN    next
{search}
next:   LOOP  x1, push
        PUNCH =3
        PUNCH cost
        PUNCH =1
        HALT
f:      routine
        RET   f
flow:   word  0
cost:   word  0
        literals
stack:
"""
# These take no words once they are translated, and so pay for the loop that clears the set-up.
JUMPS = "".join(f"JMP j{k}\nj{k}:\n" for k in range(20))


@pytest.fixture
def port(cli, tmp_path):
    """Ports that program, and gives the JSON and what the tests' 650 then does with the deck."""

    def port(early, deep, extra=""):
        padding, search = "LDQ flow\nSTQ flow\nMAD flow\nST flow\n" * 20, "MAD flow\nST flow\n" * 60
        path = tmp_path / "deep.asm"
        path.write_text(PROGRAM.format_map(locals()))
        ran = cli("port", "uniform:1:1", "--method", path, "--out", tmp_path, "--json")
        assert ran.code in (0, 3), ran.err
        return json.loads(ran.out), IBM650((tmp_path / "deck.dck").read_text())

    return port


def is_right(theirs):
    try:
        return theirs.run(50_000)[2:] == [3, 0, 1]
    except (AssertionError, IndexError):
        return False


def test_the_stack_fits_in_its_room_and_not_in_a_word_less(port):
    room = port(1, 1)[0]["stack_room"]
    found, theirs = port(1, room)
    assert (found["fits"], found["peak"], found["stack_room"]) == (True, 2000, room)
    assert is_right(theirs) and len(theirs.reused) > 50
    found, theirs = port(1, room + 1)
    assert (found["fits"], found["peak"]) == (False, 2001) and not is_right(theirs)


def test_the_set_up_fits_in_its_room_and_not_in_a_word_less(port):
    room = 2000 - port(1, 1, JUMPS)[0]["program"]
    found, theirs = port(room, 1, JUMPS)
    assert (found["fits"], found["peak"]) == (True, 2000) and is_right(theirs)
    found, theirs = port(room + 1, 1, JUMPS)
    assert (found["fits"], found["peak"], found["stack_room"]) == (False, 2001, 0)
    assert not is_right(theirs)


def test_the_clearing_loop_never_keeps_a_set_up_from_fitting(port):
    found, theirs = port(2001 - port(1, 1)[0]["program"], 1)
    assert found["fits"] and is_right(theirs)


def test_a_set_up_that_fills_its_room_only_after_many_orders(port):
    waiting = f"{JUMPS}ENT 11_000_000\nwait: SUB =1\nJP wait"
    room = 2000 - port(1, 1, waiting)[0]["program"]
    assert port(room + 1, 1, waiting)[0]["fits"] is False


def test_a_program_whose_run_reads_a_link_is_translated_again(port):
    found, theirs = port(1, 1, "CALL f\nback: ENX x1, f\nLD [x1]\nSUB =back\nST cost")
    assert found["fits"] and is_right(theirs)


def test_corners_has_room_for_the_deepest_stack_of_its_proof(cli, tmp_path):
    options = "--method", "corners", "--out", tmp_path, "--json"
    found = json.loads(cli("port", "grid:10:2", *options).out)
    assert found["fits"] and found["stack_room"] >= CORNERS.programs[0].proven.deepest_stack(10)
    assert (
        json.loads(cli("port", "grid:10:2", *options, "--max-orders", 99).out)["stack_room"] is None
    )


@pytest.mark.long
def test_the_manual_gives_the_room_of_these_programs():
    assert room_table() in PAGE.read_text()


@pytest.mark.skipif(not os.environ.get("SIMH"), reason="SIMH does not name SIMH's i650")
def test_simh_is_left_with_the_stack_where_the_set_up_was(port, tmp_path):
    found, _ = port(1, port(1, 1)[0]["stack_room"])
    marked = re.findall(r"^(\d{4}) .{15}\*", (tmp_path / "listing.txt").read_text(), re.M)
    (tmp_path / "run.ini").write_text(SCRIPT.replace("\ngo\n", f"\ngo\nexamine {marked[0]}\n"))
    said = subprocess.check_output([os.environ["SIMH"], "run.ini"], cwd=tmp_path, text=True)
    assert 0 < int(re.search(rf"{marked[0]}:\s*(\d+)", said)[1]) <= found["stack_room"]
