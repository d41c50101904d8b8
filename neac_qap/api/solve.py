"""The library's entry point."""

import os
from pathlib import Path

from numpy.typing import ArrayLike

from emulator import Engine
from neac_qap.api.problems import Placements, Problem, problem_from
from neac_qap.api.results import Result, result_of
from neac_qap.methods import METHODS, named
from neac_qap.problem.errors import choose
from neac_qap.solving.options import Options


def solve(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    method: str | None = None,
    *,
    linear: ArrayLike | None = None,
    round: int | None = None,
    fix: Placements | None = None,
    forbid: Placements | None = None,
    store_words: int | None = None,
    time_limit: float | None = None,
    max_orders: int | None = None,
    trace: bool = False,
    check: bool = True,
    threads: int | None = None,
    engine: str = "auto",
    save: str | os.PathLike[str] | None = None,
    resume: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Result:
    """Find the assignment p of facilities to locations that minimises

        Σ flow[k][l] · distance[p[k]][p[l]]  +  Σ linear[k][p[k]].

    A problem from `load` may stand in place of both matrices.
    `result.assignment[k]` is p[k], the location of facility k; both count from 0. Data frames
    are matched by their labels. `fix` and `forbid` take {facility: location}, by name or from 0.

    `method` is any that docs/method.md lists. The default, "streaming", runs on the machine in
    `store_words` words (2,048 by default); "reference" runs on the host, and is the fastest. The
    other arguments are the options of `neac-qap solve`.

    A limit or a full store is no error: see `result.status`. Raises InputError for what cannot be
    solved as asked, and CheckError if the check fails. Ctrl-C raises Interrupted, a
    KeyboardInterrupt whose `result` holds the best so far.

    >>> solve([[0, 3], [1, 0]], [[0, 5], [5, 0]]).cost
    20
    """
    if isinstance(flow, Problem) and isinstance(distance, str) and method is None:
        distance, method = None, distance
    options = Options(
        method=None if method is None else named(method, METHODS),
        store_words=store_words,
        time_limit=time_limit,
        max_orders=max_orders,
        trace=trace,
        check=check,
        threads=threads,
        engine=choose(Engine, engine),
        save=None if save is None else Path(save),
        resume=None if resume is None else Path(resume),
        scheduler=scheduler,
    )
    return result_of(problem_from(flow, distance, linear, round, fix, forbid)._exact, options)
