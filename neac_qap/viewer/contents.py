"""Build the data that the page's scripts are given. web/types.js describes it from their side."""

import re
from bisect import insort
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from operator import attrgetter
from typing import Any

import numpy as np

from emulator import Program
from emulator.text import printable
from neac_qap.methods import BASELINE, CORNERS
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.io.records import INFINITY, Branching
from neac_qap.methods.maps.fields import Field
from neac_qap.problem import Problem
from neac_qap.problem.constraints import name_lists
from neac_qap.problem.generated import paper_example
from neac_qap.problem.pairs import sorted_pairs
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.walk import UnknownTreeError
from neac_qap.studies.compare import measure
from neac_qap.viewer.flaw import flaw_of, orders_to_the_flaw
from neac_qap.viewer.recording import HEAT_LEVELS_A_DECADE, Moment, MomentKind, RecordedRun
from neac_qap.viewer.tree import TreeNode, mark_refuted, tree_of

# The page works out every cell of a node at each step, and must stay quick.
_LARGEST_MATRIX_N = 20
_MOST_FIELDS = 200_000
# These are said at the third and the fourth branching. docs/results.md compares every θ.
_AGAINST_THE_NOTE = {
    3: "The note's § 5 has θ(6,5) = 2, from the least other cells of its row and its column."
    " Ours is the whole rise in the bound. Both are valid.",
    4: "The note's § 6 also tries θ(3,3) = 0. We do not, as that cell is at no end of its block.",
}
_DATA = re.compile(r"\s*([.\w]+:)?\s*(word|block|routine)\b", re.IGNORECASE)
_DATA_WORD = re.compile(r"\s*(\w+:)?\s*word\b", re.IGNORECASE)


