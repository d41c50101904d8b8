"""Loading a problem from files, or making one from matrices."""

import inspect
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neac_qap import problem as core
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.data_frames import problem_of
from neac_qap.formats.files import short_name
from neac_qap.formats.options import Metric
from neac_qap.messages.errors import InputError, choose
from neac_qap.messages.flags import with_keywords
from neac_qap.problem.constraints import Placement, name_lists, with_constraints
from neac_qap.problem.decimals import as_number
from neac_qap.problem.rounding import rounded
from neac_qap.report.problem_text import headline, problem_sheets
from neac_qap.studies.ranges import parse_sizes

FileName = str | os.PathLike[str]
Placements = Mapping[Any, Any] | Iterable[tuple[Any, Any]]


class Problem:
    """A problem that `load` has read. Print it to see the tables as they were understood.

    It has `n`, `name`, the arrays `flow`, `distance` and `linear`, and `facility_names` and
    `location_names`, which are None unless the tables had labels.
    """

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
        return "\n\n".join(str(sheet) for sheet in problem_sheets(self._exact))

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
    **reading_options: Any,
) -> Problem:
    """Read a problem from whatever the command line takes.

    Whatever had to be interpreted is reported as a warning.

    Parameters
    ----------
    problem : str or path, optional
        A QAPLIB file, a workbook, a file of two tables, or a name such as ``"uniform:9:1"``.
    flow, distance : str or path, optional
        A file for each table, in place of `problem`.
    coordinates : str or path, optional
        A file of the locations' x and y, in place of `distance`.
    metric : {"euclidean", "manhattan"}, optional
        How far apart two coordinates are.
    round : int, optional
        Round every entry to this many decimal places.
    fix, forbid : mapping or list of pairs, optional
        Places that a facility must take, or must not, as ``{facility: location}``. Each is a name,
        or a number from 0. `forbid` may give a list of locations.
    **reading_options
        How to read the tables, as in ``flow_range="B3:G8"`` or ``blank_as_zero=True``. These are
        the command line's options, with underscores for hyphens. docs/input.md lists them.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If a file cannot be read, or could be read in more than one way.

    Examples
    --------
    >>> load("uniform:9:1").n
    9
    """
    files = problem, flow, distance, coordinates
    if not all(isinstance(file, str | os.PathLike | None) for file in files):
        raise InputError("load takes names of files; give matrices to solve itself")
    options = ReadingOptions(**reading_options)
    flows, distances, points = (None if file is None else Path(file) for file in files[1:])
    name = None if problem is None else os.fspath(problem)
    how = None if metric is None else choose(Metric, metric)
    read = _warned(load_problem(name, flows, distances, options, points, how))
    return Problem(_adjusted(read, round, fix, forbid), short_name(name or str(flows)))


def _name_the_reading_options() -> None:
    """Let help() and a notebook's completion show each of `load`'s reading options by name."""
    signature = inspect.signature(load)
    *own, _gathered = signature.parameters.values()
    reading = inspect.signature(ReadingOptions).parameters.values()
    vars(load)["__signature__"] = signature.replace(parameters=[*own, *reading])


_name_the_reading_options()


def problem_from(
    flow: Any,
    distance: Any,
    linear: Any = None,
    places: int | None = None,
    fix: Placements | None = None,
    forbid: Placements | None = None,
) -> Problem:
    """Return the problem that a function was given, either loaded or as matrices."""
    if isinstance(flow, Problem):
        if distance is not None or linear is not None:
            raise InputError("a loaded problem has its own distances and linear costs")
        return Problem(_adjusted(flow._exact, places, fix, forbid), flow.name)
    if distance is None:
        raise InputError("give a problem from neac_qap.load, or both flow and distance")
    return Problem(_adjusted(_warned(problem_of(flow, distance, linear)), places, fix, forbid), "")


def _warned(problem: core.Problem) -> core.Problem:
    """Issue the problem's notes as warnings, and return it."""
    for note in problem.notes:
        warnings.warn(with_keywords(note), stacklevel=4)
    return problem


def _adjusted(
    problem: core.Problem, places: int | None, fix: Placements | None, forbid: Placements | None
) -> core.Problem:
    """Apply `round`, `fix` and `forbid`."""
    if places is not None:
        problem = rounded(problem, places)
    fixed, forbidden = _placements(problem, fix, "fix"), _placements(problem, forbid, "forbid")
    return with_constraints(problem, fixed, forbidden, first=0)


def _placements(problem: core.Problem, given: Placements | None, name: str) -> Iterator[Placement]:
    """Yield each facility and location that `fix` or `forbid` names, as numbers from 0."""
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


def listed(given: Any) -> list[Any]:
    """Return the argument as a list, in which a lone value is the only item."""
    return list(given) if _is_several(given) else [] if given is None else [given]


def sizes_from(given: Iterable[int] | str | None) -> list[int]:
    return list(parse_sizes(given)) if isinstance(given, str) else listed(given)
