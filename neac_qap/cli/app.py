"""The commands, and the exit code of whatever ends one."""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

import typer

from emulator import AssemblyError
from emulator.ibm650.simh import SimulatorError
from emulator.ibm650.translation import TranslationError
from emulator.runtime import compiler_thread
from emulator.runtime.signals import Signals
from emulator.text import TextError
from neac_qap.cli.commands import Commands
from neac_qap.cli.exits import Exit, tell
from neac_qap.cli.streams import OutputLostError, guarded_streams
from neac_qap.messages.errors import BlamedError, CheckError, InputError
from neac_qap.messages.warning_filters import filtering
from neac_qap.report.plot_files import FontWarning

app = typer.Typer(
    cls=Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version  # This is slow to import.

        print(f"neac-qap {version('neac-qap')}")
        raise typer.Exit


@app.callback()
def _top(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Solve quadratic assignment problems on an emulated computer with 2K words of store."""


def run(arguments: list[str] | None) -> int:
    """Run a command with its streams and signals guarded, and return its exit code."""
    signals, earlier_threads = Signals(), set(threading.enumerate())
    if owns_the_process := arguments is None:
        compiler_thread.LOG.addHandler(_TellOnce())
        compiler_thread.LOG.setLevel(logging.INFO)
    with guarded_streams():
        try:
            with signals.as_ctrl_c(), _telling_of_fonts():
                code = _exit_code_of(arguments)
                sys.stdout.flush()
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
            with suppress(OutputLostError):
                sys.stdout.flush()
        except OutputLostError as lost:
            code = Exit.INTERRUPTED if signals.last else _after_losing_the_output(lost)
    # Python ignores a KeyboardInterrupt that is raised within a finaliser.
    signal_was_ignored = code == Exit.OPTIMAL and bool(signals.last)
    interrupted = code == Exit.INTERRUPTED or signal_was_ignored
    if interrupted:
        code = signals.exit_code
    # Python would wait for a compiler or a stuck run, though nothing more is wanted of either.
    # A caller's process must go on, unless it was told to stop.
    abandoned = any(not thread.daemon for thread in set(threading.enumerate()) - earlier_threads)
    if abandoned and (interrupted or owns_the_process):
        os._exit(code)
    return code


class _TellOnce(logging.Handler):
    """Prints each different message that is logged, the first time only."""

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self._told:
            self._told.add(record.getMessage())
            tell(record.getMessage())


@contextmanager
def _telling_of_fonts() -> Iterator[None]:
    """Report each missing font once, in our own words, however many plots there are."""
    told, show_others = set[str](), warnings.showwarning

    def show(message: Warning | str, *details: Any, **named: Any) -> None:
        if not isinstance(message, FontWarning):
            show_others(message, *details, **named)
        elif str(message) not in told:
            told.add(str(message))
            tell(str(message))

    warnings.showwarning = show
    try:
        with filtering("always", FontWarning):
            yield
    finally:
        warnings.showwarning = show_others


def _after_losing_the_output(lost: OutputLostError) -> Exit:
    if isinstance(lost.__cause__, BrokenPipeError):
        return Exit.PIPE_CLOSED
    tell(f"error: cannot write to standard output: {lost}")
    return Exit.BAD_INPUT


def _exit_code_of(arguments: list[str] | None) -> int:
    """Run the command, and turn whatever ends it into one message and an exit code."""
    try:
        app(arguments, prog_name="neac-qap")
    except SystemExit as stop:
        return int(stop.code or 0)
    except AssemblyError as error:
        for fault in str(error).split("\n"):
            tell(f"error: {fault}")
        return Exit.BAD_INPUT
    except InputError as error:
        tell(f"error: {error.message}")
        return Exit.BAD_INPUT
    except (TextError, TranslationError, SimulatorError) as error:
        tell(f"error: {error}")
        return Exit.BAD_INPUT
    except CheckError as error:
        tell(
            str(error)
            if isinstance(error, BlamedError)
            else f"the check failed, which is a bug in neac-qap: {error}"
        )
    except MemoryError as error:
        tell(f"out of memory: {error}".rstrip(": "))
        return Exit.BAD_INPUT
    except OutputLostError:
        raise
    except Exception as error:
        if os.environ.get("NEAC_QAP_DEBUG"):
            raise
        tell(f"unexpected {type(error).__name__}: {error} (NEAC_QAP_DEBUG=1 shows where)")
    return Exit.FAILED
