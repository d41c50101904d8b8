"""The commands `solve`, `show` and `verify`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator import Engine
from emulator.machine import STORE_WORDS
from neac_qap.cli import common
from neac_qap.cli.common import Exit, tell
from neac_qap.cli.reading import Source, with_source
from neac_qap.formats import qaplib
from neac_qap.formats.files import check_writable
from neac_qap.methods import DEFAULT, METHODS, named
from neac_qap.problem import Problem
from neac_qap.problem.errors import InputError
from neac_qap.report.cells import cells_json, cells_sheet
from neac_qap.report.problem_text import problem_json, problem_sheets
from neac_qap.report.progress import progress_display
from neac_qap.report.summary import advice, summary, verification_text
from neac_qap.report.trace import trace_lines
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import UNSAVED, Outcome, trace_of
from neac_qap.solving.result import as_json
from neac_qap.solving.run import run_problem
from neac_qap.solving.verify import verify as verify_solution


@with_source
def solve(
    source: Source,
    name: common.ProblemName = None,
    method: Annotated[
        str | None,
        Option(metavar="M", help=f"One of {common.choices(METHODS)}. [default: {DEFAULT}]"),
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
) -> None:
    """Find the optimal assignment, and say whether the run fitted in the store."""
    options = Options(
        method=None if method is None else named(method, METHODS),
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
    )
    problem = source.read(name)
    inputs = source.files(name)
    if output:
        check_writable(output, *inputs, save, resume)
    if plot:
        common.check_plot(plot, *inputs, output, save, resume)
    if save:
        check_writable(save, *inputs)

    with progress_display(problem, options) as observer:
        outcome = run_problem(problem, options, observer)
    try:
        _write_answer(problem, outcome, output, plot)
    finally:  # a disk that fills must not take the answer with it
        _print_result(problem, outcome, trace, as_object)
    for message in (*outcome.warnings, *(advice(problem, outcome) if as_object else [])):
        tell(message)
    if outcome.unsaved and not outcome.interrupted:
        raise InputError(UNSAVED)
    raise typer.Exit(common.exit_code([outcome]))


def _write_answer(
    problem: Problem, outcome: Outcome, output: Path | None, plot: Path | None
) -> None:
    """Write the files that --output and --plot ask for."""
    if outcome.progress.incumbent is None:
        for path in filter(None, (output, plot)):
            tell(f"no solution was found, so {path} is not written")
        return
    if output:
        qaplib.write_solution(output, problem, outcome.progress.incumbent)
    if plot:
        from neac_qap.report.plots import figures, floor

        figures.save_figure(floor.draw_floor(problem, outcome), plot)


def _print_result(problem: Problem, outcome: Outcome, trace: bool, as_object: bool) -> None:
    run = outcome.machine_run if trace else None
    if as_object:
        document = as_json(outcome.result)
        if run:
            document["trace"] = (record._asdict() for record in trace_of(problem, run))
        common.print_json(document)
        return
    print(summary(problem, outcome).text())
    if run:
        print()
        for line in trace_lines(problem, run):
            print(line)


@with_source
def show(
    source: Source,
    name: common.ProblemName = None,
    cells: Annotated[
        bool, Option("--cells", help="Print each table's file instead, with each cell's role.")
    ] = False,
    as_object: common.Json = False,
) -> None:
    """Print a problem as it was understood, and which methods can take it."""
    problem = source.read(name, announce=as_object or cells)
    if cells and not problem.provenances:
        raise InputError(f"--cells is for tables and workbooks, and {name} is neither")
    if as_object:
        common.print_json(problem_json(problem) | (cells_json(problem) if cells else {}))
    else:
        sheets = map(cells_sheet, problem.provenances) if cells else problem_sheets(problem)
        print("\n\n".join(sheet.text() for sheet in sheets))


@with_source
def verify(
    source: Source,
    files: Annotated[list[str], Argument(metavar="[PROBLEM] SOLUTION.sln", show_default=False)],
) -> None:
    """Recompute the cost that a solution file states."""
    *names, solution = files
    if len(names) != (0 if source.files(None) else 1):
        raise InputError("give a PROBLEM, or --flow and --distance, and then one solution file")
    problem = source.read(names[0] if names else None)
    found = verify_solution(problem, qaplib.read_solution(Path(solution), problem))
    print(verification_text(found))
    raise typer.Exit(Exit.OPTIMAL if found.accepted else Exit.FAILED)
