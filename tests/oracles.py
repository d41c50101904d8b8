"""The slowest and plainest way to each answer, and problems to try it on."""

import math
from itertools import combinations, permutations

import numpy as np
from hypothesis import strategies as st

from neac_qap.host.control import RunControl
from neac_qap.host.reference import solve_reference
from neac_qap.host.reference.sdp.cuts import Cuts
from neac_qap.host.reference.sdp.regions import Regions
from neac_qap.problem import Problem
from neac_qap.problem.pairs import sorted_pairs


def cost_of(problem, p):
    pairs = [(a, b) for a in range(len(p)) for b in range(len(p))]
    return sum(problem.flow[a, b] * problem.distance[p[a], p[b]] for a, b in pairs) + sum(
        problem.linear[a, p[a]] for a in range(len(p))
    )


def enumerated_optimum(problem):
    matrices = problem.flow, problem.distance, problem.linear
    small = max(abs(matrix).max() for matrix in matrices) < 10**8
    flow, distance, linear = (m.astype(np.int64) if small else m for m in matrices)
    every = np.array(list(permutations(range(problem.n))))
    costs = (flow * distance[every[:, :, None], every[:, None, :]]).sum(axis=(1, 2))
    return int((costs + linear[np.arange(problem.n), every].sum(axis=1)).min())


def textbook_tree(problem):
    """docs/method.md word for word, with the recurrence and a stored matrix: the branchings."""
    flow, distance, n = problem.flow, problem.distance, problem.n
    if (distance == distance.T).all():
        flow = flow + flow.T
    else:
        distance = distance + distance.T
    columns = sorted(combinations(range(n), 2), key=lambda pair: flow[pair])
    rows = sorted(combinations(range(n), 2), key=lambda pair: -distance[pair])
    a, b, size = [flow[p] for p in columns], [distance[p] for p in rows], len(rows)
    r = np.zeros((size, size))
    for i in range(size):
        for j in range(size - 1):
            r[i, j + 1] = r[i, j] + (b[i] - b[j + 1]) * (a[j + 1] - a[j])
        r[i] -= r[i, i]
    root = sum(x * y for x, y in zip(a, b, strict=True))
    trace, best = [], math.inf

    def reduce(at, of, barred):
        block = np.array(
            [
                [{at[x] for x in row} == {of[x] for x in column} for column in columns]
                for row in rows
            ]
        )
        cells = np.where(block, r, math.inf)
        for cell in barred:
            cells[cell] = math.inf
        if np.isinf(cells).all(axis=0).any() or np.isinf(cells).all(axis=1).any():
            return math.inf, cells, block
        by_row = cells.min(axis=1, keepdims=True)
        by_column = (cells - by_row).min(axis=0)
        return root + by_row.sum() + by_column.sum(), cells - by_row - by_column, block

    def visit(at, of, barred):
        nonlocal best
        bound, cells, block = reduce(at, of, barred)
        if bound >= best:
            return
        zeros = [(i, j) for i, j in np.argwhere(cells == 0).tolist() if block[i].sum() > 1]
        if not zeros:
            best = bound
            return
        thetas = [np.delete(cells[i], j).min() + np.delete(cells[:, j], i).min() for i, j in zeros]
        theta = max(thetas)
        i, j = zeros[thetas.index(theta)]
        (p, q), (s, t) = rows[i], columns[j]
        s, t = (s, t) if at[p] == of[s] else (t, s)
        new_at, new_of = list(at), list(of)
        new_at[p] = new_of[s] = max(at) + 1
        new_at[q] = new_of[t] = max(at) + (1 if at[p] == at[q] else 2)
        included = reduce(new_at, new_of, barred)[0]
        figures = (None if x == math.inf else x for x in (theta, bound + theta, included))
        trace.append((i + 1, j + 1, *figures))
        children = [(included, new_at, new_of, barred), (bound + theta, at, of, [*barred, (i, j)])]
        for child_bound, *child in sorted(children, key=lambda child: child[0]):
            if child_bound < best:
                visit(*child)

    if n > 2:
        visit([0] * n, [0] * n, [])
    return trace


