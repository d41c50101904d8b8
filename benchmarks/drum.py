"""Check our period time against SIMH's IBM 650, with the rotation of its drum modelled."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import FINDINGS, Library, publish, table
from emulator import Machine
from emulator.ibm650 import simh
from emulator.ibm650.cards import first_words
from emulator.ibm650.rules import RULES
from neac_qap.formats import load_problem
from neac_qap.methods.description import MachineMethod
from neac_qap.report.wording import duration
from neac_qap.solving.options import Options
from neac_qap.studies.port import PORTABLE, port

PROBLEMS = "uniform:6:1", "uniform:7:1"
WORD_TIME_SECONDS = 96e-6
MULTIPLYING = [order for order, rule in RULES.items() if re.search("MPY|DIV", rule)]

# The clock is read when the loader reaches the program's first order, and again at the halt.
SCRIPT = simh.SCRIPT.replace("set cpu fast", "set cpu realtime").replace(
    "\ngo\n", "\nbreak 0\ngo\nshow time\nnobreak 0\ngo\nshow time\n"
)


def measure(_: Library) -> None:
    if not (simulator := os.environ.get("SIMH")):
        print("The part drum is skipped, because SIMH does not name a simulator.", file=sys.stderr)
        return
    rows = []
    for method in PORTABLE:
        for name in PROBLEMS:
            machine, seconds = _run_on_both(name, method, os.path.abspath(simulator))
            multiplying = sum(int(machine.state.executed[order]) for order in MULTIPLYING)
            times = duration(machine.period_seconds), duration(seconds)
            ratio, share = seconds / machine.period_seconds, multiplying / machine.orders
            rows.append([f"`{method}`", f"`{name}`", *times, f"{ratio:.1f}", f"{share:.1%}"])
    header = ["method", "problem", "our estimate", "SIMH's 650", "SIMH ÷ ours"]
    header.append("share of the 650's orders that multiply or divide")
    publish(FINDINGS, "drum", table(header, rows, left=2))


def _run_on_both(name: str, method: MachineMethod, simulator: str) -> tuple[Machine, float]:
    """Return our machine after the run, and the seconds that the simulated 650 took over it."""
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
    return machine, (halted - loaded) * WORD_TIME_SECONDS
