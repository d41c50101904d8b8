"""The example brute-force.asm prices every assignment, in few orders."""

import math
from itertools import permutations

import pytest
from hypothesis import given

import neac_qap
from benchmarks.runs import BRUTE_FORCE
from emulator import Machine, Stop
from emulator.state import BREAKPOINT, A
from neac_qap.problem.generated import generate_named
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.oracles import cost_of, enumerated_optimum, pair_problems

(PROGRAM,) = (each.assembled for each in BRUTE_FORCE.programs)
SOURCE = BRUTE_FORCE.programs[0].source


@given(pair_problems())
def test_it_finds_the_optimum(problem):
    outcome = run_problem(problem, Options(BRUTE_FORCE, check=False))
    assert outcome.progress.upper_bound == enumerated_optimum(problem)


@pytest.mark.parametrize("n", [4, 6, 7, pytest.param(8, marks=pytest.mark.long)])
def test_every_assignments_exact_cost_is_tested_against_the_best(n):
    # The entries are so large and unlike that each assignment is known by its cost.
    problem = generate_named(f"awkward:{n}:1:even:-70000to70000z:0to70000s")
    costs = {cost_of(problem, p) for p in permutations(range(n))}
    assert len(costs) == math.factorial(n)
    machine, labels, seen = Machine(PROGRAM, BRUTE_FORCE.tape(problem)), PROGRAM.labels, set()
    tests = [at for name, at in labels.items() if name.startswith("forty.here")]
    machine.state.traps[[*tests, labels["slowly.test"] + 2]] = BREAKPOINT
    while machine.run() is Stop.BREAKPOINT:
        seen.add(int(machine.state.registers[A] + machine.state.store[labels["best"]]))
    assert seen == costs


def test_it_takes_under_seven_orders_for_an_assignment_at_n_10():
    result = neac_qap.solve(neac_qap.load("grid:10:2"), method=SOURCE)
    assert result.checked and result.traffic.fetches < 7 * math.factorial(10)


@pytest.mark.long
def test_it_fits_at_n_12():
    result = neac_qap.solve(neac_qap.load("uniform:12:1"), method=SOURCE)
    assert result.fits and result.checked


@pytest.mark.long
def test_it_passes_the_judge():
    (verdict,) = neac_qap.judge([SOURCE], seed=7)
    assert verdict.passed and verdict.sizes == (1, 20)