def corner_block(b, a, barred):
    """docs/method.md word for word: a block's bound, and its candidates as (θ, row, column).

    `barred[i, j]` says whether a cell is excluded. The bound is infinite if it is infeasible.
    """
    m = len(b)

    def end(order):
        bs, as_, cells = b[order], a[order], barred[np.ix_(order, order)]
        t, u = ([*line, False].index(False) for line in (cells[0], cells[:, 0]))
        row = [(bs[0] - bs[q + 1]) * (as_[q + 1] - as_[q]) for q in range(m - 1)] + [math.inf]
        col = [(bs[q] - bs[q + 1]) * (as_[q + 1] - as_[0]) for q in range(m - 1)] + [math.inf]
        if m in (t, u):
            return m, math.inf, []
        along, down = [(row[t], order[0], order[t])], [(col[u], order[u], order[0])]
        return (
            max(t, u),
            sum(row[:t] if t >= u else col[:u]),
            along * (t >= u) + down * (u >= t > 0),
        )

    def apart(x, y):
        return x == 0 or y == 0 or x + y + 2 <= m

    (x, top_price, top), (y, bottom_price, bottom) = end([*range(m)]), end([*range(m)][::-1])
    if m in (x, y):
        return math.inf, []
    if apart(x, y) and not apart(x + 1, y):
        top = [(0, i, j) for _, i, j in top]
    bound = b @ a + top_price + (bottom_price if apart(x, y) else 0)
    return bound, (top + bottom * apart(x, y + 1)) * (m > 1)


def corner_tree(problem, tried=None, including_first=False, paths=None):
    """The branchings of the corner search. Each one's candidates are added to `tried`.

    The path to each node that is entered goes into `paths`, with whether the node branches.
    """
    rows, columns = sorted_pairs(problem)
    b, a = (np.array([pair.value for pair in line]) for line in (rows, columns))
    trace, best = [], math.inf

    def survey(at, of, barred):
        signatures = [
            [frozenset((classes[pair.first], classes[pair.second])) for pair in line]
            for classes, line in ((at, rows), (of, columns))
        ]
        total, candidates = 0, []
        for signature in set(signatures[0]):
            i, j = ([k for k, own in enumerate(line) if own == signature] for line in signatures)
            cells = np.array([[(row, column) in barred for column in j] for row in i])
            bound, found = corner_block(b[i], a[j], cells)
            total += bound
            candidates += [(-theta, i[row], j[column]) for theta, row, column in found]
        return total, candidates

    def visit(at, of, barred, path=()):
        nonlocal best
        bound, candidates = survey(at, of, barred)
        if paths is not None:
            paths.append((path, bound < best and bool(candidates)))
        if bound >= best or not candidates:
            best = min(best, bound)
            return
        minus_theta, i, j = min(candidates)
        if tried is not None:
            tried.append(sorted((i, j, -minus) for minus, i, j in candidates))
        (_, p, q), (_, s, t) = rows[i], columns[j]
        s, t = (s, t) if at[p] == of[s] else (t, s)
        new_at, new_of = list(at), list(of)
        new_at[p] = new_of[s] = max(at) + 1
        new_at[q] = new_of[t] = max(at) + (1 if at[p] == at[q] else 2)
        included, excluded = survey(new_at, new_of, barred)[0], bound - minus_theta
        figures = (None if x == math.inf else x for x in (-minus_theta, excluded, included))
        trace.append((i + 1, j + 1, *figures))
        children = [
            (included, new_at, new_of, barred, (*path, True)),
            (excluded, at, of, barred | {(i, j)}, (*path, False)),
        ]
        for child_bound, *child in sorted(children, key=lambda child: including_first or child[0]):
            if child_bound < best:
                visit(*child)

    visit([0] * problem.n, [0] * problem.n, frozenset())
    return trace


# Narrow ranges make ties and zeros.
RANGES = [(0, 1), (0, 3), (-2, 2), (-9, 0), (0, 99), (-1000, 1000)]


