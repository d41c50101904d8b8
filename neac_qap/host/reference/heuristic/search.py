"""The heuristic's driver, which finds and improves the incumbent and builds the model."""

from concurrent.futures import Executor

from emulator.runtime.host_memory import has_room
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference.eigenvalue_bound import eigenvalue_bound
from neac_qap.host.reference.heuristic.population import Population
from neac_qap.host.reference.model import Model, model_of
from neac_qap.host.reference.policy import MIB_FOR_THE_BLAS
from neac_qap.problem import Problem

# The limit on one search for a first incumbent. It takes about half a second on one thread.
_MOST_WORK_UNITS = 100_000_000


class Heuristic:
    """The heuristic at work on one problem. It records what it finds in `progress`."""

    def __init__(
        self, problem: Problem, progress: SearchProgress, control: RunControl, threads: int = 1
    ) -> None:
        self._problem, self._progress, self._control = problem, progress, control
        self._threads, self._owed = threads, 0.0
        self._population: Population | None = None
        progress.update_incumbent(problem.cost(range(problem.n)), list(range(problem.n)))
        self.model: Model = self._modelled()

    def find_first_incumbent(self, pool: Executor | None = None) -> bool:
        """Search for a good incumbent to start from, and return False if the run was stopped.

        A better incumbent lets more entries be clipped. So if the model had to be rounded, it is
        built again, and the search is repeated for as long as the model gets finer.
        """
        n = self._problem.n
        while n > 1 and not self._has_overrun():
            # The tree grows so fast with n that a larger problem repays a much longer search.
            work_units = min(_MOST_WORK_UNITS, self._members().work_units_of(n**5 // 100 + 6 * n))
            if not self.improve(work_units, pool if work_units == _MOST_WORK_UNITS else None):
                return False
            if not self.model.rounded or (finer := self._modelled()).unit >= self.model.unit:
                break
            self.model, self._population = finer, None
        return not self._has_overrun()

    def _has_overrun(self) -> bool:
        """Return whether the run should stop, but never in its first half second.

        The largest problems take a second to model. A smaller one always gets some search.
        """
        return self._control.seconds > 0.5 and self._control.should_stop(self._progress)

    def improve(self, work_units: float, pool: Executor | None = None) -> bool:
        """Search for `work_units` more, and return False if the run was stopped.

        Any excess that the last round spends is taken off the next call.
        """
        progress, population = self._progress, self._members()
        self._owed += work_units
        while self._owed > 0 and progress.upper_bound > progress.lower_bound:
            before = population.work_units
            for assignment in population.run_round(int(self._owed), pool):
                progress.update_incumbent(self._problem.cost(assignment), assignment)
            self._owed -= population.work_units - before
            if self._control.should_stop(progress):
                return False
        return True

    def _members(self) -> Population:
        """Return the population, which is started from the incumbent on first use."""
        if self._population is None:
            # A resumed run has counted more nodes, and so does not retrace the earlier one's steps.
            seed = self._progress.nodes
            self._population = Population(self.model, self._control, self._threads, seed)
            self._population.add_start(self._progress.incumbent or [])
        return self._population

    def _modelled(self) -> Model:
        """Return a model that suits the incumbent, and raise the bounds to its eigenvalue bound."""
        progress = self._progress
        model = model_of(self._problem, progress.upper_bound)
        if has_room(MIB_FOR_THE_BLAS):
            # The model is faithful to the incumbent, so this is never above its cost.
            bound = model.least_cost(eigenvalue_bound(model))
            progress.raise_bound(bound)
            progress.raise_root_bound(bound)
        return model
