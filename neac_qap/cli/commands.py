"""The list of commands. Each is imported only when it is used, so that the others cost no time."""

from importlib import import_module
from typing import Any, NamedTuple

import typer
from typer.core import TyperGroup

from emulator.runtime.signals import exit_at_once_on_ctrl_c


class _Listing(NamedTuple):
    module: str  # This is within `cli`. It has a function or a Typer app of the command's name.
    summary: str


_COMMANDS = {
    "solve": _Listing(
        "solving", "Find the optimal assignment, and say whether the run fitted in the store."
    ),
    "show": _Listing(
        "inspecting", "Print a problem as it was understood, and which methods can take it."
    ),
    "view": _Listing("view", "Run the machine, and write one web page on which to watch it work."),
    "estimate": _Listing(
        "studies", "Say in a few seconds what a run would take: words, nodes, orders and time."
    ),
    "compare": _Listing("studies", "Run the machine's methods on one problem, side by side."),
    "memory": _Listing(
        "memory", "Give the least and the most words that each method can need, with no search."
    ),
    "sweep": _Listing(
        "sweep",
        "Run sizes × seeds × methods, and plot against n. A folder runs only what it lacks.",
    ),
    "plot": _Listing("plot", "Draw one or more saved sweeps, and run nothing."),
    "port": _Listing(
        "port", "Write a run as a card deck for an IBM 650, and say whether it fits there."
    ),
    "judge": _Listing(
        "judge", "Try your own programs on awkward problems, and rank those that pass."
    ),
    "verify": _Listing("inspecting", "Recompute the cost that a solution file states."),
    "machine": _Listing("machine", "Assemble, run, inspect and copy programs for the machine."),
}


class Commands(TyperGroup):
    """The top level of the command line."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(_COMMANDS)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, each.summary) for name, each in _COMMANDS.items()])

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in _COMMANDS:
            # typer suggests a name from among those that it holds.
            self.commands = dict.fromkeys(_COMMANDS, self)
            return None
        module, summary = _COMMANDS[cmd_name]
        with exit_at_once_on_ctrl_c():
            from neac_qap.cli.help import GroupedCommand

            command = getattr(import_module(f"neac_qap.cli.{module}"), cmd_name)
        app = typer.Typer(add_completion=False, rich_markup_mode=None)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=cmd_name, help=summary)
        else:
            app.command(cls=GroupedCommand, help=summary)(command)
        return typer.main.get_group(app).commands[cmd_name]
