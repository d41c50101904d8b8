"""Run a deck on SIMH's `i650`, and read the cards as it punches them."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

from emulator.ibm650.cards import CONSOLE_ORDER, first_words
from emulator.ibm650.hardware import CONSOLE

DECK_FILE, SCRIPT_FILE, PUNCH_FILE = "deck.dck", "run.ini", "punch.dck"

SCRIPT = f"""\
; For SIMH's IBM 650. In this folder:  i650 {SCRIPT_FILE}
; The deck clears the drum and loads itself. Each card of {PUNCH_FILE} begins with one number.
set cpu 2k
set cpu storageunit
; Without this, SIMH waits for the drum to turn.
set cpu fast
set cdr1 wiring=8word
set cdp1 wiring=8word
attach cdr1 -q {DECK_FILE}
attach cdp1 -n -q {PUNCH_FILE}
; The operator sets the console to read a card, and starts from there.
deposit csw {CONSOLE_ORDER}
deposit ar {CONSOLE}
go
exit
"""

# SIMH catches SIGINT, SIGTERM and SIGHUP. It then says one of these, and may still exit with 0.
_STOPPED_FROM_OUTSIDE = "Simulation stopped", "SIGTERM received"
_SIGNALS = {number.value: number.name for number in signal.Signals}

_POLL_SECONDS = 0.1
_BYTES_AT_ONCE = 2**22


class SimulatorError(Exception):
    """The simulator is missing, or did not run the deck."""


class Simulator:
    def __init__(self, command: str) -> None:
        """Find the simulator. `command` is a path, or a name on the PATH."""
        found = shutil.which(command) or shutil.which(os.path.join(os.curdir, command))
        if found is None:
            raise SimulatorError(f"{command} is not a program that can be run; name SIMH's i650")
        self._name, self._path = command, os.path.abspath(found)
        self._said: list[str] = []

    @property
    def version(self) -> str | None:
        """The line of its greeting that gives its version, or None until it has run."""
        return next((line for line in self._said if "simulator" in line), None)

    @property
    def last_words(self) -> str:
        """The last lines that it printed, which explain why it stopped."""
        return " / ".join(line for line in self._said[-3:] if line != "Goodbye")[-300:] or "nothing"

    def punched(self, folder: Path) -> Generator[list[int], None, None]:
        """Run the folder's script, and give the new words, if any, several times a second.

        Closing the generator ends the simulator.
        """
        cards = folder / PUNCH_FILE
        try:
            cards.unlink(missing_ok=True)  # an earlier run's cards must not pass for this one's
            with tempfile.TemporaryFile() as console:
                process = subprocess.Popen(
                    [self._path, SCRIPT_FILE],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    stdout=console,
                    stderr=console,
                )
                try:
                    yield from _following(process, cards)
                finally:
                    process.kill()
                    process.wait()
                    console.seek(0)
                    said = console.read(_BYTES_AT_ONCE).decode(errors="replace")
                    self._said = [" ".join(line.split()) for line in re.findall(r"\S.*", said)]
        except OSError as error:
            raise SimulatorError(f"cannot run {self._name} in {folder}: {error.strerror}") from None
        except ValueError as error:
            raise SimulatorError(f"cannot read {cards}: {error}") from None
        if fault := self._fault(process.returncode, cards):
            raise SimulatorError(f"{self._name} {fault}. It said: {self.last_words}")

    def _fault(self, exit_code: int, cards: Path) -> str | None:
        """Say how the simulator failed, if it did not run the deck to an end of its own."""
        if exit_code < 0:
            return f"was ended by {_SIGNALS.get(-exit_code, 'a signal')}"
        if exit_code:
            return f"exited with {exit_code}"
        if any(words in line for line in self._said for words in _STOPPED_FROM_OUTSIDE):
            return "was stopped from outside"
        return None if cards.exists() else "punched no cards"


def _following(process: subprocess.Popen[bytes], cards: Path) -> Generator[list[int], None, None]:
    """Yield the first words of the new cards in the file, until the process has ended."""
    position = 0
    while True:
        ended, text = process.poll() is not None, b""
        with suppress(FileNotFoundError), cards.open("rb") as file:
            file.seek(position)
            text = file.read(_BYTES_AT_ONCE)
        behind = len(text) == _BYTES_AT_ONCE
        if process.returncode != 0 or behind:  # The last card may be only half written.
            text = text[: text.rfind(b"\n") + 1] or (text if behind else b"")
        position += len(text)
        yield list(first_words(text.decode("latin-1").splitlines()))
        if not behind:
            if ended:
                return
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
