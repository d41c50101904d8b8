"""Port a run to the IBM 650: write its deck, count its words, and check it on a simulator."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from emulator import Machine
from emulator.ibm650 import simh
from emulator.ibm650.hardware import WORD_DIGITS
from emulator.ibm650.translation import Translation, translate
from emulator.machine import SLICE_ORDERS
from emulator.runtime.signals import Cancelled, cancel_on_signal
from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.admission import admit
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.io.punched import PunchLog
from neac_qap.problem import Problem
from neac_qap.problem.errors import InputError
from neac_qap.solving.observer import UNOBSERVED, Observer
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.run import run_problem
from neac_qap.studies.port_folder import write_port


@dataclass
class Trial:
    """What the simulator punched, set against what our machine punches."""

    progress: SearchProgress  # read from its cards
    words: int = 0  # that it punched as our machine does
    agrees: bool | None = None  # None if it was stopped first
    difference: str = ""
    interrupted: bool = False
    simulator: str | None = None  # its name and version, as it gave them


@dataclass(frozen=True)
class Port:
    """A method's translation for the 650, with the runs that measured and checked it."""

    translation: Translation
    outcome: Outcome  # of the ten-digit program on our machine, in the room that the 650 leaves it
    trial: Trial | None = None

    @property
    def program(self) -> int:
        """The program's length on the 650, in words."""
        return len(self.translation.program.words) + self.translation.added

    @property
    def peak(self) -> int:
        """The peak words on the 650. This is only a lower bound, unless the run was proved."""
        result = self.outcome.result
        assert result.store is not None
        return (result.words_needed or result.store.peak) + self.translation.added


def portable(method: Method) -> MachineMethod:
    """Return the method as it is assembled for the 650, or raise InputError."""
    if isinstance(method, MachineMethod) and not method.contract.overwrites_set_up:
        return method.for_words_of(WORD_DIGITS)
    is_on_host = method.runs_on == "host"
    cause = "it runs on the host" if is_on_host else "it writes data over its own set-up orders"
    others = ", ".join(map(str, portable_methods()))
    raise InputError(f"{method} cannot be ported: {cause}; choose from {others}")


@cache
def portable_methods() -> tuple[MachineMethod, ...]:
    """Return those of our methods that can be ported, as they are assembled for the 650."""
    return tuple(
        portable(method) for method in MACHINE_METHODS if not method.contract.overwrites_set_up
    )


def port(
    problem: Problem,
    method: MachineMethod,
    folder: Path,
    limits: Options,
    simulator: simh.Simulator | None = None,
    observer: Observer = UNOBSERVED,
    inputs: Sequence[Path] = (),
    tell: Callable[[str], None] = lambda note: None,
) -> Port:
    """Write a `portable` method's files, as `write_port` does, and measure the run."""
    admit(method, problem, among=portable_methods())
    translation, tape = translate(method.program_for(problem).assembled), method.tape(problem)
    write_port(folder, translation, tape, inputs, tell)

    # Every word keeps its address, so the drum is full just when this store is.
    options = replace(limits, method=method, store_words=translation.room)
    outcome = run_problem(problem, options, observer)
    assert outcome.machine_run is not None
    translation.check_run(outcome.machine_run.machine)
    # A run that does not fit would write over the added orders, and its cards would mean nothing.
    if simulator is None or not outcome.result.fits or outcome.interrupted:
        return Port(translation, outcome)

    with cancel_on_signal() as cancelled:
        control = limits.control(cancelled, observer.progress)
        control.stage = Stage(method, Phase.SIMULATING)
        ours = Machine(translation.program, tape, translation.room)
        ours.job.make_part_of(control)
        trial = _try_on(simulator, folder, _punching(ours), problem, control)
        trial.simulator, trial.interrupted = simulator.version, cancelled.is_set()
    return Port(translation, outcome, trial)


def _punching(machine: Machine) -> Iterator[int]:
    """Run the machine, and yield each word that it punches.

    It runs a second time, beside the simulator, because a long run's words are too many to keep.
    """
    while not machine.halted:
        machine.run(SLICE_ORDERS)
        yield from machine.take_punched().tolist()


def _try_on(
    simulator: simh.Simulator,
    folder: Path,
    ours: Iterator[int],
    problem: Problem,
    control: RunControl,
) -> Trial:
    """Run the folder's deck on the simulator, comparing each word that it punches with `ours`."""
    trial = Trial(SearchProgress(problem.simple_bound()))
    log = PunchLog(trial.progress, None)

    def differing(theirs: str, expected: int | None) -> Trial:
        wanted = "has halted" if expected is None else f"punches {expected}"
        trial.agrees = False
        trial.difference = f"card {trial.words + 1:,} {theirs}, where our machine {wanted}"
        return trial

    with suppress(Cancelled), closing(simulator.punched(folder)) as batches:
        for batch in batches:
            if control.cancelled.is_set():  # Ctrl-C reaches the simulator too, in mid-card
                return trial
            for word in batch:
                if (expected := next(ours, None)) != word:
                    return differing(f"holds {word}", expected)
                trial.words += 1
            log.read(np.array(batch, np.int64), problem)
            if control.should_stop(trial.progress):
                return trial
        if (expected := next(ours, None)) is not None:
            return differing(f"is missing (the simulator said: {simulator.last_words})", expected)
        trial.agrees = trial.progress.proved = True
    return trial
