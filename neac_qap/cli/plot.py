"""The command `plot`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from emulator.text import printable
from neac_qap.cli import common
from neac_qap.cli.exits import tell
from neac_qap.report.plot_files import Look, PlotStyle, drawing, plot_output
from neac_qap.report.studies import stale_notes
from neac_qap.solving.options import timing_from
from neac_qap.studies.sweep.folder import PLOTS, open_sweeps
from neac_qap.studies.sweep.results import to_plot


def plot(
    folders: Annotated[list[Path], Argument(metavar="DIR...", help="The folders of sweeps.")],
    out: Annotated[Path, Option(metavar="FILE", help="Where to draw it, as PNG, SVG or PDF.")],
    what: Annotated[str, Option(metavar="|".join(PLOTS), help="The measure.")] = PLOTS[0],
    method: Annotated[
        list[str] | None, Option(metavar="M", help="Draw only this one; may be repeated.")
    ] = None,
    timing: Annotated[
        str | None, Option(metavar="T", help=f"{common.TIMING_HELP} [default: the sweep's]")
    ] = None,
    style: common.Style = PlotStyle.SCREEN,
    width: common.Width = None,
) -> None:
    look = Look.of(style, width)
    speed = None if timing is None else timing_from(timing)
    output = plot_output(out)
    sweep = to_plot(open_sweeps(folders), what, method or [], speed)
    with drawing(out):
        from neac_qap.report.plots.figures import save_figure
        from neac_qap.report.plots.sweep import draw_sweep

        save_figure(draw_sweep(sweep, what, look), output, tell)
    for note in stale_notes(sweep):
        tell(note)
    print(f"The plot of {len(sweep.rows):,} runs is {printable(str(out))}")
