"""The solvers that run on the user's own computer, and what they share.

control       what a solver has found so far, and the limits that it works under
assignments   every assignment of a small problem, priced with no search
reference/    the exact solver that checks the machine's optimum
twin/         the searches on pairs again, in numba, to check the machine's tree
estimates/    the size of a search tree, by sampling
cluster/      the connection to Dask
"""
