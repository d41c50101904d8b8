"""The command `judge`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator.runtime.signals import second_signal_ends_the_process
from neac_qap.cli import common
from neac_qap.cli.exits import Exit, tell
from neac_qap.formats.outputs import MARKS, Output
from neac_qap.report.judgement import judgement_sheets, marks_csv
from neac_qap.studies.judging import judge as judge_programs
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
    as_object: Annotated[bool, Option("--json", help="Print one JSON list.")] = False,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the marks and ranks.")] = None,
) -> None:
    marks = Output(csv, MARKS, task, *map(Path, programs)) if csv else None
    judging = judge_programs(programs, seed, task, _report)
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
