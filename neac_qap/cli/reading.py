"""The options that say which problem, and how to read it. Several commands share them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from neac_qap.cli.common import tell
from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.cells import DecimalMark
from neac_qap.formats.options import Layout, Metric
from neac_qap.problem import Problem
from neac_qap.problem.constraints import parse_placement, with_constraints
from neac_qap.problem.rounding import rounded
from neac_qap.report.problem_text import headline
from neac_qap.report.wording import placement_text

_PLACEMENT = "FACILITY=LOCATION"


@dataclass(frozen=True)
class Source:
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
    flow_sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of flows.")] = None
    distance_sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet of distances or coordinates.")
    ] = None
    flow_range: Annotated[
        str | None, Option(metavar="B3:G8", help="Read the flows from just these cells.")
    ] = None
    distance_range: Annotated[
        str | None, Option(metavar="B3:G8", help="The same, for the distances or coordinates.")
    ] = None
    flow_columns: Annotated[
        str | None, Option(metavar="FROM,TO,VALUE", help="A list's columns, by heading or letter.")
    ] = None
    distance_columns: Annotated[
        str | None, Option(metavar="FROM,TO,VALUE", help="The same; or X,Y for coordinates.")
    ] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The files' encoding, if misjudged.")
    ] = None
    decimal: Annotated[DecimalMark | None, Option(help="The decimal mark, if ambiguous.")] = None
    labels: Annotated[
        bool | None,
        Option(
            "--labels/--no-labels",
            help="Whether a first row and column of numbers are labels, in both tables.",
            show_default=False,
        ),
    ] = None
    flow_layout: Annotated[
        Layout | None, Option(metavar="LAYOUT", help=f"One of {', '.join(Layout)}.")
    ] = None
    distance_layout: Annotated[
        Layout | None, Option(metavar="LAYOUT", help="The same, for the distances.")
    ] = None
    blank_as_zero: Annotated[
        bool, Option("--blank-as-zero", help="Read a blank flow as no flow.")
    ] = False

    def files(self, name: str | None) -> list[Path]:
        """Those that a command must not write over."""
        paths = Path(name) if name else None, self.flow, self.distance, self.coordinates
        return [path for path in paths if path]

    def read(self, name: str | None, announce: bool = True) -> Problem:
        """Whatever had to be interpreted is told on standard error."""
        options = ReadingOptions(**{f.name: getattr(self, f.name) for f in fields(ReadingOptions)})
        problem = load_problem(
            name, self.flow, self.distance, options, self.coordinates, self.metric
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
    """Offer each field of Source as an option, in place of the command's `source` argument."""
    signature, shared = inspect.signature(command), inspect.signature(Source).parameters

    @wraps(command)
    def gathered(**arguments: Any) -> None:
        command(Source(**{name: arguments.pop(name) for name in shared}), **arguments)

    parameters = [*list(signature.parameters.values())[1:], *shared.values()]
    gathered.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered
