from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given

from neac_qap.host.reference.gilmore_lawler.workspace import FACILITY, LOCATION
from neac_qap.host.reference.model import model_of
from neac_qap.host.reference.sdp.cuts import CutEnforcer, Cuts
from neac_qap.host.reference.sdp.lifting import restricted
from neac_qap.host.reference.sdp.regions import Regions, find_regions
from neac_qap.host.reference.sdp.splitting import Iterate
from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named
from tests.oracles import generators, random_cuts, random_matrix


def lifted_assignment(order):
    y = np.append(1, np.eye(len(order))[list(order)])
    return np.outer(y, y)


def excesses(cuts, primal):
    """⟨C, Y⟩ − 1 for each cut."""
    alone = (cuts._replace(multipliers=unit) for unit in np.eye(len(cuts.table)))
    return np.array([(each.weighted_sum(float) * primal).sum() - 1 for each in alone])


def parts(regions):
    return {frozenset(np.flatnonzero(signs != signs[0]).tolist()) for signs in regions.signs}


@given(generators)
def test_an_assignment_meets_each_cut_exactly_or_clears_it_by_four(rng):
    m = rng.integers(3, 7)
    assert set(excesses(random_cuts(rng, m), lifted_assignment(rng.permutation(m)))) <= {0, -4}


@given(generators)
def test_a_child_inherits_the_cuts_that_leave_its_facility_out(rng):
    m = rng.integers(4, 7)
    cuts, order, row = random_cuts(rng, m), rng.permutation(m), rng.integers(m)
    placed = row if cuts.regions.side == LOCATION else order[row]
    kept = (cuts.table[:, 2:] != placed).all(axis=1) & (cuts.multipliers > 0)
    rest = np.delete(order, row)
    child = cuts.given(row, order[row])
    assert np.array_equal(child.multipliers, cuts.multipliers[kept])
    assert np.array_equal(
        excesses(child, lifted_assignment(rest - (rest > order[row]))),
        excesses(cuts, lifted_assignment(order))[kept],
    )


@given(generators)
def test_the_cuts_that_it_does_not_inherit_leave_no_price_below_zero(rng):
    m = rng.integers(4, 7)
    cuts, (row, column) = random_cuts(rng, m), rng.integers(m, size=2)

    def priced(cuts):
        prices = cuts.weighted_sum(float)
        prices[0, 0] -= cuts.multipliers.sum()
        return prices

    # The parent's Z cancels its cuts, so its prices L + Z + Σ μ (C − 1) are all 0.
    leftover, tolerance = cuts.leftover(row, column), 1e-5 * cuts.multipliers.sum()
    prices = restricted(-priced(cuts), row, column) + leftover + priced(cuts.given(row, column))
    used = Iterate.first(m - 1).primal > 0
    used[0, 0] = False  # which is held at 1
    assert prices[used].min() >= -tolerance
    assert abs((leftover * lifted_assignment(rng.permutation(m - 1))).sum()) <= 100 * tolerance


@pytest.mark.parametrize("side", [FACILITY, LOCATION])
def test_violated_cuts_are_found_once_and_then_enforced(side):
    rng = np.random.default_rng(1)
    primal = rng.normal(size=(37, 37)).astype(np.float32)
    primal += primal.T
    regions = Regions(side, rng.choice(np.int8([-1, 1]), (2, 6)))
    every = [(r, p, *t) for r in range(2) for p in range(4) for t in combinations(range(6), 3)]
    violated = np.array(every)[excesses(Cuts(regions, np.array(every), None), primal) > 0]
    cuts = Cuts.none(regions).renewed(primal)
    assert sorted(cuts.table.tolist()) == violated.tolist()
    assert len(cuts._replace(multipliers=cuts.multipliers + 1).renewed(primal).table) == len(
        violated
    )

    enforcer, moved = CutEnforcer(cuts), primal.copy()
    for _ in range(100):
        moved -= enforcer.correction(moved, 2.0)
    assert excesses(cuts, moved).max() < 1e-3
    assert np.allclose(primal - moved, enforcer.cuts.weighted_sum(float) / 2, atol=1e-4)


def test_a_mixture_of_assignments_violates_none():
    mixture = np.mean([lifted_assignment(p) for p in list(permutations(range(5)))[::17]], axis=0)
    regions = Regions(LOCATION, np.int8([[1, 1, -1, -1, -1]]))
    assert not len(Cuts.none(regions).renewed(mixture).table)


@pytest.mark.libraries
@pytest.mark.parametrize("side", [FACILITY, LOCATION])
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (10**6, 7)])
def test_a_grids_lines_are_found_however_it_is_given(side, scale, offset):
    rng = np.random.default_rng(2)
    x, y = np.divmod(rng.permutation(20), 4)
    distance = (3 * abs(x[:, None] - x) + 2 * abs(y[:, None] - y)) * scale + offset
    matrices = [random_matrix(rng, 20, ranges=[(0, 9)]), distance]
    regions = find_regions(model_of(Problem.from_arrays(*matrices[:: 1 if side else -1])))
    lines = [axis < k for axis in (x, y) for k in range(1, axis.max() + 1)]
    assert (regions.side, parts(regions)) == (side, parts(Regions(side, np.array(lines))))


@pytest.mark.libraries
def test_clusters_are_found():
    rng, cluster = np.random.default_rng(3), np.arange(24) % 3
    points = np.array([0, 900, 400 + 700j])[cluster] + rng.normal(size=(24, 2)) @ [30, 30j]
    distance = abs(points[:, None] - points).round().astype(int)
    regions = find_regions(model_of(Problem.from_arrays(random_matrix(rng, 24), distance)))
    assert parts(regions) >= parts(Regions(LOCATION, cluster == np.arange(3)[:, None]))


@pytest.mark.libraries
@pytest.mark.parametrize("name", ["uniform:16:1", "uniform:25:2", "uniform:3:1"])
def test_random_numbers_have_no_regions(name):
    assert find_regions(model_of(generate_named(name))) is None
