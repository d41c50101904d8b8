"""A good solution to start from, and the model that suits it."""

from concurrent.futures import Executor

from emulator.runtime.host_memory import has_room
from neac_qap.host.control import Findings, Supervisor
from neac_qap.host.reference.eigenvalue_bound import eigenvalue_bound
from neac_qap.host.reference.heuristic.population import Population
from neac_qap.host.reference.model import Model, model_of
from neac_qap.host.reference.policy import MIB_FOR_THE_BLAS
from neac_qap.problem import Problem

_MOST_EFFORT = 100_000_000  # about half a second of one thread


class Solutions:
    """The heuristic at work on one problem. It keeps the findings up to date."""

    def __init__(
        self, problem: Problem, findings: Findings, supervisor: Supervisor, threads: int = 1
    ) -> None:
        self._problem, self._findings, self._supervisor = problem, findings, supervisor
        self._threads, self._owed = threads, 0.0
        self._population: Population | None = None
        findings.offer(problem.cost(range(problem.n)), list(range(problem.n)))
        self.model: Model = self._modelled()

    def find_a_start(self, pool: Executor | None = None) -> bool:
        """False if stopped. A better cost lets more be clipped, which may show the search more."""
        n = self._problem.n
        while n > 1 and not self._has_overrun():
            # The tree grows so fast with n that a larger problem repays a much longer search.
            effort = min(_MOST_EFFORT, self._members().effort_of(n**5 // 100 + 6 * n))
            if not self.improve(effort, pool if effort == _MOST_EFFORT else None):
                return False
            if not self.model.rounded or (finer := self._modelled()).unit >= self.model.unit:
                break
            self.model, self._population = finer, None
        return not self._has_overrun()

    def _has_overrun(self) -> bool:
        """The largest problems take a second to model. A smaller one always gets some search."""
        return self._supervisor.seconds > 0.5 and self._supervisor.should_stop(self._findings)

    def improve(self, effort: float, pool: Executor | None = None) -> bool:
        """Spend that much more. False if stopped."""
        findings, population = self._findings, self._members()
        self._owed += effort
        while self._owed > 0 and findings.best_cost > findings.lower_bound:
            before = population.effort
            for assignment in population.run_round(int(self._owed), pool):
                findings.offer(self._problem.cost(assignment), assignment)
            self._owed -= population.effort - before
            if self._supervisor.should_stop(findings):
                return False
        return True

    def _members(self) -> Population:
        if self._population is None:
            # A resumed run has counted more nodes, and so does not retrace the earlier one's steps.
            seed = self._findings.nodes
            self._population = Population(self.model, self._supervisor, self._threads, seed)
            self._population.invite(self._findings.assignment or [])
        return self._population

    def _modelled(self) -> Model:
        findings = self._findings
        model = model_of(self._problem, findings.best_cost)
        if has_room(MIB_FOR_THE_BLAS):
            # The model is faithful to the best assignment, so this is never above its cost.
            bound = model.least_cost(eigenvalue_bound(model))
            findings.raise_bound(bound)
            findings.raise_root_bound(bound)
        return model
