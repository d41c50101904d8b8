from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import neac_qap
from emulator.orders import Instruction, Order
from emulator.state import BREAKPOINT
from neac_qap.methods.maps.gilmore_lawler import stored_peak
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import GILMORE_LAWLER
from tests.oracles import (
    RANGES,
    cost_of,
    enumerated_optimum,
    general_problems,
    generators,
    problems_with_interchangeable_members,
    random_matrix,
)

METHOD = GILMORE_LAWLER
STORED, PACKED = METHOD.programs
PACKABLE = [(0, 1), (0, 3), (0, 99), (0, 4999), (4997, 4999)]
UNPACKABLE = [(4999, 5000), (-1, 0)]
each_program = pytest.mark.parametrize("program", [STORED, PACKED], ids=str)


def only(program):
    return replace(METHOD, programs=(program,))


def packed_if_it_can_be():
    return replace(METHOD, programs=(STORED, replace(PACKED, preferred=lambda *_: True)))


def solved_exactly(problem, method):
    result = run_problem(problem, Options(method, check=False, trace=True)).result
    assert result.cost == enumerated_optimum(problem) == cost_of(problem, result.assignment)
    assert result.root_bound <= result.cost
    assert result.nodes == len(result.trace)
    return result


@given(general_problems())
def test_the_stored_program_against_enumeration(problem):
    result = solved_exactly(problem, METHOD)
    assert result.store.stack <= STORED.proven.deepest_stack(problem.n)
    assert result.store.peak == stored_peak(STORED.assembled, problem) or problem.n == 1


@given(general_problems(ranges=PACKABLE))
def test_the_packed_program_against_enumeration(problem):
    assert solved_exactly(problem, only(PACKED)).store.stack == problem.n


@given(general_problems(ranges=PACKABLE + UNPACKABLE))
def test_entries_on_both_sides_of_the_packing_limits(problem):
    entries = np.array([problem.flow, problem.distance])
    packs = entries.min() >= 0 and entries.max() <= 4999
    result = solved_exactly(problem, packed_if_it_can_be())
    assert result.program == ("gilmore-lawler-packed" if packs else "gilmore-lawler")


@pytest.mark.parametrize(("n", "program"), [(99, PACKED), (100, STORED)], ids=str)
def test_sizes_on_both_sides_of_the_packing_limit(n, program):
    assert METHOD.program_for(generate(Family.GRID, n, 1)) is program


@pytest.mark.long
def test_the_search_improves_on_its_starting_solution():
    """On small problems the start is nearly always optimal, which could hide a broken search."""
    improved = 0
    for seed in range(40):
        flow, distance, linear = np.random.default_rng(seed).integers(-30, 31, (3, 9, 9))
        outcome = run_problem(Problem.from_arrays(flow, distance, linear), Options(METHOD))
        assert outcome.result.checked
        improved += outcome.machine_run.log.solutions[-1][0] > 0
    assert improved >= 10


def without_a_start(program):
    """So that the search must find every solution for itself."""
    stripped, assembled = replace(program), program.assembled
    words, start = list(assembled.words), assembled.labels["find_first_solution"]
    words[start + 1] = Instruction(Order.RET, address=start).encode()
    words[assembled.labels["cutoff"]] //= 2  # above any cost, but finite as a start would leave it
    vars(stripped)["assembled"] = replace(assembled, words=tuple(words))
    return only(stripped)


@each_program
@given(st.data())
def test_the_search_alone_with_interchangeable_members(program, data):
    problem = data.draw(
        problems_with_interchangeable_members(ranges=RANGES if program is STORED else PACKABLE)
    )
    solved_exactly(problem, without_a_start(program))


@each_program
@given(general_problems(ranges=PACKABLE))
def test_the_search_alone(program, problem):
    solved_exactly(problem, without_a_start(program))


def interchangeable(problem, side, first, second):
    order = np.arange(problem.n)
    order[[first, second]] = second, first
    matrix, linear = [(problem.flow, problem.linear), (problem.distance, problem.linear.T)][side]
    return (matrix[np.ix_(order, order)] == matrix).all() and (linear[order] == linear).all()


@each_program
@given(problems_with_interchangeable_members(ranges=PACKABLE))
def test_no_two_children_of_a_node_are_interchangeable(program, problem):
    siblings = []
    for depth, *child, _ in solved_exactly(problem, without_a_start(program)).trace[1:]:
        siblings = [*siblings, []][:depth]
        siblings[-1].append(child)
        for one, other in combinations(siblings[-1], 2):
            side = int(one[0] == other[0])
            assert not interchangeable(problem, side, one[side] - 1, other[side] - 1)


