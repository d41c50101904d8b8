"""The functions `estimate` and `compare`, and what they return."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from emulator.machine import STORE_WORDS
from neac_qap.api.problems import Problem, listed, problem_from
from neac_qap.api.results import Result, public_result
from neac_qap.methods import DEFAULT, MACHINE_METHODS, METHODS
from neac_qap.methods.description import Method
from neac_qap.methods.lookup import MethodName, find_method, find_methods
from neac_qap.report.comparison import comparison
from neac_qap.report.plot_files import Look
from neac_qap.report.sheet import Sheet
from neac_qap.report.studies import estimate_sheet
from neac_qap.solving.options import Options, TimingName, timing_from
from neac_qap.solving.outcome import Outcome
from neac_qap.studies import compare as comparing
from neac_qap.studies import estimate as estimating

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Estimate(estimating.Estimate):
    """What a run would take. The fields are those of `neac-qap estimate --json`."""

    __slots__ = ("_sheet",)  # a slot, so that `vars` gives only the fields
    _sheet: Sheet

    def __str__(self) -> str:
        return str(self._sheet) if hasattr(self, "_sheet") else repr(self)

    def _repr_html_(self) -> str | None:
        return self._sheet.html() if hasattr(self, "_sheet") else None


def estimate(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    *,
    method: str = DEFAULT.name,
    linear: ArrayLike | None = None,
    store_words: int = STORE_WORDS,
    timing: TimingName = "mark-iv",
) -> Estimate:
    """Estimate what a run on the machine would take, in a few seconds.

    Parameters
    ----------
    flow : Problem or array_like
        A problem from `load`, or the square matrix of flows. Data frames are matched by label.
    distance : array_like, optional
        The square matrix of distances, if `flow` is a matrix. It may be the larger of the two.
    method : str, optional
        One of the machine's methods. The default is "streaming".
    linear : array_like, optional
        A cost for each facility (row) at each location (column).
    store_words : int, optional
        The size of the machine's store. The default is 2,048.
    timing : str or three floats, optional
        The speed for period time: "mark-iv", which is the default, "neac-2204", or the
        milliseconds to add, multiply and divide.

    Returns
    -------
    Estimate
        Certain bounds on the words, and estimates of the nodes, the orders and the time.

    Raises
    ------
    InputError
        If the method cannot take the problem, or has no estimate.

    Examples
    --------
    >>> from neac_qap import load
    >>> estimate(load("paper")).fits
    True
    """
    problem = problem_from(flow, distance, linear)._exact
    chosen = find_method(method, METHODS)
    found = Estimate(**vars(estimating.estimate(problem, chosen, store_words, timing_from(timing))))
    found._sheet = estimate_sheet(found, chosen)
    return found


class Comparison(Mapping[str, Result]):
    """A mapping from each method's name to its Result. Print it to see them side by side."""

    def __init__(self, problem: Problem, outcomes: dict[Method, Outcome], store_words: int) -> None:
        self._results = {
            m.name: public_result(problem._exact, each, stacklevel=4)
            for m, each in outcomes.items()
        }
        self._sheet = comparison(problem._exact, outcomes, store_words)
        self._plotted = outcomes, store_words, problem.name

    def __getitem__(self, method: str) -> Result:
        return self._results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return str(self._sheet)

    def _repr_html_(self) -> str:
        return self._sheet.html()

    def plot(
        self, *, style: str = "screen", width: float | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw the stores to scale, with the traffic at each address.

        The arguments are as for `Study.plot`. One pair of axes holds only the stores.
        """
        from neac_qap.report.plots.stores import draw_stores

        return draw_stores(*self._plotted, Look.of(style, width), ax)


def compare(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    *,
    methods: Iterable[MethodName] | None = None,
    linear: ArrayLike | None = None,
    store_words: int = STORE_WORDS,
    time_limit: float | None = None,
    max_orders: int | None = None,
    check: bool = True,
    timing: TimingName = "mark-iv",
) -> Comparison:
    """Run several of the machine's methods on one problem.

    A method that does not fit is run again on a larger store, to find its true peak. The limits
    apply to each run.

    Parameters
    ----------
    flow : Problem or array_like
        A problem from `load`, or the square matrix of flows. Data frames are matched by label.
    distance : array_like, optional
        The square matrix of distances, if `flow` is a matrix. It may be the larger of the two.
    methods : list of str or path, optional
        Our methods, or the .asm files of your own programs.
        The default is "streaming" and "full-matrix".
    linear : array_like, optional
        A cost for each facility (row) at each location (column).
    store_words : int, optional
        The size of the machine's store. The default is 2,048.
    time_limit : float, optional
        Stop after this many seconds, not counting compilation.
    max_orders : int, optional
        Stop the machine after exactly this many orders.
    check : bool, optional
        Whether the host solves the problem again, to check the machine. The default is True.
    timing : str or three floats, optional
        The speed for period time: "mark-iv", which is the default, "neac-2204", or the
        milliseconds to add, multiply and divide.

    Returns
    -------
    Comparison
        A Result for each method, by its name.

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
    >>> from neac_qap import load
    >>> both = compare(load("paper"))
    >>> both["streaming"].store.data, both["full-matrix"].store.data
    (94, 106)
    """
    chosen = find_methods(listed(methods), MACHINE_METHODS) or comparing.USUAL_PAIR
    options = Options(
        None, store_words, time_limit, max_orders, check=check, timing=timing_from(timing)
    )
    problem = problem_from(flow, distance, linear)
    return Comparison(problem, comparing.compare(problem._exact, options, chosen), store_words)
