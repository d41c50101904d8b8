"""Laying out a command's help, with its options under headings."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import typer
from typer.core import TyperCommand

from neac_qap.formats import ReadingOptions

# An option stands under the heading that names it. The reader's other options have their own.
_HEADINGS = {
    "Limits": "store_words time_limit max_orders max_nodes must_fit must_finish",
    "Output": "out as_object trace output csv plot style width profile",
    "Long runs": "save resume threads jobs scheduler engine",
    "The problem": "flow distance coordinates metric round fix forbid",
    "Where a table is in its file": "flow_sheet distance_sheet flow_range distance_range"
    " flow_columns distance_columns",
}
_READING = "If a table is misread or refused"


class GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {
            heading: [] for heading in ("Arguments", "Options", *_HEADINGS, _READING)
        }
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                sections[_heading_of(parameter)].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def _heading_of(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return "Arguments"
    named = (heading for heading, names in _HEADINGS.items() if parameter.name in names.split())
    is_the_readers = parameter.name in {field.name for field in fields(ReadingOptions)}
    return next(named, _READING if is_the_readers else "Options")


def add_commands(app: typer.Typer, *commands: Callable[..., None]) -> None:
    """Add the commands to the app, listing each by the whole first line of its docstring."""
    for command in commands:
        summary = (command.__doc__ or "").partition("\n")[0]
        app.command(cls=GroupedCommand, short_help=summary)(command)