@pytest.mark.long
def test_the_largest_packed_n_names_every_partner():
    n, rng = 99, np.random.default_rng(0)
    hidden = rng.permutation(n)
    flow, distance = rng.integers(4990, 5000, (2, n, n))
    linear = 10**6 * (hidden[:, None] != np.arange(n))
    problem = Problem.from_arrays(flow, distance + distance.T - 5000 - 4980, linear)
    result = run_problem(problem, Options(without_a_start(PACKED), 30_000, check=False)).result
    assert (result.status, result.assignment) == ("optimal", tuple(hidden))


@each_program
@given(generators)
def test_the_start_is_priced_truly_and_no_exchange_improves_it(program, rng):
    problem = Problem.from_arrays(*(random_matrix(rng, 8, ranges=PACKABLE) for _ in range(3)))
    run = run_problem(problem, Options(only(program), max_orders=0)).machine_run
    run.machine.state.traps[run.machine.program.labels["tag_rows"]] = BREAKPOINT
    run.run_slice(10**7)
    start = list(run.log.progress.incumbent)
    assert cost_of(problem, start) == run.log.progress.incumbent_cost
    for k, m in combinations(range(8), 2):
        exchanged = [start[{k: m, m: k}.get(place, place)] for place in range(8)]
        assert cost_of(problem, exchanged) >= run.log.progress.incumbent_cost


def test_twenty_facilities_fit_whatever_the_data():
    problem = generate(Family.UNIFORM, 20, 1)
    result = run_problem(problem, Options(METHOD, 2000, max_orders=100_000_000)).result
    assert result.status == "stopped"
    assert result.nodes > 100
    assert result.store.stack == 20 * 20


def of_a_kind(n, symmetric, linear, largest_entry):
    a, b, c = np.random.default_rng(n).integers(50, size=(3, n, n))
    a[0, 1] = largest_entry
    return Problem.from_arrays(a, b + b.T * symmetric, c * linear)


@pytest.mark.long
@pytest.mark.parametrize(
    ("symmetric", "linear", "largest_entry", "in_2000", "in_2048"),
    [
        (True, False, 4999, 30, 31),
        (True, True, 4999, 21, 22),
        (False, False, 4999, 21, 22),
        (False, True, 4999, 17, 18),
        (True, False, 5000, 20, 20),
        (True, True, 5000, 17, 17),
        (False, False, 5000, 15, 16),
        (False, True, 5000, 14, 14),
    ],
)
def test_the_largest_size_of_each_kind(symmetric, linear, largest_entry, in_2000, in_2048):
    def peak(n):
        problem = of_a_kind(n, symmetric, linear, largest_entry)
        method = without_a_start(METHOD.program_for(problem))
        result = run_problem(problem, Options(method, 4000, max_orders=60_000_000)).result
        assert result.nodes > n
        return result.store.peak

    peaks = {n: peak(n) for n in range(in_2000, in_2048 + 2)}
    assert peaks[in_2000] <= 2000 < peaks[in_2000 + 1]
    assert peaks[in_2048] <= 2048 < peaks[in_2048 + 1]


def test_the_choice_of_program_does_not_depend_on_the_store():
    problem = generate(Family.UNIFORM, 20, 1), generate(Family.UNIFORM, 21, 1)
    for words in (100, 1500, 2048, 100_000):
        options = Options(METHOD, words, max_orders=1000)
        chosen = [run_problem(each, options).result.program for each in problem]
        assert chosen == ["gilmore-lawler", "gilmore-lawler-packed"]


@pytest.mark.long
@each_program
def test_slots_may_outgrow_the_set_up_that_they_replace(program):
    n = 45
    linear = np.random.default_rng(0).integers(0, 1000, (n, n))
    zeros = np.zeros((n, n), int)
    problem = Problem.from_arrays(zeros, zeros, linear)
    result = run_problem(problem, Options(only(program), 10_000)).result
    assert result.checked
    assert result.store.data > n * n * (2 if program is PACKED else 3)


def test_a_packed_run_needs_its_peak_exactly_and_says_which_program_it_was(cli):
    problem = generate(Family.UNIFORM, 7, 1)
    peak = run_problem(problem, Options(only(PACKED))).result.store.peak
    fits = [run_problem(problem, Options(only(PACKED), w)).result.fits for w in (peak - 1, peak)]
    assert fits == [False, True]
    out = cli("solve", "uniform:22:1", "--method", METHOD.name, "--max-orders", 10).out
    assert "Program      gilmore-lawler-packed" in out


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_a_split_of_the_peak_says_where_the_overlaid_data_are_counted(cli, command):
    assert "count as program" in cli(command, "paper", "--method", METHOD.name).out


@pytest.mark.long
def test_thirty_facilities_are_known_to_fit_without_waiting():
    found = neac_qap.estimate(neac_qap.load("grid:30"), method=METHOD.name, store_words=2000)
    assert found.fits is True
