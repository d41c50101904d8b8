"""Read the records that a program punches, as they come."""

from dataclasses import dataclass, field

import numpy as np

from emulator.state import Words
from neac_qap.host.control import SearchProgress
from neac_qap.messages.errors import CheckError
from neac_qap.methods.io.records import (
    BOUND,
    SOLUTION,
    STEP_KINDS,
    TraceRecord,
    field_counts,
)
from neac_qap.methods.io.trace import Trace
from neac_qap.problem import Problem

_RECORDS_AT_ONCE = 4096
_NO_TAG = (
    "which begins no record; a tag is missing, the record before has the wrong length,"
    " or data have overwritten the word that held the tag"
)


class FalseBoundError(CheckError):
    """An earlier BOUND is false, because an assignment that was then unseen costs less."""

    def __init__(self, cost: int) -> None:
        self.cost = cost


@dataclass
class PunchLog:
    """A summary of all that a run has punched so far."""

    progress: SearchProgress
    step_kind: type[TraceRecord] | None  # If this is None, the first step will settle it.
    trace: Trace | None = None  # the fields of each BRANCH or NODE, if they are wanted
    solutions: list[list[int]] = field(default_factory=list)  # [length of the trace then, cost]
    stack_start: int | None = None
    steps: int = 0  # BRANCH and NODE records
    checksum: int = 0
    unfinished: list[int] = field(default_factory=list)  # a record that is still being punched

    @property
    def tree(self) -> tuple[int, int] | None:
        """The count and the checksum of the steps, which tell trees apart. None with no trace."""
        return None if self.step_kind is None else (self.steps, self.checksum)

    def read(self, punched: Words, problem: Problem) -> None:
        """Take in newly punched words, which may begin or end in the middle of a record.

        Raises CheckError at a record that is malformed, or that the problem rules out.
        Raises FalseBoundError at a solution that is below an earlier BOUND.
        """
        tape = np.concatenate([np.array(self.unfinished, np.int64), punched])
        fields = field_counts(problem.n)
        while len(tape):
            if (tag := int(tape[0])) not in fields:
                raise CheckError(f"the machine punched {tag}, {_NO_TAG}")
            if 1 + fields[tag] > len(tape):
                break
            records = _leading_run(tape, 1 + fields[tag])
            self._take(tag, records[:, 1:], problem)
            tape = tape[records.size :]
        self.unfinished = tape.tolist()

    def _take(self, tag: int, records: Words, problem: Problem) -> None:
        """Take in the fields of some records that all have this tag."""
        if tag == SOLUTION:
            for cost, *locations in records.tolist():
                self._take_solution(cost, locations, problem)
        elif tag in STEP_KINDS:
            self._take_steps(STEP_KINDS[tag], records, problem.n)
        elif tag == BOUND:
            if self.progress.root_bound is None:
                self.progress.root_bound = int(records[0, 0])
                self.progress.nodes = max(1, self.progress.nodes)
            self.progress.raise_bound(int(records.max()))
        elif records.min() < 0:
            raise CheckError("the machine punched a LAYOUT that is no address")
        else:
            self.stack_start = int(records[-1, 0])

    def _take_solution(self, cost: int, locations: list[int], problem: Problem) -> None:
        """Price a solution that claims to be the best so far, and make it the incumbent."""
        if (best := self.progress.incumbent_cost) is not None and cost >= best:
            return
        assignment = [location - 1 for location in locations]
        named = f"the machine's assignment {' '.join(map(str, locations))}"
        if sorted(assignment) != list(range(problem.n)):
            raise CheckError(f"{named} does not use each location from 1 to {problem.n} once")
        if (true_cost := problem.cost(assignment)) != cost:
            punched, true = problem.amount(cost), problem.amount(true_cost)
            raise CheckError(f"{named} was punched with a cost of {punched}, but costs {true}")
        if cost < self.progress.lower_bound:
            raise FalseBoundError(cost)
        self.progress.update_incumbent(cost, assignment)
        self.solutions.append([self.steps, cost])

    def _take_steps(self, kind: type[TraceRecord], steps: Words, n: int) -> None:
        if self.step_kind not in (None, kind):
            raise CheckError(
                "the machine's trace must be all of BRANCH records, or all of NODE records"
            )
        if not (suitable := kind.suit(steps, n)).all():
            step = " ".join(map(str, steps[suitable.argmin()].tolist()))
            raise CheckError(f"the machine punched the step {step}, which n = {n} cannot have")
        if self.trace is not None:
            self.trace.extend(steps, first=self.steps)
        self.step_kind, self.steps = kind, self.steps + len(steps)
        self.progress.nodes = kind.nodes(self.steps)
        self.checksum = kind.checksum(self.checksum, steps)


def _leading_run(tape: Words, length: int) -> Words:
    """Return the first records that share one tag, as the rows of an array.

    They are handled in bulk because a search punches millions of them a second.
    """
    count = min(len(tape) // length, _RECORDS_AT_ONCE)
    records = tape[: count * length].reshape(count, length)
    others = np.flatnonzero(records[:, 0] != tape[0])
    return records[: others[0]] if len(others) else records
