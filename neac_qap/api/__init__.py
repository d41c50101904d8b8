"""The functions that `neac_qap` exports, each with the class that it returns.

problems, results     `load`, and arguments that several functions share; `Result`
solve, scipy_compat   `solve`; `quadratic_assignment`
studies, sweeps       `compare` and `estimate`; `sweep` and `open_sweep`
memory, view, judge   the function of each name
"""
