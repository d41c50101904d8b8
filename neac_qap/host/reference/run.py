"""One run of the reference solver, which can be stopped, put away and taken up again."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from emulator.interrupts import Abandoned
from emulator.memory import require_room
from neac_qap.host.reference import choice, workers
from neac_qap.host.reference.heuristic.population import ROUND_EFFORT
from neac_qap.host.reference.open_nodes import ROOT, WHOLE_TREE, OpenNode, Path
from neac_qap.host.reference.scaling import Model
from neac_qap.host.reference.start import Solutions
from neac_qap.host.reference.workers import Tree, Workers, plant_tree
from neac_qap.host.supervision import Findings, Supervisor
from neac_qap.problem import Problem


@dataclass
class Progress:
    """All that a later run needs. It owes nothing to the model, which a better cost may change."""

    findings: Findings
    # Each with a bound on its cost, and its share. None until a start has been found.
    open_nodes: list[tuple[Path, int, int]] | None = None
    effort: int = 0  # spent by Gilmore–Lawler alone
    strong: bool = False


class _Search(Protocol):
    @property
    def nodes(self) -> int: ...
    def open_nodes(self) -> list[OpenNode]: ...
    def least_open_bound(self) -> int | None: ...


class _Work(NamedTuple):
    tree: Tree
    solutions: Solutions
    pool: Executor
    pause: Callable[[], None]  # at which the run may be saved


@contextmanager
def _pool(threads: int) -> Iterator[Executor]:
    """A pool starts its threads when it needs them, and a failure then has no name of its own."""
    with ThreadPoolExecutor(threads) as pool:
        try:
            yield pool
        except RuntimeError as error:
            if "start new thread" in str(error):
                raise MemoryError from None
            raise


@dataclass
class ReferenceRun:
    """Every cost is worked out here, exactly; the compiled code only proposes and bounds."""

    problem: Problem
    supervisor: Supervisor
    threads: int
    _progress: Progress
    _search: tuple[_Search, Model] | None = field(default=None, init=False)
    _earlier_nodes: int = field(default=0, init=False)
    _may_go_strong: bool = field(default=True, init=False)
    _unshared: float = field(default=0.0, init=False)  # effort that is due to the heuristic

    @property
    def findings(self) -> Findings:
        return self._progress.findings

    def progress(self) -> Progress:
        if self._search is not None:
            search, model = self._search
            self._progress.open_nodes = [
                (node.path, model.least_cost(node.bound), node.share)
                for node in search.open_nodes()
            ]
        return self._progress

    def advance(self, between_rounds: Callable[[], None] = lambda: None) -> None:
        """Until it is proved, or the supervisor stops it."""
        try:
            with suppress(Abandoned), _pool(self.threads) as pool:
                if self.findings.proved:
                    return
                solutions = Solutions(self.problem, self.findings, self.supervisor, self.threads)
                if self._progress.open_nodes is None and not solutions.find_a_start(pool):
                    return
                cutoff = solutions.model.cutoff(self.findings.best_cost)
                tree = plant_tree(self.problem, solutions.model, cutoff, self.supervisor)
                work = _Work(tree, solutions, pool, between_rounds)
                if not self._progress.strong:
                    self._search_cheaply(work)
                if self._progress.strong:
                    try:
                        self._search_strongly(work)
                        return
                    except MemoryError:
                        self._do_without_the_strong_bound()
                    self._search_cheaply(work)
        except MemoryError:
            self._search = None  # it may have dropped a node; those last put away are all there
            self.supervisor.warnings.append("the reference solver ran out of memory, and stopped")

    def _do_without_the_strong_bound(self) -> None:
        self._search, self._progress.strong, self._may_go_strong = None, False, False
        self.supervisor.warnings.append(
            "there is too little memory for the strong bound, so Gilmore–Lawler goes on alone"
        )

    def _search_cheaply(self, work: _Work) -> None:
        tree, n = work.tree, self.problem.n
        search = Workers(tree, self._waiting(tree.model), self.threads)
        search.effort = self._progress.effort
        self._begin(search, tree.model)
        found: list[list[int]] = []
        while not (self._may_go_strong and choice.tree_wants_strong_bound(search, n)):
            if search.least_open_bound() is not None:
                found = search.run_round(self._cutoff(tree), workers.ROUND_EFFORT, work.pool)
            spent, self._progress.effort = search.effort - self._progress.effort, search.effort
            if not self._take_in(found, tree.root_bound):
                return
            will_go_strong = self._may_go_strong and n <= choice.LARGEST_STRONG_N
            if not self._share_out(work, spent, not will_go_strong and choice.is_hopeless(search)):
                return
        self._search, self._progress.strong = None, True
        self._progress.open_nodes = [((), self.findings.lower_bound, WHOLE_TREE)]

    def _search_strongly(self, work: _Work) -> None:
        tree, n = work.tree, self.problem.n
        require_room(choice.strong_mebibytes(n, self.threads), "the strong bound")
        from neac_qap.host.reference.strong.search import StrongSearch  # SciPy is slow to import

        search, shared = StrongSearch(tree, self._waiting(tree.model), self.threads), 0
        self._begin(search, tree.model)
        hopeless = n > choice.LARGEST_PROVABLE_N
        self._unshared += choice.beside_the_first_node(n)
        with search.working(self.supervisor):
            while self._take_in(search.run_round(self._cutoff(tree), work.pool), search.root_bound):
                spent, shared = search.effort - shared, search.effort
                if not self._share_out(work, spent, hopeless, choice.BESIDE_STRONG):
                    return

    def _share_out(
        self, work: _Work, spent: int, hopeless: bool, most: float = choice.WITHOUT_HOPE
    ) -> bool:
        """Give the heuristic its due for what the tree has spent, and say whether to go on."""
        self.supervisor.stage = self.supervisor.stage._replace(hopeless=hopeless)
        self._unshared += spent * (most if hopeless else choice.WITH_HOPE)
        while self._unshared >= (portion := ROUND_EFFORT * (self.threads if hopeless else 1)):
            self._unshared -= portion
            if not work.solutions.improve(portion, work.pool if hopeless else None):
                return False
            work.pause()
        work.pause()
        return True

    def _waiting(self, model: Model) -> list[OpenNode]:
        if (saved := self._progress.open_nodes) is None:
            return [ROOT]
        return [OpenNode(path, model.value_bound(bound), share) for path, bound, share in saved]

    def _begin(self, search: _Search, model: Model) -> None:
        self._search, self._earlier_nodes = (search, model), self.findings.nodes

    def _cutoff(self, tree: Tree) -> int:
        return tree.model.cutoff(self.findings.best_cost)

    def _take_in(self, assignments: list[list[int]], root_bound: int) -> bool:
        """Bring the findings up to date, and say whether to go on."""
        assert self._search is not None
        findings, (search, model) = self.findings, self._search
        for assignment in assignments:
            findings.offer(self.problem.cost(assignment), assignment)
        findings.nodes = self._earlier_nodes + search.nodes
        at_root = model.least_cost(root_bound)
        if findings.root_bound is not None:
            at_root = max(at_root, findings.root_bound)
        findings.root_bound = min(findings.best_cost, at_root)
        still_open = search.least_open_bound()
        if still_open is None or findings.lower_bound >= findings.best_cost:
            findings.proved, self._search, self._progress.open_nodes = True, None, []
            return False
        findings.raise_bound(model.least_cost(still_open))
        return not self.supervisor.should_stop(findings)
