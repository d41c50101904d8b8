"""Sum up a sweep's runs, for each method and n."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import attrgetter
from statistics import median
from typing import Any, NamedTuple

from neac_qap.studies.sweep.plan import Row
from neac_qap.studies.sweep.results import Sweep

SUMMARY_FILE = "summary.csv"


class Statistic(NamedTuple):
    value: float
    is_exact: bool  # This is False if an unfinished run could still raise the value.


class Spread(NamedTuple):
    median: Statistic
    least: Statistic
    most: Statistic


class SummaryRow(NamedTuple):
    """A row of summary.csv. A figure is None unless the runs establish it."""

    method: str
    n: int
    runs: int
    finished: int
    fit: int | None
    words_median: float | None
    words_least: int | None
    words_most: int | None
    nodes_median: float | None
    nodes_least: int | None
    nodes_most: int | None
    period_seconds_median: float | None
    period_seconds_least: float | None
    period_seconds_most: float | None
    timing: str | None


class Summary(NamedTuple):
    """The runs of one method at one n, summed up. A measure that the runs lack is None."""

    method: str
    n: int
    runs: int
    finished: int
    fit: int | None  # This is None on the host, which has no store.
    words: Spread | None
    nodes: Spread | None
    period_seconds: Spread | None
    timing: str | None

    def as_row(self) -> SummaryRow:
        spreads = self.words, self.nodes, self.period_seconds
        figures: list[Any] = [
            statistic.value if statistic and statistic.is_exact else None
            for spread in spreads
            for statistic in spread or (None, None, None)
        ]
        counts = self.method, self.n, self.runs, self.finished, self.fit
        return SummaryRow._make([*counts, *figures, self.timing])


def summaries(sweep: Sweep) -> list[Summary]:
    """Return a summary for each method in turn, at each n for which it has runs."""
    found = []
    for method in sweep.methods:
        own = (row for row in sweep.rows if row.method == method.name)
        found += [_summed_up(list(rows)) for _, rows in groupby(own, attrgetter("n"))]
    return found


def _summed_up(rows: Sequence[Row]) -> Summary:
    # Joined sweeps may have been timed at different speeds, and such times have no median.
    timing, *other_timings = {row.timing for row in rows}
    return Summary(
        method=rows[0].method,
        n=rows[0].n,
        runs=len(rows),
        finished=sum(row.status == "optimal" for row in rows),
        fit=None if rows[0].runs_on == "host" else sum(row.fits is True for row in rows),
        words=_spread(rows, lambda row: row.words_needed or row.peak),
        nodes=_spread(rows, attrgetter("nodes")),
        period_seconds=None if other_timings else _spread(rows, attrgetter("period_seconds")),
        timing=None if other_timings else timing,
    )


def _spread(rows: Sequence[Row], measure: Callable[[Row], float | None]) -> Spread | None:
    """Return the median, the least and the most of a measure, or None if a run lacks the measure.

    An unfinished run counts with its value so far. A statistic is exact if it would be the same
    however much further the unfinished runs had gone.
    """
    so_far, at_most = [], []
    for row in rows:
        if (value := measure(row)) is None:
            return None
        so_far.append(value)
        at_most.append(value if row.status == "optimal" else math.inf)
    statistics: list[Callable[[list[float]], float]] = [median, min, max]
    return Spread(*(Statistic(of(so_far), of(so_far) == of(at_most)) for of in statistics))
