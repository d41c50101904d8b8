"""The SDP bound, and the search that uses it. docs/host.md gives the credits.

The bound comes from the doubly nonnegative relaxation. Only `certificate` has to be right. The rest
looks for multipliers that make it tight. SciPy is imported from here alone, so a problem that never
needs this bound never waits for it.

- `search` gives open nodes out to the threads, and takes in their children.
- `queue` orders the open nodes.
- `node` bounds one node, and branches if it is not pruned.
- `branching` chooses the facility or location to branch on.
- `lifting` writes a node's cost as a linear function of a matrix Y.
- `ascent` runs the iteration on one node, and decides when to certify and when to give up.
- `splitting` is that iteration, ADMM.
- `certificate` turns any multipliers into a valid bound.
- `regions` fits sets of locations to the distances.
- `cuts` makes inequalities from those regions, and enforces them.
- `spectrum` follows the negative eigenvectors from one iteration to the next.
- `lapack` calls LAPACK's eigensolvers, and `blas_threads` holds the BLAS to one thread.
"""
