"""The judge passes what is right, catches what is wrong, and outlasts what never ends."""

import csv
import json
import os
import shlex
from itertools import combinations
from pathlib import Path

import pytest

import neac_qap
from neac_qap.host.assignments import every_assignment, every_cost
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.source.declarations import Contract
from neac_qap.problem.generated import awkward, generate_named
from neac_qap.problem.recipes import Entries, Pattern, Recipe
from neac_qap.studies.judging import attempt, examination, trials
from tests.manual import commands, page, shows
from tests.neac_qap.viewer.test_recording import unpacked
from tests.oracles import enumerated_optimum
from tests.solvers import BOTH_EDITS, copied, line_of, written
from tests.texts import says

GIVES_UP = {"        LDX   x1, facility\n": " SUB best\n JNN next\n        LDX   x1, facility\n"}
GIVES_UP_AFTER = {
    "next:   LDX": "next: LD patience\n SUB =1\n ST patience\n JZ done\n LDX",
    "        HALT": "done:   HALT\npatience: word PATIENCE",
}
NODES = "PUNCH =NODE\n PUNCH ={}\n PUNCH ={}\n PUNCH {}\n PUNCH {}\n"
NO_DIAGONAL = {
    ".to:    LDX": ".to: ENT [x1]\n SUB facility\n JZ .on\n        LDX",
    "        ENX   x3, -1[x3]": ".on:    ENX   x3, -1[x3]",
}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def small_budget(monkeypatch, request):
    if not request.node.get_closest_marker("long"):
        monkeypatch.setattr(examination, "BUDGET", 5_000_000)


def up_to(n, name="p.asm", changes=(), declared=""):
    """The starting program, for sizes that take no time."""
    return written(name, {"declare n to 30": f"declare n to {n}\n{declared}", **dict(changes)})


def failure_of(cli, program, *options):
    """Judge a wrong program, and make sure that the command it is given repeats the failure."""
    ran = cli("judge", "--json", *options, "--", program)
    failure = json.loads(ran.out)[0]["failure"]
    again = cli(*shlex.split(failure["command"])[1:])
    assert (ran.code, again.code) == (1, 1) and failure["came"] in again.err, again.err
    assert "Optimal" not in again.out
    return failure


def test_it_catches_wrong_solvers_and_ranks_the_others(cli):
    programs = [
        written("prunes.asm", GIVES_UP),
        written("diagonal.asm", NO_DIAGONAL),
        up_to(7, "starter.asm"),
        up_to(7, "honest.asm", GIVES_UP, "declare entries from 0"),
    ]
    ran = cli("judge", *programs, "--json")
    prunes, diagonal, starter, honest = json.loads(ran.out)
    assert ran.code == 1 and [each["passed"] for each in json.loads(ran.out)] == [0, 0, 1, 1]
    assert honest["orders"] < starter["orders"] and honest["words"] == starter["words"] + 2
    assert diagonal["failure"]["problem"].startswith("awkward:1:") and prunes["words"] is None
    assert "[4/4]" in ran.err
    for failure in (failure_of(cli, program) for program in programs[:2]):
        optimum = neac_qap.solve(neac_qap.load(failure["problem"]), method="reference").cost
        assert f"a cost of {optimum}," in failure["expected"]


@pytest.mark.parametrize(
    ("source", "came"),
    [
        ("again: JMP again", "had not halted after 3,000,000 orders (p.asm:1)"),
        ("again: PUNCH =1\nJMP again", "punched over 1,000,000 words"),
        ("again: ENX x1, 1[x1]\nSTZ 9[x1]\nJMP again", "ran out of store"),
        ("block 3000", "ran out of store"),
        ("FROB\nHALT", "p.asm:1: FROB"),
        ("declare n from 101\nHALT", "rule out every problem"),
        ("declare n from 7 to 7\nagain: JMP again", "finished none"),
        ('include "large.asm"\n' * 3000, "p.asm:17: inclusions and macros bring in over 32 MiB"),
        ('include "../secret.asm"', "outside the program's folder"),
        ('include "link.asm"', "outside the program's folder"),
        ('include "pipe.asm"', "not an ordinary file"),
    ],
    ids=lambda text: text[:20],
)
def test_a_program_fails_alone(source, came):
    written("secret.asm")
    Path("own").mkdir()
    Path("own/link.asm").symlink_to("../secret.asm")
    os.mkfifo("own/pipe.asm")
    Path("own/large.asm").write_text(";" * 2_000_000)
    Path("own/p.asm").write_text(source)
    first, second = judgement = neac_qap.judge(
        ["own/p.asm", Path("absent.asm")], max_orders=3_000_000
    )
    assert not first.passed and came in first.failure.came and came in repr(judgement)
    assert second.program == "absent.asm" and "cannot read" in second.failure.came


