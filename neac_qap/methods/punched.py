"""Read the records that a program punches, as they come."""

from dataclasses import dataclass, field

import numpy as np

from emulator.state import Words
from neac_qap.host.control import SearchProgress
from neac_qap.methods.records import BOUND, BRANCH, LAYOUT, SOLUTION, STEP_FIELDS, extend_checksum
from neac_qap.methods.trace import Trace
from neac_qap.problem.errors import CheckError

_STEPS_AT_ONCE = 4096


@dataclass
class PunchLog:
    """A summary of all that a run has punched so far."""

    n: int
    progress: SearchProgress
    trace: Trace | None  # the fields of each BRANCH or NODE, if they are wanted
    solutions: list[list[int]] = field(default_factory=list)  # [length of the trace then, cost]
    stack_start: int | None = None
    steps: int = 0  # BRANCH and NODE records
    checksum: int = 0
    unfinished: list[int] = field(default_factory=list)  # a record that is still being punched

    def read(self, punched: Words) -> None:
        """Take in newly punched words, which may begin or end in the middle of a record."""
        tape = np.concatenate([np.array(self.unfinished, np.int64), punched])
        fields = {LAYOUT: 1, BOUND: 1, SOLUTION: 1 + self.n, **STEP_FIELDS}
        while len(tape):
            tag = int(tape[0])
            if tag not in fields:
                raise CheckError(f"the machine punched {tag}, which begins no record")
            length = 1 + fields[tag]
            if length > len(tape):
                break
            if tag in STEP_FIELDS:
                records = _leading_run(tape, length)
                self._take_steps(tag, records[:, 1:])
                tape = tape[records.size :]
            else:
                self._take(tag, tape[1:length].tolist())
                tape = tape[length:]
        self.unfinished = tape.tolist()

    def _take_steps(self, tag: int, steps: Words) -> None:
        if self.trace is not None:
            self.trace.extend(steps, first=self.steps)
        self.steps += len(steps)
        self.progress.nodes = 1 + 2 * self.steps if tag == BRANCH else self.steps
        if tag == BRANCH:
            self.checksum = extend_checksum(self.checksum, steps)

    def _take(self, tag: int, fields: list[int]) -> None:
        progress = self.progress
        if tag == SOLUTION:
            progress.update_incumbent(fields[0], [location - 1 for location in fields[1:]])
            self.solutions.append([self.steps, fields[0]])
        elif tag == BOUND:
            if progress.root_bound is None:
                progress.root_bound, progress.nodes = fields[0], 1
            progress.raise_bound(fields[0])
        else:
            self.stack_start = fields[0]


def _leading_run(tape: Words, length: int) -> Words:
    """Return the first records that share one tag, as the rows of an array.

    They are handled in bulk because a search punches millions of them a second.
    """
    count = min(len(tape) // length, _STEPS_AT_ONCE)
    records = tape[: count * length].reshape(count, length)
    others = np.flatnonzero(records[:, 0] != tape[0])
    return records[: others[0]] if len(others) else records
