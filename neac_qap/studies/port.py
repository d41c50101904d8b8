"""Port a run to the IBM 650: write its deck, count its words, and check it on a simulator."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from emulator import Machine
from emulator.ibm650 import simh
from emulator.ibm650.fit import SetUp, run_set_up
from emulator.ibm650.hardware import DRUM_WORDS, WORD_DIGITS
from emulator.ibm650.translation import Translation, TranslationError, translate
from emulator.machine import SLICE_ORDERS
from emulator.runtime.signals import Cancelled, cancel_on_signal
from neac_qap.host.control import Phase, RunControl, SearchProgress, Stage
from neac_qap.messages.errors import InputError
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.admission import admit
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.io.punched import PunchLog
from neac_qap.problem import Problem
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import UNOBSERVED, Observer, Outcome
from neac_qap.solving.run import run_problem
from neac_qap.studies.port_folder import write_port


@dataclass
class Simulation:
    """The result of comparing the simulator's punched words with our machine's."""

    progress: SearchProgress  # read from the simulator's cards
    words: int = 0  # how many punched words matched our machine's
    agrees: bool | None = None  # None if the simulation was stopped before its end
    difference: str = ""
    interrupted: bool = False
    simulator: str | None = None  # the name and version that the simulator reported


@dataclass(frozen=True)
class Port:
    """A method's translation for the 650, with the runs that measured and checked it."""

    translation: Translation
    outcome: Outcome  # of the ten-digit program on our machine, in the room that the 650 has free
    set_up: SetUp
    simulation: Simulation | None = None

    @property
    def set_up_peak(self) -> int:
        """The most words of the 650 that are in use before the search begins."""
        return self.set_up.peak + DRUM_WORDS - self.translation.set_up_room

    @property
    def search_peak(self) -> int:
        """The most words of the 650 that are in use after the set-up's words have been freed."""
        result = self.outcome.result
        assert result.store is not None
        return (result.words_needed or result.store.peak) + DRUM_WORDS - self.translation.room

    @property
    def peak(self) -> int:
        """The peak words on the 650. This is only a lower bound, unless the run was proved."""
        return max(self.set_up_peak, self.search_peak)

    @property
    def stack_room(self) -> int | None:
        """The words free for the stack, or None if the run did not show where the stack begins."""
        assert self.outcome.machine_run is not None
        if self.set_up_peak > DRUM_WORDS:
            return 0
        if not self.set_up.is_over or (start := self.outcome.machine_run.log.stack_start) is None:
            return None
        return max(0, self.translation.room - max(start, len(self.translation.program.words)))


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
    """Return the built-in methods that can be ported, as they are assembled for the 650."""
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
    """Write the files of a method from `portable`, measure its run, and optionally simulate it."""
    admit(method, problem, among=portable_methods())
    program, tape = method.program_for(problem).assembled, method.tape(problem)
    for is_pinned in (False, True):
        translation = translate(program, is_pinned)
        write_port(folder, translation, tape, inputs, tell)
        measured = _measure(problem, translation, tape, replace(limits, method=method), observer)
        outcome = measured.outcome
        assert outcome.machine_run is not None
        translation.check_run(outcome.machine_run.machine)
        if not _must_be_pinned(measured, outcome.machine_run.machine):
            break
    # A run that does not fit would write over the added orders, and its cards would mean nothing.
    if simulator is None or not outcome.result.fits or outcome.interrupted:
        return measured

    with cancel_on_signal() as cancelled:
        control = limits.control(cancelled, observer.progress)
        control.stage = Stage(method, Phase.SIMULATING)
        ours = Machine(translation.program, tape, translation.room)
        ours.job.make_part_of(control)
        simulation = _try_on(simulator, folder, _punching(ours), problem, control)
        simulation.simulator, simulation.interrupted = simulator.version, cancelled.is_set()
    return replace(measured, simulation=simulation)


def _must_be_pinned(measured: Port, machine: Machine) -> bool:
    """Return whether the run needs the pinned layout, in which each order keeps its address.

    That layout has no loop to clear the set-up, so a small program's set-up may get more room.
    """
    translation, needed = measured.translation, measured.set_up.peak
    if needed > translation.set_up_room:
        with suppress(TranslationError):
            return needed <= translate(translation.program, is_pinned=True).room
    return translation.must_be_pinned_for(machine)


def _measure(
    problem: Problem,
    translation: Translation,
    tape: list[int],
    options: Options,
    observer: Observer,
) -> Port:
    """Run the program on our machine, in a store that fills exactly when the 650's drum would.

    Data keep their addresses, so the store has `translation.room` words. If the set-up overflows
    `set_up_room`, the run is made in that smaller store instead, and stops where the drum fills.
    """

    def run_in(room: int) -> Port:
        outcome = run_problem(problem, replace(options, store_words=room), observer)
        assert outcome.machine_run is not None
        # The extra order is the one at which the store ran out, if the store did run out.
        set_up = run_set_up(translation, tape, outcome.machine_run.machine.orders + 1)
        return Port(translation, outcome, set_up)

    # This brief trial only avoids a long search after a set-up that does not fit.
    if run_set_up(translation, tape, SLICE_ORDERS).peak <= translation.set_up_room:
        measured = run_in(translation.room)
        if measured.set_up_peak <= DRUM_WORDS:
            return measured
    return run_in(translation.set_up_room)


def _punching(machine: Machine) -> Iterator[int]:
    """Run the machine, and yield each word that it punches.

    The run is repeated beside the simulator, because a long run punches too many words to keep.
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
) -> Simulation:
    """Run the folder's deck on the simulator, comparing each word that it punches with `ours`."""
    simulation = Simulation(SearchProgress(problem.simple_bound()))
    log = PunchLog(simulation.progress, None)

    def differing(theirs: str, expected: int | None) -> Simulation:
        wanted = "has halted" if expected is None else f"punches {expected}"
        simulation.agrees = False
        simulation.difference = (
            f"card {simulation.words + 1:,} {theirs}, where our machine {wanted}"
        )
        return simulation

    with suppress(Cancelled), closing(simulator.punched(folder)) as batches:
        for batch in batches:
            if control.cancelled.is_set():  # Ctrl-C also stops the simulator, perhaps in mid-card.
                return simulation
            for word in batch:
                if (expected := next(ours, None)) != word:
                    return differing(f"holds {word}", expected)
                simulation.words += 1
            log.read(np.array(batch, np.int64), problem)
            if control.should_stop(simulation.progress):
                return simulation
        if (expected := next(ours, None)) is not None:
            return differing(f"is missing (the simulator said: {simulator.last_words})", expected)
        simulation.agrees = simulation.progress.proved = True
    return simulation
