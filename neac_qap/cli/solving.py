"""The command `solve`."""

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
from neac_qap.report.summary import (
    FAILED_CHECK,
    advice,
    lines_before_the_check,
    summary,
)
from neac_qap.report.trace import trace_lines
from neac_qap.solving.options import Options, timing_from
from neac_qap.solving.outcome import UNSAVED, Outcome, trace_of
from neac_qap.solving.result import as_json
from neac_qap.solving.run import run_problem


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

    if as_object or output or plot:
        with ProgressDisplay(problem, options) as observer:
            outcome = run_problem(problem, options, observer)
        try:
            _write_answer(problem, outcome, solution, picture, look)
        finally:  # A disk that fills must not take the answer with it.
            _print_result(problem, outcome, trace, as_object)
    else:
        outcome = _solve_and_print_early(problem, options)
    for message in (*outcome.warnings, *(advice(problem, outcome) if as_object else [])):
        tell(message)
    if outcome.unsaved and not outcome.interrupted:
        raise InputError(UNSAVED)
    raise typer.Exit(common.exit_code([outcome]))


class _EarlyAnswer(ProgressDisplay):
    """A display that prints the answer as soon as the machine halts."""

    printed = 0  # This counts the summary's lines that have been printed.

    def halted(self, unchecked: Outcome) -> None:
        lines = lines_before_the_check(self._problem, unchecked)
        with self.paused():
            print(*lines, sep="\n", flush=True)
        self.printed = len(lines)


def _solve_and_print_early(problem: Problem, options: Options) -> Outcome:
    """Print the answer as soon as the machine halts, and the rest once the check has ended."""
    display = _EarlyAnswer(problem, options)
    try:
        with display:
            outcome = run_problem(problem, options, display)
    except CheckError:
        if display.printed:
            print(FAILED_CHECK)
        raise
    _print_result(problem, outcome, options.trace, as_object=False, skipped_lines=display.printed)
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


def _print_result(
    problem: Problem, outcome: Outcome, trace: bool, as_object: bool, skipped_lines: int = 0
) -> None:
    run = outcome.machine_run if trace else None
    if as_object:
        document = as_json(outcome.result)
        if run and run.log.step_kind:
            document["trace"] = (record._asdict() for record in trace_of(problem, run))
        common.print_json(document)
        return
    print(*summary(problem, outcome).text().split("\n")[skipped_lines:], sep="\n")
    if run:
        print()
        for line in trace_lines(problem, run):
            print(line)
