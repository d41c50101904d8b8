"""Measure the programs on the IBM 650. If the variable SIMH names a simulator, run the decks."""

import os
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from benchmarks.common import ROOT, Library, publish, table
from benchmarks.fits import easiest, largest_n, when_it_fits
from emulator.ibm650.simh import Simulator
from emulator.machine import DECIMAL_2K
from neac_qap.methods import CORNERS, DIFFERENCES, FULL_MATRIX, STREAMING
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.problem.generated import paper_example
from neac_qap.solving.options import Options, available_cores
from neac_qap.studies.port import Port, port, portable, portable_methods

PAGE = ROOT / "docs/ibm650.md"
INSTANCES = "nug08", "lipa10a", "chr12a"
# Each of the generated problems is the shortest run of its family and size, among seeds 1 to 30.
WITNESSED = "uniform:10:24", "grid:10:2", "tai10b", "grid:11:27"
MOST_SIMULATED_ORDERS = 200_000_000  # These are our orders. SIMH takes some minutes over them.
_SIMH = os.environ.get("SIMH")


def measure(library: Library) -> None:
    problems = {"`paper`": paper_example()} | {n: library.problem(n) for n in INSTANCES}
    with ThreadPoolExecutor(available_cores()) as pool:
        witnessed = pool.map(lambda name: _witnessed(name, library.problem(name)), WITNESSED)
        peaks = pool.map(lambda method: _peaks(method, problems.values()), portable_methods())
        header = ["problem", "peak", "stack", "set-up words that the stack reused", "punched words"]
        publish(PAGE, "witnessed", table(header, witnessed))
        header = ["method", *problems, "largest n, with no flows"]
        publish(PAGE, "peaks", table(header, peaks), _simulator_text())
    publish(PAGE, "room", room_table())


def room_table() -> str:
    """Return the table of each method's words at n = 10, which are the same for every problem."""
    rows = []
    for method in map(portable, (CORNERS, STREAMING, DIFFERENCES, FULL_MATRIX)):
        found, proven = _ported(easiest(10), method), method.programs[0].proven
        translation, room = found.translation, found.stack_room
        assert proven is not None and room is not None
        deepest = proven.deepest_stack(10)
        verdict = when_it_fits(room, deepest)
        words = f"{len(translation.program.words):,} → {translation.length:,}"
        rows.append([f"`{method}`", words, len(translation.given_up), room, deepest, verdict])
    header = ["method", "program", "given up", "left for the stack", "deepest possible stack"]
    return table([*header, "fits"], rows)


def _witnessed(name: str, problem: Problem) -> list[object]:
    found = _simulated(problem, portable(CORNERS))
    store = found.outcome.result.store
    assert store is not None and found.outcome.result.fits
    overwritten = max(0, store.peak - found.translation.set_up_room)
    agreeing = f"{found.simulation.words:,} ✓" if found.simulation else "not run"
    return [f"`{name}`", found.peak, store.stack, overwritten, agreeing]


def _peaks(method: MachineMethod, problems: Iterable[Problem]) -> list[object]:
    def cell(found: Port) -> str:
        store = found.outcome.result.store
        assert store is not None
        fits = found.outcome.result.fits
        return f"{store.peak:,} → {found.peak:,}{_mark(found)}" if fits else "does not fit"

    largest = next(n for n in count(4) if not _ported(easiest(n + 1), method).outcome.result.fits)
    sizes = f"{largest_n(method, DECIMAL_2K)} → {largest}"
    cells = (cell(_simulated(problem, method)) for problem in problems)
    return [f"`{method}`", *cells, sizes + _mark(_simulated(easiest(largest), method))]


def _ported(problem: Problem, method: MachineMethod, simulator: Simulator | None = None) -> Port:
    with tempfile.TemporaryDirectory() as folder:
        return port(problem, method, Path(folder), Options(), simulator)


def _simulated(problem: Problem, method: MachineMethod) -> Port:
    """Port the run, and then have SIMH run its deck, unless that would take too long."""
    found = _ported(problem, method)
    assert found.outcome.machine_run is not None
    if _SIMH and found.outcome.machine_run.machine.orders <= MOST_SIMULATED_ORDERS:
        found = _ported(problem, method, Simulator(_SIMH))
    if found.simulation and not found.simulation.agrees:
        raise SystemExit(f"{method}: SIMH disagrees: {found.simulation.difference}")
    return found


def _simulator_text() -> str:
    if not (simulation := _simulated(paper_example(), portable(CORNERS)).simulation):
        return "SIMH ran none of these."
    return (
        f"✓ marks a deck that SIMH ran, with every punched word agreeing.\n{simulation.simulator}."
    )


def _mark(found: Port) -> str:
    return " ✓" * bool(found.simulation)
