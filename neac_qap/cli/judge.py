"""The command `judge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator.runtime.signals import second_signal_ends_the_process
from neac_qap.cli import common
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.reading import Source
from neac_qap.formats.outputs import MARKS, Output
from neac_qap.report.judgement import judgement_sheets, marks_csv
from neac_qap.studies.judging import judge as judge_programs
from neac_qap.studies.judging.terms import MOST_ORDERS, Terms
from neac_qap.studies.judging.trials import Trial
from neac_qap.studies.judging.verdicts import Verdict


@second_signal_ends_the_process()
def judge(
    programs: Annotated[
        list[str],
        Argument(metavar="PROGRAM...", help="Source files, or our methods.", show_default=False),
    ],
    seed: Annotated[
        int | None, Option(metavar="N", help="Draw other problems, for the ranking too.")
    ] = None,
    task: Annotated[
        Path | None, Option(metavar="FILE.asm", help="Hold all to this file's declare lines.")
    ] = None,
    must_fit: Annotated[
        int | None, Option(metavar="N", help="Fail a program that runs out of store up to this n.")
    ] = None,
    must_finish: Annotated[
        int | None, Option(metavar="N", help="Fail a program that does not finish up to this n.")
    ] = None,
    max_orders: Annotated[int, Option(metavar="K", help="The limit on each run.")] = MOST_ORDERS,
    problem: Annotated[
        list[str] | None,
        Option(metavar="PROBLEM", help="A problem that all must finish. It may be repeated."),
    ] = None,
    as_object: Annotated[bool, Option("--json", help="Print one JSON list.")] = False,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the marks and ranks.")] = None,
) -> None:
    names = list(dict.fromkeys(problem or []))
    marks = Output(csv, MARKS, task, *map(Path, programs + names)) if csv else None
    problems = tuple(Trial(name, Source().read(name), is_loadable=name != "-") for name in names)
    terms = Terms(seed, task, must_fit, must_finish, max_orders, problems)
    judging = judge_programs(programs, terms, _report)
    try:
        if marks:
            marks.write(marks_csv(judging), tell)
    finally:  # A disk that fills must not take the verdicts with it.
        if as_object:
            common.print_json(list(map(asdict, judging.verdicts)))
        else:
            print("\n\n".join(sheet.text() for sheet in judgement_sheets(judging)))
    raise typer.Exit(Exit.OPTIMAL if all(v.passed for v in judging.verdicts) else Exit.FAILED)


def _report(verdict: Verdict, done: int, total: int) -> None:
    tell(f"[{done}/{total}] {verdict.program} {'passed' if verdict.passed else 'failed'}")
