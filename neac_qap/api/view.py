"""The function `view`, and the page that it returns."""

import warnings
from html import escape
from pathlib import Path

from numpy.typing import ArrayLike

from emulator.machine import STORE_WORDS
from neac_qap.api.problems import FileName, Problem, problem_from
from neac_qap.api.results import Interrupted, public_result
from neac_qap.formats.outputs import PAGE, Output
from neac_qap.methods import DEFAULT, MACHINE_METHODS
from neac_qap.methods.lookup import MethodName, find_method
from neac_qap.solving.options import Options
from neac_qap.viewer import page


class Page(str):
    """The page's HTML. A notebook shows it in a frame of its own."""

    def __repr__(self) -> str:
        return f"<Page of {len(self):,} characters>"

    def _repr_html_(self) -> str:
        style = "width:100%; height:900px; border:1px solid #ccc"
        return f'<iframe title="The run" style="{style}" srcdoc="{escape(self)}"></iframe>'


def view(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    *,
    method: MethodName = DEFAULT.name,
    linear: ArrayLike | None = None,
    out: FileName | None = None,
    store_words: int = STORE_WORDS,
    time_limit: float | None = None,
    max_orders: int | None = None,
    check: bool = True,
) -> Page:
    """Run the machine, and return a web page on which to watch the run.

    Parameters
    ----------
    flow : Problem or array_like
        A problem from `load`, or the square matrix of flows. Data frames are matched by label.
    distance : array_like, optional
        The square matrix of distances, if `flow` is a matrix. It may be the larger of the two.
    method : str or path, optional
        One of the machine's methods, or the .asm file of your own program.
        The default is "streaming".
    linear : array_like, optional
        A cost for each facility (row) at each location (column).
    out : str or path, optional
        A file to which the page is written as well.
    store_words : int, optional
        The size of the machine's store. The default is 2,048.
    time_limit : float, optional
        Stop after this many seconds, not counting compilation.
    max_orders : int, optional
        Stop the machine after exactly this many orders.
    check : bool, optional
        Whether the host solves the problem again, to check the machine. The default is True.

    Returns
    -------
    Page
        The HTML, as a string that a notebook shows in a frame.

    Raises
    ------
    InputError
        If the problem or an option cannot be used.
    CheckError
        If the host disagrees with the machine, which is a bug in neac-qap or in your program.
        Its `page` shows the run up to where it went wrong, and `out` is still written.
    Interrupted
        On Ctrl-C. It is a KeyboardInterrupt whose `result` holds the best so far.
        Its `page` shows the run so far, and `out` is still written.

    Examples
    --------
    >>> from neac_qap import load
    >>> "Optimal, and it fits" in view(load("paper"))
    True
    """
    options = Options(
        find_method(method, MACHINE_METHODS), store_words, time_limit, max_orders, check=check
    )
    problem = problem_from(flow, distance, linear)
    output = None if out is None else Output(Path(out), PAGE)
    viewed = page.view(problem._exact, problem.name, options)
    if output:
        output.write(viewed.page.encode(), warnings.warn)
    if failure := viewed.outcome.failure:
        vars(failure).update(page=Page(viewed.page))
        raise failure
    try:
        public_result(problem._exact, viewed.outcome)
    except Interrupted as interrupted:
        vars(interrupted).update(page=Page(viewed.page))
        raise
    return Page(viewed.page)
