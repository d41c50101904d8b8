"""Time the commands with an empty cache and a full one, beside the release before this rule."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.common import ROOT, SPEED, Library, publish_timed, table
from emulator.runtime.disk_cache import CACHE_VARIABLE

# This release compiled every kernel before its first use, for all but the tiniest problems.
BASELINE_COMMIT = "5c975a6"
EXAMPLE = str(ROOT / "docs/examples/workshop.dat")
PROOFS = "nug15", "had16", "chr25a", "had20", "nug20", "nug22", "nug25"


class Timing(NamedTuple):
    first_line: float
    end: float


class Installation(NamedTuple):
    """A copy of the product, with a cache of its own."""

    sources: Path
    cache: Path

    def run(self, *arguments: str) -> Timing:
        env = os.environ | {"PYTHONPATH": str(self.sources), CACHE_VARIABLE: str(self.cache)}
        for setting in "NUMBA_CACHE_DIR", "PYTHONDONTWRITEBYTECODE":  # A user has neither.
            env.pop(setting, None)
        command, started = [sys.executable, "-m", "neac_qap", *arguments], time.perf_counter()
        with (
            tempfile.TemporaryDirectory() as folder,
            subprocess.Popen(
                command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            ) as process,
        ):
            assert process.stdout is not None
            process.stdout.readline()
            first_line = time.perf_counter() - started
            process.stdout.read()
        if process.returncode:
            raise SystemExit(f"{' '.join(arguments)} exited with {process.returncode}")
        return Timing(first_line, time.perf_counter() - started)

    def run_with_an_empty_cache(self, *arguments: str) -> Timing:
        with tempfile.TemporaryDirectory() as empty:
            return self._replace(cache=Path(empty)).run(*arguments)


def measure(library: Library) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.check_output(["git", "archive", BASELINE_COMMIT], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "baseline", filter="data")
        both = Installation(folder / "baseline", folder / "old"), Installation(ROOT, folder / "new")
        rows = _rows(library, both)
    header = ["work", "cache", f"seconds at {BASELINE_COMMIT}", "seconds now", "ratio"]
    publish_timed(SPEED, "first-run", table(header, rows, left=2))


def _rows(library: Library, both: tuple[Installation, Installation]) -> list[list[str]]:
    rows = []

    def add(work: str, cache: str, before: float, now: float) -> None:
        rows.append([work, cache, f"{before:.2f}", f"{now:.2f}", f"{now / before:.2f}"])
        print(*rows[-1], file=sys.stderr)

    def in_turn(rounds: int, seconds: Callable[[Installation], float]) -> list[float]:
        times = [[seconds(each) for each in both] for _ in range(rounds)]
        return [median(column) for column in zip(*times, strict=True)]

    def solve(name: str) -> tuple[str, ...]:
        return "solve", str(library.folder.absolute() / f"{name}.dat")

    def prove(each: Installation, names: tuple[str, ...]) -> float:
        return sum(each.run(*solve(name), "--method", "reference").end for name in names)

    for each in both:
        each.run("solve", "paper")  # Python compiles its own modules once, which is not timed.
    # The baseline's first run fills its cache too.
    before, now = both[0].run("solve", EXAMPLE), both[1].run_with_an_empty_cache("solve", EXAMPLE)
    add("`solve workshop.dat`, to its first line", "empty", before.first_line, now.first_line)
    add("`solve workshop.dat`, to the end", "empty", before.end, now.end)
    for command in "compare uniform:10:1", "sweep --sizes 4-9 --out study":
        times = [each.run_with_an_empty_cache(*command.split()).end for each in both]
        add(f"`{command}`", "empty", *times)

    for each in both:  # These runs are long enough to compile everything.
        each.run("solve", "uniform:10:1")
        prove(each, ("had20", "chr25a"))
    add("`solve workshop.dat`", "full", *in_turn(5, lambda each: each.run("solve", EXAMPLE).end))
    add("`--help`", "", *in_turn(5, lambda each: each.run("--help").end))
    add("`show workshop.dat`", "", *in_turn(5, lambda each: each.run("show", EXAMPLE).end))
    add("`solve scr12.dat`", "full", *in_turn(3, lambda each: each.run(*solve("scr12")).end))
    add(f"proofs of {', '.join(PROOFS)}", "full", *in_turn(1, lambda each: prove(each, PROOFS)))
    return rows
