"""What holds only for the exact words of our programs. One changed order could undo any of it.

It is looked up by the digest of a program's words, so an unchanged copy has it too. If you change
one of our programs, make sure that its entry still holds before you give it the new digest.
"""

import hashlib
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from emulator import Program
from emulator.state import Words
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.estimates import SampledTree
from neac_qap.host.estimates.incumbents import GoodSolutions
from neac_qap.host.estimates.pairs import PairTree
from neac_qap.host.estimates.placements import EnumerationTree, GilmoreLawlerTree
from neac_qap.host.twin import run_twin
from neac_qap.host.twin.corners import CORNER_RULE
from neac_qap.host.twin.reduction import REDUCTION
from neac_qap.host.twin.rule import NodeRule
from neac_qap.methods.io.records import Branching
from neac_qap.problem import Problem


class TwinTree(NamedTuple):
    """What the twin found on walking a search tree, or as much of it as a limit allowed."""

    progress: SearchProgress
    checksum: int  # The steps' checksum, which must equal that of the machine's PunchLog.
    cells_visited: int | None  # This is None for a search that visits no matrix.


class Algorithm(NamedTuple):
    """A search algorithm, apart from its programs. Methods that share one visit the same nodes.

    Attributes
    ----------
    name
        What reports and a sweep's table of estimates call it, such as "the pair search".
    twin
        Walks the same tree on the host, so that the check can compare it with the machine's. Its
        last argument is the number that the program punches for infinity. If it is None, only the
        optimum is checked.
    sampled
        Returns the search's tree, given the problem's best assignments. Sampling that tree
        estimates the nodes. If it is None, the search has no estimate.
    is_slow
        Whether the method FASTEST is known to prune far more, and so is worth suggesting.
    takes_the_lesser_child
        Whether it is known to go on with the child of lesser bound, or on a tie the including one.
    """

    name: str
    twin: Callable[[Problem, RunControl, int], TwinTree] | None = None
    sampled: Callable[[Problem, RunControl, GoodSolutions], SampledTree[Any]] | None = None
    is_slow: bool = False
    takes_the_lesser_child: bool = False


class ProvenProgram(NamedTuple):
    """What is known of one of our programs, beyond what it declares.

    Attributes
    ----------
    source
        Its top file, relative to asm/.
    algorithm
        The algorithm that it carries out.
    deepest_stack
        Given n, returns a number of words that the stack of no run can pass. docs/method.md has
        the proofs.
    shallowest_stack
        Given n, returns a number of words that the stack of every run reaches.
    """

    source: str
    algorithm: Algorithm
    deepest_stack: Callable[[int], int]
    shallowest_stack: Callable[[int], int] = lambda n: 0


def digest_of(program: Program) -> str:
    """Return the digest of a program's words. Saved files hold these, so it must not change."""
    return hashlib.sha256(" ".join(map(str, program.words)).encode()).hexdigest()


def _walk_on_the_host(
    rule: NodeRule, problem: Problem, control: RunControl, infinity: int
) -> TwinTree:
    """Run the twin, and take the checksum of its branchings as the machine would punch them."""
    checksum = 0

    def as_if_punched(branchings: Words) -> None:
        nonlocal checksum
        checksum = Branching.checksum(checksum, np.minimum(branchings, infinity))

    run = run_twin(problem, control, as_if_punched, rule)
    return TwinTree(run.progress, checksum, run.cells_visited if rule is REDUCTION else None)


def _on_pairs(name: str, rule: NodeRule) -> Algorithm:
    """Return a search that matches pairs, and treats each node by this rule."""
    twin, sampled = partial(_walk_on_the_host, rule), partial(PairTree, rule)
    return Algorithm(name, twin, sampled, is_slow=True, takes_the_lesser_child=True)


def _every_cell(n: int) -> int:
    """Return the number of cells, since each level of the pair search decides another."""
    return math.comb(n, 2) ** 2


PAIR_SEARCH = _on_pairs("the pair search", REDUCTION)

PROVEN: dict[str, ProvenProgram] = {
    "ae4e8f21b57727e31fab34a2f29211bfc537ee1fe71a206afce7a089fb3660ff": ProvenProgram(
        "streaming.asm", PAIR_SEARCH, _every_cell
    ),
    "2407857e576a416fc964c1a97427b0c5b83d33084255f2fbf71ae220eedfd637": ProvenProgram(
        "differences.asm", PAIR_SEARCH, _every_cell
    ),
    "b500ca4dfa5801bee6ab314bccbf989e47ca1545739c75c5d9f8eda1617ab1fc": ProvenProgram(
        "full_matrix.asm", PAIR_SEARCH, _every_cell
    ),
    "627faecb6fa24969ff2baaaf90215a9164aa4cd7fe6960f76a6b5232f72efebb": ProvenProgram(
        "full_matrix_packed.asm", PAIR_SEARCH, _every_cell
    ),
    "2d7d2c46d7a1996d6dd15db86e6c0ee531f45e86e985c51723e68700f5475c7c": ProvenProgram(
        "corners.asm",
        _on_pairs("the corner search", CORNER_RULE),
        lambda n: 4 * math.comb(n, 3) + 2,
    ),
    "6e0114d63c375e801df13ed8d6101a41ee9cd1d9148e61834d3cc8fa8dc2ba45": ProvenProgram(
        "enumeration.asm",
        Algorithm("enumeration", sampled=EnumerationTree, is_slow=True),
        deepest_stack=lambda n: 2 * n,
        shallowest_stack=lambda n: 2 * n - 2,
    ),
    "715dcd5972ea9d40eb09f7488bfc9222f2be86e0e2a672fb89048f8ddf445e81": ProvenProgram(
        "gilmore_lawler.asm",
        Algorithm("the Gilmore–Lawler search", sampled=GilmoreLawlerTree),
        deepest_stack=lambda n: max(2, n * n),  # The stack holds the root's bound matrix.
        shallowest_stack=lambda n: n * n,
    ),
    "e6da6f54bceaac53377ab3bc72904ea208dfc2db2ee3b9f1fda3280abf190904": ProvenProgram(
        "gilmore_lawler_packed.asm",
        Algorithm("the packed Gilmore–Lawler search", sampled=GilmoreLawlerTree),
        deepest_stack=lambda n: n,
        shallowest_stack=lambda n: n,
    ),
}
