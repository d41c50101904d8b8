"""The function `solve`."""

import os
from pathlib import Path

from numpy.typing import ArrayLike

from emulator import Engine
from neac_qap.api.problems import Placements, Problem, problem_from
from neac_qap.api.results import Result, public_result
from neac_qap.messages.errors import choose
from neac_qap.methods import METHODS
from neac_qap.methods.lookup import MethodName, find_method
from neac_qap.solving.options import Options, TimingName, timing_from
from neac_qap.solving.run import run_problem


def solve(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    method: MethodName | None = None,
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
    timing: TimingName = "mark-iv",
) -> Result:
    """Find the assignment p of facilities to locations that has the least cost.

    The cost is Σ flow[k][l] · distance[p[k]][p[l]] + Σ linear[k][p[k]].

    Parameters
    ----------
    flow : Problem or array_like
        A problem from `load`, or the square matrix of flows. Data frames are matched by label.
    distance : array_like, optional
        The square matrix of distances, if `flow` is a matrix. It may be the larger of the two.
    method : str or path, optional
        Any method in docs/method.md, or the .asm file of your own program. The default,
        "streaming", runs on the emulated machine.
        "reference" runs on the host, and is the fastest.
    linear : array_like, optional
        A cost for each facility (row) at each location (column).
    round : int, optional
        Round every entry to this many decimal places.
    fix, forbid : mapping or list of pairs, optional
        Places that a facility must take, or must not, as ``{facility: location}``. Each is a name,
        or a number from 0. `forbid` may give a list of locations.
    store_words : int, optional
        The size of the machine's store. The default is 2,048.
    time_limit : float, optional
        Stop after this many seconds, not counting compilation.
    max_orders : int, optional
        Stop the machine after exactly this many orders.
    check : bool, optional
        Whether the host solves the problem again, to check the machine. The default is True.
    trace : bool, optional
        Whether to keep every step of the machine's search in the result.
    threads : int, optional
        The threads for the reference solver. The default is one for each core.
    engine : {"auto", "interpreter", "translator"}, optional
        How the machine's orders are obeyed. It affects only the speed.
    save, resume : str or path, optional
        A file in which to keep saving the run, and a saved run to go on from.
    scheduler : str, optional
        The address of a Dask cluster on which to run "reference".
    timing : str or three floats, optional
        The speed for period time: "mark-iv", which is the default, "neac-2204", or the
        milliseconds to add, multiply and divide.

    Returns
    -------
    Result
        Its `assignment[k]` is p[k], and both count from 0. A limit or a full store is not an
        error, and shows in its `status`.

    Raises
    ------
    InputError
        If the problem or an option cannot be used.
    CheckError
        If the host disagrees with the machine, which is a bug in neac-qap or in your program.
    Interrupted
        On Ctrl-C. It is a KeyboardInterrupt whose `result` holds the best so far.

    Examples
    --------
    >>> result = solve([[0, 3], [1, 0]], [[0, 5], [5, 0]])
    >>> result.status, result.cost, result.fits
    ('optimal', 20, True)
    """
    if isinstance(flow, Problem) and isinstance(distance, str | os.PathLike) and method is None:
        distance, method = None, distance
    options = Options(
        method=None if method is None else find_method(method, METHODS),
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
        timing=timing_from(timing),
    )
    problem = problem_from(flow, distance, linear, round, fix, forbid)._exact
    return public_result(problem, run_problem(problem, options))