def test_a_program_that_does_not_take_the_rankings_problems_still_passes():
    judgement = neac_qap.judge(written("small.asm", {"n to 30": "n to 3"}))
    assert (judgement[0].passed, judgement[0].orders) == (True, None)
    assert "does not take" in judgement._repr_html_()


def test_the_awkward_problems_never_change():
    digests = "".join(awkward(n, seed).fingerprint()[:4] for n, seed in [(1, 1), (3, 7), (6, 40)])
    assert digests == "6b3b7ad17087"


@pytest.mark.long
def test_ours_pass():
    programs = [*map(str, MACHINE_METHODS), copied("gilmore-lawler-packed")]
    assert all(verdict.passed for verdict in neac_qap.judge(programs))


@pytest.mark.long
def test_the_manuals_page(cli):
    written("starter.asm")
    for command, shown in commands(page("docs/own-solver.md")):
        ran = cli(*shlex.split(command))
        assert ran.code == 0 and shows(ran.out, shown), ran.out


@pytest.mark.long
def test_the_manuals_third_exercise(cli):
    cli("machine", "copy", "corners", "--out", "theirs")
    search = Path("theirs/pairs/search.asm")
    lines = search.read_text().splitlines(keepends=True)
    at = next(k for k, line in enumerate(lines) if "JN    .exclude_first" in line)
    search.write_text("".join(lines[:at] + lines[at + 3 :]))
    assert neac_qap.judge("theirs/corners.asm")[0].passed
    both = neac_qap.compare(neac_qap.load("uniform:8:1"), methods=["theirs/corners.asm", "corners"])
    assert both["corners.asm"].nodes < 0.75 * both["corners"].nodes


def test_it_says_what_was_tried():
    judged = neac_qap.judge(up_to(2, declared="declare entries from -5 to 700"))
    (verdict,) = judged
    assert (verdict.tried, verdict.finished, verdict.sizes) == (92, 92, (1, 2))
    assert verdict.entries == (-5, 700)
    assert "92 1 to 2 2 - -5 to 700" in " ".join(repr(judged).split()) and "not proof" in repr(
        judged
    )
    assert "p.asm *" in repr(judged) and "n above 2; entries below -5; entries" in repr(judged)


@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "n"),
    [
        ({"word INFINITY": "word INFINITY / 2"}, 1),
        ({"n to 30": "n from 7 to 12", "block 30": "block 7"}, 8),
        ({"n to 30": "n from 28 to 30", "block 30": "block 29"}, 30),
        (GIVES_UP_AFTER | {"declare n to 30": "declare n from 7\nPATIENCE = 6_000"}, 8),
        (GIVES_UP_AFTER | {"declare n to 30": "declare n from 9\nPATIENCE = 50_000"}, 9),
    ],
    ids=["small infinity", "short array", "one word short", "gives up", "gives up late"],
)
def test_a_program_is_held_to_all_that_it_declares(cli, changes, n):
    assert failure_of(cli, written("p.asm", changes))["problem"].startswith(f"awkward:{n}:")


def test_a_name_that_an_earlier_judge_printed_still_gives_its_problem():
    plain, exchanged = map(generate_named, ["uniform:7:1", "uniform:7:1:exchanged"])
    order = [0, 1, 2, 3, 4, 6, 5]
    assert (exchanged.distance == plain.distance[order][:, order]).all()


@pytest.mark.parametrize(
    ("bound", "passes"), [("cost", True), ("=-INFINITY", True), ("best", False)], ids=str
)
def test_the_bounds_of_nodes_are_audited(cli, bound, passes):
    """At n = 2 a child of the root has one assignment below it."""
    node = NODES.format(1, 1, "LOCATION + 1", bound)
    program = up_to(2, changes={"record: LD": f"record: {node} LD"})
    if passes:
        assert neac_qap.judge(program)[0].passed
    else:
        came = failure_of(cli, program)["came"]
        assert says(came, "depth 1") and f"p.asm:{line_of(program, 'record:') + 4})" in came


