"""The commands `compare` and `estimate`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from emulator.machine import STORE_WORDS
from emulator.runtime.signals import second_signal_ends_the_process
from emulator.timing import MARK_IV
from neac_qap.cli import common
from neac_qap.cli.common import exit_code
from neac_qap.cli.exits import tell
from neac_qap.cli.reading import Source, with_source
from neac_qap.formats.files import short_name
from neac_qap.methods import DEFAULT, MACHINE_METHODS, METHODS
from neac_qap.methods.lookup import find_method, find_methods
from neac_qap.report.comparison import comparison
from neac_qap.report.plot_files import Look, PlotStyle, drawing, plot_output
from neac_qap.report.progress import ProgressDisplay
from neac_qap.report.studies import estimate_sheet
from neac_qap.solving.options import Options, timing_from
from neac_qap.solving.result import as_json
from neac_qap.studies.compare import USUAL_PAIR
from neac_qap.studies.compare import compare as compare_methods
from neac_qap.studies.estimate import estimate as estimate_run


@second_signal_ends_the_process()
@with_source
def compare(
    source: Source,
    name: common.ProblemName = None,
    method: Annotated[list[str] | None, common.any_of(MACHINE_METHODS, USUAL_PAIR)] = None,
    as_object: common.Json = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the stores, as PNG, SVG or PDF.")
    ] = None,
    store_words: common.StoreWords = STORE_WORDS,
    time_limit: common.TimeLimit = None,
    max_orders: common.MaxOrders = None,
    no_check: common.NoCheck = False,
    timing: common.TimingName = MARK_IV.name,
    style: common.Style = PlotStyle.SCREEN,
    width: common.Width = None,
) -> None:
    look, speed = Look.of(style, width), timing_from(timing)
    methods = find_methods(method or [], MACHINE_METHODS) or USUAL_PAIR
    options = Options(None, store_words, time_limit, max_orders, check=not no_check, timing=speed)
    problem = source.read(name)
    picture = plot_output(plot, *source.files(name)) if plot else None

    with ProgressDisplay(problem, options) as observer:
        outcomes = compare_methods(problem, options, methods, observer)
    if as_object:
        common.print_json({m.name: as_json(outcome.result) for m, outcome in outcomes.items()})
    else:
        print(comparison(problem, outcomes, store_words).text())
    if picture:
        with drawing(picture.path):
            from neac_qap.report.plots import figures, stores

            title = short_name(name or str(source.flow))
            figures.save_figure(
                stores.draw_stores(outcomes, store_words, title, look), picture, tell
            )
    raise typer.Exit(exit_code(outcomes.values()))


@second_signal_ends_the_process()
@with_source
def estimate(
    source: Source,
    name: common.ProblemName = None,
    method: Annotated[
        str, Option(metavar="M", help=f"One of {common.choices(MACHINE_METHODS)}.")
    ] = DEFAULT.name,
    store_words: common.StoreWords = STORE_WORDS,
    as_object: common.Json = False,
    timing: common.TimingName = MARK_IV.name,
) -> None:
    chosen = find_method(method, METHODS)
    found = estimate_run(source.read(name), chosen, store_words, timing_from(timing))
    if as_object:
        common.print_json(asdict(found))
    else:
        print(estimate_sheet(found, chosen).text())
