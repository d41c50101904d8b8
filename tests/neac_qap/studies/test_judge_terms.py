"""What a teacher can require of the judge, and what its budget of orders catches."""

import csv
import json
import shlex
from pathlib import Path

import pytest

import neac_qap
from neac_qap.methods.source.declarations import Contract, Span
from neac_qap.studies.judging import examination, trials
from tests.neac_qap.studies.test_judge import failure_of, up_to
from tests.solvers import copied, line_of, written

FIRST_PLACING = "        LDX   x1, n\n.place"


def from_n(n, orders):
    """The change to the starting program that has it obey these orders at any size from n."""
    return {FIRST_PLACING: f" LD n\n SUB ={n}\n JN .small\n{orders}\n.small: LDX x1, n\n.place"}


def at_seven(changes):
    return written("p.asm", {"n to 30": "n from 6 to 8", **changes})


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if not request.node.get_closest_marker("long"):
        monkeypatch.setattr(examination, "BUDGET", 5_000_000)


@pytest.mark.long
@pytest.mark.parametrize("seed", [None, 1, 2])
def test_a_program_that_is_wrong_on_one_problem_in_a_hundred_is_caught(seed):
    """It halts at once if two of its distances both end in 7."""
    tests = "".join(f" LD ENTRY + {k}\n DIV =10\n SUB =7\n JNZ .small\n" for k in (18, 19))
    program = written(
        "p.asm", {"n to 30": "n from 4 to 4\ndeclare entries from 0", **from_n(4, tests + " HALT")}
    )
    assert "without a solution" in neac_qap.judge(program, seed=seed)[0].failure.came


def test_the_budget_and_not_the_clock_sets_how_many_problems_are_tried(monkeypatch):
    program = written("p.asm", {"n to 30": "n from 4 to 4"})
    few, again = (neac_qap.judge(program, seed=5)[0] for _ in range(2))
    monkeypatch.setattr(examination, "BUDGET", 400_000_000)
    assert few == again and 61 < few.tried < 90 < 250 < neac_qap.judge(program, seed=5)[0].tried


@pytest.mark.parametrize("n", [2, 7, 12])
@pytest.mark.parametrize(
    ("contract", "flows", "distances"),
    [
        (Contract(entries=Span(0, 50_000)), (47_500, 50_000), (47_500, 50_000)),
        (Contract(entries=Span(-2000, 10)), (-2000, -1900), (-2000, -1900)),
        (Contract(flows=Span(0, 20), distances=Span(3, 10**6)), (19, 20), (950_000, 10**6)),
    ],
)
def test_both_matrices_come_near_the_largest_entries(n, contract, flows, distances):
    problem = trials.costliest_trial(n, contract, 3).problem
    assert Span(*flows).holds(problem.flow.min(), problem.flow.max())
    assert Span(*distances).holds(problem.distance.min(), problem.distance.max())


def test_with_no_limit_on_the_entries_the_costs_come_near_the_guards():
    assert 4 * 10**11 < trials.costliest_trial(5, Contract(), None).optimum.upper_bound < 10**12


def test_an_infinity_that_only_the_largest_costs_pass_is_caught(cli):
    changes = {"word INFINITY": "word 58_000_000_000", "n to 30": "n from 5 to 5"}
    program = written("p.asm", changes | {"start:": "declare entries from 0 to 50000\nstart:"})
    assert failure_of(cli, program)["problem"].endswith("47500to50000:47500to50000")


def test_running_out_of_store_is_shown_and_can_be_forbidden(cli):
    program, limit = at_seven(from_n(8, " ST 2048")), ("--max-orders", 5_000_000)
    ran = cli("judge", program, "--csv", "marks.csv", "--seed", 12, *limit)
    (row,) = csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines())
    assert [row[key] for key in ("finished_up_to", "out_of_store_from", "seed")] == ["7", "8", "12"]
    assert ran.code == 0 and "6 to 7 7 8" in " ".join(ran.out.split()) and "seed 12" in ran.out
    assert neac_qap.judge(program, must_fit=7)[0].passed
    for option in "must_fit", "must_finish":
        failure = neac_qap.judge(program, **{option: 8})[0].failure
        assert failure.problem.startswith("awkward:8:") and "out of store" in failure.came
        assert f"p.asm:{line_of(program, 'ST 2048')} " in cli(*shlex.split(failure.command)[1:]).out


