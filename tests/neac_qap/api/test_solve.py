"""The Python interface."""

import dataclasses
import os
import signal
from decimal import Decimal

import numpy as np
import pytest

import neac_qap
from neac_qap.host.control import Phase, RunControl
from neac_qap.methods import METHODS
from neac_qap.methods.io.punched import PunchLog
from neac_qap.problem.generated import Family, generate, paper_example
from neac_qap.solving import host_answers
from tests.methods import REFERENCE

FLOW, DISTANCE = paper_example().flow.astype(int), paper_example().distance.astype(int)


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_every_method_gives_a_frozen_result(method):
    result = neac_qap.solve(FLOW.tolist(), DISTANCE, method=method.name)
    assert (result.cost, result.lower_bound, result.assignment) == (403, 403, (3, 0, 2, 1))
    assert (result.store is None) == (result.fits is None) == (method is REFERENCE)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.cost = 0


def test_decimals_are_exact():
    assert neac_qap.solve(FLOW / 10, DISTANCE / 4).cost == 10.075
    assert neac_qap.solve(FLOW.astype(np.float32) / 10, DISTANCE * Decimal("0.1")).cost == 4.03


def test_spare_locations_stay_empty():
    result = neac_qap.solve(FLOW[:3, :3], DISTANCE)
    assert (result.cost, len(result.assignment), result.n) == (183, 3, 4)


@pytest.mark.parametrize(
    ("flow", "options", "cause"),
    [
        ([[0, 1], [1]], {}, "rows of one length"),
        ([[0, 1, 2], [1, 0, 2]], {}, "square"),
        ([[0, float("nan")], [1, 0]], {}, "row 1, column 2: nan"),
        ([[0, 1], [float("inf"), 0]], {}, "row 2, column 1: inf"),
        ([[0, "1"], [1, 0]], {}, "not a number"),
        (np.zeros((5, 5)), {}, "5 facilities, but only 4"),
        (np.zeros((501, 501)), {}, "1 to 500"),
        (FLOW, {"method": "magic"}, "unknown method"),
        (FLOW, {"store_words": 10**7}, "1,000,000"),
        (FLOW, {"time_limit": float("nan")}, "time_limit"),
        (FLOW, {"method": "reference", "max_orders": 5}, "machine's methods"),
    ],
)
def test_bad_input(flow, options, cause):
    with pytest.raises(neac_qap.InputError, match=cause):
        neac_qap.solve(flow, DISTANCE, **options)


@pytest.mark.parametrize("method", ["streaming", "gilmore-lawler", "reference"])
def test_ctrl_c_gives_the_best_so_far(monkeypatch, method):
    should_stop = RunControl.should_stop

    def press_once_there_is_a_solution(self, progress):
        if progress.incumbent_cost is not None and self.stage.phase is Phase.SOLVING:
            os.kill(os.getpid(), signal.SIGINT)
        return should_stop(self, progress)

    monkeypatch.setattr(RunControl, "should_stop", press_once_there_is_a_solution)
    problem = generate(Family.GRID, 14 if method == "streaming" else 19, 1)
    with pytest.raises(neac_qap.Interrupted) as raised:
        neac_qap.solve(problem.flow, problem.distance, method)
    result = raised.value.result
    assert result.status == "stopped"
    assert result.lower_bound < result.cost == problem.cost(result.assignment)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_the_check_catches_a_wrong_optimum(monkeypatch):
    solve_reference = host_answers.solve_reference
    monkeypatch.setattr(
        host_answers,
        "solve_reference",
        lambda *a: dataclasses.replace(solve_reference(*a), incumbent_cost=402),
    )
    with pytest.raises(neac_qap.CheckError, match=r"403.*402"):
        neac_qap.solve(FLOW, DISTANCE)
    assert neac_qap.solve(FLOW, DISTANCE, check=False).checked is None


@pytest.mark.parametrize(("right", "cause"), [(451, "tree"), (403, "was punched with a cost")])
def test_the_check_catches_one_wrong_word_on_the_punch(monkeypatch, right, cause):
    read = PunchLog.read
    monkeypatch.setattr(
        PunchLog, "read", lambda log, words, problem: read(log, words + (words == right), problem)
    )
    with pytest.raises(neac_qap.CheckError, match=cause):
        neac_qap.solve(FLOW, DISTANCE)


def test_the_families_never_change():
    assert generate(Family.UNIFORM, 3, 1).flow.tolist() == [[0, 36, 94], [36, 0, 71], [94, 71, 0]]
    assert generate(Family.GRID, 5, 1).flow[0].tolist() == [0, 8, 0, 3, 6]
    assert generate(Family.GRID, 5, 1).distance[0].tolist() == [0, 1, 2, 1, 2]


def test_a_python_caller_is_told_of_keywords_and_a_command_of_flags(cli, tmp_path):
    with pytest.raises(neac_qap.InputError, match="or both flow='FILE' and distance='FILE'"):
        neac_qap.load()
    (table := tmp_path / "f.csv").write_text("0,,1\n2,0,3\n4,5,0\n")
    with pytest.raises(neac_qap.InputError, match="give blank_as_zero=True"):
        neac_qap.load(flow=table, distance=table)
    assert "give --blank-as-zero" in cli("show", "--flow", table, "--distance", table).err
