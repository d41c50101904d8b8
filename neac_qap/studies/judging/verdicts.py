"""What the judge finds. The fields of a Verdict are those of the JSON output."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Failure:
    """Why a program failed. Only `came` is set if no one problem shows it."""

    came: str
    problem: str | None = None
    expected: str | None = None
    command: str | None = None  # This repeats the run, in this system's shell.


class FailedError(Exception):
    def __init__(self, failure: Failure) -> None:
        self.failure = failure


@dataclass(frozen=True)
class Verdict:
    """What the judge found of one program. The first four figures are None unless it was ranked."""

    program: str
    passed: bool
    words: int | None = None  # This is its greatest peak on the problems of the ranking.
    orders: int | None = None  # This is their sum, as is `punched`.
    program_words: int | None = None
    punched: int | None = None
    failure: Failure | None = None
    tried: int = 0  # This counts the awkward problems of a program that passed.
    finished: int = 0  # This counts those on which it halted.
    sizes: tuple[int, int] | None = None  # These are the least and the greatest n that it ran on.
    entries: tuple[int, int] | None = None  # These are the least and the greatest entry.
    not_finished: tuple[int, ...] = ()  # At these n, of up to 8, a limit or the store stopped it.
    leaves_out: tuple[str, ...] = ()  # These are the kinds of problem that it does not take.


class Judging(NamedTuple):
    verdicts: list[Verdict]
    par: list[Verdict]  # These are of our own programs. There are none if nothing was ranked.
    ranked_on: tuple[str, ...]  # There are none if the task leaves them out.
    seed: int | None
    task: str | None

    def rank(self, verdict: Verdict, figure: str) -> int | None:
        """Return the verdict's place by "words" or by "orders". Equal figures share a place."""
        if (own := getattr(verdict, figure)) is None:
            return None
        return 1 + sum((getattr(each, figure) or own) < own for each in self.verdicts)
