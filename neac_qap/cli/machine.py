"""machine assemble, run and monitor."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator import Engine, Fault, Machine, Program, Stop, assemble_file
from emulator.console import run_and_punch
from emulator.disassembler import listing
from emulator.machine import STORE_WORDS
from emulator.monitor import Monitor
from emulator.profile import profile_text, usage_text
from emulator.runtime.signals import forget_last_signal, second_signal_ends_the_process
from emulator.text import parse_tape, read_text
from neac_qap.cli import common, reading
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.help import add_commands
from neac_qap.methods import DEFAULT, MACHINE_METHODS
from neac_qap.methods.admission import admit
from neac_qap.methods.description import program_name
from neac_qap.problem.errors import InputError
from neac_qap.solving.options import Options

machine = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

_BY_NAME = {str(p): (method, p) for method in MACHINE_METHODS for p in method.programs}

ProgramName = Annotated[
    str,
    Argument(
        metavar="PROGRAM.asm",
        help=f"A source file, or one of {common.choices(_BY_NAME)}.",
        show_default=False,
    ),
]
Tape = Annotated[Path | None, Option(metavar="FILE", help="Whole numbers for the tape reader.")]
TapeProblem = Annotated[
    str | None, Option(metavar="PROBLEM", help="Make the tape from a problem, as solve does.")
]


def assemble(source: ProgramName) -> None:
    """Print a program's listing."""
    print(listing(_program(source)))


@second_signal_ends_the_process()
def run(
    source: ProgramName,
    tape: Tape = None,
    problem: TapeProblem = None,
    store_words: common.StoreWords = STORE_WORDS,
    max_orders: common.MaxOrders = None,
    time_limit: common.TimeLimit = None,
    profile: Annotated[bool, Option("--profile", help="Give the orders by routine.")] = False,
    engine: common.EngineChoice = Engine.AUTO,
) -> None:
    """Run a program, and print what it punches."""
    options = Options(None, store_words, time_limit, max_orders, engine=engine)
    machine = _load(source, tape, problem, options)
    try:
        stop = run_and_punch(machine, print, max_orders, time_limit)
    except Fault as fault:
        raise _exit_for(fault) from None
    finally:
        if profile:
            print(profile_text(machine))
    if stop is None:
        tell(f"interrupted: {usage_text(machine)}")
        raise typer.Exit(Exit.INTERRUPTED)
    tell(f"{'halted' if stop is Stop.HALTED else 'stopped at the limit'}: {usage_text(machine)}")
    raise typer.Exit(Exit.OPTIMAL if stop is Stop.HALTED else Exit.STOPPED)


def monitor(
    source: ProgramName,
    tape: Tape = None,
    problem: TapeProblem = None,
    store_words: common.StoreWords = STORE_WORDS,
) -> None:
    """Step through a program, with breakpoints and watches."""
    with second_signal_ends_the_process():
        loaded = _load(source, tape, problem, Options(None, store_words))
    _GuardedMonitor(loaded).cmdloop()


class _GuardedMonitor(Monitor):
    """A monitor that counts signals afresh for each command, since Ctrl-C ends only that one."""

    def onecmd(self, line: str) -> bool:
        with second_signal_ends_the_process():
            quits = super().onecmd(line)
        forget_last_signal()
        return quits


add_commands(machine, assemble, run, monitor)


def _program(source: str) -> Program:
    return _BY_NAME[source][1].assembled if source in _BY_NAME else assemble_file(source)


def _load(source: str, tape: Path | None, problem: str | None, options: Options) -> Machine:
    program = _program(source)
    if tape and problem:
        raise InputError("give --tape or --problem, not both")
    words = parse_tape(read_text(tape), str(tape)) if tape else []
    if problem:
        # A user's copy of one of our programs keeps its tape by keeping its name.
        method, named = _BY_NAME.get(program_name(source), _BY_NAME[DEFAULT.name])
        read = reading.Source().read(problem)
        admit(method, read)
        if cause := named.unsupported_reason(read):
            raise InputError(f"{named} cannot take {problem}: {cause}; use {method}")
        if source == method.name:
            program = method.program_for(read).assembled
        words = method.tape(read)
    try:
        return Machine(program, words, options.store_words or STORE_WORDS, options.engine)
    except Fault as fault:
        raise _exit_for(fault) from None


def _exit_for(fault: Fault) -> typer.Exit:
    tell(str(fault))
    return typer.Exit(Exit.DOES_NOT_FIT if fault.words_needed else Exit.BAD_INPUT)
