"""What every machine method promises about the store, limits and overflow."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emulator import Engine
from neac_qap import InputError
from neac_qap.methods import GILMORE_LAWLER
from neac_qap.methods.admission import admit
from neac_qap.methods.maps.gilmore_lawler import stored_peak
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate, paper_example
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import ON_PAIRS, PACKED, quick_for
from tests.oracles import cost_of, enumerated_optimum, general_problems, pair_problems

pytestmark = pytest.mark.parametrize("method", quick_for("corners", "gilmore-lawler"), ids=str)
fewer = settings(max_examples=settings().max_examples // 3)


def problems(method, sizes=range(1, 8)):
    return (pair_problems if method in ON_PAIRS else general_problems)(sizes)


def solve(problem, method, **options):
    return run_problem(problem, Options(method, check=False, **options)).result


# These are the formulas of docs/method.md, for n facilities, N pairs and a linear cost or none.
DATA_WORDS = {
    "streaming": lambda n, pairs, linear: 11 * pairs + 7 * n,
    "differences": lambda n, pairs, linear: 10 * pairs + 7 * n,
    "full-matrix": lambda n, pairs, linear: pairs**2 + 7 * pairs + 7 * n,
    "corners": lambda n, pairs, linear: 12 * pairs + 11 * n,
    "enumeration": lambda n, pairs, linear: (2 + linear) * n * n + 3 * n,
}


@fewer
@given(st.data())
def test_the_words_follow_the_manuals_formulas(method, data):
    problem = data.draw(problems(method, range(3, 8)))
    store, n = solve(problem, method).store, problem.n
    assert store.program == len(method.program_for(problem).assembled.words)
    if method is GILMORE_LAWLER:
        assert store.peak == stored_peak(method.programs[0].assembled, problem)
    elif method is not PACKED:  # Its words depend on the cells, and have a test of their own.
        linear = bool(problem.linear.any())
        assert store.data == DATA_WORDS[method.name](n, n * (n - 1) // 2, linear)


@fewer
@given(st.data())
def test_the_peak_is_exact(method, data):
    problem = data.draw(problems(method))
    store = solve(problem, method).store
    assert solve(problem, method, store_words=store.peak).fits is True
    short = solve(problem, method, store_words=store.peak - 1)
    assert (short.status, short.fits, short.words_needed) == ("store-exhausted", False, store.peak)
    assert short.lower_bound <= enumerated_optimum(problem)


@pytest.mark.long
@fewer
@given(st.data())
def test_a_stopped_run_gives_a_true_solution_and_a_true_bound(method, data):
    problem = data.draw(problems(method, range(4, 8)))
    optimum, orders = enumerated_optimum(problem), solve(problem, method).traffic.fetches
    for limit in np.linspace(0, orders - 1, 8).astype(int).tolist():
        result = solve(problem, method, max_orders=limit)
        assert (result.status, result.fits, result.traffic.fetches) == ("stopped", None, limit)
        assert result.lower_bound <= optimum
        assert result.cost is None or result.cost == cost_of(problem, result.assignment)
    assert result.cost == optimum


@fewer
@given(st.data())
def test_the_largest_costs_accepted_do_not_overflow(method, data):
    problem = data.draw(problems(method, range(1, 7)))

    def magnified(factor):
        flow, linear = problem.flow * factor, problem.linear * factor * 1000
        return Problem.from_arrays(flow, problem.distance * 1000, linear)

    accepted, refused = 0, 10**12
    while refused - accepted > 1:
        middle = (accepted + refused) // 2
        try:
            admit(method, magnified(middle))
            accepted = middle
        except InputError:
            refused = middle
    assert solve(magnified(accepted), method).cost == enumerated_optimum(magnified(accepted))


def test_costs_that_could_overflow_are_refused(method):
    problem = paper_example()
    with pytest.raises(InputError, match=r"overflow.*method='reference'"):
        solve(Problem.from_arrays(problem.flow * 10**5, problem.distance * 10**5), method)


def test_a_problem_far_too_large_is_turned_away_before_any_work(method):
    result = solve(generate(Family.GRID, 60, 1), method)
    if result.program == "gilmore-lawler-packed":
        assert result.words_needed == 5_253
    else:
        assert result.words_needed > 7_000
    assert result.traffic.fetches < 50


def test_a_store_smaller_than_the_program(method):
    result = solve(paper_example(), method, store_words=100)
    assert (result.fits, result.words_needed) == (False, len(method.programs[0].assembled.words))


@pytest.mark.long
def test_the_engines_agree_on_the_real_programs(method):
    problem = generate(Family.UNIFORM, 7, 2)
    first, second = (
        replace(solve(problem, method, engine=engine, trace=True), seconds=0)
        for engine in (Engine.INTERPRETER, Engine.TRANSLATOR)
    )
    assert first == second
