"""The benchmarks' own solvers, whose figures the manual quotes."""

from hypothesis import given, settings

from benchmarks.plain_pair_search import PairSearch
from neac_qap.host.control import RunControl
from neac_qap.host.twin import run_twin
from neac_qap.problem.generated import paper_example
from tests.oracles import enumerated_optimum, pair_problems


@settings(max_examples=60)
@given(pair_problems(range(3, 7)))
def test_the_plain_pair_search_differs_from_the_machines_only_by_carrying(problem):
    afresh, carried = (PairSearch(problem, carrying).run() for carrying in (False, True))
    assert afresh.nodes == run_twin(problem, RunControl()).progress.nodes
    assert afresh.best == carried.best == enumerated_optimum(problem)


def test_carrying_gives_the_notes_tree_too():
    search = PairSearch(paper_example(), carrying=True, branchings=[]).run()
    assert search.branchings == [
        (1, 1, 9, 398, 405),
        (6, 6, 3, 401, 406),
        (5, 6, 15, 416, 401),
        (6, 5, 50, 451, 403),
    ]
    assert (search.nodes, search.best) == (9, 403)
