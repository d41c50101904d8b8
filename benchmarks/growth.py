"""Draw the plots of the README's own commands and of `memory`, and tabulate the sweep's peaks."""

import csv
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from benchmarks.common import FIGURES, RESULTS, ROOT, Library, publish, table

# These are the files that the commands write, and that the manual shows.
PLOTS = "stores.png", "study/nodes.png", "study/memory.png", "study/traffic.png", "ranges.png"
_RANGES = "memory --plot ranges.png --style print --width 150"


def measure(_: Library) -> None:
    readme = (ROOT / "README.md").read_text()
    commands = re.findall(r"^\$ neac-qap (.* (?:stores\.png|study))$", readme, re.M)
    with tempfile.TemporaryDirectory() as folder:
        for command in [*commands, _RANGES]:
            arguments = [sys.executable, "-m", "neac_qap", *shlex.split(command)]
            subprocess.run(arguments, cwd=folder, check=True)
        for plot in PLOTS:
            shutil.copy(Path(folder, plot), FIGURES)
        runs = list(csv.DictReader(Path(folder, "study/runs.csv").read_text().splitlines()))
    methods, rows = list(dict.fromkeys(run["method"] for run in runs)), []
    for n, group in groupby(runs, itemgetter("n")):
        of_size = list(group)
        by_method = ([run for run in of_size if run["method"] == method] for method in methods)
        rows.append([n, *(" / ".join(map(_peak, own)) for own in by_method)])
    publish(RESULTS, "growth", table(["n", *(f"`{method}`" for method in methods)], rows))


def _peak(run: dict[str, str]) -> str:
    if run["status"] != "optimal":
        raise SystemExit(f"a run of {run['method']} did not end; raise the README's limit")
    return f"{int(run['peak']):,}" if run["fits"] == "true" else f"*{int(run['peak']):,}*"
