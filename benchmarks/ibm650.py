"""Measure the programs on the IBM 650. If the variable SIMH names a simulator, run the decks."""

import os
import tempfile
from pathlib import Path

from benchmarks.common import ROOT, Library, publish, table
from benchmarks.fits import easiest, largest_n
from emulator.ibm650.simh import Simulator
from emulator.ibm650.translation import translate
from emulator.machine import DECIMAL_2K
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.problem.generated import paper_example
from neac_qap.solving.options import Options
from neac_qap.studies.port import Port, port, portable_methods

INSTANCES = "nug08", "lipa10a", "chr12a"
MOST_SIMULATED_ORDERS = 300_000_000  # of ours; SIMH takes some minutes over that many


def measure(library: Library) -> None:
    simulator = Simulator(os.environ["SIMH"]) if os.environ.get("SIMH") else None
    problems = {"`paper`": paper_example()} | {n: library.problem(n) for n in INSTANCES}

    def ported(problem: Problem, method: MachineMethod) -> Port:
        with tempfile.TemporaryDirectory() as folder:
            found = port(problem, method, Path(folder), Options())
            assert found.outcome.machine_run is not None
            if simulator and found.outcome.machine_run.machine.orders <= MOST_SIMULATED_ORDERS:
                found = port(problem, method, Path(folder), Options(), simulator)
        if found.trial and not found.trial.agrees:
            raise SystemExit(f"{method}: SIMH disagrees: {found.trial.difference}")
        return found

    rows = []
    for method in portable_methods():
        translation = translate(method.programs[0].assembled)
        ours = len(translation.program.words)
        largest = largest_n(method, translation.room)
        mark = _mark(ported(easiest(largest), method))
        rows.append(
            [
                f"`{method}`",
                f"{ours:,} → {ours + translation.added:,}",
                *(_peak(ported(problem, method)) for problem in problems.values()),
                f"{largest_n(method, DECIMAL_2K)} → {largest}{mark}",
            ]
        )
    ran = "SIMH ran none of these."
    if simulator:
        ran = (
            f"✓ marks a deck that SIMH ran, with every punched word agreeing.\n{simulator.version}."
        )
    header = ["method", "words of program", *problems, "largest n, with no flows"]
    publish(ROOT / "docs/ibm650.md", "ibm650", table(header, rows), ran)


def _peak(found: Port) -> str:
    if not found.outcome.result.fits:
        return "does not fit"
    return f"{found.peak - found.translation.added:,} → {found.peak:,}{_mark(found)}"


def _mark(found: Port) -> str:
    return " ✓" * bool(found.trial)
