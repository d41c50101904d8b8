"""Put one program through its problems: each size in turn, the teacher's, and then further ones.

Only counts of orders decide what is run, never the clock, so a verdict is the same on any computer.
"""

from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import takewhile

from neac_qap.host.assignments import LARGEST_N
from neac_qap.messages.flags import with_flags
from neac_qap.methods.admission import refusal
from neac_qap.methods.source.declarations import Contract, Span
from neac_qap.studies.judging.attempt import Attempt, Demand, Ending, Entrant
from neac_qap.studies.judging.trials import (
    LONG_RUNS_AT,
    costliest_trial,
    further_trial,
    sizes_within,
    trials_at,
)
from neac_qap.studies.judging.verdicts import FailedError, Failure, Verdict

BUDGET = 2_400_000_000  # A program meets further problems until it has spent this many orders.
# Each run is also charged these orders, so that the budget bounds the host's time in checking too.
_FOR_EACH_PROBLEM, _FOR_EACH_PUNCHED_WORD = 1_500_000, 1000
_LEAST_FURTHER_N = 4  # Below this, the first problems leave little to be found.
_MUST_FINISH_UP_TO = 6


class Stock:
    """The problems that have been made so far, so that programs with one task can share them."""

    def __init__(self) -> None:
        self.trials_at = cache(trials_at)
        self.costliest = cache(costliest_trial)
        self.further = cache(further_trial)


class Examination:
    """One program's runs on the problems that a contract allows."""

    def __init__(self, entrant: Entrant, contract: Contract, stock: Stock) -> None:
        self._entrant, self._terms = entrant, entrant.terms
        self._declared_sizes, self._stock = sizes_within(contract), stock
        # Programs that differ only in the sizes that they take can share their problems.
        self._contract = replace(contract, n=Span())
        self._attempts: list[Attempt] = []

    def verdict(self) -> Verdict:
        """Make every run, and return a pass or raise FailedError."""
        self._try_each_size()
        self._try_the_teachers_problems()
        self._spend_the_budget()
        ran = [each.trial for each in self._attempts if each.ending is not Ending.OUT_OF_STORE]
        sizes = [trial.problem.n for trial in ran]
        entries = [end for trial in ran for end in (min(trial.entries), max(trial.entries))]
        unfinished = self._sizes(Ending.AT_A_LIMIT, Ending.OUT_OF_STORE)
        finished = takewhile(lambda n: n not in unfinished, self._sizes(*Ending))
        return Verdict(
            self._entrant.program,
            passed=True,
            tried=len(ran),
            finished=sum(each.ending is Ending.HALTED for each in self._attempts),
            sizes=(min(sizes), max(sizes)),
            entries=(min(entries), max(entries)),
            not_finished=tuple(n for n in unfinished if n <= LARGEST_N),
            finished_up_to=max(finished, default=None),
            out_of_store_from=min(self._sizes(Ending.OUT_OF_STORE), default=None),
        )

    def _try_each_size(self) -> None:
        """Try the sizes in rising order, up to one at which every run is out of store."""
        attempts = self._attempts
        for n in self._declared_sizes:
            at_n = self._try_size(n)
            if at_n and all(each.ending is Ending.OUT_OF_STORE for each in at_n):
                break
        if not attempts:
            raise FailedError(Failure("its declarations rule out every problem that can be tried"))
        # A program that quits after a fixed amount of work is most likely to quit at its greatest
        # n, so the last run there is repeated if it was cut short.
        fitted = [k for k, each in enumerate(attempts) if each.ending is not Ending.OUT_OF_STORE]
        last = attempts[fitted[-1]] if fitted else None
        if last and last.ending is Ending.AT_A_LIMIT and last.orders < self._terms.limit:
            attempts[fitted[-1]] = self._entrant.attempt(last.trial)
        if not self._sizes(Ending.HALTED):
            try:
                self._entrant.attempt(attempts[0].trial, Demand.FINISH)
            except FailedError as failed:
                came = f"it finished none of the problems that it takes; here {failed.failure.came}"
                raise FailedError(replace(failed.failure, came=came)) from None

    def _try_size(self, n: int) -> list[Attempt]:
        """Run the problems of one size, and return those runs. Slow programs get short runs."""
        made_for = n, self._contract, self._terms.seed
        least = Demand.FINISH if n <= _MUST_FINISH_UP_TO else Demand.NOTHING
        first = len(self._attempts)
        for trial in self._stock.trials_at(*made_for):
            self._attempts.append(self._entrant.attempt(trial, least, self._is_out_of_patience(n)))
        if costliest := self._stock.costliest(*made_for):
            is_short = n > LARGEST_N and self._is_out_of_patience(n)
            self._attempts.append(self._entrant.attempt(costliest, is_short=is_short))
        return self._attempts[first:]

    def _is_out_of_patience(self, n: int) -> bool:
        """Return whether so many runs have reached a limit that the next of size n is cut short."""
        stopped = [x.trial.problem.n for x in self._attempts if x.ending is Ending.AT_A_LIMIT]
        is_long = n in LONG_RUNS_AT or self._entrant.demand_at(n) is Demand.FIT
        if n <= LARGEST_N:
            return stopped.count(n) >= 2
        return n in stopped if is_long else bool(stopped)

    def _try_the_teachers_problems(self) -> None:
        for trial in self._terms.problems:
            if cause := refusal(self._entrant.method, trial.problem):
                raise self._entrant.failed(trial, with_flags(cause))
            self._entrant.attempt(trial, Demand.FINISH)

    def _spend_the_budget(self) -> None:
        """Share the budget among the sizes at which every run has finished.

        Each size that can be enumerated has one share. The larger sizes have one between them,
        since their optima are planted, and so show less.
        """
        unfinished = self._sizes(Ending.AT_A_LIMIT, Ending.OUT_OF_STORE)
        sizes = [n for n in self._sizes(*Ending) if n >= _LEAST_FURTHER_N and n not in unfinished]
        sharers = sum(n > LARGEST_N for n in sizes)
        spent, drawn = Counter[int](), Counter[int]()
        while sizes and spent.total() < BUDGET:
            n = min(sizes, key=lambda n: spent[n] * (sharers if n > LARGEST_N else 1))
            trial = self._stock.further(n, drawn[n], self._contract, self._terms.seed)
            drawn[n] += 1
            spent[n] += _FOR_EACH_PROBLEM
            if trial:
                self._attempts.append(attempt := self._entrant.attempt(trial))
                spent[n] += attempt.orders + _FOR_EACH_PUNCHED_WORD * attempt.punched
                if attempt.ending is not Ending.HALTED:
                    sizes.remove(n)

    def _sizes(self, *endings: Ending) -> list[int]:
        """Return the sizes, in rising order, at which some run ended in one of these ways."""
        return sorted({x.trial.problem.n for x in self._attempts if x.ending in endings})
