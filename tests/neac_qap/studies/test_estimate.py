import json
import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import neac_qap
from neac_qap.host.control import RunControl
from neac_qap.host.estimates.incumbents import GoodSolutions, good_solutions_at_the_root
from neac_qap.methods import MACHINE_METHODS
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from neac_qap.studies.estimate import estimate
from tests.methods import CORNERS, ENUMERATION, ON_PAIRS, STREAMING
from tests.oracles import general_problems, pair_problems
from tests.processes import start


@pytest.mark.parametrize("method", MACHINE_METHODS, ids=str)
@settings(max_examples=settings().max_examples // 10)
@given(st.data())
def test_what_is_called_certain_is_so(method, data):
    problem = data.draw((pair_problems if method in ON_PAIRS else general_problems)(range(1, 7)))
    peak = run_problem(problem, Options(method, check=False)).result.store.peak
    store = peak + data.draw(st.sampled_from([-200, -1, 0, 1, 500]))
    found = estimate(problem, method, store)
    assert found.words_needed <= peak <= found.words_at_most
    assert found.fits in (None, peak <= store)


@pytest.mark.long
@pytest.mark.parametrize("method", ["streaming", "gilmore-lawler", "enumeration"])
@pytest.mark.parametrize("name", ["grid:9:1", "grid:9:2"])
def test_an_estimate_is_near_the_count(method, name):
    problem = neac_qap.load(name)
    found, result = neac_qap.estimate(problem, method=method), neac_qap.solve(problem, method)
    assert found.nodes_low <= result.nodes <= found.nodes_high
    assert 1 / 2 < found.nodes / result.nodes < 2
    assert 1 / 3 < found.orders / result.traffic.fetches < 3
    assert 1 / 3 < found.period_seconds / result.period_seconds < 3


@pytest.mark.long
@pytest.mark.parametrize(
    ("method", "name"),
    [("corners", "uniform:9:2"), ("corners", "uniform:8:3"), ("streaming", "uniform:8:1")],
)
def test_a_search_that_is_late_to_find_a_good_solution_is_not_underestimated(method, name):
    problem = neac_qap.load(name)
    found, result = neac_qap.estimate(problem, method=method), neac_qap.solve(problem, method)
    assert found.nodes == pytest.approx(result.nodes, rel=0.25)


@pytest.mark.parametrize("method", [CORNERS, STREAMING, ENUMERATION], ids=str)
@settings(max_examples=settings().max_examples // 10)
@given(st.data())
def test_with_every_assignment_listed_the_sampled_tree_is_the_machines(method, data):
    problem = data.draw((pair_problems if method in ON_PAIRS else general_problems)(range(3, 6)))
    everything = np.array(list(permutations(range(problem.n))))
    costs = np.array([problem.cost(each) for each in everything], float)
    tree = method.algorithm.sampled(problem, RunControl(), GoodSolutions(1e15, everything, costs))

    def nodes_beneath(node):
        children = tree.expand(node)
        live = map(children.child, range(len(children.slack)))
        return children.nodes + sum(map(nodes_beneath, live))

    counted = run_problem(problem, Options(method, check=False)).result.nodes
    assert 1 + nodes_beneath(tree.root) == counted


@settings(max_examples=settings().max_examples // 10)
@given(general_problems(range(1, 6)))
def test_a_small_problem_has_every_assignment_listed_at_its_cost(problem):
    _, listed, costs = good_solutions_at_the_root(problem, range(problem.n), RunControl())
    assert sorted(map(tuple, listed)) == list(permutations(range(problem.n)))
    assert costs.tolist() == [problem.cost(each) for each in listed]


def test_the_estimate_tries_one_of_each_kind_as_the_machine_does():
    problem, kinds = neac_qap.load("uniform:12:1"), [0, 1, 2, 3] * 3
    matrices = problem.flow[kinds][:, kinds], problem.distance
    found = neac_qap.estimate(*matrices, method="gilmore-lawler")
    assert 1 / 3 < found.nodes / neac_qap.solve(*matrices, "gilmore-lawler").nodes < 3


def test_enumeration_that_cannot_prune_is_estimated_to_two_figures():
    problem = neac_qap.load("uniform:14:1")
    found = neac_qap.estimate(-problem.flow, problem.distance, method="enumeration")
    assert found.nodes == pytest.approx(math.e * math.factorial(14), rel=0.03)


@pytest.mark.parametrize(
    ("arguments", "fits", "words"),
    [
        ("uniform:9:1", None, "depends on the stack"),
        ("uniform:9:1 --method full-matrix", False, "Does not fit"),
        ("uniform:6:1 --method gilmore-lawler", True, "It fits"),
        pytest.param("grid:60", False, "not estimated past n = 25", marks=pytest.mark.long),
    ],
)
def test_the_command(cli, arguments, fits, words):
    assert json.loads(cli("estimate", *arguments.split(), "--json").out)["fits"] is fits
    assert words in cli("estimate", *arguments.split()).out


def test_a_method_without_an_estimate_says_so(cli):
    code, _, err = cli("estimate", "paper", "--method", "reference")
    assert (code, "reference has no estimate" in err) == (2, True)


@pytest.mark.long
def test_a_very_long_run_says_so_and_names_a_faster_method():
    with start("solve", "uniform:14:1", "--time-limit", 120) as process:
        warning = next((line for line in process.stderr if "likely to take" in line), "")
        process.terminate()
    assert "--method gilmore-lawler" in warning
