"""Which bound a piece of the tree gets, and how much work the heuristic gets beside it.

Work is counted and never timed, so that runs repeat. The SDP bound's figures are iterations.
"""

from neac_qap.host.reference.gilmore_lawler.tree_size import TreeSizeEstimator

# Its matrices have n⁴ entries. Past this they take too much memory, and an iteration too long.
LARGEST_SDP_N = 40
MIB_FOR_THE_BLAS = 96  # on each thread: a buffer for NumPy's, and one for SciPy's

_LEAST_TRIAL, _FULL_TRIAL, _WORTH_A_TREE = 40, 400, 3000
_GLANCE, _WORTH_A_NODE = 1, 50

# The heuristic's effort for each unit of the tree's. Even a tree that cannot end raises the bound.
IF_PROOF_LIKELY, IF_PROOF_UNLIKELY, BESIDE_SDP = 0.02, 30.0, 1.0
LARGEST_PROVABLE_N = 32  # of those that need the SDP bound, in less than days
_NARROW_GAP = 0.015  # unless it comes as near as this, as it does between clusters
_FAIR_TRIAL, _OUT_OF_REACH = 20_000_000, 10**13  # a tenth of a second, and about a night


def iteration_work_units(m: int) -> int:
    """What Gilmore–Lawler does in the time of one iteration with m facilities free."""
    return 100_000 + m**5 * 2 // 9


def sdp_mebibytes(n: int, threads: int) -> float:
    """To start a job on each thread."""
    return threads * (MIB_FOR_THE_BLAS + 100 * (n * n + 1) ** 2 / 2**20)


def tree_wants_sdp_bound(search: TreeSizeEstimator, n: int) -> bool:
    """The worse Gilmore–Lawler's prospects, the shorter its trial."""
    spent = search.work_units / iteration_work_units(n)
    if not 2 < n <= LARGEST_SDP_N or spent < _LEAST_TRIAL:
        return False
    # A search may close half of the tree at once, and then stick.
    left = search.work_units_left(lately=spent >= _FULL_TRIAL) / iteration_work_units(n)
    return left > _WORTH_A_TREE * max(1, _FULL_TRIAL / spent)


def heuristic_work_at_root(n: int) -> int:
    """The heuristic's effort. That node leaves threads idle, and a poor cutoff would cost dear."""
    return iteration_work_units(n) * (200 if n > LARGEST_PROVABLE_N else 30)


def is_proof_unlikely(search: TreeSizeEstimator) -> bool:
    return search.work_units >= _FAIR_TRIAL and search.work_units_left(lately=True) > _OUT_OF_REACH


def is_proof_unlikely_with_sdp(n: int, bound: int, cutoff: int) -> bool:
    return n > LARGEST_PROVABLE_N and bound < (1 - _NARROW_GAP) * cutoff


def node_wants_sdp_bound(search: TreeSizeEstimator, m: int) -> bool:
    spent, left = (
        x / iteration_work_units(m) for x in (search.work_units, search.work_units_left())
    )
    # An early guess is rough, so at first it must be far over.
    return spent >= _GLANCE and left > _WORTH_A_NODE * max(1, 10 / spent)
