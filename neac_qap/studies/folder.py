"""A sweep's folder: its settings, and its tables so far. docs/formats.md describes the files."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from neac_qap.formats.encodings import read_text
from neac_qap.formats.files import check_writable, make_folder, write_atomically
from neac_qap.problem.errors import InputError
from neac_qap.problem.flags import flag
from neac_qap.studies.names import as_known_in, sources_of
from neac_qap.studies.plan import EstimateRow, Plan, Row, Task, in_order
from neac_qap.studies.settings import Settings
from neac_qap.studies.tables import GrowingTable

SETTINGS_FILE, TABLE_FILE, ESTIMATES_FILE = "sweep.json", "runs.csv", "estimates.csv"
PLOTS, PLOT_SUFFIXES = ("nodes", "memory", "traffic", "time"), (".png", ".svg")
# Every release has kept these names for itself, by refusing to begin in a folder that has them.
RESERVED_PLOTS = "nodes", "memory", "traffic"


@dataclass(frozen=True)
class Sweep:
    """The rows of a sweep, in order."""

    settings: Settings
    rows: list[Row]
    estimates: list[EstimateRow]


class SweepFolder:
    """The tables in a folder, read under the settings that they were made with."""

    def __init__(self, path: Path, settings: Settings, estimate: bool = False) -> None:
        self.settings = settings
        self.runs = GrowingTable(path / TABLE_FILE, Row, settings.place_of)
        self.estimates: GrowingTable[EstimateRow] | None = None
        if estimate or _has_our_columns(path / ESTIMATES_FILE):
            self.estimates = GrowingTable(path / ESTIMATES_FILE, EstimateRow, settings.place_of)

    @classmethod
    def saved_at(cls, path: Path) -> Self:
        """Open a sweep to read it. Raises InputError."""
        if not (path / SETTINGS_FILE).is_file():
            raise InputError(f"{path} is not a sweep's folder: it has no {SETTINGS_FILE}")
        return cls(path, Settings.read(path / SETTINGS_FILE))

    @classmethod
    def ready_for(cls, path: Path, plan: Plan, estimate: bool = False) -> Self:
        """Begin a sweep in the folder, or widen the one that is there to take in the plan."""
        make_folder(path)
        check_writable(path / TABLE_FILE)
        settings, saved = Settings.of(plan, sources_of(plan.methods, path)), None
        if (path / SETTINGS_FILE).exists():
            saved = Settings.read(path / SETTINGS_FILE)
            if conflict := saved.conflict_with(settings):
                raise InputError(
                    f"{path} holds another sweep, {conflict};"
                    f" give what it was made with, or choose another {flag('out')}"
                )
            settings = saved.joined_with(settings)
        else:
            plots = (plot + suffix for plot in RESERVED_PLOTS for suffix in PLOT_SUFFIXES)
            for name in (TABLE_FILE, *plots, *[ESTIMATES_FILE] * estimate):
                if (path / name).exists():
                    raise InputError(f"{path} already holds {name}; choose another {flag('out')}")
        folder = cls(path, settings, estimate)
        if settings != saved:
            write_atomically(path / SETTINGS_FILE, settings.as_saved())
        return folder

    @property
    def sweep(self) -> Sweep:
        return Sweep(self.settings, self.runs.rows, self.estimates.rows if self.estimates else [])

    def runs_to_make(self, plan: Plan) -> list[Task]:
        """Return the plan's runs that have no row, or were stopped short of the plan's limits."""
        done = {(r.n, r.seed, r.method) for r in self.runs.rows if not plan.would_go_beyond(r)}
        return [task for task in plan.tasks() if (task.n, task.seed, task.method.name) not in done]

    def estimates_to_make(self, plan: Plan) -> list[Task]:
        done = {(row.n, row.seed, row.search) for row in self.sweep.estimates}
        return [t for t in plan.estimate_tasks() if (t.n, t.seed, t.method.search.name) not in done]


def as_named_in(path: Path, plan: Plan) -> Plan:
    """Return the plan, with each user's program under the name that the folder knows it by."""
    if not (path / SETTINGS_FILE).exists():
        return plan
    methods = as_known_in(path, Settings.read(path / SETTINGS_FILE), plan.methods)
    return replace(plan, methods=in_order(methods))


def open_sweeps(paths: Iterable[Path]) -> Sweep:
    """Return the saved sweeps as one, or raise InputError if their rows must not be mixed."""
    sweeps = {path: SweepFolder.saved_at(path).sweep for path in paths}
    if not sweeps:
        raise InputError("give the folder of a sweep")
    settings = next(iter(sweeps.values())).settings
    rows: dict[tuple[object, ...], Row] = {}
    for count, (path, sweep) in enumerate(sweeps.items()):
        refusal = f"{path} cannot share a plot with {' and '.join(map(str, [*sweeps][:count]))}"
        if conflict := sweep.settings.conflict_with(settings):
            raise InputError(f"{refusal}: it is another sweep, {conflict}")
        settings = settings.joined_with(sweep.settings)
        for row in sweep.rows:
            earlier = rows.setdefault(row[:4], row)
            if row.contradicts(earlier):
                raise InputError(
                    f"{refusal}: they have different figures for {row.method} at n = {row.n},"
                    " as they may if they were made by different releases"
                )
            rows[row[:4]] = max(earlier, row, key=lambda each: each.reach)
    estimates = {row[:4]: row for sweep in sweeps.values() for row in sweep.estimates}

    def place(row: Row | EstimateRow) -> tuple[int, ...]:
        return settings.place_of(row) or ()

    return Sweep(settings, sorted(rows.values(), key=place), sorted(estimates.values(), key=place))


def _has_our_columns(path: Path) -> bool:
    """Return whether the file is a sweep's table. Without --estimate, that name may be a user's."""
    try:
        return read_text(path).lstrip('"').startswith(EstimateRow._fields[0])
    except InputError:
        return False
