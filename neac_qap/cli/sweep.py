"""The command `sweep`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator.machine import STORE_WORDS
from emulator.runtime.signals import second_signal_ends_the_process
from emulator.text import printable
from emulator.timing import MARK_IV
from neac_qap.cli import common
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.reading import Source
from neac_qap.formats.files import short_name
from neac_qap.messages.errors import InputError
from neac_qap.methods import SWEEP_METHODS
from neac_qap.methods.lookup import find_methods
from neac_qap.problem.generated import Family
from neac_qap.report.plot_files import Look, PlotStyle, drawing
from neac_qap.report.studies import sweep_sheet
from neac_qap.report.wording import rough
from neac_qap.solving.options import timing_from
from neac_qap.studies.ranges import parse_sizes
from neac_qap.studies.sweep.folder import TABLE_FILE
from neac_qap.studies.sweep.plan import (
    DEFAULT_MAX_NODES,
    DEFAULT_MAX_ORDERS,
    ESTIMATED_UP_TO,
    EstimateRow,
    NamedProblem,
    Plan,
    Row,
    make_plan,
)
from neac_qap.studies.sweep.run import run_sweep
from neac_qap.studies.sweep.summary import SUMMARY_FILE


@second_signal_ends_the_process()
def sweep(
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the table and the plots.")],
    more_problems: Annotated[list[str] | None, Argument(hidden=True, metavar="")] = None,
    sizes: Annotated[str | None, Option(metavar="RANGE", help=common.SIZES_HELP)] = None,
    seeds: Annotated[
        str | None,
        Option(
            metavar="K|RANGE",
            help=f"Seeds 1 to K, or such as 501-530 or 2,5,9. [default: {Plan.seeds}]",
        ),
    ] = None,
    family: Annotated[Family | None, Option(help=f"[default: {Plan.family}]")] = None,
    problem: Annotated[
        list[str] | None, Option(metavar="FILE...", help="Run these, in place of a family.")
    ] = None,
    estimate: Annotated[
        bool, Option("--estimate", help=f"Estimate the nodes too, up to n = {ESTIMATED_UP_TO}.")
    ] = False,
    method: Annotated[list[str] | None, common.any_of(SWEEP_METHODS, Plan.methods)] = None,
    replace_stale: Annotated[
        bool, Option("--replace-stale", help="Run again the rows of a program that has changed.")
    ] = False,
    store_words: common.StoreWords = STORE_WORDS,
    max_orders: Annotated[
        int, Option(metavar="K", help="The limit on each run on the machine.")
    ] = DEFAULT_MAX_ORDERS,
    max_nodes: Annotated[
        int, Option(metavar="K", help="The limit on each run on the host.")
    ] = DEFAULT_MAX_NODES,
    time_limit: common.TimeLimit = None,
    jobs: Annotated[
        int | None, Option(metavar="J", help="Runs at once. [default: every core]")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    timing: common.TimingName = MARK_IV.name,
    style: common.Style = PlotStyle.SCREEN,
    width: common.Width = None,
) -> None:
    look = Look.of(style, width)
    if more_problems and not problem:
        raise InputError(f"unexpected argument {more_problems[0]!r}; files follow --problem")
    names = dict.fromkeys([*(problem or []), *(more_problems or [])])
    plan = make_plan(
        None if sizes is None else parse_sizes(sizes),
        seeds,
        family,
        [NamedProblem(short_name(name), Source().read(name)) for name in names],
        find_methods(method or [], SWEEP_METHODS),
        store_words=store_words,
        max_orders=max_orders,
        max_nodes=max_nodes,
        time_limit=time_limit,
        timing=timing_from(timing),
    )
    try:
        done = run_sweep(
            plan, out, jobs, scheduler, partial(_report, plan), estimate, replace_stale, tell
        )
    except KeyboardInterrupt:
        tell("interrupted; the finished runs are kept, and the same command resumes the sweep")
        raise typer.Exit(Exit.INTERRUPTED) from None
    print(sweep_sheet(done).text(), flush=True)
    with drawing(f"the plots of {out / TABLE_FILE}") as job:
        from neac_qap.report.plots.sweep import save_plots

        save_plots(done, out, look, job, tell)
    print(f"The table is {out / TABLE_FILE}, and {SUMMARY_FILE} and the plots are beside it.")


def _report(plan: Plan, row: Row | EstimateRow, done: int, total: int) -> None:
    """Print one line on standard error for a finished run or estimate."""
    name = printable(row.family) if plan.problems else f"{row.family}:{row.n}:{row.seed}"
    if isinstance(row, EstimateRow):
        found = f"{row.search}: about {rough(row.nodes)} nodes, estimated"
    else:
        fit = "" if row.peak is None else f", {row.peak:,} words"
        fit += " (does not fit)" if row.fits is False else ""
        nodes = "" if row.nodes is None else f", {row.nodes:,} nodes"
        found = f"{row.method}: {row.status}{nodes}{fit}"
    sys.stderr.write(f"[{done}/{total}] {name} {found}\n")
