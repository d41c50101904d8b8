"""A sweep's folder: its settings, and its tables so far. docs/formats.md describes the files."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple, Self

from neac_qap.formats.files import (
    check_writable,
    make_folder,
    read_bytes,
    write_atomically,
)
from neac_qap.formats.outputs import Kind, Output
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods.admission import refusal
from neac_qap.studies.sweep.growing_table import GrowingTable, as_csv
from neac_qap.studies.sweep.lock import sole_use_of
from neac_qap.studies.sweep.plan import EstimateRow, Plan, Row, Task, in_order
from neac_qap.studies.sweep.program_names import as_known_in, sources_of
from neac_qap.studies.sweep.results import DEPENDS_ON, Sweep
from neac_qap.studies.sweep.settings import Settings
from neac_qap.studies.sweep.summary import SUMMARY_FILE, SummaryRow, summaries

SETTINGS_FILE, TABLE_FILE, ESTIMATES_FILE = "sweep.json", "runs.csv", "estimates.csv"
PLOTS, PLOT_SUFFIXES = tuple(DEPENDS_ON), (".png", ".svg")
# No release starts a sweep in a folder that has plots with these names, so such plots are ours.
RESERVED_PLOTS = "nodes", "memory", "traffic"


class SweepFolder:
    """The tables in a folder, read under the settings that they were made with."""

    def __init__(self, path: Path, settings: Settings, estimate: bool = False) -> None:
        self.path, self.settings = path, settings
        self.runs = GrowingTable(path / TABLE_FILE, Row, settings)
        self.estimates: GrowingTable[EstimateRow] | None = None
        if estimate or _holds_estimates(path / ESTIMATES_FILE):
            self.estimates = GrowingTable(path / ESTIMATES_FILE, EstimateRow, settings)

    @classmethod
    def saved_at(cls, path: Path) -> Self:
        """Open a saved sweep for reading, or raise InputError."""
        if not (path / SETTINGS_FILE).is_file():
            raise InputError(f"{path} is not a sweep's folder: it has no {SETTINGS_FILE}")
        return cls(path, Settings.read(path / SETTINGS_FILE))

    @property
    def sweep(self) -> Sweep:
        # The rows of earlier releases do not name their timing.
        rows = [
            row if row.period_seconds is None else row._replace(timing=self.settings.timing)
            for row in self.runs.rows
        ]
        is_stale = self.settings.is_from_before_an_edit
        fresh, old = list(filterfalse(is_stale, rows)), tuple(filter(is_stale, rows))
        estimates = self.estimates.rows if self.estimates else []
        return Sweep(self.settings, fresh, estimates, stale=old)

    def write_summary(self, tell: Callable[[str], None]) -> None:
        """Write the summary of the rows so far. A file of the user's with that name is kept."""
        kind = Kind("the summary", partial(_has_columns, SummaryRow._fields))
        rows = (summary.as_row() for summary in summaries(self.sweep))
        output = Output(self.path / SUMMARY_FILE, kind, is_named=False)
        output.write(as_csv([SummaryRow._fields, *rows]), tell)


class HeldFolder(NamedTuple):
    """A locked sweep folder, with the runs that the current sweep is to add."""

    folder: SweepFolder
    plan: Plan  # In this plan, each user's program has the name that the folder knows it by.
    runs_wanted: list[Task]  # These are the plan's runs, and any other runs whose rows are stale.
    stale: frozenset[Row]  # A stale row stays in the table until its replacement is written.

    def runs_to_make(self) -> list[Task]:
        """Return the wanted runs that have no fresh row, or stopped short of the plan's limits."""
        fresh = (row for row in self.folder.runs.rows if row not in self.stale)
        rows = (row for row in fresh if not self.plan.would_go_beyond(row))
        done = {(row.n, row.seed, row.method) for row in rows}
        wanted = self.runs_wanted
        return [task for task in wanted if (task.n, task.seed, task.method.name) not in done]

    def estimates_to_make(self) -> list[Task]:
        done = {(row.n, row.seed, row.search) for row in self.folder.sweep.estimates}
        wanted = self.plan.estimate_tasks()
        return [
            task for task in wanted if (task.n, task.seed, task.method.algorithm.name) not in done
        ]


