"""A first solution, by Taillard's robust tabu search over pairwise exchanges."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from emulator.kernels import Kernel, part
from neac_qap.host.reference.scaling import Model
from neac_qap.host.supervision import BRIEF_N, Supervisor

Integers64 = NDArray[np.int64]

_SLICE_MOVES = 2_000_000  # exchanges weighed between returns to Python
_MOST_MOVES = 200_000_000


class _Walk(NamedTuple):
    flow: Integers64
    distance: Integers64
    linear: Integers64
    place: Integers64
    best_place: Integers64
    change: Integers64  # [r, s] for r < s: what exchanging them would add
    barred_until: Integers64  # [facility, location]
    values: Integers64  # the present and the best, relative to the start


class TabuSearch:
    def __init__(self, model: Model, seed: int = 0) -> None:
        n, random = len(model.flow), np.random.default_rng(seed)
        start = random.permutation(n) if seed else np.arange(n)
        self._walk = _Walk(
            flow=model.flow.astype(np.int64),
            distance=model.distance.astype(np.int64),
            linear=model.linear.astype(np.int64),
            place=start,
            best_place=start.copy(),
            change=np.zeros((n, n), np.int64),
            barred_until=np.zeros((n, n), np.int64),
            values=np.zeros(2, np.int64),
        )
        # The tree grows so fast with n that a larger problem repays a much longer walk.
        steps = min(n**5 // 200 + n, _MOST_MOVES // n**2) if n > 1 else 0
        self._tenures = random.integers(n * 9 // 10, n * 11 // 10 + 2, steps)

    def improving_assignments(self, supervisor: Supervisor) -> Iterator[list[int]]:
        """The best assignment so far, after each slice of the search."""
        n, walk = len(self._walk.place), (self._walk, self._tenures)
        take_steps = supervisor.prepare(_take_steps, *walk, 0, 0, brief=n <= BRIEF_N)
        steps, stride = len(self._tenures), _SLICE_MOVES // n**2
        for start in range(0, steps, stride):
            take_steps(*walk, start, min(steps, start + stride))
            yield self._walk.best_place.tolist()


@part
def _change_of_exchange(walk: _Walk, r: int, s: int) -> int:
    f, d, place = walk.flow, walk.distance, walk.place
    a, b = place[r], place[s]
    change = walk.linear[r, b] + walk.linear[s, a] - walk.linear[r, a] - walk.linear[s, b]
    change += (f[r, s] - f[s, r]) * (d[b, a] - d[a, b])
    for k in range(len(place)):
        if k != r and k != s:
            c = place[k]
            change += (f[r, k] - f[s, k]) * (d[b, c] - d[a, c])
            change += (f[k, r] - f[k, s]) * (d[c, b] - d[c, a])
    return int(change)


@Kernel
def _take_steps(walk: _Walk, tenures: Integers64, start: int, end: int) -> None:
    f, d, _, place, best_place, change, barred_until, values = walk
    n = len(place)
    if start == 0:
        for r in range(n):
            for s in range(r + 1, n):
                change[r, s] = _change_of_exchange(walk, r, s)
    for step in range(start, end):
        u, v, rank = 0, 1, -1
        for r in range(n):
            for s in range(r + 1, n):
                barred = min(barred_until[r, place[s]], barred_until[s, place[r]])
                # A record, or a placing not tried for long, comes before a move that is only free.
                urgent = values[0] + change[r, s] < values[1] or barred < step - 3 * n * n
                merit = 2 if urgent else int(barred <= step)
                if merit > rank or (merit == rank and change[r, s] < change[u, v]):
                    u, v, rank = r, s, merit
        a, b = place[u], place[v]
        barred_until[u, a] = barred_until[v, b] = step + tenures[step]
        place[u], place[v] = b, a
        values[0] += change[u, v]
        if values[0] < values[1]:
            values[1] = values[0]
            for k in range(n):
                best_place[k] = place[k]
        for r in range(n):
            for s in range(r + 1, n):
                if r in (u, v) or s in (u, v):
                    change[r, s] = _change_of_exchange(walk, r, s)
                else:
                    p, q = place[r], place[s]
                    outward = f[r, u] - f[r, v] + f[s, v] - f[s, u]
                    inward = f[u, r] - f[v, r] + f[v, s] - f[u, s]
                    change[r, s] += outward * (d[q, b] - d[q, a] + d[p, a] - d[p, b])
                    change[r, s] += inward * (d[b, q] - d[a, q] + d[a, p] - d[b, p])
