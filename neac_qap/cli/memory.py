"""The command `memory`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from emulator.machine import STORE_WORDS
from emulator.runtime.signals import second_signal_ends_the_process
from neac_qap.cli import common
from neac_qap.cli.exits import tell
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.lookup import find_methods
from neac_qap.problem.generated import Family
from neac_qap.report.memory import memory_sheet
from neac_qap.report.plot_files import Look, PlotStyle, drawing, plot_output
from neac_qap.studies import memory as study
from neac_qap.studies.ranges import parse_sizes

_METHOD_HELP = (
    f"Any of {common.choices(MACHINE_METHODS)}, or your own FILE.asm; may be repeated."
    f" [default: {common.choices(study.USUAL_METHODS)}]"
)


@second_signal_ends_the_process()
def memory(
    sizes: Annotated[str, Option(metavar="RANGE", help=common.SIZES_HELP)] = study.USUAL_SIZES,
    method: Annotated[list[str] | None, Option(metavar="M", help=_METHOD_HELP)] = None,
    family: Family = Family.UNIFORM,
    store_words: common.StoreWords = STORE_WORDS,
    as_object: Annotated[bool, Option("--json", help="Print one JSON list.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the ranges, as PNG, SVG or PDF.")
    ] = None,
    style: common.Style = PlotStyle.SCREEN,
    width: common.Width = None,
) -> None:
    look, methods = Look.of(style, width), find_methods(method or [], MACHINE_METHODS)
    picture = plot_output(plot) if plot else None
    found = study.memory(parse_sizes(sizes), methods, family, store_words)
    if as_object:
        common.print_json([row._asdict() for row in found.all_rows])
    else:
        print(memory_sheet(found).text())
    if picture:
        with drawing(picture.path):
            from neac_qap.report.plots.figures import save_figure
            from neac_qap.report.plots.memory import draw_memory

            save_figure(draw_memory(found, look), picture, tell)
