"""One run of the reference solver, which can be stopped, put away and taken up again."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

from emulator.runtime.host_memory import require_room
from emulator.runtime.signals import Abandoned
from neac_qap.host.cluster import Cluster, ClusterError
from neac_qap.host.control import Findings, Supervisor
from neac_qap.host.reference import policy
from neac_qap.host.reference.gilmore_lawler.search import Tree, Workers, plant_tree
from neac_qap.host.reference.heuristic.population import ROUND_EFFORT
from neac_qap.host.reference.heuristic.search import Solutions
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.open_nodes import ROOT, WHOLE_TREE, OpenNode, Path
from neac_qap.problem import Problem

# The searches that need SciPy are imported when they begin, because that is slow.
if TYPE_CHECKING:
    from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

_PORTIONS_BESIDE_A_CLUSTER = 8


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
    @property
    def effort(self) -> int: ...
    @property
    def root_bound(self) -> int: ...
    def run_round(self, cutoff: int) -> list[list[int]]: ...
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
    cluster: Cluster | None = None  # if there is one, the threads here have only the heuristic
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
            self.supervisor.give_up("the reference solver ran out of memory, and stopped")
        except ClusterError as error:
            self.supervisor.give_up(f"{error}; so the run stopped, with the best that it had")

    def _do_without_the_strong_bound(self) -> None:
        self._search, self._progress.strong, self._may_go_strong = None, False, False
        self.supervisor.warnings.append(
            "there is too little memory for the strong bound, so Gilmore–Lawler goes on alone"
        )

    def _search_cheaply(self, work: _Work) -> None:
        n = self.problem.n
        with self._cheap_search(work) as search:
            search.effort = self._progress.effort
            while not (self._may_go_strong and policy.tree_wants_strong_bound(search, n)):
                goes_on = self._run_round(work, search)
                spent, self._progress.effort = search.effort - self._progress.effort, search.effort
                will_go_strong = self._may_go_strong and n <= policy.LARGEST_STRONG_N
                hopeless = not will_go_strong and policy.is_hopeless(search)
                if not (goes_on and self._share_out(work, spent, hopeless)):
                    return
        if not self.findings.proved:
            self._search, self._progress.strong = None, True
            self._progress.open_nodes = [((), self.findings.lower_bound, WHOLE_TREE)]

    def _search_strongly(self, work: _Work) -> None:
        n, shared = self.problem.n, 0
        self._unshared += policy.beside_the_first_node(n)
        with self._strong_search(work) as search:
            while self._run_round(work, search):
                spent, shared = search.effort - shared, search.effort
                cutoff = work.tree.model.cutoff(self.findings.best_cost)
                hopeless = policy.is_hopeless_when_strong(n, search.least_open_bound() or 0, cutoff)
                if not self._share_out(work, spent, hopeless, policy.BESIDE_STRONG):
                    return

    @contextmanager
    def _cheap_search(self, work: _Work) -> Iterator["Workers | ClusterSearch"]:
        if self.cluster:
            yield from self._cluster_search(work, self.cluster, strong=False)
            return
        search = Workers(work.tree, self._waiting(work), self.threads, work.pool)
        self._begin(search, work)
        yield search

    @contextmanager
    def _strong_search(self, work: _Work) -> Iterator[_Search]:
        if self.cluster:
            yield from self._cluster_search(work, self.cluster, strong=True)
            return
        require_room(policy.strong_mebibytes(self.problem.n, self.threads), "the strong bound")
        from neac_qap.host.reference.sdp.search import StrongSearch

        search = StrongSearch(work.tree, self._waiting(work), self.threads, work.pool)
        with search.working(self.supervisor):
            self._begin(search, work)
            yield search

    def _cluster_search(
        self, work: _Work, cluster: Cluster, strong: bool
    ) -> Iterator["ClusterSearch"]:
        from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

        search = ClusterSearch(work.tree, self._waiting(work), cluster, strong)
        with search.working():
            self._begin(search, work)
            yield search
        if not self.findings.proved:
            self._run_round(work, search)

    def _share_out(
        self, work: _Work, spent: int, hopeless: bool, most: float = policy.WITHOUT_HOPE
    ) -> bool:
        """Give the heuristic its due for what the tree has spent, and say whether to go on."""
        self.supervisor.stage = self.supervisor.stage._replace(hopeless=hopeless)
        portion = ROUND_EFFORT * (self.threads if hopeless else 1)
        self._unshared += spent * (most if hopeless else policy.WITH_HOPE)
        due = int(self._unshared // portion)
        # A cluster may earn far more than these threads can spend, and must not wait for them.
        for _ in range(min(due, _PORTIONS_BESIDE_A_CLUSTER) if self.cluster else due):
            self._unshared -= portion
            if not work.solutions.improve(portion, work.pool if hopeless else None):
                return False
            work.pause()
        work.pause()
        return True

    def _waiting(self, work: _Work) -> list[OpenNode]:
        saved, model = self._progress.open_nodes, work.tree.model
        if saved is None:
            return [ROOT]
        return [OpenNode(path, model.value_bound(bound), share) for path, bound, share in saved]

    def _begin(self, search: _Search, work: _Work) -> None:
        self._search, self._earlier_nodes = (search, work.tree.model), self.findings.nodes

    def _run_round(self, work: _Work, search: _Search) -> bool:
        """Bring the findings up to date with one more round, and say whether to go on."""
        findings, model = self.findings, work.tree.model
        for assignment in search.run_round(model.cutoff(findings.best_cost)):
            findings.offer(self.problem.cost(assignment), assignment)
        findings.nodes = self._earlier_nodes + search.nodes
        findings.raise_root_bound(model.least_cost(search.root_bound))
        still_open = search.least_open_bound()
        if still_open is None or findings.lower_bound >= findings.best_cost:
            findings.proved, self._search, self._progress.open_nodes = True, None, []
            return False
        findings.raise_bound(model.least_cost(still_open))
        return not self.supervisor.should_stop(findings)