@contextmanager
def hold_folder(
    path: Path, plan: Plan, estimate: bool = False, replace_stale: bool = False
) -> Iterator[HeldFolder]:
    """Lock the folder, and start a sweep there or extend the existing sweep to cover the plan.

    Raises InputError if the plan's rows must not be mixed with the folder's existing rows.
    """
    make_folder(path)
    # Each sweep rewrites the whole table, so two at once would lose each other's rows.
    with sole_use_of(path, f"another sweep is at work in {path}; wait for it to end"):
        check_writable(path / TABLE_FILE)
        earlier = SweepFolder.saved_at(path) if (path / SETTINGS_FILE).exists() else None
        if earlier is None:
            _refuse_to_write_over(path, estimate)
        # An earlier sweep that wrote no rows puts no constraints on the new sweep's settings.
        kept = earlier if earlier and (earlier.runs or earlier.estimates) else None
        if kept:
            plan = replace(plan, methods=in_order(as_known_in(path, kept.settings, plan.methods)))
        settings, old = Settings.of(plan, sources_of(plan.methods, path)), list[Row]()
        if kept:
            _refuse_another_sweep(kept, settings)
            settings = kept.settings.joined_with(settings)
            old = _mark_stale_rows(kept, plan, settings, replace_stale)
        wanted = [*dict.fromkeys([*plan.tasks(), *_runs_to_replace(old, plan)])]
        held = HeldFolder(SweepFolder(path, settings, estimate), plan, wanted, frozenset(old))
        # Adding a row upgrades the table's columns, so the saved format version must rise too.
        if kept is None or settings != kept.settings or held.runs_to_make():
            write_atomically(path / SETTINGS_FILE, settings.as_saved())
        yield held


def open_sweeps(paths: Iterable[Path]) -> dict[Path, Sweep]:
    return {path: SweepFolder.saved_at(path).sweep for path in paths}


def _refuse_to_write_over(path: Path, estimate: bool) -> None:
    """Raise InputError if starting a sweep in the folder would write over an existing file."""
    names = [TABLE_FILE, *(plot + suffix for plot in RESERVED_PLOTS for suffix in PLOT_SUFFIXES)]
    for name in [*names, ESTIMATES_FILE] if estimate else names:
        if (path / name).exists():
            raise InputError(f"{path} already holds {name}; choose another {flag('out')}")


def _refuse_another_sweep(folder: SweepFolder, wanted: Settings) -> None:
    """Raise InputError if the folder was swept with different problems, store size or timing."""
    if differences := folder.settings.differences_from(wanted):
        key, difference = next(iter(differences.items()))
        remedy = f"give what it was made with, or choose another {flag('out')}"
        if key == "timing":
            remedy += f". To draw it at another timing, give plot {flag('timing')}"
        raise InputError(f"{folder.path} holds another sweep, {difference}; {remedy}")


def _mark_stale_rows(
    folder: SweepFolder, plan: Plan, joined: Settings, replace_stale: bool
) -> list[Row]:
    """Return the stale rows of the plan's methods, and save a digest in edited rows that lack one.

    Without `replace_stale`, edited rows raise InputError, and another release's rows are not stale.
    """
    methods, digests = {each.name: each for each in plan.methods}, folder.settings.programs
    own = [row for row in folder.runs.rows if row.method in methods]
    # An earlier release's row has no digest, so copy one from the settings before they change.
    marked = (row._replace(digest=row.digest or digests.get(row.method)) for row in own)
    edited = list(filter(joined.is_from_before_an_edit, marked))
    if edited and not replace_stale:
        raise _refusal_of(edited, folder.path)
    for row in set(edited) - set(own):
        folder.runs.add(row)
    if folder.estimates:  # An edited copy of a built-in program loses the original's estimates.
        folder.estimates.remove([row for row in folder.estimates.rows if not joined.place_of(row)])
    return edited + [x for x in own if replace_stale and x.is_of_another_release(methods[x.method])]


def _refusal_of(edited: list[Row], folder: Path) -> InputError:
    """Return an error that lists the stale rows of each edited program."""
    sizes = defaultdict(list)
    for row in edited:
        sizes[row.method].append(row.n)
    clauses = (
        f"{name} has been edited since it made {len(own)} of the rows in {folder},"
        f" at n = {', '.join(map(str, dict.fromkeys(own)))}"
        for name, own in sizes.items()
    )
    return InputError(
        f"{'; '.join(clauses)}. Those rows are stale. Give {flag('replace-stale', True)}"
        f" to replace just those, or choose another {flag('out')}"
    )


def _runs_to_replace(rows: list[Row], plan: Plan) -> list[Task]:
    """Return the tasks that remake these rows, except where the program now refuses the problem."""
    methods = {each.name: each for each in plan.methods}
    tasks = (Task(row.n, row.seed, methods[row.method]) for row in rows)
    return [task for task in tasks if not refusal(task.method, plan.instance(task).problem)]


def _has_columns(columns: Iterable[str], data: bytes) -> bool:
    """Return whether a file is a table with these columns, and not some file of the user's."""
    header = data.partition(b"\n")[0].replace(b"\0", b"")
    return all(column.encode() in header for column in columns)


def _holds_estimates(path: Path) -> bool:
    try:
        return _has_columns(EstimateRow._fields, read_bytes(path))
    except InputError:
        return False
