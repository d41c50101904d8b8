"""The benchmarks' own search, whose figures the manual quotes."""

import pytest
from hypothesis import given, settings

from benchmarks import search_order
from benchmarks.common import read_csv
from neac_qap.formats import load_problem
from neac_qap.host.control import RunControl
from neac_qap.host.twin import run_twin
from neac_qap.host.twin.corners import CORNER_RULE
from tests.oracles import enumerated_optimum, pair_problems


@pytest.mark.long
@settings(max_examples=60)
@given(pair_problems(range(3, 7)))
def test_the_orders_of_search_differ_from_the_machines_only_in_their_order(problem):
    orders = search_order.depth_first, search_order.including_first, search_order.least_bound_first
    sizes = [search_order.search(problem, order) for order in orders]
    assert sizes[0].nodes == run_twin(problem, RunControl(), rule=CORNER_RULE).progress.nodes
    assert {size.optimum for size in sizes} == {enumerated_optimum(problem)}
    floors = {search_order.search(problem, order, sizes[0].optimum).nodes for order in orders}
    assert len(floors) == 1 and min(floors) <= min(size.nodes for size in sizes)


@pytest.mark.long
def test_the_saved_trees_are_what_the_benchmark_finds_today():
    found = search_order.trees_of("uniform:8:1", load_problem("uniform:8:1"))
    assert found in read_csv(search_order.TABLE, search_order.Trees)
