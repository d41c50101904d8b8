import json
import re
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import neac_qap
from tests.oracles import cost_of, general_problems, generators


@given(
    general_problems(range(1, 6)),
    generators,
    st.sampled_from(["gilmore-lawler", "enumeration", "reference"]),
)
def test_constraints_against_enumeration(problem, rng, method):
    n = problem.n
    fix, forbid = (rng.integers(n, size=(rng.integers(most), 2)).tolist() for most in (3, 2 * n))
    allowed = [
        p
        for p in permutations(range(n))
        if all(p[k] == at for k, at in fix) and all(p[k] != at for k, at in forbid)
    ]

    def solve(**options):
        matrices = problem.flow, problem.distance
        constraints = {"linear": problem.linear, "fix": fix, "forbid": forbid}
        return neac_qap.solve(*matrices, method, **constraints, **options)

    if not allowed:
        with pytest.raises(neac_qap.InputError, match="cannot all be met"):
            solve()
        return
    optimum, result = min(cost_of(problem, p) for p in allowed), solve()
    assert result.assignment in allowed
    assert result.cost == result.lower_bound == optimum
    if method != "reference":
        dearest = abs(problem.flow).sum() * abs(problem.distance).max() + abs(problem.linear).sum()
        assert all((step.bound or 0) <= dearest for step in solve(trace=True).trace)
        stopped = solve(max_orders=int(rng.integers(result.traffic.fetches)))
        assert stopped.lower_bound <= optimum
        assert stopped.cost is None or stopped.cost == cost_of(problem, stopped.assignment)
        assert stopped.assignment in [None, *allowed]


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "f").write_text(",Saw,A=B,Pack\nSaw,0,3,8\nA=B,1,0,4\nPack,7,2,0")
    (tmp_path / "c").write_text("bay,x,y\nNorth,0,0\nEast,1,1\nWest,5,2")
    return "--flow", tmp_path / "f", "--coordinates", tmp_path / "c", "--metric"


def test_constraints_go_by_name_or_by_number(cli, plant):
    constraints = "--fix", "a=b=north", "--forbid", "1=2", "--method", "gilmore-lawler"
    code, out, err = cli("solve", *plant, "manhattan", *constraints, "--json")
    assert (code, json.loads(out)["assignment"]) == (0, [3, 1, 2])
    assert "read 3 facilities (Saw to Pack)" in err
    assert "forbidden: Saw at East" in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--fix Saw=West --fix Pack=3", "Saw, Pack can go only to West"),
        ("--fix Saw=West --forbid Saw=West", "Saw can go nowhere"),
        ("--fix Saw=South", "no location 'South'; choose from North, East, West"),
        ("--fix Saw", "FACILITY=LOCATION"),
        ("--fix Saw=West", "makes a linear cost.*--method gilmore-lawler"),
        ("--round -1", "--round must be"),
    ],
)
def test_refusals(cli, plant, arguments, cause):
    ran = cli("solve", *plant, "manhattan", *arguments.split())
    assert ran.code == 2
    assert re.search(cause, ran.err)


@pytest.mark.parametrize("method", ["streaming", "gilmore-lawler"])
def test_the_rounding_offered_is_the_finest_that_fits(cli, plant, method):
    command = "solve", *plant, "euclidean", "--method", method
    places = int(re.search(r"--round (\d+)", cli(*command).err)[1])
    assert [cli(*command, "--round", k).code for k in (places, places + 1)] == [0, 2]


def test_halves_round_away_from_zero():
    flow = np.array([[0, 0.25], [-1.05, 0]])
    assert neac_qap.solve(flow, [[0, 2.96], [2.96, 0]], round=1).cost == -2.4


def test_show(cli, plant):
    lines = cli("show", *plant, "euclidean", "--round", 2, "--fix", "Saw=West").out.splitlines()
    lines = [" ".join(line.split()) for line in lines]
    assert {"Pack 7 2 0", "North 0 1.41 5.39", "gilmore-lawler yes"} <= set(lines)
    assert any(line.startswith("streaming no: fixing") for line in lines)
