"""The classes that describe a method. A description is all that other code knows of one.

A program's description has two sources. Its `Contract` is what its source declares, and so holds
for a changed copy too. One declaration names a `DeclaredSearch`, which says how to read its store.
A `ProvenProgram` is what we know of exactly these words, which includes their `Algorithm`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from emulator import Program
from emulator.orders import WORD_DIGITS
from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.methods.searches.guards import Guard
from neac_qap.methods.searches.proven import (
    PROVEN,
    Algorithm,
    ProvenProgram,
    digest_of,
)
from neac_qap.methods.source.declarations import Contract, contract_of
from neac_qap.methods.source.files import assemble_ours
from neac_qap.problem import Problem

if TYPE_CHECKING:
    from neac_qap.host.cluster import Cluster

Assembler = Callable[[str, int], Program]  # It is given a source's path and a word length.


class Style(NamedTuple):
    """The colour, the marker and the dashes that stand for a method in every plot."""

    colour: str
    marker: str  # This is one of matplotlib's markers.
    dashes: tuple[float, ...]  # These take the colour's place in print: on, off, on, off.


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """A way to solve a problem. One that can be run is a MachineMethod or a HostMethod.

    Attributes
    ----------
    name
        What the user gives to --method. Saved files hold it too, so it must not change.
    word_digits
        The digits that its numbers must keep within, if it has a guard.
    style
        How plots draw it. If it is None, each plot gives it a spare one.
    is_users
        Whether it came from a user's file. That decides who is blamed for a fault, and whether a
        saved file can know the method by its name alone.
    """

    name: str
    word_digits: int = WORD_DIGITS
    style: Style | None = None
    is_users: bool = False

    def __str__(self) -> str:
        return self.name

    @property
    def digest(self) -> str | None:
        """The digest of its program's words, or None if it runs on the host."""
        return None

    @property
    def algorithm(self) -> Algorithm:
        """The algorithm that it carries out. Of a changed program, only the name is known."""
        return PROVEN[self.digest].algorithm if self.digest in PROVEN else Algorithm(self.name)

    @property
    def guard(self) -> Guard | None:
        """Its overflow guard, or None if numbers of any size will do."""
        return None

    @property
    def is_proven(self) -> bool:
        """Whether it is one of ours or an exact copy of one, so that its claims need no note."""
        return self.digest is None or self.digest in PROVEN

    @property
    def runs_on(self) -> str:
        return "host" if isinstance(self, HostMethod) else "machine"

    def unsupported_reason(self, problem: Problem) -> str | None:
        """Return why the method cannot take a problem, overflow aside, or None if it can."""
        return None


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineProgram:
    """An assembly program that carries out a method. It is not assembled until that is needed.

    Attributes
    ----------
    name
        What users call it.
    source
        The path of its top file. That of one of ours is relative to asm/.
    assemble
        Given `source` and `word_digits`, returns the assembled program.
    preferred
        Given the method's first program and a problem, returns whether to load this one instead.
        The answer never depends on the size of the store.
    word_digits
        The word length that it is assembled for. `MachineMethod.for_words_of` sets it.
    """

    name: str
    source: str
    assemble: Assembler = assemble_ours
    preferred: Callable[[Program, Problem], bool] = lambda first, problem: False
    word_digits: int = WORD_DIGITS

    def __str__(self) -> str:
        return self.name

    @cached_property
    def assembled(self) -> Program:
        return self.assemble(self.source, self.word_digits)

    @cached_property
    def digest(self) -> str:
        """The digest of its words, as they are for the machine's own word length."""
        is_short = self.word_digits != WORD_DIGITS
        return digest_of(self.assemble(self.source, WORD_DIGITS) if is_short else self.assembled)

    @property
    def proven(self) -> ProvenProgram | None:
        """What holds for exactly these words, or None if they are not those of one of ours."""
        return PROVEN.get(self.digest)

    @cached_property
    def contract(self) -> Contract:
        """What its source declares. Raises SourceError if that cannot be read."""
        original = (
            assemble_ours(self.proven.source, WORD_DIGITS).declarations if self.proven else ()
        )
        return contract_of(self.assembled.declarations, original)

    def unsupported_reason(self, problem: Problem) -> str | None:
        """Return why its declarations rule the problem out, or None if they do not."""
        if not (cause := self.contract.unsupported_reason(problem)):
            return None
        kind = self.contract.search
        return (kind and kind.explain(problem)) or f"{self} {cause}"


@dataclass(frozen=True, kw_only=True, eq=False)
class MachineMethod(Method):
    """A method that runs on the emulated machine.

    Attributes
    ----------
    programs
        The programs that `program_for` chooses from. The first is the default, and speaks for the
        method. The others must read the same tape and punch the same records.
    """

    programs: tuple[MachineProgram, ...]

    @property
    def contract(self) -> Contract:
        return self.programs[0].contract

    @property
    def digest(self) -> str:
        return self.programs[0].digest

    @property
    def guard(self) -> Guard:
        return self.contract.guard

    @property
    def caveat(self) -> str:
        """A clause to print with the words of program and data, if those could mislead."""
        caveat = "data that overwrite its set-up orders count as program"
        return caveat if self.contract.overwrites_set_up else ""

    def unsupported_reason(self, problem: Problem) -> str | None:
        return self.programs[0].unsupported_reason(problem)

    def tape(self, problem: Problem) -> list[int]:
        """Return the words that its programs read: raw entries, with nothing worked out."""
        return self.contract.tape(problem)

    def for_words_of(self, digits: int) -> "MachineMethod":
        """Return this method with its sources assembled to keep every number within `digits`."""
        programs = tuple(replace(program, word_digits=digits) for program in self.programs)
        return replace(self, programs=programs, word_digits=digits)

    def name_of(self, loaded: Program) -> str:
        """Return the name of the program that `loaded` was assembled from.

        This goes by its source lines, since a resumed run brings its own copy of the program. Only
        the top file tells the programs apart, because they share included files.
        """
        files = {line.file for line in loaded.sources}
        return next((p for p in self.programs if p.source in files), self.programs[0]).name

    def program_for(self, problem: Problem) -> MachineProgram:
        """Return the first program that is preferred and can take the problem, else the default.

        It chooses as an operator would, by the size of the problem and of its entries.
        """
        first = self.programs[0]
        preferred = (p for p in self.programs if p.preferred(first.assembled, problem))
        return next((p for p in preferred if not p.unsupported_reason(problem)), first)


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
    like
        The machine's method whose search this one repeats, if there is one. It then takes the
        same problems.
    """

    begin: Callable[[Problem, RunControl, int, ReferenceCheckpoint, "Cluster | None"], HostRun]
    like: MachineMethod | None = None

    @property
    def algorithm(self) -> Algorithm:
        return self.like.algorithm if self.like else Algorithm(f"the {self} search")

    @property
    def guard(self) -> Guard | None:
        return self.like.guard if self.like else None

    def unsupported_reason(self, problem: Problem) -> str | None:
        return self.like.unsupported_reason(problem) if self.like else None
