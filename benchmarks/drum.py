"""Check our period time against SIMH's IBM 650, with the rotation of its drum modelled."""

import os
import re
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from benchmarks.common import RESULTS, Library, publish, span
from emulator import Machine
from emulator.ibm650 import simh
from emulator.ibm650.cards import first_words
from neac_qap.formats import load_problem
from neac_qap.methods.description import MachineMethod
from neac_qap.solving.options import Options
from neac_qap.studies.port import port, portable_methods

PROBLEMS = "uniform:6:1", "uniform:7:1"
WORD_TIME_SECONDS = 96e-6

# The clock is read when the loader reaches the program's first order, and again at the halt.
SCRIPT = simh.SCRIPT.replace("set cpu fast", "set cpu realtime").replace(
    "\ngo\n", "\nbreak 0\ngo\nshow time\nnobreak 0\ngo\nshow time\n"
)


def measure(_: Library) -> None:
    if not (simulator := os.environ.get("SIMH")):
        print("The part drum is skipped, because SIMH does not name a simulator.", file=sys.stderr)
        return
    ratios = []
    for method, name in product(portable_methods(), PROBLEMS):
        ours, theirs = _seconds_on_both(name, method, os.path.abspath(simulator))
        ratios.append(theirs / ours)
    publish(
        RESULTS,
        "drum",
        f"SIMH's IBM 650, with the rotation of its drum modelled, takes {span(ratios, '.1f')} times"
        f" as long as our estimate,\nover {len(portable_methods())} of our programs on"
        f" `{PROBLEMS[0]}` and `{PROBLEMS[1]}`.",
    )


def _seconds_on_both(name: str, method: MachineMethod, simulator: str) -> tuple[float, float]:
    """Return a run's period time, and the seconds that the simulated 650 took over it."""
    problem = load_problem(name)
    with tempfile.TemporaryDirectory() as folder:
        ported = port(problem, method, Path(folder), Options(check=False))
        Path(folder, simh.SCRIPT_FILE).write_text(SCRIPT)
        console = subprocess.check_output(
            [simulator, simh.SCRIPT_FILE], cwd=folder, stdin=subprocess.DEVNULL, text=True
        )
        punched = list(first_words(Path(folder, simh.PUNCH_FILE).read_text().splitlines()))
    machine = Machine(ported.translation.program, method.tape(problem), ported.translation.room)
    machine.run()
    if punched != machine.take_punched().tolist():
        raise SystemExit(f"{name}: SIMH did not punch what {method} punches on our machine")
    loaded, halted = map(int, re.findall(r"Time:\s*(\d+)", console))
    return machine.period_seconds, (halted - loaded) * WORD_TIME_SECONDS
