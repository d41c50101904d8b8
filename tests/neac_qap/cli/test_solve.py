import json
import os
import pty
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from neac_qap import CheckError
from neac_qap.report.wording import gap
from neac_qap.solving import run
from tests.texts import says


def test_the_verdict_leads_and_the_trace_follows(cli):
    code, out, _ = cli("solve", "paper", "--trace")
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert code == 0
    assert lines[0].startswith("Optimal, and it fits")
    assert all(region in lines[1] for region in ("program", "data", "stack", "free"))
    assert lines[2].startswith("Assignment 4 1 3 2")
    assert {"Cost 403", "root bound 389", "1 B1 → A1 9 398 405 excluded"} <= set(lines)
    assert "4 B6 → A5 50 451 403 included, a leaf" in lines


def test_gilmore_lawler_traces_its_own_branching(cli):
    out = cli("solve", "paper", "--trace", "--method", "gilmore-lawler").out
    assert "starting solution" in out
    assert says(out, "facility 1 at location 4")


def test_json_has_the_contracts_keys(cli):
    result = json.loads(cli("solve", "paper", "--json", "--trace").out)
    assert " ".join(result) == (
        "status fits n method seconds cost assignment root_bound lower_bound nodes store traffic"
        " period_seconds words_needed checked facility_names location_names program"
        " cells_visited timing trace"
    )
    assert " ".join(result["store"]) == "capacity peak program data stack"
    assert " ".join(result["traffic"]) == "fetches reads writes"
    assert result["assignment"] == [4, 1, 3, 2]
    assert result["trace"][0] == {
        "row": 1,
        "column": 1,
        "theta": 9,
        "excluded": 398,
        "included": 405,
    }


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ("grid:9 --method full-matrix", 3, "needs at least"),
        ("grid:9 --max-orders 1000000", 4, "--method gilmore-lawler"),
        ("uniform:12:1 --time-limit 0", 4, "Lower bound"),
        ("uniform:12:1 --method reference --time-limit 0", 4, "% of optimal"),
        ("uniform:25:1 --time-limit 0 --method reference", 4, "the best so far"),
    ],
)
def test_answers_other_than_an_optimum(cli, arguments, code, words):
    ran = cli("solve", *arguments.split())
    assert ran.code == code
    assert words in ran.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "give either a PROBLEM"),
        ("absent.dat", "cannot read absent.dat"),
        ("ring:5", "unknown family"),
        ("grid:x", "grid:N"),
        ("grid:0", "from 1 to 500"),
        ("paper --flow f.csv", "give either"),
        ("paper --store-words 0", "--store-words"),
        ("paper --output absent/p.sln", "cannot write"),
        ("paper --save p --output p", "will not write over"),
        ("paper --resume absent", "cannot read absent"),
    ],
)
def test_bad_input_gets_one_message(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    code, out, err = cli("solve", *arguments.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert not list(tmp_path.iterdir())


def test_a_failed_check_exits_1(cli, monkeypatch):
    def disagree(*_):
        raise CheckError("they differ")

    monkeypatch.setattr(run, "check", disagree)
    code, _, err = cli("solve", "paper")
    assert code == 1
    assert "they differ" in err


def test_names_stay_text_and_the_solution_verifies(cli, tmp_path):
    (tmp_path / "f.csv").write_text("[bold]a[/bold],0,3\n\x1b[2Jb,1,0")
    (tmp_path / "d.csv").write_text("x1,0,0.5,9\ny,0.25,0,9\nz,9,9,0")
    tables, solution = (
        ["--flow", tmp_path / "f.csv", "--distance", tmp_path / "d.csv"],
        tmp_path / "s",
    )
    out = cli("solve", *tables, "--method", "gilmore-lawler", "--output", solution).out
    assert "[bold]a[/bold] at y" in out
    assert "\\x1b[2Jb at x1" in out
    assert solution.read_text() == "3 1.25\n2 1 3\n"
    assert json.loads(cli("solve", *tables, "--method", "reference", "--json").out)[
        "location_names"
    ] == ["x1", "y", "z"]
    assert cli("verify", *tables, solution).code == 0


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("4 403 4 1 3 2", 0, "as stated"),
        ("4 403 2 4 3 1", 0, "inverse"),
        ("4 402 4 1 3 2", 1, "403"),
    ],
)
def test_verify(cli, tmp_path, text, code, words):
    (tmp_path / "p.sln").write_text(text)
    ran = cli("verify", "paper", tmp_path / "p.sln")
    assert ran.code == code
    assert words in ran.out


@pytest.mark.long
def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_so_far():
    screen, terminal = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "neac_qap",
        "solve",
        "grid:14",
        "--json",
        "--time-limit",
        "200",
    ]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"lower bound.*% ?;.*roughly.*left", shown, re.S):
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, result["status"]) == (130, "stopped")
    assert result["lower_bound"] < result["cost"]


def test_the_readme_opens_with_real_output(cli):
    readme = (Path(__file__).parents[3] / "README.md").read_text()
    command, opening = re.search(r"\$ neac-qap (solve .*?)\n(.*?)…\n", readme, re.S).groups()
    assert cli(*command.split(), "--no-check").out.startswith(opening)


@pytest.mark.parametrize(
    ("cost", "bound", "said"), [(104, 100, "4.0%"), (100_001, 100_000, "0.1%"), (3, 2, "50.0%")]
)
def test_a_gap_is_a_part_of_the_bound_and_is_rounded_up(cost, bound, said):
    assert gap(cost, bound) == said
