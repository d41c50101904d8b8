"""Problems as the library takes them in: loaded from files, or as matrices."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neac_qap import problem as core
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.cells import DecimalMark
from neac_qap.formats.data_frames import problem_of
from neac_qap.formats.options import Layout, Metric
from neac_qap.problem.constraints import Placement, name_lists, with_constraints
from neac_qap.problem.decimals import as_number
from neac_qap.problem.errors import InputError, choose
from neac_qap.problem.rounding import rounded
from neac_qap.report.problem_text import headline, problem_sheets
from neac_qap.studies.plan import short_name

FileName = str | os.PathLike[str]
Placements = Mapping[Any, Any] | Iterable[tuple[Any, Any]]


class Problem:
    """What `load` returns. Print it to see the tables as they were understood."""

    def __init__(self, exact: core.Problem, name: str) -> None:
        self._exact = exact
        self.name = name
        self.n = exact.n
        self.facility_names, self.location_names = exact.facility_names, exact.location_names

    @property
    def flow(self) -> NDArray[Any]:
        return self._matrix(0)

    @property
    def distance(self) -> NDArray[Any]:
        return self._matrix(1)

    @property
    def linear(self) -> NDArray[Any]:
        return self._matrix(2)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {headline(self._exact)}>"

    def __str__(self) -> str:
        return "\n\n".join(sheet.text() for sheet in problem_sheets(self._exact))

    def _repr_html_(self) -> str | None:
        small = self.n <= 30
        return "".join(sheet.html() for sheet in problem_sheets(self._exact)) if small else None

    def _matrix(self, which: int) -> NDArray[Any]:
        values, places = self._exact.as_given()[which]
        return np.array([[as_number(value, places) for value in row] for row in values.tolist()])


def load(
    problem: FileName | None = None,
    *,
    flow: FileName | None = None,
    distance: FileName | None = None,
    coordinates: FileName | None = None,
    metric: str | None = None,
    round: int | None = None,
    fix: Placements | None = None,
    forbid: Placements | None = None,
    flow_sheet: str | None = None,
    distance_sheet: str | None = None,
    flow_range: str | None = None,
    distance_range: str | None = None,
    flow_columns: str | Sequence[str] | None = None,
    distance_columns: str | Sequence[str] | None = None,
    flow_layout: str | None = None,
    distance_layout: str | None = None,
    labels: bool | None = None,
    blank_as_zero: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read whatever the command line takes, with its options. Its notes become warnings.

    >>> load("uniform:9:1").n
    9
    """
    files = problem, flow, distance, coordinates
    if not all(isinstance(file, str | os.PathLike | None) for file in files):
        raise InputError("load takes names of files; give matrices to solve itself")
    options = ReadingOptions(
        encoding=encoding,
        decimal=None if decimal is None else choose(DecimalMark, decimal),
        labels=labels,
        blank_as_zero=blank_as_zero,
        flow_layout=None if flow_layout is None else choose(Layout, flow_layout),
        distance_layout=None if distance_layout is None else choose(Layout, distance_layout),
        flow_sheet=flow_sheet,
        distance_sheet=distance_sheet,
        flow_range=flow_range,
        distance_range=distance_range,
        flow_columns=flow_columns,
        distance_columns=distance_columns,
    )
    flows, distances, places = (None if file is None else Path(file) for file in files[1:])
    name = None if problem is None else os.fspath(problem)
    how = None if metric is None else choose(Metric, metric)
    read = _warned(load_problem(name, flows, distances, options, places, how))
    return Problem(_adjusted(read, round, fix, forbid), short_name(name or str(flows)))


def problem_from(
    flow: Any,
    distance: Any,
    linear: Any = None,
    places: int | None = None,
    fix: Placements | None = None,
    forbid: Placements | None = None,
) -> Problem:
    """From a loaded problem alone, or from matrices."""
    if isinstance(flow, Problem):
        if distance is not None or linear is not None:
            raise InputError("a loaded problem has its own distances and linear costs")
        return Problem(_adjusted(flow._exact, places, fix, forbid), flow.name)
    if distance is None:
        raise InputError("give a problem from neac_qap.load, or both flow and distance")
    return Problem(_adjusted(_warned(problem_of(flow, distance, linear)), places, fix, forbid), "")


def _warned(problem: core.Problem) -> core.Problem:
    for note in problem.notes:
        warnings.warn(note, stacklevel=4)
    return problem


def _adjusted(
    problem: core.Problem, places: int | None, fix: Placements | None, forbid: Placements | None
) -> core.Problem:
    if places is not None:
        problem = rounded(problem, places)
    fixed, forbidden = _placements(problem, fix, "fix"), _placements(problem, forbid, "forbid")
    return with_constraints(problem, fixed, forbidden, first=0)


def _placements(problem: core.Problem, given: Placements | None, name: str) -> Iterator[Placement]:
    facilities, locations = name_lists(problem, first=0)
    pairs: Any = given.items() if isinstance(given, Mapping) else () if given is None else given
    for pair in pairs if _is_several(pairs) else [pairs]:
        if not _is_several(pair) or len(pair) != 2:
            raise InputError(f"{name} takes {{facility: location}}, or a list of such pairs")
        facility, places = pair
        for location in places if _is_several(places) else [places]:
            yield facilities.find(facility), locations.find(location)


def _is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)