def test_nodes_that_do_not_come_depth_first_are_not_misread():
    node = NODES.format(3, 3, "LOCATION + 3", "cost")
    changes = {"record: LD": f"record: {node} LD", "n to 30": "n from 3 to 3"}
    assert neac_qap.judge(written("p.asm", changes))[0].passed


def test_the_bounds_of_branchings_are_audited(cli):
    overstated = {"        PUNCH excluded": " LD excluded\n ADD =1\n ST number\n PUNCH number"}
    program = copied("corners", BOTH_EDITS | overstated, "pairs/search.asm")
    assert "the child that excludes" in failure_of(cli, program)["came"]


def test_a_slow_program_is_not_finished_and_not_wrong():
    judged = neac_qap.judge(written("p.asm", {"n to 30": "n from 6 to 7"}), max_orders=1_000_000)
    assert (judged[0].passed, judged[0].orders, judged[0].not_finished) == (True, None, (7,))
    assert judged[0].finished_up_to == 6 and says(repr(judged), "unfinished, but not wrong")


@pytest.mark.long
def test_a_seed_draws_other_problems_for_the_ranking_too():
    program = written("p.asm", {"n to 30": "n from 7 to 7"})
    usual, other, again = (neac_qap.judge(program, seed=seed) for seed in (None, 0, 0))
    assert other == again and usual[0].orders == 7_562_367 != other[0].orders
    assert says(repr(other), "uniform:7:4") and usual[0].entries != other[0].entries
    assert repr(usual).count(" par ") == 2 * 3


@pytest.mark.parametrize(
    ("task", "declared", "leaves_out"),
    [
        ("declare n to 3", "", ["n above 2"]),
        ("declare n from 1 to 2\ndeclare entries from 0 to 9", "declare entries from 0", []),
        ("declare n to 2", "declare flows from 0", ["flows below 0"]),
        ("declare n to 2\ndeclare tape general", "", ["linear costs"]),
        (
            "declare n to 2\ndeclare symmetric one",
            "declare symmetric both",
            ["an asymmetric matrix"],
        ),
        ("declare n to 2", "declare zero-diagonal one", ["two non-zero diagonals"]),
    ],
)
def test_a_program_must_take_the_whole_task(cli, task, declared, leaves_out):
    Path("task.asm").write_text(task)
    ran = cli("judge", up_to(2, declared=declared), "--task", "task.asm", "--json")
    (verdict,) = json.loads(ran.out)
    assert (ran.code, verdict["leaves_out"]) == (int(bool(leaves_out)), leaves_out)
    assert all(x in verdict["failure"]["came"] for x in leaves_out)
    assert leaves_out or verdict["entries"] == [0, 9]


@pytest.mark.parametrize(
    "options",
    [
        *("--task absent.asm", "--seed -1", "--csv p.asm", "--csv no/marks.csv"),
        *("--must-fit 0", "--must-finish 101", "--max-orders 0", "--problem absent.dat"),
        "--problem awkward:3:1:even:0to999999999:0to999999999",
    ],
)
def test_a_bad_option_is_refused_before_any_work(cli, options):
    ran = cli("judge", up_to(2), *options.split())
    assert (ran.code, ran.out) == (2, "") and "passed" not in ran.err


@pytest.mark.long
def test_the_marks_as_a_table(cli):
    at_seven = {"n to 30": "n from 7 to 7"}
    programs = [
        written("=1+1.asm", at_seven),
        written("twin.asm", at_seven),
        written("long.asm", at_seven | {"block 30": "block 31"}),
        "absent.asm",
    ]
    cli("judge", *programs, "--csv", "marks.csv")
    rows = list(csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines()))
    assert [(x["program"], x["passed"], x["words_rank"], x["orders_rank"]) for x in rows] == [
        ("'=1+1.asm", "true", "1", "1"),
        ("twin.asm", "true", "1", "1"),
        ("long.asm", "true", "3", "1"),
        ("absent.asm", "false", "", ""),
    ]


@pytest.mark.parametrize("name", ["my prog.txt", "prog", "-p.asm", "it's.S"])
def test_a_failure_is_repeated_whatever_the_file_is_called(cli, name):
    assert failure_of(cli, written(name, NO_DIAGONAL))


def test_windows_gets_double_quotes(monkeypatch):
    monkeypatch.setattr(attempt.sys, "platform", "win32")
    quoted = [attempt.quoted(x) for x in (r"C:\a b\p.asm", "R&D.asm", r"ann\p.asm")]
    monkeypatch.undo()
    assert quoted == [r'"C:\a b\p.asm"', '"R&D.asm"', r"ann\p.asm"]


