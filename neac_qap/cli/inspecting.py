"""The commands `show` and `verify`, which solve nothing."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from neac_qap.cli import common
from neac_qap.cli.exits import Exit
from neac_qap.cli.reading import Source, with_source
from neac_qap.formats import qaplib
from neac_qap.messages.errors import InputError
from neac_qap.report.problem_text import (
    cells_json,
    cells_sheet,
    problem_json,
    problem_sheets,
    verification_text,
)
from neac_qap.solving.verify import verify as verify_solution


@with_source
def show(
    source: Source,
    name: common.ProblemName = None,
    cells: Annotated[
        bool, Option("--cells", help="Print each table's file instead, with each cell's role.")
    ] = False,
    as_object: common.Json = False,
) -> None:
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
    *names, solution = files
    if len(names) != (0 if source.files(None) else 1):
        raise InputError("give a PROBLEM, or --flow and --distance, and then one solution file")
    problem = source.read(names[0] if names else None)
    found = verify_solution(problem, qaplib.read_solution(Path(solution), problem))
    print(verification_text(found))
    raise typer.Exit(Exit.OPTIMAL if found.accepted else Exit.FAILED)
