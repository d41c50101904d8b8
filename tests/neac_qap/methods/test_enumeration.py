import math

import pytest
from hypothesis import given

import neac_qap
from neac_qap.methods import ENUMERATION
from neac_qap.problem.generated import paper_example
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.oracles import cost_of, enumerated_optimum, general_problems


def textbook_visits(problem):
    may_abandon = min(m.min() for m in (problem.flow, problem.distance, problem.linear)) >= 0
    visits, best = [(0, None, None, 0 if may_abandon else None)], math.inf

    def extend(partial):
        nonlocal best
        for location in sorted(set(range(problem.n)) - set(partial)):
            longer = [*partial, location]
            cost, whole = cost_of(problem, longer), len(longer) == problem.n
            bound = cost if may_abandon or whole else None
            visits.append((len(longer), len(longer), location + 1, bound))
            if whole:
                best = min(best, cost)
            elif bound is None or bound < best:
                extend(longer)

    extend([])
    return visits


@given(general_problems())
def test_general_problems_against_the_hosts_enumeration(problem):
    result = run_problem(problem, Options(ENUMERATION, check=False)).result
    assert result.cost == enumerated_optimum(problem) == cost_of(problem, result.assignment)


@given(general_problems(range(1, 6), [(0, 1), (0, 9), (0, 99), (-1, 20)]))
def test_a_partial_assignment_is_abandoned_only_where_that_is_valid(problem):
    result = run_problem(problem, Options(ENUMERATION, check=False, trace=True)).result
    assert list(result.trace) == textbook_visits(problem)
    assert (result.nodes, result.root_bound) == (len(result.trace), result.trace[0].bound)


def test_a_trace_shows_no_bound_where_there_is_none(cli, tmp_path):
    (tmp_path / "p.dat").write_text("2\n0 -1\n3 0\n0 2\n5 0\n")
    out = cli("solve", tmp_path / "p.dat", "--method", "enumeration", "--trace").out
    assert "2 none facility 1 at location 1" in " ".join(out.split())


def test_its_refusal_names_a_method_that_can():
    problem = paper_example()
    with pytest.raises(neac_qap.InputError, match="method='reference'"):
        neac_qap.solve(problem.flow * 10**10, problem.distance, "enumeration")
