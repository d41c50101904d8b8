"""Keep the user informed during a long run, on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

from neac_qap.host.control import Phase, SearchProgress, Stage
from neac_qap.messages.flags import flag, with_flags
from neac_qap.methods import FASTEST, REFERENCE
from neac_qap.methods.admission import refusal
from neac_qap.methods.description import Method
from neac_qap.problem import Problem
from neac_qap.report.studies import LONG_SECONDS
from neac_qap.report.wording import duration
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import Observer, without_penalised
from neac_qap.studies.forecast import Forecast

_CHECKS = Phase.CHECKING_OPTIMUM, Phase.CHECKING_TREE
_QUIET_SECONDS = 1.0
_LOGGED_AFTER_SECONDS = 3.0
_NEVER_LONG_UP_TO = 10  # At this n the slowest method takes a minute or so.


class ProgressDisplay(Observer):
    """Shows a run's progress for as long as it is entered.

    A terminal gets a live bar. Anything else gets one line for each wait that the user may not
    expect.
    """

    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem, self._options = problem, options
        self._left = threading.Event()
        self._stage = Stage(None, Phase.SOLVING)
        self._since = time.monotonic()
        self._progress: SearchProgress | None = None
        self._forecast: Forecast | None = None
        self._forecasts: list[Forecast] = []  # These are of every method so far.
        self._warned: set[Method] = set()
        self._told = {Phase.SOLVING}

    def __enter__(self) -> Self:
        # The display has a thread of its own, because nothing reports while numba compiles.
        self._left = threading.Event()
        self._thread = threading.Thread(target=self._live if sys.stderr.isatty() else self._log)
        with suppress(RuntimeError):  # Short of memory, the run matters more than its display.
            self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._left.set()
        if self._thread.is_alive():
            self._thread.join()
        for forecast in self._forecasts:
            forecast.join()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Take the display off the screen for the length of the block."""
        self.__exit__()
        yield
        self.__enter__()

    def progress(self, stage: Stage, progress: SearchProgress) -> None:
        if stage[:2] != self._stage[:2]:
            self._since, self._forecast = time.monotonic(), None
            # Without a terminal the forecast serves only to warn of a very long run.
            is_wanted = sys.stderr.isatty() or self._problem.n > _NEVER_LONG_UP_TO
            if stage.phase is Phase.SOLVING and is_wanted:
                self._forecast = Forecast(stage.method.algorithm, self._problem, self._left)
                self._forecasts.append(self._forecast)
        self._stage, self._progress = stage, without_penalised(self._problem, progress)
        if self._forecast:
            self._forecast.note(progress.nodes)

    def _live(self) -> None:
        """Redraw a status line and a bar until the run finishes. A short run shows nothing."""
        if self._left.wait(_QUIET_SECONDS):
            return
        from rich.console import Console, Group
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.text import Text

        console = Console(stderr=True)
        with Live(
            console=console, transient=True, auto_refresh=False, redirect_stdout=False
        ) as line:
            while not self._left.wait(0.2):
                if warning := self._warning():
                    console.print(Text(with_flags(warning)))
                share, outlook = self._outlook()
                bar = ProgressBar(
                    total=None if share is None else 1, completed=share or 0, width=30
                )
                line.update(Group(Text(self._status()), bar, Text(outlook)), refresh=True)

    def _log(self) -> None:
        """Print the warnings, and name each long phase but solving once, until the run finishes."""
        while not self._left.wait(0.5):
            if warning := self._warning():
                print(with_flags(warning), file=sys.stderr)
            phase = self._stage.phase
            if phase not in self._told and time.monotonic() - self._since >= _LOGGED_AFTER_SECONDS:
                self._told.add(phase)
                remedy = f" ({flag('check', False)} skips this)" if phase in _CHECKS else ""
                print(with_flags(phase + remedy), file=sys.stderr)

    def _status(self) -> str:
        parts = [f"{self._stage.phase}: {time.monotonic() - self._since:.0f} s"]
        progress = self._progress
        if progress is not None:
            best = (
                "none"
                if progress.incumbent_cost is None
                else self._problem.amount(progress.incumbent_cost)
            )
            bound = self._problem.amount(progress.proven_bound)
            is_claim = self._stage.phase is Phase.SOLVING and not self._stage.method.is_proven
            noun = "claimed bound" if is_claim else "lower bound"
            parts += [f"{progress.nodes:,} nodes", f"best {best}", f"{noun} {bound}"]
        return ", ".join(parts)

    def _outlook(self) -> tuple[float | None, str]:
        """Return how far the bar is filled, or None if that is unknown, and the text after it."""
        ahead = self._forecast and self._forecast.ahead()
        if not ahead:
            return None, ""
        if ahead.share >= 1:
            return None, "  past its estimate"
        return (
            ahead.share,
            f"  about {ahead.share:.0%}; roughly {duration(ahead.seconds, True)} left",
        )

    def _no_proof(self) -> str | None:
        """Return a warning that the run may never end, unless it has a limit or has been warned."""
        if self._options.time_limit is not None or self._stage.method in self._warned:
            return None
        self._warned.add(self._stage.method)
        return (
            "neac-qap: a proof looks out of reach, so this run may never end by itself;"
            f" {flag('time-limit')} or Ctrl-C gives the best solution so far, and a lower bound"
        )

    def _warning(self) -> str | None:
        """Return a warning if the run will be very long, at most once for each method."""
        method, ahead = self._stage.method, self._forecast and self._forecast.ahead()
        if self._stage.proof_unlikely and self._stage.phase is Phase.SOLVING:
            return self._no_proof()
        if not ahead or ahead.seconds < LONG_SECONDS or method in self._warned:
            return None
        self._warned.add(method)
        would_do = method.algorithm.is_slow and not refusal(FASTEST, self._problem)
        faster = FASTEST if would_do else REFERENCE
        limited = self._options.time_limit is not None or self._options.max_orders is not None
        return (
            f"neac-qap: {'without its limit, ' if limited else ''}{method} is likely to take about"
            f" {duration(ahead.seconds, True)} more; {flag('method', faster)} is far faster"
        )