class Contents:
    """A recorded run, from which the page's data can be built at any level of detail."""

    def __init__(self, problem: Problem, outcome: Outcome) -> None:
        run, method = outcome.machine_run, outcome.method
        assert isinstance(run, RecordedRun | None) and isinstance(method, MachineMethod)
        self._problem, self._outcome, self._run, self._method = problem, outcome, run, method
        self.detailed = run.detailed if run else []
        self._later = run.later_moments() if run else []
        self._blamed = orders_to_the_flaw(outcome)
        if run and self._blamed is not None and self._blamed + 1 < run.machine.orders:
            self._keep(run.moment_after(self._blamed))
        self._full_matrix = _full_matrix_words(problem.n)

    def _keep(self, moment: Moment) -> None:
        """Add a moment to the timeline, unless it has one after the same order."""
        if all(each.orders != moment.orders for each in (*self.detailed, *self._later)):
            is_unbroken = moment.records <= self.detailed[-1].records
            insort(self.detailed if is_unbroken else self._later, moment, key=attrgetter("orders"))

    def keeping(self, steps: int) -> dict[str, Any]:
        """Return the page's data, with at most this many of the first steps in full."""
        result, run, problem = self._outcome.result, self._run, self._problem
        assert result.store is not None
        detailed, dropped = self.detailed[: steps + 1], self.detailed[steps + 1 :]
        at_peak = next((m for m in self.detailed if m.peak == result.store.peak), None)
        rescued = [
            m
            for m in dropped
            if m.kind is MomentKind.SOLUTION or m is at_peak or m.orders - 1 == self._blamed
        ]
        moments = [*detailed, *rescued, *self._later]
        # Every record is on the page if nothing but the end follows the detailed steps.
        whole = len(moments) <= len(detailed) + 1 and _records(detailed) == _records(moments)
        unbroken = moments if whole else detailed
        nodes, no_tree = self._tree(unbroken)
        if run and not self._method.is_proven:
            mark_refuted(run, nodes, moments)
        flaw, kind = flaw_of(self._outcome, moments, nodes), self._method.contract.search
        facilities, locations = name_lists(problem)
        return {
            "store": self._store(),
            "steps": self._steps(moments),
            "detailed": max(1, len(unbroken)),
            "leftOut": _records(moments) - _records(unbroken),
            "ending": "halted" if result.fits else "full" if result.words_needed else "stopped",
            "isConfirmed": self._outcome.is_optimal,
            "failure": self._outcome.failure and printable(str(self._outcome.failure)),
            "flaw": flaw and flaw._asdict(),
            "remarks": self._remarks(moments),
            "isProven": self._method.is_proven,
            "noTree": no_tree,
            "branches": run is not None and run.log.step_kind is Branching,
            "nodePanel": kind and kind.node_panel,
            "storesCells": self._method.contract.stores_cells,
            "nodes": list(map(self._node, nodes)),
            "pairs": self._pairs(),
            "scales": {
                "flows": problem.places - problem.distance_places,
                "distances": problem.distance_places,
                "costs": problem.places,
            },
            "facilities": [facilities.called(k) for k in range(problem.facilities)],
            "locations": [locations.called(k) for k in range(problem.n)],
        }

    def _tree(self, moments: Sequence[Moment]) -> tuple[list[TreeNode], str]:
        """Return the tree's nodes, and a sentence that says why if there are none."""
        try:
            nodes = tree_of(self._run, moments) if self._run else []
        except UnknownTreeError as cause:
            return [], f"The tree of {self._method} cannot be drawn, because {cause}."
        return nodes, "" if nodes else "There is no tree, because the run ended before its search."

    def _remarks(self, moments: Sequence[Moment]) -> dict[int, str]:
        """Return, by step, how the corner search differs from the note on the note's example."""
        is_the_example = self._problem.fingerprint() == paper_example().fingerprint()
        if not (is_the_example and self._method.digest == CORNERS.digest):
            return {}
        searching = (each for each in enumerate(moments) if each[1].kind is MomentKind.SEARCH)
        return {
            k: _AGAINST_THE_NOTE[m.records] for k, m in searching if m.records in _AGAINST_THE_NOTE
        }

    def _memory_map(self, shown: set[int]) -> dict[int, list[Field]]:
        """Return the fields of those words, or none if the program's layout cannot be followed."""
        run, fields = self._run, defaultdict(list)
        kind = self._method.program_for(self._problem).contract.search
        if not (run and kind and run.log.stack_start is not None):
            return {}
        # A changed copy may lack a label that the map needs, or keep something else there.
        most = None if self._method.is_proven else _MOST_FIELDS
        try:
            for address, field in islice(kind.memory_map(run.machine, self._problem), most):
                if address in shown:
                    fields[address].append(field)
        except (LookupError, ArithmeticError, ValueError):
            if self._method.is_proven:
                raise
            return {}
        return fields

    def _store(self) -> dict[str, Any]:
        result, run = self._outcome.result, self._run
        program = self._method.program_for(self._problem).assembled
        assert result.store is not None
        words = max(result.store.capacity, result.words_needed or 0)
        return {
            "capacity": result.store.capacity,
            "program": len(program.words) if run else 0,
            "stackStart": (run and run.log.stack_start) or words,
            "wanted": result.words_needed and result.words_needed - 1,
            "fullMatrix": self._full_matrix,
            "heatLevelsADecade": HEAT_LEVELS_A_DECADE,
            "sources": [
                f"{line.place}  {' '.join(line.shown.split())}" for line in program.sources
            ],
            "variables": [k for k, line in enumerate(program.sources) if _DATA.match(line.text)],
            "memoryMap": self._memory_map({*range(result.store.peak), words - 1}),
            "labels": program.labels,
            "constants": program.constants,
            "names": _shared_words(program),
            "caveat": self._method.caveat,
        }

    def _steps(self, moments: Sequence[Moment]) -> list[dict[str, Any]]:
        """Return the timeline. Each step holds only the words that differ from the step before."""
        length, steps = max((moment.peak for moment in moments), default=0), []
        before = np.zeros((2, length), np.int64)
        for moment in moments or [Moment(MomentKind.END, 0, 0, 0, 0, None, None, None, b"")]:
            now = moment.store_and_heat(length) if moments else before
            store, heat = (_changes(*both) for both in zip(before, now, strict=True))
            steps.append(
                {
                    "event": moment.kind,
                    "orders": moment.orders,
                    "peak": moment.peak,
                    "nodes": None if self._outcome.result.nodes is None else moment.nodes,
                    "best": self._shown(moment.cost),
                    "assignment": moment.assignment if moment.kind is MomentKind.SOLUTION else None,
                    "address": moment.address,
                    "store": store,
                    "heat": heat,
                }
            )
            before = now
        return steps

    def _node(self, node: TreeNode) -> dict[str, Any]:
        figures = {
            name: self._shown(getattr(node, name)) for name in ("bound", "fresh", "theta", "best")
        }
        prunable = node.bound >= (INFINITY if node.best is None else node.best)
        return vars(node) | figures | {"prunable": prunable}

    def _pairs(self) -> dict[str, Any] | None:
        """Return the pairs from which the page works out the cells, or None if it shows none."""
        problem, kind = self._problem, self._method.contract.search
        if not (kind and kind.node_panel) or not 2 < problem.n <= _LARGEST_MATRIX_N:
            return None
        rows, columns = sorted_pairs(problem)
        return {"rows": rows, "columns": columns}

    def _shown(self, cost: int | None) -> str | None:
        if cost is None:
            return None
        if self._problem.is_penalised(cost):
            return "forbidden"
        return {INFINITY: "∞", -INFINITY: "none"}.get(cost) or self._problem.amount(cost)


def _shared_words(program: Program) -> dict[int, list[str]]:
    """Return the names of each variable that has more than one."""
    names = defaultdict(list)
    # Another name for a word is written in lower case, and a number's name in capitals.
    aliases = {name: value for name, value in program.constants.items() if name.islower()}
    for name, address in (program.labels | aliases).items():
        source = program.sources[address].shown if 0 <= address < len(program.words) else ""
        if _DATA_WORD.match(source):
            names[address].append(name)
    return {address: own for address, own in names.items() if len(own) > 1}


def _records(moments: Sequence[Moment]) -> int:
    return moments[-1].records if moments else 0


def _changes(before: Any, now: Any) -> list[list[int]]:
    """Return the gaps between the addresses that changed, which pack well, and the new values."""
    addresses = np.flatnonzero(before != now)
    return [np.diff(addresses, prepend=0).tolist(), now[addresses].tolist()]


def _full_matrix_words(n: int) -> int:
    """Return the words that the full-matrix program needs before it has any stack.

    That depends only on n, so the machine finds it by laying out a blank problem.
    """
    blank = Problem.from_arrays(*np.zeros((2, n, n), int))
    result = measure(blank, Options(BASELINE, max_orders=100, check=False)).result
    assert result.store is not None
    return result.words_needed or result.store.peak
