"""The instances, and the marked places in the docs that the benchmarks fill."""

import csv
import json
import os
import platform
import re
import resource
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar

import numpy as np

from neac_qap.formats import load_problem
from neac_qap.methods.description import Method
from neac_qap.problem import Problem
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.outcome import UNOBSERVED, Observer, Outcome
from neac_qap.solving.run import run_problem

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "docs/results.md"
SPEED, FIGURES = ROOT / "docs/speed.md", ROOT / "docs/figures"
FINDINGS, DATA = ROOT / "docs/findings.md", ROOT / "docs/data"

Row = TypeVar("Row")

AMPLE_STORE = 8192
OF_SIZE_TEN = "had10", "lipa10a", "rou10", "scr10", "tai10a", "tai10b"


class Command(NamedTuple):
    """The JSON that one `neac-qap` process printed, with its time and peak memory."""

    result: dict[str, Any]
    wall_seconds: float
    peak_mib: float


class Library:
    """A folder of instances. Any optimum proved from it must be the published one."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.large = folder, folder.absolute().parent / "large"

    @cached_property
    def sizes(self) -> dict[str, int]:
        return {row["name"]: int(row["n"]) for row in self._solved}

    @cached_property
    def optima(self) -> dict[str, int]:
        return {row["name"]: int(row["optimum"]) for row in self._solved}

    @cached_property
    def _solved(self) -> list[dict[str, str]]:
        return [row for row in _rows(self.folder / "optima.tsv") if row["optimum"]]

    @cached_property
    def best_known(self) -> dict[str, int]:
        """The best known cost of each instance in the folder `large`."""
        return {row["name"]: int(row["best known"]) for row in _rows(self.large / "best_known.tsv")}

    def problem(self, name: str) -> Problem:
        """Return the instance of this name, or the generated problem that it names."""
        return load_problem(name if ":" in name else self._path(name))

    def shuffled(self, name: str, seed: int) -> Problem:
        """Return the instance with its facilities and its locations in a random order."""
        problem, rng = self.problem(name), np.random.default_rng(seed)
        facilities, locations = rng.permutation(problem.n), rng.permutation(problem.n)
        return replace(
            problem,
            flow=problem.flow[np.ix_(facilities, facilities)],
            distance=problem.distance[np.ix_(locations, locations)],
            linear=problem.linear[np.ix_(facilities, locations)],
        )

    def solve(
        self,
        name: str,
        options: Options,
        problem: Problem | None = None,
        observer: Observer = UNOBSERVED,
    ) -> Outcome:
        """Solve the instance, or `problem` if that is a variant of it, and confirm the result."""
        outcome = run_problem(problem or self.problem(name), options, observer)
        result = outcome.result
        print(f"{name} {result.method}: {result.status}, {result.seconds:.2f} s", file=sys.stderr)
        self.confirm(name, result.lower_bound, result.cost)
        return outcome

    def run(self, name: str, method: Method) -> MachineRun:
        """Run a method on the machine to the end, in a store that is large enough."""
        run = self.solve(name, Options(method, AMPLE_STORE)).machine_run
        assert run is not None and run.machine.halted
        return run

    def command(self, name: str, *options: str) -> Command:
        """Time `neac-qap solve` on the instance, and confirm the result."""
        command = timed_command("solve", self._path(name), *options)
        self.confirm(name, command.result["lower_bound"], command.result["cost"])
        return command

    def confirm(self, name: str, lower_bound: float, cost: float | None) -> None:
        """Exit if the bound or the cost contradicts the published optimum or best known cost."""
        if ":" in name:  # Nothing is published about a generated problem.
            return
        optimum = self.optima[name] if name in self.optima else self.best_known[name]
        if lower_bound > optimum or (cost is not None and cost < optimum):
            raise SystemExit(f"{name}: bound {lower_bound} and cost {cost} exclude {optimum}")

    def _path(self, name: str) -> str:
        usual = self.folder / f"{name}.dat"
        return str(usual if usual.exists() else self.large / usual.name)


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def timed_command(*arguments: str) -> Command:
    """Run `neac-qap` with --json in a process of its own, and measure it."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "neac_qap", *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return Command(json.loads(output), time.perf_counter() - started, mebibytes(usage))


def mebibytes(usage: resource.struct_rusage) -> float:
    """Return the peak resident memory in MiB. macOS reports it in bytes, and Linux in KiB."""
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    """Return a Markdown table whose first `left` columns are flush left."""
    rule = ["---" if column < left else "---:" for column in range(len(header))]
    cells = ([f"{x:,}" if isinstance(x, int) else str(x) for x in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *cells])


def span(values: Iterable[float], form: str = ",") -> str:
    """Return "<least> to <most>" in the format `form`, or one figure if the two read the same."""
    ordered = sorted(values)
    least, most = format(ordered[0], form), format(ordered[-1], form)
    return least if least == most else f"{least} to {most}"


def spread(values: Iterable[float], show: Callable[[float], str]) -> str:
    """Return "<median> (<least> to <most>)"."""
    ordered = sorted(values)
    return f"{show(median(ordered))} ({show(ordered[0])} to {show(ordered[-1])})"


def ratio(value: float) -> str:
    """Return a ratio to two significant figures, with a last zero kept."""
    return f"{value:#.2g}".rstrip(".") if value < 99.5 else f"{value:,.0f}"


def read_csv(path: Path, kind: Callable[..., Row]) -> list[Row]:
    """Return the rows of one of our tables of data, whose fields are text or whole numbers."""
    lines = csv.DictReader(path.read_text().splitlines())
    return [kind(**{k: int(x) if x.isdigit() else x for k, x in line.items()}) for line in lines]


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def page_with(name: str) -> Path:
    """Return whichever of Findings and Results has the place of this name."""
    return FINDINGS if f"<!-- {name} -->" in FINDINGS.read_text() else RESULTS


def publish(page: Path, name: str, *paragraphs: str) -> None:
    """Replace what stands between <!-- name --> and <!-- /name -->."""
    before, opening, rest = page.read_text().partition(f"<!-- {name} -->\n")
    _, closing, after = rest.partition(f"<!-- /{name} -->")
    if not closing:
        raise SystemExit(f"{page} has no place marked {name}")
    text = "\n\n".join(paragraphs)
    page.write_text(f"{before}{opening}{text}\n{closing}{after}")
    print(text, flush=True)


def publish_timed(page: Path, part: str, *paragraphs: str) -> None:
    """Publish figures that depend on the host, and update the page's statement of its hardware.

    Each part keeps its own hardware in a comment, since parts may be run on different computers.
    """
    publish(page, part, f"<!-- measured on {_hardware()} -->", *paragraphs)
    parts_by_host = defaultdict(list)
    for name, host in re.findall(r"<!-- (\S+) -->\n<!-- measured on (.*) -->", page.read_text()):
        parts_by_host[host].append(f"`{name}`")
    if len(parts_by_host) == 1:
        publish(page, "hardware", f"The times on this page were measured on {_hardware()}.")
    else:
        lines = (f"- {', '.join(parts)}: {host}." for host, parts in parts_by_host.items())
        publish(page, "hardware", "The parts were timed on these computers:", "\n".join(lines))


def _hardware() -> str:
    cpu_info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu_info.read_text() if cpu_info.exists() else "")
    return (
        f"{available_cores()} cores of {named[1] if named else platform.processor()}"
        f" ({platform.machine()}), with {platform.system()}, Python {platform.python_version()}"
        f" and numba {version('numba')}"
    )
