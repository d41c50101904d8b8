"""The classes that describe a method. A description is all that other code knows of one.

docs/development.md says how to add a method, and enumeration.py is the shortest example. A program
that a user wrote is described in the same way, by users.py.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from emulator import Machine, Program
from emulator.orders import WORD_DIGITS
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.estimates import SampledTree
from neac_qap.host.estimates.incumbents import Prospects
from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.methods.memory_map import Field
from neac_qap.methods.records import TraceRecord
from neac_qap.methods.sources import assemble_ours
from neac_qap.problem import Problem

if TYPE_CHECKING:
    from neac_qap.host.cluster import Cluster


class TwinTree(NamedTuple):
    """What the twin found on walking a search tree, or as much of it as a limit allowed."""

    progress: SearchProgress
    checksum: int  # The steps' checksum, which must equal that of the machine's PunchLog.
    cells_visited: int | None  # This is None for a search that visits no matrix.


@dataclass(frozen=True, kw_only=True, eq=False)
class Search:
    """A search algorithm, apart from the programs that carry it out.

    Methods that share a Search take the same problems, and visit the same nodes.

    Attributes
    ----------
    name
        What reports and a sweep's table of estimates call it, such as "the pair search".
    unsupported_reason
        Returns why the search cannot take a problem, whatever the size of its numbers, or None if
        it can. The user sees the text.
    magnitude_bound
        Returns a bound on the numbers that the search forms for a problem. The problem is refused
        unless this is under half the largest word, so that no word overflows. Leave it None if
        numbers of any size will do.
    twin
        Walks the same tree on the host, so that the check can compare it with the machine's. Its
        last argument is the number that the program punches for infinity. If it is None, only the
        optimum is checked.
    sampled
        Returns the search's tree, given the problem's best assignments. Sampling that tree
        estimates the nodes. If it is None, the search has no estimate.
    faster_method
        The method to suggest when this search is too slow, if there is one.
    """

    name: str
    unsupported_reason: Callable[[Problem], str | None] = lambda problem: None
    magnitude_bound: Callable[[Problem], int] | None = None
    twin: Callable[[Problem, RunControl, int], TwinTree] | None = None
    sampled: Callable[[Problem, RunControl, Prospects], SampledTree[Any]] | None = None
    faster_method: "Method | None" = None


class Style(NamedTuple):
    """The colour and the marker that stand for a method in every plot."""

    colour: str
    marker: str  # This is one of matplotlib's markers.


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """A way to solve a problem. Each is a MachineMethod or a HostMethod.

    Attributes
    ----------
    name
        What the user gives to --method. Saved files hold it too, so it must not change.
    search
        The algorithm that it carries out.
    word_digits
        The digits that its numbers must keep within, if its search has a magnitude bound.
    style
        How plots draw it. If it is None, each plot gives it a spare one.
    digest
        For a user's program, a digest of its words, by which saved files know it. Ours have None.
    """

    name: str
    search: Search
    word_digits: int = WORD_DIGITS
    style: Style | None = None
    digest: str | None = None

    def __str__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a name, or as a user's program, so that a worker uses its own description."""
        from neac_qap.methods.lookup import as_pickled

        return as_pickled(self)

    @property
    def is_users(self) -> bool:
        return self.digest is not None

    @property
    def runs_on(self) -> str:
        return "host" if isinstance(self, HostMethod) else "machine"


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineProgram:
    """An assembly program that carries out a method.

    Attributes
    ----------
    source
        The path of its top file. That of one of ours is relative to asm/.
    deepest_stack
        Given n, returns a number of words that the stack of no run can pass. `estimate` uses it to
        promise that a run will fit. It is None if no such number is known.
    shallowest_stack
        Given n, returns a number of words that the stack of every run reaches.
    memory_map
        Given a machine that has laid out its data, and the problem, yields the address and the
        Field of each word of data, for the viewer. memory_map.py has helpers.
    decisions
        Given a machine that has just punched a BRANCH or a SOLUTION record, returns whether each
        branching above it took the including child. BRANCH records alone do not show the tree.
    unsupported_reason
        Returns why this program cannot take a problem that its method can, or None if it can.
    preferred
        Returns whether to load this program for a problem in place of the method's first. The
        answer never depends on the size of the store.
    word_digits
        The word length that it is assembled for. `MachineMethod.for_words_of` sets it.
    assemble
        Given `source` and `word_digits`, returns the assembled program.
    """

    source: str
    deepest_stack: Callable[[int], int] | None = None
    shallowest_stack: Callable[[int], int] = lambda n: 0
    memory_map: Callable[[Machine, Problem], Iterable[tuple[int, Field]]] = lambda *_: ()
    decisions: Callable[[Machine], list[bool]] | None = None
    unsupported_reason: Callable[[Problem], str | None] = lambda problem: None
    preferred: Callable[[Problem], bool] = lambda problem: False
    word_digits: int = WORD_DIGITS
    assemble: Callable[[str, int], Program] = assemble_ours

    def __str__(self) -> str:
        """Return the name that users see, such as `full-matrix` for full_matrix.asm."""
        return Path(self.source).stem.replace("_", "-")

    @cached_property
    def assembled(self) -> Program:
        return self.assemble(self.source, self.word_digits)


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineMethod(Method):
    """A method that runs on the emulated machine.

    Attributes
    ----------
    programs
        The programs that `program_for` chooses from. The first is the default, and must take every
        problem that the method does.
    tape
        Returns the words that the programs read for a problem. These are its raw entries, with
        nothing worked out by the host. tape.py has the layouts in use.
    trace_record
        The kind of record that the programs punch at each step of the search, and that a trace
        lists: Branching for BRANCH records, or Visit for NODE records. If it is None, they may
        punch either or none.
    node_panel
        What the viewer draws of each node: its reduced matrix, its blocks, or nothing.
    stores_cells
        Whether it keeps the pair search's matrix in the store, which the viewer then says.
    caveat
        A clause that reports print with the words of program and data, if those could mislead.
    unportable
        A clause that says why it cannot be ported to the IBM 650. Leave it empty if it can.
    """

    programs: tuple[MachineProgram, ...]
    tape: Callable[[Problem], list[int]]
    trace_record: type[TraceRecord] | None
    node_panel: Literal["matrix", "blocks"] | None = None
    stores_cells: bool = False
    caveat: str = ""
    unportable: str = ""

    def for_words_of(self, digits: int) -> "MachineMethod":
        """Return this method with its sources assembled to keep every number within `digits`."""
        programs = tuple(replace(program, word_digits=digits) for program in self.programs)
        return replace(self, programs=programs, word_digits=digits)

    def name_of(self, loaded: Program) -> str:
        """Return the name of the program that `loaded` was assembled from.

        This goes by its source lines, since a resumed run brings its own copy of the program. Only
        the top file tells the programs apart, because they share included files.
        """
        if self.is_users:
            return self.name
        files = {line.file for line in loaded.sources}
        return str(next((p for p in self.programs if p.source in files), self.programs[0]))

    def program_for(self, problem: Problem) -> MachineProgram:
        """Return the first program that is preferred and can take the problem, else the default.

        It chooses as an operator would, by the size of the problem and of its entries.
        """
        suited = (
            p for p in self.programs if p.preferred(problem) and not p.unsupported_reason(problem)
        )
        return next(suited, self.programs[0])


class HostRun(Protocol):
    """A run of a method on the host, which can be stopped and resumed."""

    @property
    def progress(self) -> SearchProgress: ...

    def advance(self) -> None:
        """Search until the optimum is proved or the run control says to stop.

        A run that works in rounds pauses its control between them, where a checkpoint can be taken.
        """

    def checkpoint(self) -> ReferenceCheckpoint:
        """Return the state from which a later run can go on."""


@dataclass(frozen=True, kw_only=True, eq=False)
class HostMethod(Method):
    """A method that runs on the host, with no limit on its store.

    Attributes
    ----------
    begin
        Returns a run that is ready to advance. It is given the problem, the run control, the number
        of threads, the checkpoint to start from, and the Dask cluster if there is one.
    """

    begin: Callable[[Problem, RunControl, int, ReferenceCheckpoint, "Cluster | None"], HostRun]
