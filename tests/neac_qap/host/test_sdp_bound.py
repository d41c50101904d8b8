from functools import cache
from inspect import unwrap
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

from neac_qap.host.reference.model import model_of
from neac_qap.host.reference.sdp import certificate, lapack
from neac_qap.host.reference.sdp.certificate import Multipliers, certify
from neac_qap.host.reference.sdp.cuts import Cuts
from neac_qap.host.reference.sdp.lifting import lift
from neac_qap.host.reference.sdp.regions import Regions
from neac_qap.host.reference.sdp.spectrum import NegativePart
from neac_qap.host.reference.sdp.splitting import Splitting
from neac_qap.problem import Problem
from neac_qap.problem.generated import Family, generate
from tests.oracles import (
    RANGES,
    cost_of,
    enumerated_optimum,
    general_problems,
    generators,
    random_cuts,
    random_regions,
)

WIDE = [*RANGES, (0, 10**8), (-(2**62), 2**62), (10**15, 10**15 + 9)]


def random_path(rng, n):
    depth = rng.integers(n - 2)
    return tuple(zip(*(rng.permutation(n)[:depth].tolist() for _ in range(2)), strict=True))


def assert_holds(problem, model, path, found):
    rows, columns = (sorted(set(range(problem.n)) - {p[side] for p in path}) for side in (0, 1))
    closer = cache(found.closer_bound)
    for order in permutations(range(len(rows))):
        places = dict(path) | {row: columns[k] for row, k in zip(rows, order, strict=True)}
        cost = cost_of(problem, [places[facility] for facility in range(problem.n)])
        claims = [found.bound, *found.children[range(len(rows)), order].tolist()]
        claims += map(closer, range(len(rows)), order)
        assert model.least_cost(max(claims)) <= cost


@given(general_problems(range(3, 6), WIDE), generators)
def test_the_certificate_holds_after_any_number_of_iterations(problem, rng):
    model, path = model_of(problem), random_path(rng, problem.n)
    lifted = lift(model, path)
    splitting = Splitting(lifted, None)
    regions = random_regions(rng, lifted.m) if rng.random() < 0.5 else None
    for iteration in range(rng.choice([1, 2, 7, 40, 250])):
        if regions and iteration % 5 == 1:
            splitting.renew_cuts(regions)
        multipliers = splitting.step()
    assert_holds(problem, model, path, certify(lifted, multipliers))


@given(general_problems(range(3, 6), WIDE), generators)
def test_the_certificate_holds_for_random_multipliers(problem, rng):
    model, path = model_of(problem), random_path(rng, problem.n)
    lifted = lift(model, path)
    size, m = len(lifted.costs), lifted.m
    factors = (
        (rng.normal(size=(rows, size)) * 10.0 ** rng.integers(-8, 3)).astype(np.float32)
        for rows in (2 * m - 1, rng.integers(4))
    )
    found = certify(lifted, Multipliers(*factors, random_cuts(rng, m) if rng.integers(2) else None))
    if found is not None:
        assert_holds(problem, model, path, found)


@given(generators)
def test_the_margin_covers_huge_multipliers_on_cuts_that_are_met_exactly(rng):
    """With three facilities and a region of all three, this cut is 0 ≤ 0: only rounding is left."""
    problem = Problem.from_arrays(*rng.integers(100, size=(2, 3, 3)))
    model, regions = model_of(problem), Regions(1, np.ones((1, 3), np.int8))
    table = np.array([[0, 1 + rng.integers(3), 0, 1, 2] for _ in range(9)])
    cuts = Cuts(regions, table, rng.random(9) * 10.0 ** rng.integers(12, 20))
    none = Multipliers(np.zeros((5, 10), np.float32), np.zeros((0, 10), np.float32), cuts)
    assert_holds(problem, model, (), certify(lift(model, ()), none))


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e-9])
def test_a_cut_with_an_unsound_multiplier_gives_no_bound(bad):
    lifted = lift(model_of(generate(Family.UNIFORM, 5, 1)), ())
    cuts = random_cuts(np.random.default_rng(1), 5)
    cuts.multipliers[0] = bad
    assert certify(lifted, Splitting(lifted, None).step()._replace(of_cuts=cuts)) is None