@pytest.mark.parametrize("options", [[], ["--no-check"]])
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("PUNCH best", "PUNCH square", "with a cost of 16,"),
        ("PUNCH LOCATION[x2]", "PUNCH n", "does not use each location"),
        ("        HALT", "        DIV =0", "division by zero"),
    ],
)
def test_a_run_that_goes_wrong_is_drawn_up_to_there(cli, options, old, new, cause):
    program = written("p.asm", {old: new})
    ran = cli("view", "paper", "--method", program, "--out", "p.html", *options)
    page = Path("p.html").read_text()
    assert ran.code == 1 and cause in ran.err and "<h1>The run went wrong" in page
    orders = unpacked(page)["steps"][-1]["orders"]
    codes = [
        cli("solve", "paper", "--method", program, "--max-orders", orders + k).code for k in (0, 1)
    ]
    assert codes == [4, 1] and cause in unpacked(page)["failure"]


def test_an_unchecked_answer_is_not_called_optimal(cli):
    program = written("p.asm", GIVES_UP_AFTER | {"declare n to 30": "PATIENCE = 2"})
    assert "Optimal" not in cli("solve", "paper", "--method", program, "--no-check").out
    assert "Optimal" not in neac_qap.view(neac_qap.load("paper"), method=program, check=False)
    with pytest.raises(neac_qap.CheckError) as raised:
        neac_qap.view(neac_qap.load("paper"), method=program)
    assert says(unpacked(raised.value.page)["failure"], "the reference's is 403")


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_assignment_is_optimal(seed):
    flow = Entries(-seed, 7, seed % 2 == 0, seed % 3 == 0)
    distance = Entries(seed % 4, 9, seed % 5 == 0, seed % 7 < 3)
    recipe = Recipe(
        5, seed, Pattern.PLANTED, flow, distance, Entries(-3, 30) if seed > 20 else None
    )
    problem = generate_named(str(recipe))
    assert problem.cost(recipe.hidden_assignment()) == enumerated_optimum(problem)


@pytest.mark.long
def test_some_problems_of_eight_have_one_optimum_that_exchanges_seldom_reach():
    at = every_assignment(8)
    index = {tuple(row): k for k, row in enumerate(at.tolist())}

    def descent(costs, k):
        while True:
            swaps = (list(at[k]) for _ in range(28))
            near = []
            for row, (i, j) in zip(swaps, combinations(range(8), 2), strict=True):
                row[i], row[j] = row[j], row[i]
                near.append(index[tuple(row)])
            if costs[near].min() >= costs[k]:
                return costs[k]
            k = near[costs[near].argmin()]

    every = [every_cost(trial.problem) for trial in trials.trials_at(8, Contract(), None)]
    single = [costs for costs in every if (costs == costs.min()).sum() == 1]
    hits = [sum(descent(c, k) == c.min() for k in range(0, len(at), 1000)) for c in single]
    assert len(single) >= 4 and min(hits) <= 8  # of 41 starts


def test_the_judges_problems_never_change():
    names = [f"awkward:3:7:{pattern}:-9to99s:0to5z:1to2" for pattern in Pattern]
    assert "".join(generate_named(name).fingerprint()[:4] for name in names) == "4af53f2e92c7db27"


@pytest.mark.long
@pytest.mark.parametrize("seed", [None, 1, 22, 333])
def test_the_shared_submissions(shared, seed):
    folder = shared / "submissions"
    rows = list(csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    judged = neac_qap.judge([folder / row["program"] for row in rows], seed=seed)
    assert [each.passed for each in judged] == [row["verdict"] == "passes" for row in rows]
    assert not neac_qap.judge(folder / "narrow.asm", task=written("starter.asm"))[0].passed


def test_programs_that_leave_out_the_same_share_one_remark():
    said = repr(neac_qap.judge([up_to(1, "a.asm"), up_to(2, "b.asm"), up_to(1, "c.asm")]))
    assert "n above 1: a.asm, c.asm." in said and "n above 2: b.asm." in said


def test_a_spreadsheet_keeps_each_name_in_the_marks_as_one_text(cli):
    cli("judge", "Núñez;=1.asm", "--csv", "marks.csv")
    data = Path("marks.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfprogram,") and '\n"Núñez;=1.asm",false,'.encode() in data
