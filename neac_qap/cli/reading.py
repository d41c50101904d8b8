"""The options that say which problem, and how to read it. Several commands share them."""

import inspect
from collections.abc import Callable
from dataclasses import Field, dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from neac_qap.cli.exits import tell
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.options import Metric
from neac_qap.problem import Problem
from neac_qap.problem.constraints import parse_placement, with_constraints
from neac_qap.problem.rounding import rounded
from neac_qap.report.problem_text import headline
from neac_qap.report.wording import placement_text

_PLACEMENT = "FACILITY=LOCATION"


@dataclass(frozen=True)
class Source:
    """The options that name a problem's files and adjust its numbers."""

    flow: Annotated[
        Path | None, Option(metavar="FILE", help="The flow table, in place of PROBLEM.")
    ] = None
    distance: Annotated[Path | None, Option(metavar="FILE", help="The distance table.")] = None
    coordinates: Annotated[
        Path | None, Option(metavar="FILE", help="The locations' x and y, in place of --distance.")
    ] = None
    metric: Annotated[Metric | None, Option(help="How far apart two coordinates are.")] = None
    round: Annotated[
        int | None, Option(metavar="K", help="Round every entry to K decimal places.")
    ] = None
    fix: Annotated[
        list[str] | None, Option(metavar=_PLACEMENT, help="Put it there; may be repeated.")
    ] = None
    forbid: Annotated[
        list[str] | None, Option(metavar=_PLACEMENT, help="Keep it from there; may be repeated.")
    ] = None
    reading: ReadingOptions = ReadingOptions()  # noqa: RUF009

    def files(self, name: str | None) -> list[Path]:
        """Return the input files, which a command must not write over."""
        paths = Path(name) if name else None, self.flow, self.distance, self.coordinates
        return [path for path in paths if path]

    def read(self, name: str | None, announce: bool = True) -> Problem:
        """Read the problem, and tell on standard error whatever had to be interpreted."""
        problem = load_problem(
            name, self.flow, self.distance, self.reading, self.coordinates, self.metric
        )
        if announce and problem.origin:
            tell(f"read {headline(problem)}")
        for note in problem.notes:
            tell(f"note: {note}")
        if self.round is not None:
            problem = rounded(problem, self.round)
        fixed, forbidden = (
            [parse_placement(problem, text) for text in texts or []]
            for texts in (self.fix, self.forbid)
        )
        problem = with_constraints(problem, fixed, forbidden)
        for verb, placements in (("fixed", fixed), ("forbidden", forbidden)):
            if placements:
                tell(f"{verb}: {', '.join(placement_text(problem, *pair) for pair in placements)}")
        return problem


def with_source(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `source` argument by an option for each field that a Source has."""
    signature = inspect.signature(command)
    *source_options, _reading = inspect.signature(Source).parameters.values()
    reading_options = [_as_parameter(option) for option in fields(ReadingOptions)]

    @wraps(command)
    def gathered(**arguments: Any) -> None:
        source, reading = (
            {option.name: arguments.pop(option.name) for option in options}
            for options in (source_options, reading_options)
        )
        command(Source(**source, reading=ReadingOptions(**reading)), **arguments)

    parameters = [*list(signature.parameters.values())[1:], *source_options, *reading_options]
    gathered.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered


def _as_parameter(option: Field[Any]) -> inspect.Parameter:
    """Return the parameter from which typer makes a reading option's flag."""
    # A switch that is off by default needs no --no- form.
    flags = [f"--{option.name.replace('_', '-')}"] if option.default is False else []
    annotation = Annotated[option.type, Option(*flags, show_default=False, **option.metadata)]  # type: ignore[name-defined]
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Parameter(option.name, kind, default=option.default, annotation=annotation)
