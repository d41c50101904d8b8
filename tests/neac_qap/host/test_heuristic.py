"""The search for solutions, the eigenvalue bound, and the sharing of work."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from neac_qap.formats import load_problem
from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.host.reference.eigenvalue_bound import eigenvalue_bound
from neac_qap.host.reference.heuristic import tabu
from neac_qap.host.reference.heuristic.population import Population
from neac_qap.host.reference.heuristic.search import Heuristic
from neac_qap.host.reference.model import model_of
from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named
from neac_qap.report import progress as progress_report
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import REFERENCE
from tests.observers import Calling
from tests.oracles import RANGES, enumerated_optimum, general_problems, generators, random_matrix

ANY_WIDTH = [*RANGES, (0, 4000), (0, 10**4), (0, 10**8), (-(10**18), 10**18)]


def value(model, place):
    flow, distance, linear = (a.astype(object) for a in (model.flow, model.distance, model.linear))
    return (flow * distance[np.ix_(place, place)]).sum() + linear[range(len(place)), place].sum()


@pytest.mark.long
@given(general_problems([2, 3, 7, 15, 16, 17, 33], ANY_WIDTH), generators)
def test_a_walk_keeps_every_value_and_every_change_exact(problem, rng):
    model, n = model_of(problem), problem.n
    walker, origin = tabu.new_walker(model), value(model, list(range(n)))
    tabu.begin(walker, rng.permutation(n), walks=3, seed=1)
    take_steps = tabu.take_steps.prepare(walker, 0)
    while walker.counters[tabu.WALKS_LEFT]:
        take_steps(walker, int(rng.integers(1, 8 * n)))
        now = value(model, walker.place)
        assert walker.counters[tabu.VALUE] == now - origin
        r, s = sorted(rng.choice(n, 2, replace=False))
        exchanged = walker.place.copy()
        exchanged[[r, s]] = exchanged[[s, r]]
        assert walker.change[r, s] == value(model, exchanged) - now
    assert walker.counters[tabu.BEST_VALUE] == value(model, walker.best) - origin


@pytest.mark.parametrize("n", [2, 16, 17, 40])
def test_a_step_is_the_first_of_the_best_that_are_allowed(n):
    walker = tabu.new_walker(model_of(generate_named(f"uniform:{n}:1")))
    rng = np.random.default_rng(n)
    for record in -40, -25, -20, 0:
        # The padding and the lower triangle get tempting values too.
        walker.change[:] = rng.integers(-30, 30, walker.change.shape)
        walker.tabu_until[:] = rng.integers(4, size=walker.change.shape)
        walker.counters[[tabu.STEP, tabu.BEST_VALUE]] = 0, record
        allowed = [
            pair
            for pair in combinations(range(n), 2)
            if walker.tabu_until[pair] == 0 or walker.change[pair] < record
        ]
        best = min(allowed, key=walker.change.__getitem__, default=(-1, -1))
        assert tabu._best_exchange(walker) == best


def proposals(problem, threads, rounds):
    population = Population(model_of(problem), RunControl(), threads, seed=0)
    with ThreadPoolExecutor(threads) as pool:
        return [each for _ in range(rounds) for each in population.run_round(10**9, pool)]


@pytest.mark.parametrize("threads", [1, 3])
def test_it_goes_on_improving_and_repeats(threads):
    problem = generate_named("uniform:45:1")
    found = proposals(problem, threads, 60)
    costs = [problem.cost(each) for each in found]
    assert all(sorted(each) == list(range(45)) for each in found)
    assert len(costs) > 2 and costs == sorted(set(costs), reverse=True)
    assert found == proposals(problem, threads, 60)


def test_a_converged_population_starts_afresh():
    problem = generate_named("uniform:6:1")
    assert problem.cost(proposals(problem, 1, 700)[-1]) == enumerated_optimum(problem)


def bound_of(problem):
    model = model_of(problem)
    return model.least_cost(eigenvalue_bound(model))


@given(general_problems(range(1, 8), ANY_WIDTH))
def test_the_eigenvalue_bound_is_a_bound(problem):
    assert bound_of(problem) <= enumerated_optimum(problem)


@given(generators)
def test_it_is_a_bound_where_it_is_tight(rng):
    """A matrix against its negation: only the margin keeps rounding from passing the optimum."""
    n = int(rng.integers(3, 30))
    flow = random_matrix(rng, n, True, False, [(0, 9), (0, 10**4), (0, 10**7)]).astype(object)
    problem = Problem.from_arrays(flow, -flow)
    optimum = problem.cost(range(n))
    assert optimum - 1e-7 * abs(optimum) - 1 <= bound_of(problem) <= optimum


def test_the_published_bound(shared):
    assert bound_of(load_problem(str(shared / "qaplib/nug30.dat"))) == 5266


def test_a_tight_bound_is_a_proof():
    flow = generate_named("grid:45").flow
    result = run_problem(Problem.from_arrays(flow, -flow), Options(REFERENCE, threads=1)).result
    assert (result.status, result.cost) == ("optimal", -(flow * flow).sum())


@pytest.fixture
def heuristic_work(monkeypatch):
    """What the heuristic is given after its start, which is cut short."""
    given_later, improve = [], Heuristic.improve

    def noting(self, work_units, pool=None):
        given_later.append(work_units)
        return improve(self, work_units, pool)

    monkeypatch.setattr(
        Heuristic, "find_first_incumbent", lambda self, pool=None: improve(self, 10**6)
    )
    monkeypatch.setattr(Heuristic, "improve", noting)
    return given_later


def test_a_tree_that_can_end_gets_nearly_all_the_work_units(heuristic_work):
    assert run_problem(generate_named("grid:15"), Options(REFERENCE, threads=1)).result.cost
    assert sum(heuristic_work) <= 2 * 4_000_000


def test_a_tree_that_cannot_end_gives_way_and_a_resumed_run_does_better(heuristic_work, tmp_path):
    problem, stages = generate_named("uniform:60:1"), []
    options = Options(REFERENCE, threads=1, save=tmp_path / "run")

    def run(options, work_units):
        heuristic_work.clear()
        cancelled = threading.Event()

        def observe(stage, progress):
            stages.append(stage)
            if sum(heuristic_work) >= work_units:
                cancelled.set()

        return run_problem(problem, options, Calling(observe), cancelled).result

    first = run(options, 4_000_000)
    assert not stages[0].proof_unlikely and stages[-1].proof_unlikely
    assert first.lower_bound >= first.root_bound >= bound_of(problem)
    later = run(replace(options, resume=options.save), 200_000_000)
    assert later.cost == problem.cost(later.assignment) < first.cost
    assert later.nodes < 3 * first.nodes


@pytest.mark.parametrize(("limit", "times"), [(None, 1), (60, 0)])
def test_a_run_without_a_limit_or_a_prospect_says_so_once(limit, times):
    display = progress_report.ProgressDisplay(
        generate_named("grid:9"), Options(REFERENCE, time_limit=limit)
    )
    display.progress(Stage(REFERENCE, Phase.SOLVING, proof_unlikely=True), SearchProgress(0))
    assert ["--time-limit" in (display._warning() or "") for _ in range(2)].count(True) == times


def test_the_advice_for_a_problem_far_too_large_for_the_machine(cli):
    ran = cli("solve", "grid:60")
    assert ran.code == 3 and "--method reference --time-limit" in ran.out
    assert "gilmore-lawler" not in ran.out
