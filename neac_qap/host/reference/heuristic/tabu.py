"""Tabu search over exchanges of two facilities, sixteen columns at a time.

The model's value is a sum over layers (A, B): one layer (2F, D) if both matrices are symmetric, and
otherwise (F, D) and (Fᵀ, Dᵀ). With facility k at location p_k, and the others staying put,

    G[i, x]  = L[i, x] + Σ_layers Σ_k A[i, k] · B[x, p_k]     `cost_at`: i at location x
    Δ[r, s]  = G[r, p_s] + G[s, p_r] − G[r, p_r] − G[s, p_s]
               + (F + Fᵀ)[r, s] · (D + Dᵀ)[p_r, p_s]           `change`: exchanging r and s

Exchanging u and v gives each layer α = A[u] − A[v], β = B[p_v] − B[p_u] and γ_k = β[p_k]. Then

    G[i, x] += α_i · β_x            Δ[r, s] += (α_r − α_s) · (γ_s − γ_r)   unless r or s is u or v

so a step takes time of the order of n². The sums may wrap on the way, but every G and Δ fits.

A row is only a few loads long, so the inner loops go down the columns.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from emulator.runtime.kernels import inlined, kernel
from neac_qap.host.reference.model import Model, ModelArray
from neac_qap.host.reference.simd import WIDTH, least, load, minimum, positions, store, where
from neac_qap.host.reference.symmetry import Indices
from neac_qap.problem import is_symmetric

ALPHA, BETA, GAMMA = range(3)  # α, β and γ in Walker.vectors

# The entries of Walker.counters. `begin` sets all but the first, in this order.
VALUE = 0  # of the present assignment
BEST_VALUE = 1
STEP = 2  # the clock by which moves are tabu
STEPS_LEFT = 3  # in this walk
WALKS_LEFT = 4
TENURE = 5  # the most steps for which a move of this walk stays tabu
SEED = 6  # the state of the random numbers
ARRIVED = 7  # how many facilities have been moved to where the walk starts

STEPS_A_FACILITY = 5  # A walk has this many steps for each facility.


class Walker(NamedTuple):
    """One thread's arrays. Rows are padded to whole SIMD vectors, and Δ is kept only for r < s."""

    flows: ModelArray  # [layer]: A
    distances: ModelArray  # [layer]: B
    pair_flow: ModelArray  # F + Fᵀ
    pair_distance: ModelArray  # D + Dᵀ
    far: int  # above every Δ
    cost_at: ModelArray  # G
    change: ModelArray  # Δ
    barred_until: ModelArray  # [facility, location]: the step until which it may not go back there
    tabu_until: ModelArray  # [r, s]: the same for an exchange, which is tabu if both its moves are
    vectors: ModelArray  # [layer, ALPHA or BETA or GAMMA]
    place: Indices  # p
    target: Indices  # where the next walk starts
    best: Indices  # the best assignment since `begin`
    counters: Indices  # values are relative to the identity's


