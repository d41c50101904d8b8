"""These types hold the judge's results. A Verdict has the same fields as the JSON output."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from neac_qap.studies.judging.terms import Terms


@dataclass(frozen=True)
class Failure:
    """Says why a program failed. Only `came` is set if the failure is not on a specific problem."""

    came: str  # This is what went wrong.
    problem: str | None = None
    expected: str | None = None
    command: str | None = None  # This repeats the run, in this system's shell.


class FailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


@dataclass(frozen=True)
class Verdict:
    """The judge's result for one program. Only a ranked program has `words` to `punched` set."""

    program: str
    passed: bool
    words: int | None = None  # This is the greatest peak over the ranking's problems.
    orders: int | None = None  # This is summed over the ranking's problems, as is `punched`.
    program_words: int | None = None
    punched: int | None = None
    failure: Failure | None = None
    tried: int = 0  # This counts the judge's own problems that were run, if the program passed.
    finished: int = 0  # This counts those on which the program halted.
    sizes: tuple[int, int] | None = None  # These are the least and the greatest n that were run.
    entries: tuple[int, int] | None = None  # These are the least and the greatest entry.
    not_finished: tuple[int, ...] = ()  # At these n ≤ 8, a run hit a limit or ran out of store.
    leaves_out: tuple[str, ...] = ()  # These are the kinds of problem that the program refuses.
    finished_up_to: int | None = None  # The program halted on every problem up to this n.
    out_of_store_from: int | None = None  # This is the least n at which it ran out of store.
    copy_of: str | None = None  # This names our method that has exactly the same words.

    def with_unfinished(self, n: int) -> "Verdict":
        """Return this verdict as it would be if a run of size n had reached a limit."""
        up_to = self.finished_up_to and min(self.finished_up_to, n - 1)
        return replace(
            self,
            not_finished=tuple(sorted({*self.not_finished, n})),
            finished_up_to=up_to if up_to and self.sizes and up_to >= self.sizes[0] else None,
        )


class Judging(NamedTuple):
    verdicts: list[Verdict]
    par: list[Verdict]  # These are our own programs' verdicts, or empty if nothing was ranked.
    ranked_on: tuple[str, ...]  # These name the ranking's problems, or none if the task bars one.
    terms: Terms

    def rank(self, verdict: Verdict, figure: str) -> int | None:
        """Return the verdict's place by "words" or by "orders". Equal figures share a place."""
        if (own := getattr(verdict, figure)) is None:
            return None
        return 1 + sum((getattr(each, figure) or own) < own for each in self.verdicts)
