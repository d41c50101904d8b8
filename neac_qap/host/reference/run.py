"""One run of the reference solver, which can be stopped, put away and taken up again."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, Protocol

from emulator.runtime.host_memory import require_room
from emulator.runtime.signals import Cancelled
from neac_qap.host.cluster import Cluster, ClusterError
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference import policy
from neac_qap.host.reference.gilmore_lawler.search import (
    GilmoreLawlerSearch,
    SearchContext,
    make_context,
)
from neac_qap.host.reference.heuristic.population import ROUND_WORK_UNITS
from neac_qap.host.reference.heuristic.search import Heuristic
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.open_nodes import ROOT, WHOLE_TREE, NodePath, OpenNode
from neac_qap.problem import Problem

# The searches that need SciPy are imported when they begin, because that is slow.
if TYPE_CHECKING:
    from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

_PORTIONS_BESIDE_A_CLUSTER = 8


@dataclass
class SearchCheckpoint:
    """All that a later run needs. It owes nothing to the model, which a better cost may change."""

    progress: SearchProgress
    # Each with a bound on its cost, and its share. None until a start has been found.
    open_nodes: list[tuple[NodePath, int, int]] | None = None
    work_units: int = 0  # spent by Gilmore–Lawler alone
    uses_sdp: bool = False


class _Search(Protocol):
    @property
    def nodes(self) -> int: ...
    @property
    def work_units(self) -> int: ...
    @property
    def root_bound(self) -> int: ...
    def run_round(self, cutoff: int) -> list[list[int]]: ...
    def open_nodes(self) -> list[OpenNode]: ...
    def least_open_bound(self) -> int | None: ...


class _Work(NamedTuple):
    context: SearchContext
    heuristic: Heuristic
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
    control: RunControl
    threads: int
    _checkpoint: SearchCheckpoint
    cluster: Cluster | None = None  # if there is one, the threads here have only the heuristic
    _search: tuple[_Search, Model] | None = field(default=None, init=False)
    _earlier_nodes: int = field(default=0, init=False)
    _may_go_strong: bool = field(default=True, init=False)
    _unshared: float = field(default=0.0, init=False)  # effort that is due to the heuristic

    @property
    def progress(self) -> SearchProgress:
        return self._checkpoint.progress

    def checkpoint(self) -> SearchCheckpoint:
        if self._search is not None:
            search, model = self._search
            self._checkpoint.open_nodes = [
                (node.path, model.least_cost(node.bound), node.share)
                for node in search.open_nodes()
            ]
        return self._checkpoint

    def advance(self, between_rounds: Callable[[], None] = lambda: None) -> None:
        """Until it is proved, or the supervisor stops it."""
        try:
            with suppress(Cancelled), _pool(self.threads) as pool:
                if self.progress.proved:
                    return
                heuristic = Heuristic(self.problem, self.progress, self.control, self.threads)
                if self._checkpoint.open_nodes is None and not heuristic.find_first_incumbent(pool):
                    return
                cutoff = heuristic.model.cutoff(self.progress.upper_bound)
                context = make_context(self.problem, heuristic.model, cutoff, self.control)
                work = _Work(context, heuristic, pool, between_rounds)
                if not self._checkpoint.uses_sdp:
                    self._search_cheaply(work)
                if self._checkpoint.uses_sdp:
                    try:
                        self._search_strongly(work)
                        return
                    except MemoryError:
                        self._do_without_the_sdp_bound()
                    self._search_cheaply(work)
        except MemoryError:
            self._search = None  # it may have dropped a node; those last put away are all there
            self.control.give_up("the reference solver ran out of memory, and stopped")
        except ClusterError as error:
            self.control.give_up(f"{error}; so the run stopped, with the best that it had")

    def _do_without_the_sdp_bound(self) -> None:
        self._search, self._checkpoint.uses_sdp, self._may_go_strong = None, False, False
        self.control.warnings.append(
            "there is too little memory for the SDP bound, so Gilmore–Lawler goes on alone"
        )

    def _search_cheaply(self, work: _Work) -> None:
        n = self.problem.n
        with self._cheap_search(work) as search:
            search.work_units = self._checkpoint.work_units
            while not (self._may_go_strong and policy.tree_wants_sdp_bound(search, n)):
                goes_on = self._run_round(work, search)
                spent, self._checkpoint.work_units = (
                    search.work_units - self._checkpoint.work_units,
                    search.work_units,
                )
                will_go_strong = self._may_go_strong and n <= policy.LARGEST_SDP_N
                proof_unlikely = not will_go_strong and policy.is_proof_unlikely(search)
                if not (goes_on and self._share_out(work, spent, proof_unlikely)):
                    return
        if not self.progress.proved:
            self._search, self._checkpoint.uses_sdp = None, True
            self._checkpoint.open_nodes = [((), self.progress.lower_bound, WHOLE_TREE)]

    def _search_strongly(self, work: _Work) -> None:
        n, shared = self.problem.n, 0
        self._unshared += policy.heuristic_work_at_root(n)
        with self._strong_search(work) as search:
            while self._run_round(work, search):
                spent, shared = search.work_units - shared, search.work_units
                cutoff = work.context.model.cutoff(self.progress.upper_bound)
                proof_unlikely = policy.is_proof_unlikely_with_sdp(
                    n, search.least_open_bound() or 0, cutoff
                )
                if not self._share_out(work, spent, proof_unlikely, policy.BESIDE_SDP):
                    return

    @contextmanager
    def _cheap_search(self, work: _Work) -> Iterator["GilmoreLawlerSearch | ClusterSearch"]:
        if self.cluster:
            yield from self._cluster_search(work, self.cluster, uses_sdp=False)
            return
        search = GilmoreLawlerSearch(work.context, self._waiting(work), self.threads, work.pool)
        self._begin(search, work)
        yield search

    @contextmanager
    def _strong_search(self, work: _Work) -> Iterator[_Search]:
        if self.cluster:
            yield from self._cluster_search(work, self.cluster, uses_sdp=True)
            return
        require_room(policy.sdp_mebibytes(self.problem.n, self.threads), "the SDP bound")
        from neac_qap.host.reference.sdp.search import SdpSearch

        search = SdpSearch(work.context, self._waiting(work), self.threads, work.pool)
        with search.working(self.control):
            self._begin(search, work)
            yield search

    def _cluster_search(
        self, work: _Work, cluster: Cluster, uses_sdp: bool
    ) -> Iterator["ClusterSearch"]:
        from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

        search = ClusterSearch(work.context, self._waiting(work), cluster, uses_sdp)
        with search.working():
            self._begin(search, work)
            yield search
        if not self.progress.proved:
            self._run_round(work, search)

    def _share_out(
        self, work: _Work, spent: int, proof_unlikely: bool, most: float = policy.IF_PROOF_UNLIKELY
    ) -> bool:
        """Give the heuristic its due for what the tree has spent, and say whether to go on."""
        self.control.stage = self.control.stage._replace(proof_unlikely=proof_unlikely)
        portion = ROUND_WORK_UNITS * (self.threads if proof_unlikely else 1)
        self._unshared += spent * (most if proof_unlikely else policy.IF_PROOF_LIKELY)
        due = int(self._unshared // portion)
        # A cluster may earn far more than these threads can spend, and must not wait for them.
        for _ in range(min(due, _PORTIONS_BESIDE_A_CLUSTER) if self.cluster else due):
            self._unshared -= portion
            if not work.heuristic.improve(portion, work.pool if proof_unlikely else None):
                return False
            work.pause()
        work.pause()
        return True

    def _waiting(self, work: _Work) -> list[OpenNode]:
        saved, model = self._checkpoint.open_nodes, work.context.model
        if saved is None:
            return [ROOT]
        return [OpenNode(path, model.value_bound(bound), share) for path, bound, share in saved]

    def _begin(self, search: _Search, work: _Work) -> None:
        self._search, self._earlier_nodes = (search, work.context.model), self.progress.nodes

    def _run_round(self, work: _Work, search: _Search) -> bool:
        """Bring the progress up to date with one more round, and say whether to go on."""
        progress, model = self.progress, work.context.model
        for assignment in search.run_round(model.cutoff(progress.upper_bound)):
            progress.update_incumbent(self.problem.cost(assignment), assignment)
        progress.nodes = self._earlier_nodes + search.nodes
        progress.raise_root_bound(model.least_cost(search.root_bound))
        still_open = search.least_open_bound()
        if still_open is None or progress.lower_bound >= progress.upper_bound:
            progress.proved, self._search, self._checkpoint.open_nodes = True, None, []
            return False
        progress.raise_bound(model.least_cost(still_open))
        return not self.control.should_stop(progress)
