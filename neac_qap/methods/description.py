"""What the rest of the code may know about a method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from emulator import Machine, Program, assemble_file
from emulator.orders import WORD_DIGITS
from neac_qap.host.cluster import Cluster
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.estimates import SampledTree
from neac_qap.host.reference import SearchCheckpoint
from neac_qap.methods.records import TraceRecord
from neac_qap.problem import Problem


class TwinTree(NamedTuple):
    """A whole tree, or as much of it as a limit allowed."""

    progress: SearchProgress
    checksum: int  # as a PunchLog's
    cells_visited: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Search:
    """A tree. Methods with the same search take the same problems, and visit the same nodes."""

    name: str
    # Why it cannot take a problem, whatever the size of the numbers.
    unsupported_reason: Callable[[Problem], str | None] = lambda problem: None
    # A magnitude that must be under half a word for no word to overflow. None if any will do.
    magnitude_bound: Callable[[Problem], int] | None = None
    # The check walks it again with this. The number is what the program punches for infinity.
    twin: Callable[[Problem, RunControl, int], TwinTree] | None = None
    # Its tree below a given cost, for estimates. None if it has no estimate.
    sampled: Callable[[Problem, RunControl, int], SampledTree[Any]] | None = None
    faster_method: str | None = None  # the method to suggest when this search gets nowhere


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    name: str
    search: Search
    word_digits: int = WORD_DIGITS  # that its numbers must keep within, if its search has a reach

    def __str__(self) -> str:
        return self.name

    @property
    def runs_on(self) -> str:
        return "machine" if isinstance(self, MachineMethod) else "host"


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineProgram:
    source: str  # within asm/
    deepest_stack: Callable[[int], int]  # words that no run on n facilities can pass
    # What each word of data holds, by address, given a machine that has laid them out, and n.
    memory_map: Callable[[Machine, int], Iterator[tuple[int, str]]]
    # Why it cannot take a problem that its method can.
    unsupported_reason: Callable[[Problem], str | None] = lambda problem: None
    # Whether it is worth loading in place of its method's first program. Never asks of the store.
    preferred: Callable[[Problem], bool] = lambda problem: False
    word_digits: int = WORD_DIGITS

    def __str__(self) -> str:
        return program_name(self.source)

    @cached_property
    def assembled(self) -> Program:
        path = Path(__file__).with_name("asm") / self.source
        return assemble_file(path, word_digits=self.word_digits)


def program_name(source: str) -> str:
    return Path(source).stem.replace("_", "-")


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineMethod(Method):
    programs: tuple[MachineProgram, ...]  # the first takes every problem that the method does
    tape: Callable[[Problem], list[int]]
    trace_record: type[
        TraceRecord
    ]  # what it punches for each step of its search, and its trace lists
    caveat: str = ""  # what a reader of its words of program and data should know
    unportable: str = ""  # why it runs only on our own machine, if that is so

    def for_words_of(self, digits: int) -> "MachineMethod":
        """The same sources, assembled to keep every number within a shorter word."""
        programs = tuple(replace(program, word_digits=digits) for program in self.programs)
        return replace(self, programs=programs, word_digits=digits)

    def name_of(self, loaded: Program) -> str:
        """From its lines, since a resumed run brings its own. The programs share included files."""
        files = {line.file for line in loaded.sources}
        return str(next((p for p in self.programs if p.source in files), self.programs[0]))

    def program_for(self, problem: Problem) -> MachineProgram:
        """As an operator would choose, by the size of the problem and of its entries."""
        suited = (
            p for p in self.programs if p.preferred(problem) and not p.unsupported_reason(problem)
        )
        return next(suited, self.programs[0])


class HostRun(Protocol):
    @property
    def progress(self) -> SearchProgress: ...

    def advance(self) -> None:
        """Until it is proved, or its supervisor stops it."""

    def checkpoint(self) -> SearchCheckpoint:
        """What a later run would go on from."""


@dataclass(frozen=True, kw_only=True, eq=False)
class HostMethod(Method):
    # The number is the threads.
    begin: Callable[[Problem, RunControl, int, SearchCheckpoint, Cluster | None], HostRun]