def new_walker(model: Model) -> Walker:
    """Return a walker that stands at the identity assignment."""
    n = len(model.flow)
    flow, distance, linear = (
        a.astype(np.int64) for a in (model.flow, model.distance, model.linear)
    )
    symmetric = is_symmetric(model.flow) and is_symmetric(model.distance)
    layers = [(2 * flow, distance)] if symmetric else [(flow, distance), (flow.T, distance.T)]
    # An exchange removes two facilities' costs and adds two, and none of those is negative.
    ranked = sum(np.sort(a) @ np.sort(b, axis=None)[-n:] for a, b in layers)
    dtype = np.int32 if 2 * (int(np.max(ranked)) + int(linear.max())) < 2**31 - 1 else np.int64
    # An odd number of loads to a row, or a column would crowd into a few sets of the cache.
    width = (math.ceil(n / WIDTH) | 1) * WIDTH

    def padded(values: Any) -> ModelArray:
        """Return a copy whose rows are padded to begin on cache lines, where they load faster."""
        shape = *np.shape(values)[:-1], width
        raw = np.zeros(math.prod(shape) + WIDTH, dtype)
        array = raw[-raw.ctypes.data % 64 // raw.itemsize :][: math.prod(shape)].reshape(shape)
        array[..., :n] = values
        return array

    cost_at = linear + sum(np.einsum("ik,xk->ix", a, b) for a, b in layers)
    own, pair_flow, pair_distance = cost_at.diagonal(), flow + flow.T, distance + distance.T
    return Walker(
        flows=padded([a for a, _ in layers]),
        distances=padded([b for _, b in layers]),
        pair_flow=padded(pair_flow),
        pair_distance=padded(pair_distance),
        far=int(np.iinfo(dtype).max),
        cost_at=padded(cost_at),
        change=padded(cost_at + cost_at.T - own - own[:, None] + pair_flow * pair_distance),
        barred_until=padded(np.zeros((n, n))),
        tabu_until=padded(np.zeros((n, n))),
        vectors=padded(np.zeros((len(layers), 3, n))),
        place=np.arange(n),
        target=np.arange(n),
        best=np.arange(n),
        counters=np.zeros(8, np.int64),
    )


def step_work_units(walker: Walker) -> int:
    """Return the cost of one tabu step, in the work units that the tree search counts."""
    n = len(walker.place)
    return 6 * n + walker.flows[..., : math.ceil(n / WIDTH) * WIDTH].nbytes // 40


def begin(walker: Walker, start: Indices, walks: int, seed: int) -> None:
    """Set the walker to make `walks` walks from `start`, forgetting its best and its tabus."""
    walker.target[:], walker.barred_until[:], walker.tabu_until[:] = start, 0, 0
    walker.counters[BEST_VALUE:] = np.iinfo(np.int64).max, 0, 0, walks, 0, seed, 0


@kernel(compile_seconds=3.0, plain_rate=280_000)
def take_steps(walker: Walker, steps: int) -> int:
    """Make up to `steps` exchanges, and return how many are left over when the walks are done.

    The first walk starts from the target, and each later one from near the best so far. The walker
    goes to each start by exchanges too, which keeps G and Δ up to date.
    """
    place, target, counters, n = walker.place, walker.target, walker.counters, len(walker.place)
    while steps > 0 and counters[WALKS_LEFT] > 0:
        u, v, tenure = -1, -1, 0
        if counters[ARRIVED] < n:  # the facilities before this one are at their targets
            k = counters[ARRIVED]
            counters[ARRIVED] += 1
            for other in range(k + 1, n if place[k] != target[k] else 0):
                u, v = (k, other) if place[other] == target[k] else (u, v)
            if k == n - 1:
                counters[STEPS_LEFT] = STEPS_A_FACILITY * n
                counters[TENURE] = 2 + n // 10 + _draw(counters, n)
        elif counters[STEPS_LEFT] > 0:
            counters[STEPS_LEFT] -= 1
            u, v = _best_exchange(walker)
            tenure = 1 + _draw(counters, counters[TENURE])
        else:
            counters[WALKS_LEFT] -= 1
            _aim_near_the_best(walker)
        if u >= 0:
            steps -= 1
            _exchange(walker, u, v, tenure)
        if counters[ARRIVED] == n and counters[VALUE] < counters[BEST_VALUE]:
            counters[BEST_VALUE] = counters[VALUE]
            for k in range(n):
                walker.best[k] = place[k]
    return steps


@inlined
def _draw(counters: Indices, limit: int) -> int:
    """Return a random number from 0 to `limit` − 1, by a congruence that cannot overflow."""
    counters[SEED] = (counters[SEED] * 1_103_515_245 + 12_345) % 2**31
    return int(counters[SEED] * limit >> 31)


@inlined
def _aim_near_the_best(walker: Walker) -> None:
    """Make the next walk's target the best assignment, after a few random exchanges."""
    target, counters, n = walker.target, walker.counters, len(walker.place)
    for k in range(n):
        target[k] = walker.best[k]
    for _ in range(1 + n // 10 + _draw(counters, 1 + 3 * n // 20)):
        r, s = _draw(counters, n), _draw(counters, n)
        target[r], target[s] = target[s], target[r]
    counters[ARRIVED] = 0


@inlined
def _best_exchange(walker: Walker) -> tuple[int, int]:
    """Return the exchange of least Δ that is not tabu or would beat the best, or else (−1, −1)."""
    change, counters, far, n = walker.change, walker.counters, walker.far, len(walker.place)
    step, record = counters[STEP] + 1, max(-far, min(far, counters[BEST_VALUE] - counters[VALUE]))
    lowest, u, lane = far, -1, positions(change)
    for start in range(0, n, WIDTH):
        lows, rows = lane * 0 + far, lane * 0  # each column's least, and its first row
        columns = where(lane < n - start, lane + start, 0)
        for r in range(min(n, start + WIDTH) - 1):
            delta, is_free = load(change, (r, start)), load(walker.tabu_until, (r, start)) < step
            allowed = where(is_free, delta, where(delta < record, delta, far))
            allowed = where(columns < r + 1, far, allowed)
            rows, lows = where(allowed < lows, r, rows), minimum(lows, allowed)
        low = least(lows)
        row = least(where(lows == low, rows, n))
        if low < lowest or (low == lowest and row < u):
            lowest, u = low, row
    for v in range(u + 1, n if u >= 0 else 0):
        if change[u, v] == lowest and (walker.tabu_until[u, v] < step or lowest < record):
            return u, v
    counters[STEP] += 1  # Every exchange is tabu, so let time pass until one is not.
    return -1, -1


@inlined
def _exchange(walker: Walker, u: int, v: int, tenure: int) -> None:
    """Exchange facilities u < v, update G and Δ, and bar their return for `tenure` steps."""
    place, change, vectors, n = walker.place, walker.change, walker.vectors, len(walker.place)
    a, b = place[u], place[v]
    walker.counters[VALUE] += change[u, v]
    walker.counters[STEP] += 1
    walker.barred_until[u, a] = walker.barred_until[v, b] = walker.counters[STEP] + tenure
    place[u], place[v] = b, a
    for layer in range(len(vectors)):
        flows, distances = walker.flows, walker.distances
        for start in range(0, n, WIDTH):
            alpha = load(flows, (layer, u, start)) - load(flows, (layer, v, start))
            beta = load(distances, (layer, b, start)) - load(distances, (layer, a, start))
            store(vectors, (layer, ALPHA, start), alpha)
            store(vectors, (layer, BETA, start), beta)
        for k in range(n):
            vectors[layer, GAMMA, k] = vectors[layer, BETA, place[k]]
        for start in range(0, n, WIDTH):
            alphas = load(vectors, (layer, ALPHA, start))
            betas = load(vectors, (layer, BETA, start))
            gammas = load(vectors, (layer, GAMMA, start))
            for r in range(n):
                added = betas * vectors[layer, ALPHA, r]
                store(walker.cost_at, (r, start), load(walker.cost_at, (r, start)) + added)
            for r in range(min(n, start + WIDTH) - 1):
                lost = (alphas - vectors[layer, ALPHA, r]) * (gammas - vectors[layer, GAMMA, r])
                store(change, (r, start), load(change, (r, start)) - lost)
    for moved in (u, v):
        _renew_exchanges_of(walker, moved)


@inlined
def _renew_exchanges_of(walker: Walker, facility: int) -> None:
    """Recompute Δ and the tabu step of every exchange that involves this facility.

    The indices are unsigned, which spares numba its test for negative ones.
    """
    place, g, barred = walker.place, walker.cost_at, walker.barred_until
    r, x = np.uint64(facility), np.uint64(place[facility])
    own = np.int64(g[r, x])
    for other in range(len(place)):
        s, y = np.uint64(other), np.uint64(place[other])
        low, high = np.uint64(min(facility, other)), np.uint64(max(facility, other))
        pair = np.int64(walker.pair_flow[r, s]) * walker.pair_distance[x, y]
        walker.change[low, high] = pair - own + g[r, y] + g[s, x] - g[s, y]
        walker.tabu_until[low, high] = min(barred[r, y], barred[s, x])
