"""The functions `sweep` and `open_sweep`, and the Study that they return."""

import tempfile
import warnings
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from emulator.machine import STORE_WORDS
from neac_qap.api.problems import FileName, Problem, listed, load, sizes_from
from neac_qap.messages.errors import InputError, choose
from neac_qap.methods import SWEEP_METHODS
from neac_qap.methods.lookup import MethodName, find_methods
from neac_qap.problem.generated import Family
from neac_qap.report.plot_files import Look, drawing
from neac_qap.report.studies import sweep_sheet
from neac_qap.solving.options import TimingName, timing_from
from neac_qap.studies.sweep.folder import open_sweeps
from neac_qap.studies.sweep.plan import (
    DEFAULT_MAX_NODES,
    DEFAULT_MAX_ORDERS,
    NamedProblem,
    make_plan,
)
from neac_qap.studies.sweep.results import Sweep, joined, to_plot
from neac_qap.studies.sweep.run import run_sweep
from neac_qap.studies.sweep.summary import summaries

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Study:
    """A finished sweep.

    `rows`, `summary` and `estimates` hold the rows of runs.csv, summary.csv and estimates.csv. Each
    is a list of named tuples, ready for a data frame.
    """

    def __init__(self, parts: dict[Path, Sweep]) -> None:
        self._parts, self._sweep = parts, joined(parts)
        self.rows, self.estimates = self._sweep.rows, self._sweep.estimates
        self.summary = [summary.as_row() for summary in summaries(self._sweep)]

    def __repr__(self) -> str:
        return str(sweep_sheet(self._sweep))

    def _repr_html_(self) -> str:
        return sweep_sheet(self._sweep).html()

    def plot(
        self,
        what: Literal["nodes", "memory", "traffic", "time"] = "nodes",
        *,
        methods: Iterable[MethodName] | None = None,
        timing: TimingName | None = None,
        style: str = "screen",
        width: float | None = None,
        ax: "Axes | None" = None,
    ) -> "Figure":
        """Draw one of the sweep's measures against n, and return the figure.

        Parameters
        ----------
        what : {"nodes", "memory", "traffic", "time"}, optional
            The measure. The default is "nodes".
        methods : list of str, optional
            The methods to draw. The default is all that the sweep has.
        timing : str or three floats, optional
            The speed for period time, as for `sweep`. Nothing is run again.
        style : {"screen", "print"}, optional
            A plot for print has no headline, needs no colour, and embeds TrueType fonts.
        width : float, optional
            The width of a new figure in millimetres. The default is 229, or 85 for print.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw into, under your own settings. The lines are labelled, and
            ``ax.legend()`` draws their key.

        Raises
        ------
        InputError
            If joined sweeps differ in something that the measure depends on, or if rows that an
            earlier release made would have to be timed anew.
        """
        from neac_qap.report.plots.sweep import draw_sweep

        speed = None if timing is None else timing_from(timing)
        shown = to_plot(self._parts, what, list(map(str, listed(methods))), speed)
        return draw_sweep(shown, what, Look.of(style, width), ax)


def sweep(
    sizes: Iterable[int] | str | None = None,
    seeds: int | Iterable[int] | str | None = None,
    *,
    family: str | None = None,
    problems: Iterable[Problem | FileName] | None = None,
    methods: Iterable[MethodName] | None = None,
    estimate: bool = False,
    out: FileName | None = None,
    replace_stale: bool = False,
    store_words: int = STORE_WORDS,
    max_orders: int = DEFAULT_MAX_ORDERS,
    max_nodes: int = DEFAULT_MAX_NODES,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    timing: TimingName = "mark-iv",
    style: str = "screen",
    width: float | None = None,
) -> Study:
    """Run every method on problems of many sizes, as `neac-qap sweep` does.

    Parameters
    ----------
    sizes : iterable of int, or str, optional
        The values of n, as ``range(4, 11)`` or ``"4-10"``.
    seeds : int, iterable of int, or str, optional
        A number K runs the seeds 1 to K, and the default is 3. Other seeds are given as
        ``range(501, 531)`` or ``"501-530"``.
    family : {"uniform", "grid"}, optional
        The family of generated problems. The default is "uniform".
    problems : list of Problem or path, optional
        Your own problems, in place of the three arguments above.
    methods : list of str or path, optional
        Our methods, or the .asm files of your own programs.
        The default is "streaming" and "full-matrix".
    estimate : bool, optional
        Whether to estimate the nodes too, up to n = 20.
    out : str or path, optional
        A folder for the tables and the plots. Only the runs that it lacks are made.
    replace_stale : bool, optional
        Whether to run again those rows in `out` whose program has since been changed.
    store_words : int, optional
        The size of the machine's store. The default is 2,048.
    max_orders, max_nodes : int, optional
        The limit on each run on the machine, and on each run on the host.
    time_limit : float, optional
        A limit in seconds on each run, which makes the table irreproducible.
    jobs : int, optional
        How many runs to make at once. The default is one for each core.
    scheduler : str, optional
        The address of a Dask cluster on which to make the runs.
    timing : str or three floats, optional
        The speed for period time: "mark-iv", which is the default, "neac-2204", or the
        milliseconds to add, multiply and divide.
    style, width : optional
        How to draw the plots in `out`, as for `Study.plot`.

    Returns
    -------
    Study
        The rows of the table, and its plots.

    Raises
    ------
    InputError
        If an option cannot be used, the folder holds another sweep, or the cluster is lost.
    CheckError
        If the host disagrees with the machine, which is a bug in neac-qap or in your program.

    Examples
    --------
    >>> study = sweep(sizes=[4, 5], seeds=1, methods=["streaming"])
    >>> [(row.n, row.peak) for row in study.rows]
    [(4, 734), (5, 789)]
    """
    look = Look.of(style, width)
    loaded = (each if isinstance(each, Problem) else load(each) for each in listed(problems))
    plan = make_plan(
        sizes_from(sizes) or None,
        seeds,
        None if family is None else choose(Family, family),
        [NamedProblem(problem.name, problem._exact) for problem in loaded],
        find_methods(listed(methods), SWEEP_METHODS),
        store_words=store_words,
        max_orders=max_orders,
        max_nodes=max_nodes,
        time_limit=time_limit,
        timing=timing_from(timing),
    )
    notes: list[str] = []
    with tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder:
        done = run_sweep(
            plan,
            Path(folder),
            jobs,
            scheduler,
            estimate=estimate,
            replace_stale=replace_stale,
            tell=notes.append,
        )
    if out is not None:
        _save_plots(done, Path(out), look, notes.append)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return Study({Path(folder): done})


def open_sweep(folders: FileName | Iterable[FileName]) -> Study:
    """Open one or more saved sweeps as one study, and run nothing.

    Parameters
    ----------
    folders : path or list of path
        The folders that `sweep` wrote.

    Returns
    -------
    Study
        All their rows, with each run once.

    Raises
    ------
    InputError
        If a folder holds no sweep, or the sweeps differ in their problems or their programs.

    Examples
    --------
    >>> folder = tempfile.TemporaryDirectory()
    >>> sweep([4], 1, out=folder.name).rows == open_sweep(folder.name).rows
    True
    >>> folder.cleanup()
    """
    return Study(open_sweeps(map(Path, listed(folders))))


def _save_plots(done: Sweep, folder: Path, look: Look, tell: Callable[[str], None]) -> None:
    """Write the plots. A failure is only a note, to keep the runs."""
    try:
        with drawing(f"the plots in {folder}") as job:
            from neac_qap.report.plots.sweep import save_plots

            save_plots(done, folder, look, job, tell)
    except InputError as error:
        tell(str(error))
