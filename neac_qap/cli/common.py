"""The arguments and the steps that several commands share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option
from typer.models import OptionInfo

from emulator import Engine
from emulator.timing import COMPUTERS
from neac_qap.cli.exits import Exit
from neac_qap.formats.json_stream import json_pieces
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.description import Method
from neac_qap.report.plot_files import COLUMN_MM, SCREEN_MM, PlotStyle

if TYPE_CHECKING:  # `show` and `verify` should not wait for the solvers to be imported.
    from neac_qap.solving.outcome import Outcome


ProblemName = Annotated[
    str | None,
    Argument(
        metavar="PROBLEM",
        help="paper, grid:N, uniform:N:SEED, a QAPLIB file, a workbook, or - for standard input.",
        show_default=False,
    ),
]

StoreWords = Annotated[int, Option(metavar="W", help="The size of the store.")]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Stop after this many seconds.")]
MaxOrders = Annotated[int | None, Option(metavar="K", help="Stop after this many orders.")]
NoCheck = Annotated[bool, Option("--no-check", help="Skip the check on the host.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Threads = Annotated[
    int | None, Option(metavar="T", help="For the reference solver. [default: every core]")
]
EngineChoice = Annotated[Engine, Option(help="How orders are obeyed; the results are the same.")]
TIMING_HELP = (
    f"For period time: {', '.join(each.name for each in COMPUTERS)},"
    " or milliseconds as ADD,MULTIPLY,DIVIDE."
)
TimingName = Annotated[str, Option(metavar="T", help=TIMING_HELP)]
Style = Annotated[PlotStyle, Option(help="A plot for print has no headline, and needs no colour.")]
Width = Annotated[
    float | None,
    Option(metavar="MM", help=f"A plot's width. [default: {SCREEN_MM:.0f}; {COLUMN_MM} for print]"),
]
SIZES_HELP = "The values of n, as 4-10 or 4,6,8."


def choices(methods: Iterable[Method | str]) -> str:
    return ", ".join(map(str, methods))


def one_of(methods: Iterable[Method]) -> str:
    return f"One of {choices(methods)}, or your own FILE.asm."


def any_of(methods: Iterable[Method], default: Iterable[Method | str]) -> OptionInfo:
    """Return a --method option that may be repeated."""
    usual = " and ".join(map(str, default))
    help_text = (
        f"Any of {choices(methods)}, or your own FILE.asm; may be repeated. [default: {usual}]"
    )
    option: OptionInfo = Option(metavar="M", help=help_text)
    return option


MachineMethodName = Annotated[str, Option(metavar="M", help=one_of(MACHINE_METHODS))]


def print_json(document: object) -> None:
    for piece in json_pieces(document):
        print(piece, end="")
    print()


def exit_code(outcomes: Iterable["Outcome"]) -> Exit:
    """Return the exit code for the worst of the outcomes."""
    codes = {"optimal": Exit.OPTIMAL, "store-exhausted": Exit.DOES_NOT_FIT, "stopped": Exit.STOPPED}
    return max(
        Exit.INTERRUPTED if each.interrupted else codes[each.result.status] for each in outcomes
    )
