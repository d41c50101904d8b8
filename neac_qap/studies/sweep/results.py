"""Join, filter and re-time the rows of saved sweeps, without running anything."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec.structs

from emulator.timing import Timing
from neac_qap.messages.errors import InputError, unknown
from neac_qap.messages.flags import flag
from neac_qap.methods.description import Method
from neac_qap.studies.sweep.plan import EstimateRow, Row
from neac_qap.studies.sweep.program_names import name_of_file, source_of
from neac_qap.studies.sweep.settings import Settings

# Each measure depends on the problems, and on these settings. A run that does not fit is measured
# on a larger store, so its nodes, traffic and time do not depend on `store_words`.
DEPENDS_ON = {"nodes": (), "memory": ("store_words",), "traffic": (), "time": ("timing",)}


@dataclass(frozen=True)
class Sweep:
    """The rows of a sweep, in order."""

    settings: Settings
    rows: list[Row]
    estimates: list[EstimateRow]
    mixed: frozenset[str] = frozenset()  # Joined sweeps differ in these settings.
    stale: tuple[Row, ...] = ()  # These rows of edited programs are left out of `rows`.

    @property
    def methods(self) -> list[Method]:
        """The methods that have rows. The settings may name others, such as one that failed."""
        names = {row.method for row in self.rows}
        return [method for method in self.settings.methods if method.name in names]

    def only(self, names: set[str]) -> "Sweep":
        """Return the sweep with only the rows and the estimates of the named methods."""
        searches = {method.algorithm.name for method in self.methods if method.name in names}
        return replace(
            self,
            rows=[row for row in self.rows if row.method in names],
            estimates=[row for row in self.estimates if row.search in searches],
            stale=tuple(row for row in self.stale if row.method in names),
        )

    def at(self, timing: Timing) -> "Sweep":
        """Return the sweep with period times at that timing, or raise InputError."""
        rows = [row.at(timing) for row in self.rows]
        if lacking := [old for old, new in zip(self.rows, rows, strict=True) if new is None]:
            names = ", ".join(dict.fromkeys(row.method for row in lacking))
            raise InputError(
                f"the sweep cannot be timed anew: {len(lacking)} of its rows ({names}) were made by"
                " an earlier release, which did not keep the counts of orders. Leave out"
                f" {flag('timing')}, or run them again in a new folder"
            )
        settings = msgspec.structs.replace(self.settings, timing=timing.name)
        return replace(self, settings=settings, rows=list(filter(None, rows)))


def to_plot(
    sweeps: Mapping[Path, Sweep], what: str, methods: Sequence[str], timing: Timing | None
) -> Sweep:
    """Return the joined sweep for a plot of the measure `what`, or raise InputError.

    If `methods` is empty, every method is included.
    """
    if what not in DEPENDS_ON:
        raise unknown("plot", what, DEPENDS_ON)
    chosen = dict(sweeps)
    if methods:
        names = [_names_for(method, sweeps) for method in methods]
        chosen = {path: sweeps[path].only({x[path] for x in names if path in x}) for path in sweeps}
    if timing and "timing" in DEPENDS_ON[what]:
        chosen = {path: sweep.at(timing) for path, sweep in chosen.items()}
    return joined(chosen, DEPENDS_ON[what])


def _names_for(method: str, sweeps: Mapping[Path, Sweep]) -> dict[Path, str]:
    """Return the method's name in each sweep that has the method, or raise InputError if none has.

    A path means the program now at that path. Any other text must be a method's name in a sweep.
    """
    known = {
        path: [*dict.fromkeys(row.method for row in (*sweep.rows, *sweep.stale))]
        for path, sweep in sweeps.items()
    }
    by_file = {path: name_of_file(method, path, sweeps[path].settings) for path in sweeps}
    found = {path: name for path, name in by_file.items() if name and name in known[path]}
    if found := found or {path: method for path in sweeps if method in known[path]}:
        return found
    choices = (
        f"{name} (from {source})" if (source := source_of(name, path, each.settings)) else name
        for path, each in sweeps.items()
        for name in known[path]
    )
    lacked = f"runs of {method} as it is now" if os.path.isfile(method) else f"method {method!r}"
    raise InputError(f"the sweep has no {lacked}; choose from {', '.join(dict.fromkeys(choices))}")


def joined(sweeps: Mapping[Path, Sweep], depends_on: Sequence[str] = ()) -> Sweep:
    """Return the sweeps as one, or raise InputError if their rows must not be mixed.

    They must agree in their problems, their programs, and the settings that `depends_on` names.
    """
    if not sweeps:
        raise InputError("give the folder of a sweep")
    paths = list(sweeps)
    whole = sweeps[paths[0]]
    for count, path in enumerate(paths[1:], 1):
        if cause := _conflict(whole, sweeps[path], depends_on):
            earlier = " and ".join(map(str, paths[:count]))
            raise InputError(f"{path} cannot share a plot with {earlier}: {cause}")
        whole = _both(whole, sweeps[path])
    return whole


def _conflict(first: Sweep, second: Sweep, depends_on: Sequence[str]) -> str | None:
    """Return why the second sweep cannot join the first, or None if it can."""
    differences = second.settings.differences_from(first.settings)
    for key in "problems", "family", *depends_on:
        if key in differences:
            remedy = f"; give {flag('timing')} to time both alike" if key == "timing" else ""
            return f"it is another sweep, {differences[key]}{remedy}"
    digests = _digests(first)
    for name, digest in _digests(second).items():
        if digests.get(name, digest) != digest:
            return f"{name} has been edited between the two"
    earlier = {row[:4]: row for row in first.rows}
    for row in second.rows:
        if row.contradicts(earlier.get(row[:4], row)):
            return (
                f"they have different figures for {row.method} at n = {row.n},"
                " as they may if they were made by different releases"
            )
    return None


def _both(first: Sweep, second: Sweep) -> Sweep:
    """Merge two sweeps. If both have a row for the same run, keep the row that got further."""
    settings = first.settings.joined_with(second.settings)
    programs = settings.programs | _digests(first) | _digests(second)
    settings = msgspec.structs.replace(settings, programs=programs)
    # The sort is stable and the last row for a run is kept, so a tie goes to the first sweep.
    by_reach = sorted([*second.rows, *first.rows], key=lambda row: row.reach)
    rows = {settings.place_of(row._replace(timing=None)) or (): row for row in by_reach}
    estimates = {row[:4]: row for row in (*first.estimates, *second.estimates)}
    return Sweep(
        settings,
        [rows[place] for place in sorted(rows)],
        sorted(estimates.values(), key=lambda row: settings.place_of(row) or ()),
        first.mixed.union(first.settings.differences_from(second.settings)),
        first.stale + second.stale,
    )


def _digests(sweep: Sweep) -> dict[str, str]:
    """Return the digest of each user's program that has rows in the sweep."""
    return {
        each.name: sweep.settings.programs[each.name] for each in sweep.methods if each.is_users
    }
