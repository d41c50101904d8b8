"""estimate, compare and sweep."""

import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from emulator.machine import STORE_WORDS
from neac_qap.api.problems import FileName, Problem, load, problem_from
from neac_qap.api.results import Result, delivered
from neac_qap.methods import DEFAULT, MACHINE_METHODS, METHODS, named
from neac_qap.methods.description import Method
from neac_qap.problem.errors import choose, unknown
from neac_qap.problem.generated import Family
from neac_qap.report.comparison import comparison
from neac_qap.report.studies import estimate_sheet, sweep_sheet
from neac_qap.solving.options import Options
from neac_qap.solving.run import Outcome
from neac_qap.studies import compare as comparing
from neac_qap.studies import estimate as estimating
from neac_qap.studies.folder import PLOTS
from neac_qap.studies.plan import (
    DEFAULT_MAX_NODES,
    DEFAULT_MAX_ORDERS,
    NamedProblem,
    make_plan,
    parse_sizes,
)
from neac_qap.studies.sweep import Sweep, run_sweep

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.figure import Figure


class Estimate(estimating.Estimate):
    """The fields are those of `neac-qap estimate --json`."""

    def __str__(self) -> str:
        return estimate_sheet(self).text()

    def _repr_html_(self) -> str:
        return estimate_sheet(self).html()


def estimate(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    *,
    method: str = DEFAULT.name,
    linear: ArrayLike | None = None,
    store_words: int = STORE_WORDS,
) -> Estimate:
    """What solving a loaded problem, or these matrices, would take. It answers in a few seconds."""
    problem = problem_from(flow, distance, linear)._exact
    return Estimate(**vars(estimating.estimate(problem, named(method, METHODS), store_words)))


class Comparison(Mapping[str, Result]):
    """Each method's Result, by its name."""

    def __init__(self, problem: Problem, outcomes: dict[Method, Outcome], store_words: int) -> None:
        self._results = {m.name: delivered(problem._exact, each) for m, each in outcomes.items()}
        self._sheet = comparison(problem._exact, outcomes, store_words)
        self._plotted = outcomes, store_words, problem.name

    def __getitem__(self, method: str) -> Result:
        return self._results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return self._sheet.text()

    def _repr_html_(self) -> str:
        return self._sheet.html()

    def plot(self) -> "Figure":
        """The stores to scale, and the traffic at each address."""
        from neac_qap.report.plots.stores import draw_stores

        return draw_stores(*self._plotted)


def compare(
    flow: Problem | ArrayLike,
    distance: ArrayLike | None = None,
    *,
    methods: Iterable[str] | None = None,
    linear: ArrayLike | None = None,
    store_words: int = STORE_WORDS,
    time_limit: float | None = None,
    max_orders: int | None = None,
    check: bool = True,
) -> Comparison:
    """Run several of the machine's methods on one problem: by default, streaming and full-matrix.

    One that does not fit is run again on a larger store, for its true peak.
    """
    chosen = [named(name, MACHINE_METHODS) for name in _listed(methods)] or comparing.USUAL_PAIR
    options = Options(None, store_words, time_limit, max_orders, check=check)
    problem = problem_from(flow, distance, linear)
    return Comparison(problem, comparing.compare(problem._exact, options, chosen), store_words)


class Study:
    """A finished sweep. `rows` and `estimates` are named tuples, ready for a data frame."""

    def __init__(self, done: Sweep) -> None:
        self._sweep, self.rows, self.estimates = done, done.rows, done.estimates

    def __repr__(self) -> str:
        return sweep_sheet(self._sweep).text()

    def _repr_html_(self) -> str:
        return sweep_sheet(self._sweep).html()

    def plot(self, what: Literal["nodes", "memory", "traffic", "time"] = "nodes") -> "Figure":
        from neac_qap.report.plots.sweep import draw_sweep

        if what not in PLOTS:
            raise unknown("plot", what, PLOTS)
        return draw_sweep(self._sweep, what)


def sweep(
    sizes: Iterable[int] | str | None = None,
    seeds: int | None = None,
    *,
    family: str | None = None,
    problems: Iterable[Problem | FileName] | None = None,
    methods: Iterable[str] | None = None,
    estimate: bool = False,
    out: FileName | None = None,
    store_words: int = STORE_WORDS,
    max_orders: int = DEFAULT_MAX_ORDERS,
    max_nodes: int = DEFAULT_MAX_NODES,
    time_limit: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Study:
    """Run sizes × seeds × methods, or your own problems, as `neac-qap sweep` does.

    With `out`, the tables and plots are kept in that folder, and the same call resumes the sweep.
    """
    loaded = (each if isinstance(each, Problem) else load(each) for each in _listed(problems))
    plan = make_plan(
        parse_sizes(sizes) if isinstance(sizes, str) else _listed(sizes) or None,
        seeds,
        None if family is None else choose(Family, family),
        [NamedProblem(problem.name, problem._exact) for problem in loaded],
        _listed(methods),
        store_words=store_words,
        max_orders=max_orders,
        max_nodes=max_nodes,
        time_limit=time_limit,
    )
    with tempfile.TemporaryDirectory() if out is None else nullcontext(out) as folder:
        done = run_sweep(plan, Path(folder), jobs, scheduler, estimate=estimate)
    if out is not None:
        from neac_qap.report.plots.sweep import save_plots

        for note in save_plots(done, Path(out)):
            warnings.warn(note, stacklevel=2)
    return Study(done)


def _listed(given: Any) -> list[Any]:
    """One alone will do for a list of one."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if several else [] if given is None else [given]