def random_matrix(rng, n, symmetric=False, diagonal=True, ranges=RANGES):
    low, high = ranges[rng.integers(len(ranges))]
    matrix = rng.integers(low, high + 1, (n, n))
    if symmetric:
        matrix = np.triu(matrix) + np.triu(matrix, 1).T
    return matrix if diagonal else matrix - np.diag(matrix.diagonal())


def random_regions(rng, m):
    return Regions(int(rng.integers(2)), rng.choice(np.int8([-1, 1]), (rng.integers(1, 4), m)))


def random_cuts(rng, m):
    regions, count = random_regions(rng, m), rng.integers(1, 12)
    table = [
        [rng.integers(len(regions.signs)), rng.integers(4), *sorted(rng.permutation(m)[:3])]
        for _ in range(count)
    ]
    multipliers = rng.normal(0.5, size=count).clip(0) * 10.0 ** rng.integers(-6, 4)
    return Cuts(regions, np.array(table), multipliers)


generators = st.integers(0, 2**32).map(np.random.default_rng)


@st.composite
def pair_problems(draw, sizes=range(1, 8)):
    """Those that the note's method takes: one matrix symmetric, and one diagonal zero."""
    rng = draw(generators)
    n = rng.choice(sizes)
    asymmetric, diagonal = rng.integers(3, size=2)
    return Problem.from_arrays(
        *(random_matrix(rng, n, side != asymmetric, side == diagonal) for side in (0, 1))
    )


@st.composite
def general_problems(draw, sizes=range(1, 8), ranges=RANGES):
    rng = draw(generators)
    n = rng.choice(sizes)
    flow, distance, linear = (
        random_matrix(rng, n, rng.random() < 0.4, rng.random() < 0.5, ranges) for _ in range(3)
    )
    return Problem.from_arrays(flow, distance, linear if rng.random() < 0.5 else None)


@st.composite
def problems_with_interchangeable_members(draw, sizes=range(2, 8), ranges=RANGES):
    """Members of one kind are interchangeable, unless one spoilt entry sets them apart."""
    rng = draw(generators)
    n = rng.choice(sizes)
    kinds = [rng.integers(rng.integers(1, n + 1), size=n) for _ in range(2)]
    flow, distance, linear = (
        random_matrix(rng, n, rng.random() < 0.5, ranges=ranges)[
            np.ix_(kinds[rows], kinds[columns])
        ]
        for rows, columns in [(0, 0), (1, 1), (0, 1)]
    )
    for matrix in (flow, distance, linear):
        if rng.random() < 0.3:
            matrix[tuple(rng.integers(n, size=2))] = rng.integers(2)
    return Problem.from_arrays(flow, distance, linear if rng.random() < 0.4 else None)


@st.composite
def symmetrical_problems(draw, sizes):
    rng = draw(generators)
    n = int(rng.choice(sizes))
    k = np.arange(n)
    groups = rng.integers(3, size=n)
    shapes = [
        rng.integers(5, size=n)[(k[:, None] - k) % n],  # a directed ring
        np.minimum((k[:, None] - k) % n, (k - k[:, None]) % n),
        np.bitwise_count(k[:, None] ^ k).astype(int),  # a cube
        rng.integers(4, size=(3, 3))[groups[:, None], groups],  # interchangeable
        abs(k[:, None] // 2 - k // 2) + abs(k[:, None] % 2 - k % 2),  # a grid
        random_matrix(rng, n),
    ]
    flow, distance = (shapes[choice] for choice in rng.integers(len(shapes), size=2))
    linear = np.outer(rng.random(n) < 0.2, rng.integers(9, size=n))  # breaks some of the symmetry
    return Problem.from_arrays(flow, distance, linear if rng.random() < 0.3 else None)


def assert_reference_solves(problem, threads=1):
    found = solve_reference(problem, RunControl(), threads)
    assert found.proved
    assert found.incumbent_cost == enumerated_optimum(problem) == cost_of(problem, found.incumbent)
    assert found.root_bound <= found.incumbent_cost
