"""machine assemble, run, monitor and copy."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from emulator import Engine, Fault, Machine, Program, Stop
from emulator.console import run_and_punch
from emulator.disassembler import listing
from emulator.machine import STORE_WORDS
from emulator.monitor import Monitor
from emulator.profile import profile_text, usage_text
from emulator.runtime.signals import forget_last_signal, second_signal_ends_the_process
from emulator.text import parse_tape, printable, read_text
from neac_qap.cli import common, reading
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.help import add_commands
from neac_qap.messages.errors import InputError, unknown
from neac_qap.methods.admission import admit
from neac_qap.methods.from_source import users_method
from neac_qap.methods.lookup import PROGRAMS
from neac_qap.methods.source.copying import copy_program
from neac_qap.methods.source.files import assemble_users
from neac_qap.solving.options import Options

machine = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

ProgramName = Annotated[
    str,
    Argument(
        metavar="PROGRAM.asm",
        help=f"A source file, or one of {common.choices(PROGRAMS)}.",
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


def copy(
    name: Annotated[
        str,
        Argument(metavar="NAME", help=f"One of {common.choices(PROGRAMS)}.", show_default=False),
    ],
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write it into.")],
) -> None:
    """Write one of our programs, with all that it includes, for you to change."""
    if name not in PROGRAMS:
        raise unknown("program", name, PROGRAMS)
    top, *included = (printable(str(path)) for path in copy_program(PROGRAMS[name][1].source, out))
    print(f"The program is {top}. You may rename it, and give it to --method.")
    print(f"It includes {', '.join(included)}.")


add_commands(machine, assemble, run, monitor, copy)


def _program(source: str) -> Program:
    return PROGRAMS[source][1].assembled if source in PROGRAMS else assemble_users(Path(source))


def _load(source: str, tape: Path | None, problem: str | None, options: Options) -> Machine:
    program = _program(source)
    if tape and problem:
        raise InputError("give --tape or --problem, not both")
    words = parse_tape(read_text(tape), str(tape)) if tape else []
    if problem:
        if source in PROGRAMS:
            method, named = PROGRAMS[source]
        else:
            method = users_method(printable(Path(source).name), program, source)
            named = method.programs[0]
        read = reading.Source().read(problem)
        admit(method, read)
        if cause := named.unsupported_reason(read):
            raise InputError(f"{problem}: {cause}; use {method}")
        if source == method.name:
            program = method.program_for(read).assembled
        words = method.tape(read)
    try:
        return Machine(program, words, options.capacity, options.engine)
    except Fault as fault:
        raise _exit_for(fault) from None


def _exit_for(fault: Fault) -> typer.Exit:
    tell(str(fault))
    return typer.Exit(Exit.DOES_NOT_FIT if fault.words_needed else Exit.BAD_INPUT)
