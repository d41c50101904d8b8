"""The command `view`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from emulator.machine import STORE_WORDS
from emulator.runtime.signals import second_signal_ends_the_process
from emulator.text import printable
from neac_qap.cli import common
from neac_qap.cli.exits import tell
from neac_qap.cli.reading import Source, with_source
from neac_qap.formats.files import short_name
from neac_qap.formats.outputs import PAGE, Output
from neac_qap.methods import DEFAULT, MACHINE_METHODS
from neac_qap.methods.lookup import find_method
from neac_qap.report.progress import ProgressDisplay
from neac_qap.report.summary import verdict
from neac_qap.solving.options import Options
from neac_qap.viewer import page


@second_signal_ends_the_process()
@with_source
def view(
    source: Source,
    out: Annotated[Path, Option(metavar="FILE.html", help="Where to write the page.")],
    name: common.ProblemName = None,
    method: common.MachineMethodName = DEFAULT.name,
    store_words: common.StoreWords = STORE_WORDS,
    time_limit: common.TimeLimit = None,
    max_orders: common.MaxOrders = None,
    no_check: common.NoCheck = False,
) -> None:
    chosen = find_method(method, MACHINE_METHODS)
    options = Options(chosen, store_words, time_limit, max_orders, check=not no_check)
    problem = source.read(name)
    output = Output(out, PAGE, *source.files(name))
    with ProgressDisplay(problem, options) as observer:
        viewed = page.view(problem, short_name(name or str(source.flow)), options, observer)
    output.write(viewed.page.encode(), tell)
    print(verdict(viewed.outcome))
    print(f"The page is {printable(str(out.absolute()))}")
    for warning in viewed.outcome.warnings:
        tell(warning)
    if viewed.outcome.failure:
        raise viewed.outcome.failure
    raise typer.Exit(common.exit_code([viewed.outcome]))
