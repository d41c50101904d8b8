"""The command `solve`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from emulator import Engine
from emulator.machine import STORE_WORDS
from emulator.runtime.signals import second_signal_ends_the_process
from emulator.timing import MARK_IV
from neac_qap.cli import common
from neac_qap.cli.exits import tell
from neac_qap.cli.reading import Source, with_source
from neac_qap.formats import qaplib
from neac_qap.formats.files import check_writable
from neac_qap.formats.outputs import SOLUTION, Output
from neac_qap.messages.errors import CheckError, InputError
from neac_qap.methods import DEFAULT, METHODS
from neac_qap.methods.lookup import find_method
from neac_qap.problem import Problem
from neac_qap.report.plot_files import Look, PlotStyle, drawing, plot_output
from neac_qap.report.progress import ProgressDisplay
from neac_qap.report.summary import FAILED_CHECK, advice, answer, ending, summary
from neac_qap.report.trace import trace_lines
from neac_qap.solving.options import Options, timing_from
from neac_qap.solving.outcome import UNSAVED, Outcome, trace_of
from neac_qap.solving.result import as_json
from neac_qap.solving.run import outcomes_of, run_problem


@second_signal_ends_the_process()
@with_source
def solve(
    source: Source,
    name: common.ProblemName = None,
    method: Annotated[
        str | None,
        Option(metavar="M", help=f"{common.one_of(METHODS)} [default: {DEFAULT}]"),
    ] = None,
    store_words: Annotated[
        int | None, Option(metavar="W", help=f"The size of the store. [default: {STORE_WORDS}]")
    ] = None,
    time_limit: common.TimeLimit = None,
    max_orders: common.MaxOrders = None,
    trace: Annotated[bool, Option("--trace", help="Print the search tree.")] = False,
    no_check: common.NoCheck = False,
    as_object: common.Json = False,
    output: Annotated[Path | None, Option(metavar="FILE.sln", help="Write the solution.")] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the answer, as PNG, SVG or PDF.")
    ] = None,
    save: Annotated[Path | None, Option(metavar="FILE", help="Keep saving the run.")] = None,
    resume: Annotated[Path | None, Option(metavar="FILE", help="Go on from a saved run.")] = None,
    threads: common.Threads = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run --method reference on this Dask cluster.")
    ] = None,
    engine: common.EngineChoice = Engine.AUTO,
    timing: common.TimingName = MARK_IV.name,
    style: common.Style = PlotStyle.SCREEN,
    width: common.Width = None,
) -> None:
    look = Look.of(style, width)
    options = Options(
        method=None if method is None else find_method(method, METHODS),
        store_words=store_words,
        time_limit=time_limit,
        max_orders=max_orders,
        trace=trace,
        check=not no_check,
        threads=threads,
        engine=engine,
        save=save,
        resume=resume,
        stream_trace=True,
        scheduler=scheduler,
        timing=timing_from(timing),
    )
    problem = source.read(name)
    inputs = source.files(name)
    solution = Output(output, SOLUTION, *inputs, save, resume) if output else None
    picture = plot_output(plot, *inputs, output, save, resume) if plot else None
    if save:
        check_writable(save, *inputs)

    with ProgressDisplay(problem, options) as display:
        if as_object or output or plot:
            outcome = run_problem(problem, options, display)
        else:
            outcome = _print_as_it_comes(problem, options, display)
    try:
        _write_answer(problem, outcome, solution, picture, look)
    finally:  # A disk that fills must not take the answer with it.
        if as_object:
            _print_json(problem, outcome, trace)
        elif output or plot:
            print(summary(problem, outcome).text())
    if trace and outcome.machine_run and not as_object:
        print()
        for line in trace_lines(problem, outcome.machine_run):
            print(line)
    for message in (*outcome.warnings, *(advice(problem, outcome) if as_object else [])):
        tell(message)
    if outcome.unsaved and not outcome.interrupted:
        raise InputError(UNSAVED)
    raise typer.Exit(common.exit_code([outcome]))


def _print_as_it_comes(problem: Problem, options: Options, display: ProgressDisplay) -> Outcome:
    """Print the answer as soon as it may be given, and the rest once the check has ended."""
    with closing(outcomes_of(problem, options, display)) as outcomes:
        first = next(outcomes)
        with display.paused():
            print(answer(problem, first).text(), flush=True)
        try:
            outcome = next(outcomes, first)
        except CheckError:
            print(FAILED_CHECK)
            raise
    with display.paused():
        if rest := ending(problem, outcome).text():
            print(rest)
    return outcome


def _write_answer(
    problem: Problem, outcome: Outcome, solution: Output | None, picture: Output | None, look: Look
) -> None:
    """Write the files that --output and --plot ask for."""
    if outcome.progress.incumbent is None:
        for output in filter(None, (solution, picture)):
            tell(f"no solution was found, so {output.path} is not written")
        return
    if solution:
        solution.write(qaplib.solution_file(problem, outcome.progress.incumbent), tell)
    if picture:
        with drawing(picture.path):
            from neac_qap.report.plots import figures, floor

            figures.save_figure(floor.draw_floor(problem, outcome, look), picture, tell)


def _print_json(problem: Problem, outcome: Outcome, trace: bool) -> None:
    document, run = as_json(outcome.result), outcome.machine_run
    if trace and run and run.log.step_kind:
        document["trace"] = (record._asdict() for record in trace_of(problem, run))
    common.print_json(document)
