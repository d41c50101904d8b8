"""One run of the reference solver, which can be stopped, saved and resumed."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Protocol

from emulator.runtime.host_memory import require_room
from emulator.runtime.signals import Cancelled
from neac_qap.host.control import ClusterError, RunControl, SearchProgress
from neac_qap.host.reference import policy
from neac_qap.host.reference.gilmore_lawler.search import (
    GilmoreLawlerSearch,
    SearchContext,
    make_context,
)
from neac_qap.host.reference.heuristic.population import ROUND_WORK_UNITS
from neac_qap.host.reference.heuristic.search import Heuristic
from neac_qap.host.reference.open_nodes import ROOT, WHOLE_TREE, NodePath, OpenNode
from neac_qap.problem import Problem

# The searches that need SciPy are imported only when they begin, because that is slow.
if TYPE_CHECKING:
    from neac_qap.host.cluster import Cluster
    from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

_MOST_PORTIONS_BESIDE_A_CLUSTER = 8


@dataclass
class ReferenceCheckpoint:
    """All that a later run needs. Its costs are the problem's own, since the model's may change."""

    progress: SearchProgress
    # Each open node has its path, a bound on its cost and its share of the tree. There is no list
    # until the heuristic has found a first incumbent.
    open_nodes: list[tuple[NodePath, int, int]] | None = None
    work_units: int = 0  # These were spent with the Gilmore–Lawler bound alone.
    uses_sdp: bool = False
    seconds: float = 0.0


class _RunPhase(Enum):
    GILMORE_LAWLER = auto()  # This hands over to the SDP bound if its tree looks too large.
    SDP = auto()
    GILMORE_LAWLER_ALONE = auto()  # There was too little memory for the SDP bound.
    DONE = auto()  # The optimum is proved, or the run was stopped.


class _TreeSearch(Protocol):
    """A branch and bound that works in rounds, with either bound, here or on a cluster."""

    @property
    def nodes(self) -> int: ...
    @property
    def work_units(self) -> int: ...
    @property
    def root_bound(self) -> int: ...
    def run_round(self, cutoff: int) -> list[list[int]]: ...
    def open_nodes(self) -> list[OpenNode]: ...
    def least_open_bound(self) -> int | None: ...


class ReferenceRun:
    """The reference solver at work on one problem.

    Every cost is worked out here, exactly. The compiled code only proposes assignments and gives
    bounds. If there is a cluster, it searches the tree, and the threads here run the heuristic.
    """

    # `advance` makes these. The context is what the tree searches share, and needs the model that
    # the heuristic has settled on.
    _pool: Executor
    _heuristic: Heuristic
    _context: SearchContext

    def __init__(
        self,
        problem: Problem,
        control: RunControl,
        threads: int,
        checkpoint: ReferenceCheckpoint,
        cluster: "Cluster | None" = None,
        trials: bool = True,
    ) -> None:
        """`trials` lets the Gilmore–Lawler search bound every child before it branches."""
        self._trials = trials
        self.progress = checkpoint.progress
        self._problem, self._control, self._threads = problem, control, threads
        self._checkpoint, self._cluster = checkpoint, cluster
        self._search: _TreeSearch | None = None  # While there is one, it holds the open nodes.
        self._nodes_before_search = 0
        self._owed_to_heuristic = 0.0

    def advance(self) -> None:
        """Run until the optimum is proved, or the control says to stop."""
        try:
            with suppress(Cancelled), _thread_pool(self._threads) as self._pool:
                phase = self._begin()
                while phase is not _RunPhase.DONE:
                    phase = self._run_phase(phase)
        except MemoryError:
            self._search = None  # It may have dropped a node, but the last checkpoint has them all.
            self._control.give_up("the reference solver ran out of memory, and stopped")
        except ClusterError as error:
            self._control.give_up(f"{error}; so the run stopped, with the best that it had")

    def checkpoint(self) -> ReferenceCheckpoint:
        """Return what a later run would go on from."""
        if self._search is not None:
            in_cost = self._context.model.least_cost
            self._checkpoint.open_nodes = [
                (node.path, in_cost(node.bound), node.share) for node in self._search.open_nodes()
            ]
        return self._checkpoint

    def _begin(self) -> _RunPhase:
        """Find a first incumbent unless the checkpoint has one, and return the first phase."""
        problem, control = self._problem, self._control
        if self.progress.proved:
            return _RunPhase.DONE
        self._heuristic = Heuristic(problem, self.progress, control, self._threads)
        is_new = self._checkpoint.open_nodes is None
        if is_new and not self._heuristic.find_first_incumbent(self._pool):
            return _RunPhase.DONE
        model, cutoff = self._heuristic.model, self._cutoff()
        self._context = make_context(problem, model, cutoff, control, trials=self._trials)
        wants_sdp = self._checkpoint.uses_sdp and not is_new
        return _RunPhase.SDP if wants_sdp else _RunPhase.GILMORE_LAWLER

    def _run_phase(self, phase: _RunPhase) -> _RunPhase:
        """Run one phase to its end, and return the next."""
        self._checkpoint.uses_sdp = phase is _RunPhase.SDP
        if phase is _RunPhase.SDP:
            return self._search_with_sdp()
        return self._search_with_gilmore_lawler(may_hand_over=phase is _RunPhase.GILMORE_LAWLER)

    def _search_with_gilmore_lawler(self, may_hand_over: bool) -> _RunPhase:
        n, checkpoint = self._problem.n, self._checkpoint
        sdp_is_in_reserve = may_hand_over and n <= policy.LARGEST_SDP_N
        with self._gilmore_lawler_search() as search:
            search.work_units = checkpoint.work_units
            while not (may_hand_over and policy.tree_wants_sdp_bound(search, n)):
                goes_on = self._run_round(search)
                spent = search.work_units - checkpoint.work_units
                checkpoint.work_units = search.work_units
                unlikely = not sdp_is_in_reserve and policy.is_proof_unlikely(search)
                if not (goes_on and self._run_heuristic(spent, unlikely, policy.IF_PROOF_UNLIKELY)):
                    return _RunPhase.DONE
        if self.progress.proved:
            return _RunPhase.DONE
        # The SDP search begins again from the root.
        self._search, checkpoint.open_nodes = None, [((), self.progress.lower_bound, WHOLE_TREE)]
        return _RunPhase.SDP

    def _search_with_sdp(self) -> _RunPhase:
        n, counted = self._problem.n, 0
        self._owed_to_heuristic += policy.heuristic_work_at_root(n)
        try:
            with self._sdp_search() as search:
                while self._run_round(search):
                    spent, counted = search.work_units - counted, search.work_units
                    bound = search.least_open_bound() or 0
                    unlikely = policy.is_proof_unlikely_with_sdp(n, bound, self._cutoff())
                    if not self._run_heuristic(spent, unlikely, policy.BESIDE_SDP):
                        break
        except MemoryError:
            self._search = None
            self._control.warnings.append(
                "there is too little memory for the SDP bound, so Gilmore–Lawler goes on alone"
            )
            return _RunPhase.GILMORE_LAWLER_ALONE
        return _RunPhase.DONE

    def _run_round(self, search: _TreeSearch) -> bool:
        """Run one round of the tree, bring the progress up to date, and return whether to go on."""
        progress, model = self.progress, self._context.model
        for assignment in search.run_round(self._cutoff()):
            progress.update_incumbent(self._problem.cost(assignment), assignment)
        progress.nodes = self._nodes_before_search + search.nodes
        progress.raise_root_bound(model.least_cost(search.root_bound))
        least_open = search.least_open_bound()
        if least_open is None or progress.lower_bound >= progress.upper_bound:
            progress.proved, self._search, self._checkpoint.open_nodes = True, None, []
            return False
        progress.raise_bound(model.least_cost(least_open))
        return not self._control.should_stop(progress)

    def _run_heuristic(self, tree_work: int, proof_unlikely: bool, rate_if_unlikely: float) -> bool:
        """Give the heuristic its share for the tree's latest work, and return whether to go on."""
        self._control.stage = self._control.stage._replace(proof_unlikely=proof_unlikely)
        portion = ROUND_WORK_UNITS * (self._threads if proof_unlikely else 1)
        rate = rate_if_unlikely if proof_unlikely else policy.IF_PROOF_LIKELY
        self._owed_to_heuristic += tree_work * rate
        portions = int(self._owed_to_heuristic // portion)
        if self._cluster:  # It may earn far more than these threads can spend, and must not wait.
            portions = min(portions, _MOST_PORTIONS_BESIDE_A_CLUSTER)
        for _ in range(portions):
            self._owed_to_heuristic -= portion
            if not self._heuristic.improve(portion, self._pool if proof_unlikely else None):
                return False
            self._control.pause()
        self._control.pause()
        return True

    def _cutoff(self) -> int:
        return self._heuristic.model.cutoff(self.progress.upper_bound)

    @contextmanager
    def _gilmore_lawler_search(self) -> Iterator["GilmoreLawlerSearch | ClusterSearch"]:
        if self._cluster:
            yield from self._cluster_search(self._cluster, uses_sdp=False)
            return
        search = GilmoreLawlerSearch(self._context, self._open_nodes(), self._threads, self._pool)
        self._take_up(search)
        yield search

    @contextmanager
    def _sdp_search(self) -> Iterator[_TreeSearch]:
        if self._cluster:
            yield from self._cluster_search(self._cluster, uses_sdp=True)
            return
        require_room(policy.sdp_mebibytes(self._problem.n, self._threads), "the SDP bound")
        from neac_qap.host.reference.sdp.search import SdpSearch

        search = SdpSearch(self._context, self._open_nodes(), self._threads, self._pool)
        with search.working(self._control):
            self._take_up(search)
            yield search

    def _cluster_search(self, cluster: "Cluster", uses_sdp: bool) -> Iterator["ClusterSearch"]:
        from neac_qap.host.reference.sharing.cluster_search import ClusterSearch

        search = ClusterSearch(self._context, self._open_nodes(), cluster, uses_sdp)
        with search.working():
            self._take_up(search)
            yield search
        if not self.progress.proved:
            self._run_round(search)  # This takes in what the stopped tasks had done.

    def _open_nodes(self) -> list[OpenNode]:
        """Return the checkpoint's open nodes, with their bounds in the model's units."""
        saved, model = self._checkpoint.open_nodes, self._context.model
        if saved is None:
            return [ROOT]
        return [OpenNode(path, model.value_bound(bound), share) for path, bound, share in saved]

    def _take_up(self, search: _TreeSearch) -> None:
        self._search, self._nodes_before_search = search, self.progress.nodes


@contextmanager
def _thread_pool(threads: int) -> Iterator[Executor]:
    """Give a pool that raises MemoryError if it cannot start a thread when it needs one."""
    with ThreadPoolExecutor(threads) as pool:
        try:
            yield pool
        except RuntimeError as error:
            if "start new thread" in str(error):
                raise MemoryError from None
            raise