def test_reaching_a_limit_can_be_forbidden_and_the_command_names_the_line(cli):
    program = at_seven(from_n(7, ".spin: JMP .spin"))
    assert neac_qap.judge(program, must_fit=8, must_finish=6, max_orders=10**6)[0].passed
    ran = cli("judge", program, "--must-finish", 7, "--max-orders", 10**6, "--json")
    failure, place = json.loads(ran.out)[0]["failure"], f"p.asm:{line_of(program, '.spin:')}"
    assert failure["came"] == f"it had not halted after 1,000,000 orders ({place})"
    assert f"It was stopped at {place}." in cli(*shlex.split(failure["command"])[1:]).out


def test_a_program_cannot_escape_a_requirement_by_declaring_less():
    came = neac_qap.judge(up_to(2), must_fit=3)[0].failure.came
    assert came == "it declares n up to 2, but n = 3 is required"


def test_every_program_must_finish_the_teachers_problems(cli):
    Path("my own.dat").write_text("3\n0 1.5 7\n1.5 0 2\n7 2 0\n\n0 4321 1\n4321 0 9\n1 9 0\n")
    trap = " LD ENTRY + 11\n SUB =4321\n JNZ .small\n HALT"
    wrong, right, narrow = up_to(3, "w.asm", from_n(3, trap)), up_to(3), up_to(2, "n.asm")
    assert neac_qap.judge(wrong)[0].passed
    assert failure_of(cli, wrong, "--problem", "my own.dat")["problem"] == "my own.dat"
    judged = neac_qap.judge([wrong, right, narrow], problems=["my own.dat", "uniform:3:1"])
    assert [each.passed for each in judged] == [False, True, False]
    cost = neac_qap.solve(neac_qap.load("my own.dat"), method="reference").cost
    assert f"a cost of {cost:g}," in judged[0].failure.expected
    assert "takes n up to 2" in judged[2].failure.came
    assert "had to finish my own.dat, uniform:3:1." in repr(judged)


def test_a_problem_too_large_to_enumerate_is_proved_by_the_reference():
    problem = neac_qap.load("uniform:9:1")
    program = written("p.asm", {"n to 30": "n from 9 to 9", **from_n(9, " HALT")})
    trial = trials.Trial(problem.name, problem._exact)
    trial.prove()
    assert trial.optimum.upper_bound == neac_qap.solve(problem, method="gilmore-lawler").cost
    assert not neac_qap.judge(program, problems=problem)[0].passed


@pytest.mark.parametrize(
    ("task", "options", "said"),
    [
        (
            "declare entries from 1 to 9\ndeclare zero-diagonal both",
            "",
            "`declare entries from 1 to 9` at t.asm:1, `declare zero-diagonal both` at t.asm:2",
        ),
        ("declare n from 5 to 4", "", "t.asm:1"),
        ("declare n to 2", "--must-fit 3", "--must-fit 3 is outside the task"),
        ("declare n to 2", "--problem paper", "paper is outside the task, which takes n up to 2"),
    ],
)
def test_terms_that_cannot_be_met_are_no_fault_of_a_program(cli, task, options, said):
    Path("t.asm").write_text(task)
    ran = cli("judge", up_to(2), "--task", "t.asm", *options.split())
    assert (ran.code, ran.out) == (2, "") and said in ran.err


def test_an_unchanged_copy_of_ours_is_marked():
    Path("t.asm").write_text("declare n to 2")
    judged = neac_qap.judge([copied("enumeration"), up_to(2), "enumeration"], task="t.asm")
    assert [each.copy_of for each in judged] == ["enumeration", None, None]
    assert ".asm (= enumeration)" in repr(judged)


@pytest.mark.parametrize(("order", "is_hinted"), [("MUL =INFINITY", True), ("DIV =0", False)])
def test_an_overflow_says_that_a_declaration_can_narrow_the_entries(cli, order, is_hinted):
    program = up_to(2, changes=from_n(1, f" ENT 9\n {order}"))
    assert ("`declare entries" in failure_of(cli, program)["came"]) == is_hinted


@pytest.mark.long
@pytest.mark.parametrize("seed", [3, 2026])
def test_the_shared_class(cli, shared, seed):
    folder = shared / "class"
    for line in (folder / "expected.tsv").read_text().splitlines()[1:]:
        program, options, verdict, _ = line.split("\t")
        given = "--task", folder / "task.asm", "--seed", seed, *options.split()
        assert cli("judge", folder / program, *given).code == (verdict == "fails"), line
