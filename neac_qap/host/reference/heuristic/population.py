"""A memetic search: cross two good assignments, and improve the child by tabu walks.

Threads work in rounds of equal work units, and children are made and taken in only between rounds.
So a run with a given number of threads always proposes the same assignments.
"""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from neac_qap.host.control import RunControl
from neac_qap.host.reference.heuristic import tabu
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.symmetry import Indices

SIZE = 16  # assignments in a full population
# A child gets one tabu walk at first, and one more for every CHILDREN_A_WALK children before it.
CHILDREN_A_WALK = 50
MOST_WALKS = 16
ROUND_WORK_UNITS = 4_000_000  # about twenty milliseconds
# Making a child takes Python some time, which must stay small beside the child's walks. So a child
# also gets at least this share of all the work so far, up to half a round.
_LEAST_SHARE = 1 / 200
# The search restarts after more than _PATIENCE · n + SIZE children in a row that are not the best.
_PATIENCE = 2


class _Member(NamedTuple):
    value: int  # relative to the identity's
    place: Indices  # [facility]: its location


class Population:
    """The memetic search's assignments, and one tabu walker for each thread."""

    def __init__(self, model: Model, control: RunControl, threads: int, seed: int) -> None:
        """Start with no members. The model's n must be at least 2."""
        self.work_units = 0
        self._model, self._n, self._threads = model, len(model.flow), threads
        self._random = np.random.default_rng(seed)
        self._walkers = [tabu.new_walker(model)]  # more are made when there is a pool for them
        first = self._walkers[0]
        self._control, self._kernel = control, tabu.take_steps.variant(first, 0)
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
        """Make an assignment that was found elsewhere the next one to be improved."""
        self._newcomers.append(np.array(assignment))

    def run_round(self, work_units: int, pool: Executor | None = None) -> list[list[int]]:
        """Spend about `work_units` on each thread, up to one round's worth.

        Return a list of the round's best assignment if it beats all earlier ones, or else an empty
        list.
        """
        while pool and len(self._walkers) < self._threads:
            self._walkers.append(tabu.new_walker(self._model))
        walkers = self._walkers if pool else self._walkers[:1]
        steps = max(1, min(work_units, ROUND_WORK_UNITS) // self._step_work_units)
        for walker in walkers:
            if not walker.counters[tabu.WALKS_LEFT]:
                seed = int(self._random.integers(2**31))
                tabu.begin(walker, self._next_start(), self._walks(), seed)

        def take_steps(walker: tabu.Walker) -> int:
            weight = self._step_work_units
            return self._control.run_kernel(
                self._kernel, (walker,), steps, weight, lambda spent: work_units / weight - spent
            )

        futures = [pool.submit(take_steps, each) for each in walkers[1:] if pool]
        spare = [take_steps(walkers[0]), *(future.result() for future in futures)]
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
        """Count one more child, and return the number of tabu walks that it gets.

        Early children get few, so that a short run has some generations too.
        """
        self._children += 1
        least_work_units = min(int(self.work_units * _LEAST_SHARE), ROUND_WORK_UNITS // 2)
        least = least_work_units // self.work_units_of(self._walk_steps)
        return max(least, min(MOST_WALKS, 1 + self._children // CHILDREN_A_WALK))

    def _next_start(self) -> Indices:
        """Return a newcomer, or a random assignment while there is room, or two members' child."""
        if self._newcomers:
            return self._newcomers.pop()
        if len(self._members) < SIZE:
            return self._random.permutation(self._n)
        first, second = self._random.choice(SIZE, 2, replace=False)
        return self._crossed(self._members[first].place, self._members[second].place)

    def _crossed(self, first: Indices, second: Indices) -> Indices:
        """Return a child of two assignments, by uniform crossover.

        Each facility goes where one parent has it, if that location is free, and otherwise to a
        random free one.
        """
        child = np.where(self._random.random(self._n) < 0.5, first, second)
        order = self._random.permutation(self._n)
        placed = order[np.unique(child[order], return_index=True)[1]]
        homeless, vacant = np.ones((2, self._n), bool)
        homeless[placed] = vacant[child[placed]] = False
        child[homeless] = self._random.permutation(np.flatnonzero(vacant))
        return child

    def _insert(self, child: _Member) -> None:
        """Offer a child to the population, and restart if the best has long stood still.

        The child competes with the member most like it, if they differ in under a fifth of their
        facilities. Otherwise it takes a free place, or competes with the worst member.
        """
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