@pytest.mark.parametrize("bad", [np.nan, np.inf, 3e38])
def test_multipliers_that_have_gone_wrong_give_no_bound(bad):
    lifted = lift(model_of(generate(Family.UNIFORM, 5, 1)), ())
    multipliers = Splitting(lifted, None).step()
    multipliers.of_constraints[1, 2] = bad
    assert certify(lifted, multipliers) is None


@pytest.mark.libraries
def test_it_comes_close_to_the_optimum():
    problem = generate(Family.UNIFORM, 8, 1)
    model = model_of(problem)
    lifted = lift(model, ())
    splitting = Splitting(lifted, None)
    bounds = [certify(lifted, splitting.step()).bound for _ in range(300)]
    assert model.least_cost(max(bounds)) >= 0.99 * enumerated_optimum(problem)


@settings(max_examples=50)
@given(generators)
def test_the_assignments_are_solved_exactly(rng):
    m = rng.integers(1, 9)
    cells, work = rng.integers(-9, 9, (m, m)).astype(float), certificate.scratch(m)
    least = cells[linear_sum_assignment(cells)].sum()
    assert certificate._assignment_bound(cells, m, work.duals, work.links) == least


def test_the_negative_part_is_followed_as_the_matrix_drifts():
    rng = np.random.default_rng(1)
    turn = np.linalg.qr(rng.normal(size=(120, 120)))[0]
    values = np.concatenate([-rng.random(20) - 0.2, rng.random(99) + 0.2, [30]])
    matrix, noise = turn * values @ turn.T, rng.normal(size=(120, 120)) * 1e-4
    part = NegativePart()
    for _ in range(30):
        matrix += noise + noise.T
        factor = part.factor(matrix.astype(np.float32))
    values, vectors = np.linalg.eigh(matrix)
    assert np.allclose(-factor.T @ factor, vectors * values.clip(max=0) @ vectors.T, atol=2e-3)


def test_vectors_that_were_dropped_are_found_again():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(120, 120)))[0]
    part, ranks = NegativePart(), []
    for negative in [40] + [10] * 6 + [40] * 2:
        values = np.append(np.arange(119) - negative + 0.5, 900)
        ranks.append(len(part.factor((turn * values @ turn.T).astype(np.float32))))
    assert ranks[6] == 10 and ranks[7] < 40 and ranks[8] == 40


def test_a_matrix_that_is_not_finite_is_not_decomposed():
    with pytest.raises(np.linalg.LinAlgError):
        lapack.eigh(np.full((3, 3), np.nan, np.float32))


@pytest.mark.libraries
def test_eigenvectors_whatever_the_width_of_lapacks_integers(monkeypatch):
    rng = np.random.default_rng(0)
    matrix, root = rng.random((2, 9, 9), np.float32)
    matrix, metric = matrix + matrix.T, root @ root.T + np.eye(9, dtype=np.float32)
    capsules = lapack.scipy.linalg.cython_lapack.__pyx_capi__
    wide = {name: repr(capsules[name]).replace("int *", "int64_t *") for name in capsules}
    assert lapack.takes_32_bit_integers() == ("(int *" in repr(capsules["ssygvd"]))
    for signatures in (capsules, wide):
        monkeypatch.setattr(lapack.scipy.linalg.cython_lapack, "__pyx_capi__", signatures)
        monkeypatch.setattr(
            lapack, "takes_32_bit_integers", cache(unwrap(lapack.takes_32_bit_integers))
        )
        values, vectors = lapack.eigh(matrix.copy(), metric.copy())
        assert np.allclose(vectors @ matrix, values[:, None] * vectors @ metric, atol=1e-4)
    assert not lapack.takes_32_bit_integers()
