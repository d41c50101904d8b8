import io
import re
from pathlib import Path

import pytest

from emulator.orders import Order
from tests.texts import says

MANUAL = Path(__file__).parents[3] / "docs"


def test_the_manuals_program_runs(cli, tmp_path):
    source = re.search(r"```asm\n(.*?)```", (MANUAL / "assembly.md").read_text(), re.S)[1]
    (tmp_path / "p.asm").write_text(source)
    (tmp_path / "tape").write_text("3 1 2 3")
    code, out, err = cli("machine", "run", tmp_path / "p.asm", "--tape", tmp_path / "tape")
    assert (code, out) == (0, "14\n")
    assert "halted: peak" in err


def test_the_manual_lists_the_order_code():
    manual = (MANUAL / "machine.md").read_text()
    assert all(f"| {o.value:02d} | `{o.name}` | {o.effect} |" in manual for o in Order)


def test_our_programs_go_by_name(cli):
    assert "pairs/reduce.asm:" in cli("machine", "assemble", "streaming").out
    out = cli("machine", "run", "gilmore-lawler", "--problem", "paper", "--profile").out
    assert "403" in out.split()
    assert "multiply_rows" in out


def test_a_methods_name_loads_the_program_that_suits_the_problem(cli):
    options = "--problem", "uniform:21:1", "--max-orders", 10**6, "--profile"
    assert "mask_half" in cli("machine", "run", "gilmore-lawler", *options).out


def test_a_named_program_refuses_entries_that_it_would_garble(cli, tmp_path):
    (tmp_path / "wide.dat").write_text("2\n\n0 5000\n5000 0\n\n0 1\n1 0\n")
    ran = cli("machine", "run", "gilmore-lawler-packed", "--problem", tmp_path / "wide.dat")
    assert (ran.code, says(ran.err, "from 0 to 4,999")) == (2, True)


@pytest.mark.parametrize(
    ("source", "code", "words"),
    [
        ("JMP 0", 4, "stopped at the limit"),
        ("ST 5000", 3, "outside the 2,048-word store"),
        ("READ", 2, "p.asm:1"),
        ("\nFROB", 2, "p.asm:2"),
    ],
)
def test_exit_codes(cli, tmp_path, source, code, words):
    (tmp_path / "p.asm").write_text(source)
    ran = cli("machine", "run", tmp_path / "p.asm", "--max-orders", 50)
    assert ran.code == code
    assert words in ran.err


def test_the_monitor_reads_commands_until_they_end(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("break leaf\ncontinue\nwords bound\n"))
    code, out, _ = cli("machine", "monitor", "streaming", "--problem", "paper")
    assert code == 0
    assert says(out, "403  word 403")
