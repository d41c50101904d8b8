"""The rules that choose a bound for each part of the tree, and the heuristic's share of work.

Work is counted in work units and never timed, so that runs repeat.
"""

from neac_qap.host.reference.gilmore_lawler.tree_size import TreeSizeEstimator

# The SDP's matrices have n⁴ entries. Past this n they need too much memory and time.
LARGEST_SDP_N = 40
MIB_FOR_THE_BLAS = 96  # on each thread: a buffer for NumPy's, and one for SciPy's

# Gilmore–Lawler's work on the whole tree, measured in iterations of the SDP bound.
_LEAST_TRIAL = 40  # It always gets this much.
_FULL_TRIAL = 400  # After this much, its tree size estimate is taken at face value.
_WORTH_A_TREE = 3000  # With more than this left, the search changes to the SDP bound.

# Its work on one node of the SDP search, in the same measure.
_GLANCE = 1  # It always gets this much.
_WORTH_A_NODE = 50  # With more than this left, the node gets the SDP bound.

# The heuristic's work units for each one of the tree's. The tree always keeps a share, because even
# a tree that cannot be finished raises the lower bound.
IF_PROOF_LIKELY = 0.02
IF_PROOF_UNLIKELY = 30.0  # This applies beside Gilmore–Lawler.
BESIDE_SDP = 1.0  # This applies beside the SDP bound, if a proof is unlikely.

# A larger problem that needs the SDP bound takes days to prove, unless its relative gap is narrow,
# as it is when the locations form clusters.
LARGEST_PROVABLE_N = 32
_NARROW_GAP = 0.015

# In work units: the least that Gilmore–Lawler gets before a proof is judged unlikely, and how much
# must then be left.
_FAIR_TRIAL = 20_000_000  # about a tenth of a second
_OUT_OF_REACH = 10**13  # about a night


def iteration_work_units(m: int) -> int:
    """Return the work units that take as long as one SDP iteration with m facilities free."""
    return 100_000 + m**5 * 2 // 9


def sdp_mebibytes(n: int, threads: int) -> float:
    """Return the memory that is needed to start an SDP job on each thread."""
    return threads * (MIB_FOR_THE_BLAS + 100 * (n * n + 1) ** 2 / 2**20)


def tree_wants_sdp_bound(search: TreeSizeEstimator, n: int) -> bool:
    """Return whether to give up the Gilmore–Lawler tree and begin again with the SDP bound.

    The larger the tree size estimate, the shorter Gilmore–Lawler's trial. In SDP iterations:

        spent          changes if more than this is left
        under 40       never
        40             30,000
        400 or more    3,000
    """
    spent = search.work_units / iteration_work_units(n)
    if not 2 < n <= LARGEST_SDP_N or spent < _LEAST_TRIAL:
        return False
    # A search may close half of the tree at once, and then stick.
    left = search.work_units_left(lately=spent >= _FULL_TRIAL) / iteration_work_units(n)
    return left > _WORTH_A_TREE * max(1, _FULL_TRIAL / spent)


def heuristic_work_at_root(n: int) -> int:
    """Return the extra work units that the heuristic gets while the root has the SDP bound.

    The root occupies only one thread, and a poor cutoff would make the whole tree larger.
    """
    return iteration_work_units(n) * (200 if n > LARGEST_PROVABLE_N else 30)


def is_proof_unlikely(search: TreeSizeEstimator) -> bool:
    """Return whether Gilmore–Lawler, after a fair trial, seems to need more than a night."""
    return search.work_units >= _FAIR_TRIAL and search.work_units_left(lately=True) > _OUT_OF_REACH


def is_proof_unlikely_with_sdp(n: int, bound: int, cutoff: int) -> bool:
    """Return whether the problem is too large, and its gap too wide, for the SDP search to end."""
    return n > LARGEST_PROVABLE_N and bound < (1 - _NARROW_GAP) * cutoff


def node_wants_sdp_bound(search: TreeSizeEstimator, m: int) -> bool:
    """Return whether a node with m facilities free should pass from Gilmore–Lawler to the SDP.

    In SDP iterations:

        spent          changes if more than this is left
        under 1        never
        1              500
        10 or more     50
    """
    spent, left = (
        x / iteration_work_units(m) for x in (search.work_units, search.work_units_left())
    )
    # An early estimate is rough, so at first it must be far over the threshold.
    return spent >= _GLANCE and left > _WORTH_A_NODE * max(1, 10 / spent)
