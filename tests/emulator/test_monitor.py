import io

import pytest

from emulator import Machine, assemble
from emulator.monitor import Monitor
from tests.texts import says

SOURCE = """start:  ENX   x1, 2
.again: CALL  bump
        LOOP  x1, .again
        PUNCH count
        DIV   =0
bump:   routine
        ADD   =5
        ST    count
        RET   bump
count:  word  0
"""


@pytest.fixture
def ask():
    monitor = Monitor(Machine(assemble(SOURCE, "p.asm")))

    def ask(command):
        monitor.stdout = io.StringIO()
        monitor.onecmd(command)
        return monitor.stdout.getvalue()

    return ask


@pytest.mark.parametrize(
    ("typed", "plainly"),
    [("x bump + 1", "x bump+1"), ("x bump +1 2", "x bump+1 2"), ("x\tcount - 2 1 + 1", "x 7 2")],
)
def test_a_place_may_have_spaces(ask, typed, plainly):
    assert ask(typed) == ask(plainly) != ask("x bump")


@pytest.mark.parametrize("command", ["x count 1 2", "continue 5", "r x1", "b start bump", "s 1 1"])
def test_nothing_that_is_typed_is_dropped(ask, command):
    assert "cannot read" in (answer := ask(command)) or "takes nothing" in answer


def test_stepping_and_looking(ask):
    assert says(ask("step 3"), "=>     7  p.asm:8")
    assert says(ask("registers"), "A 5  Q 0  x1 2")
    assert says(ask("source"), "ADD   =5")
    assert ask("words bump 2").splitlines()[1].endswith("ADD 11")


def test_a_breakpoint_on_a_routine_stops_at_its_first_order(ask):
    ask("break bump")
    assert ["breakpoint at 6 (bump+1)" in ask("c") for _ in range(2)] == [True, True]
    assert says(ask("r"), "A 5")


def test_a_watch_reports_each_write_until_deleted(ask):
    ask("watch count")
    assert says(ask("continue"), "watch 9 (count): 0 -> 5")
    ask("delete count")
    ending = ask("continue")
    assert says(ending, "punched 10")
    assert "division by zero" in ending


@pytest.mark.parametrize(
    ("command", "reply"),
    [
        ("break nowhere", "not defined"),
        ("x 9999", "outside"),
        ("x", "cannot read"),
        ("go", "unknown"),
    ],
)
def test_mistakes_get_a_reply(ask, command, reply):
    assert reply in ask(command)


def test_a_breakpoint_at_a_file_and_line(ask):
    assert ask("break p.asm:7") == ask("b folder/p.asm:6") == "breakpoint at 6 (bump+1)\n"
    assert says(ask("continue"), "p.asm:7")
    ask("delete p.asm:7")
    assert ask("break") == ""
    assert "one of these files: p.asm" in ask("break q.asm:7")
    assert says(ask("break p.asm:99"), "no word at line 99")


def test_a_line_of_a_macro_stops_at_each_use():
    monitor = Monitor(Machine(assemble("macro M\nADD =1\nend\nM\nREAD\nM\nHALT", "p.asm")))
    monitor.stdout = io.StringIO()
    monitor.onecmd("break p.asm:2")
    assert monitor.stdout.getvalue() == "breakpoint at 0\nbreakpoint at 2\n"


def test_a_breakpoint_on_the_first_order_stops_the_run_once(ask):
    ask("break start")
    assert says(ask("continue"), "breakpoint at") and "punched" in ask("continue")


def test_a_place_may_be_modified_by_index_registers(ask):
    ask("step")
    assert ask("x bump[x1]") == ask("x bump + 2") == ask("x bump [ X1 + x2 ] 1")
    assert ask("x [x1] 2") == ask("x 2 2")
