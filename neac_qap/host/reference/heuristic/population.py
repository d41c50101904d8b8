"""A memetic search: cross two good assignments, and improve the child by tabu walks.

Threads work in rounds of equal effort, and children are made and taken in only between rounds. So
a run with a given number of threads always proposes the same assignments.
"""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from neac_qap.host.control import SKIP_JIT_N, RunControl
from neac_qap.host.reference.heuristic import tabu
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.symmetry import Indices

SIZE, MOST_WALKS, CHILDREN_A_WALK = 16, 16, 50
ROUND_WORK_UNITS = 4_000_000  # in the tree's units: about twenty milliseconds
_LEAST_CHILD_WORK_UNITS = 400_000  # from n = 30, so that Python's share of the time is small
_PATIENCE = 2  # times n: children in a row that are not the best, before all starts afresh


class _Member(NamedTuple):
    value: int
    place: Indices


class Population:
    def __init__(self, model: Model, control: RunControl, threads: int, seed: int) -> None:
        """n must be at least 2."""
        self.work_units = 0
        self._model, self._n, self._threads = model, len(model.flow), threads
        self._random = np.random.default_rng(seed)
        self._walkers = [tabu.new_walker(model)]  # more are made when there is a pool for them
        first = self._walkers[0]
        self._take_steps = control.prepare(
            tabu.take_steps, first, 0, skip_jit=self._n <= SKIP_JIT_N
        )
        self._step_work_units = tabu.step_work_units(first)
        self._walk_steps = (tabu.STEPS_A_FACILITY + 1) * self._n
        self._children = 0
        self._members: list[_Member] = []
        self._newcomers: list[Indices] = []
        self._record: int | None = None
        self._idle_children = 0

    def work_units_of(self, steps: int) -> int:
        return steps * self._step_work_units

    def add_start(self, assignment: list[int]) -> None:
        """One that was found elsewhere. It is the next to be improved."""
        self._newcomers.append(np.array(assignment))

    def run_round(self, work_units: int, pool: Executor | None = None) -> list[list[int]]:
        """About that much on each thread. Gives its best assignment, if that is a new record."""
        while pool and len(self._walkers) < self._threads:
            self._walkers.append(tabu.new_walker(self._model))
        walkers = self._walkers if pool else self._walkers[:1]
        steps = max(1, min(work_units, ROUND_WORK_UNITS) // self._step_work_units)
        for walker in walkers:
            if not walker.counters[tabu.WALKS_LEFT]:
                seed = int(self._random.integers(2**31))
                tabu.begin(walker, self._next_start(), self._walks(), seed)
        futures = [pool.submit(self._take_steps, each, steps) for each in walkers[1:] if pool]
        spare = [self._take_steps(walkers[0], steps), *(future.result() for future in futures)]
        self.work_units += self.work_units_of(max(1, steps * len(walkers) - sum(spare)))

        found = []
        for walker in walkers:
            best = _Member(int(walker.counters[tabu.BEST_VALUE]), walker.best.copy())
            if self._record is None or best.value < self._record:
                self._record, found = best.value, [best.place.tolist()]
            if not walker.counters[tabu.WALKS_LEFT]:
                self._insert(best)
        return found

    def _walks(self) -> int:
        """Few at first, so that a short run has some generations too, and more as time goes on."""
        self._children += 1
        least = (
            _LEAST_CHILD_WORK_UNITS // self.work_units_of(self._walk_steps) if self._n >= 30 else 0
        )
        return max(least, min(MOST_WALKS, 1 + self._children // CHILDREN_A_WALK))

    def _next_start(self) -> Indices:
        if self._newcomers:
            return self._newcomers.pop()
        if len(self._members) < SIZE:
            return self._random.permutation(self._n)
        first, second = self._random.choice(SIZE, 2, replace=False)
        return self._crossed(self._members[first].place, self._members[second].place)

    def _crossed(self, first: Indices, second: Indices) -> Indices:
        """Each facility goes where one parent has it, if that is free, and otherwise anywhere."""
        child = np.where(self._random.random(self._n) < 0.5, first, second)
        order = self._random.permutation(self._n)
        placed = order[np.unique(child[order], return_index=True)[1]]
        homeless, vacant = np.ones((2, self._n), bool)
        homeless[placed] = vacant[child[placed]] = False
        child[homeless] = self._random.permutation(np.flatnonzero(vacant))
        return child

    def _insert(self, child: _Member) -> None:
        """It competes with the member most like it, if they are alike, or else with the worst."""
        members = self._members
        places = np.array([member.place for member in members]).reshape(-1, self._n)
        moved = (places != child.place).sum(axis=1).tolist()
        # Equal values are mostly mirror images of one assignment.
        apart = [k * (m.value != child.value) for k, m in zip(moved, members, strict=True)]
        is_best = all(child.value < member.value for member in members)
        self._idle_children = 0 if is_best else self._idle_children + 1
        if members and 5 * min(apart) < self._n:
            rival = apart.index(min(apart))
        elif len(members) < SIZE:
            members.append(child)
            return
        else:
            rival = max(range(SIZE), key=lambda k: members[k].value)
        if child.value < members[rival].value:
            members[rival] = child
        if self._idle_children > _PATIENCE * self._n + SIZE:
            # The best goes too, or it would draw the newcomers back into its valley.
            self._members, self._idle_children, self._children = [], 0, 0
