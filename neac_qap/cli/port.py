"""The command `port`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from emulator.ibm650.simh import Simulator
from emulator.runtime.signals import second_signal_ends_the_process
from neac_qap.cli import common
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.reading import Source, with_source
from neac_qap.methods import DEFAULT, METHODS
from neac_qap.methods.lookup import find_method
from neac_qap.report.port import port_json, port_sheet
from neac_qap.report.progress import ProgressDisplay
from neac_qap.solving.options import Options
from neac_qap.studies.port import port as port_run
from neac_qap.studies.port import portable


@second_signal_ends_the_process()
@with_source
def port(
    source: Source,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the deck and its script.")],
    name: common.ProblemName = None,
    method: Annotated[
        str, Option(metavar="M", help="A method of the machine, or your own FILE.asm.")
    ] = DEFAULT.name,
    simh: Annotated[
        str | None, Option(metavar="PATH", help="Run the deck on this build of SIMH's i650.")
    ] = None,
    as_object: common.Json = False,
    time_limit: common.TimeLimit = None,
    max_orders: common.MaxOrders = None,
    no_check: common.NoCheck = False,
) -> None:
    chosen = portable(find_method(method, METHODS))
    limits = Options(time_limit=time_limit, max_orders=max_orders, check=not no_check)
    simulator = None if simh is None else Simulator(simh)
    problem, inputs = source.read(name), source.files(name)
    with ProgressDisplay(problem, limits) as observer:
        ported = port_run(problem, chosen, out, limits, simulator, observer, inputs, tell)
    if as_object:
        common.print_json(port_json(problem, ported))
    else:
        print(port_sheet(problem, ported, out).text())
    for warning in ported.outcome.warnings:
        tell(warning)

    simulation = ported.simulation
    if simulation is None or simulation.agrees:
        raise typer.Exit(common.exit_code([ported.outcome]))
    if simulation.agrees is None:
        raise typer.Exit(Exit.INTERRUPTED if simulation.interrupted else Exit.STOPPED)
    tell(f"the simulator disagrees: {simulation.difference}")
    raise typer.Exit(Exit.FAILED)
