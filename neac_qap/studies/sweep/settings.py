"""Read, write and compare a sweep's settings. docs/formats.md describes their file, sweep.json."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Literal, Self

import msgspec
from msgspec.structs import replace

from emulator.machine import MAX_STORE_WORDS, STORE_WORDS
from emulator.timing import MARK_IV
from neac_qap.formats.encodings import read_text
from neac_qap.messages.errors import InputError
from neac_qap.methods import our_method
from neac_qap.methods.description import Method
from neac_qap.problem.generated import Family
from neac_qap.solving.options import timing_from
from neac_qap.studies.ranges import LARGEST_SEED, MAX_SEEDS, MAX_SIZE, as_seeds, each_seed
from neac_qap.studies.sweep.plan import EstimateRow, Plan, Row, in_order

_LATEST_VERSION = 6
_Positive = Annotated[int, msgspec.Meta(ge=1)]
_SeedCount = Annotated[int, msgspec.Meta(ge=1, le=MAX_SEEDS)]
_Seed = Annotated[int, msgspec.Meta(ge=0, le=LARGEST_SEED)]
Place = tuple[int, int, int]  # Rows sort by n, then seed, then the position of the method.


class SavedProblem(msgspec.Struct, frozen=True):
    name: str
    digest: str


class Settings(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The sizes, seeds and methods that a folder's rows may have, and the settings they share."""

    sizes: Annotated[tuple[_Positive, ...], msgspec.Meta(min_length=1)]
    seeds: _SeedCount | Annotated[tuple[_Seed, ...], msgspec.Meta(min_length=1)]
    family: Family | None
    method_names: tuple[str, ...] = msgspec.field(name="methods")
    store_words: Annotated[int, msgspec.Meta(ge=1, le=MAX_STORE_WORDS)] | None
    max_orders: int | None
    max_nodes: int | None
    time_limit: float | None
    problems: tuple[SavedProblem, ...] = ()
    programs: dict[str, str] = {}  # These are the digests of the user's programs, by name.
    sources: dict[str, str] = {}  # These are the programs' files, as paths from the folder.
    timing: str = MARK_IV.name

    @classmethod
    def of(cls, plan: Plan, sources: dict[str, str] | None = None) -> Self:
        def plain(count: int | None) -> int | None:  # A caller may have given a numpy integer.
            return None if count is None else int(count)

        return cls(
            sizes=plan.sizes,
            seeds=plan.seeds,
            family=None if plan.problems else plan.family,
            method_names=tuple(map(str, plan.methods)),
            store_words=plain(plan.store_words),
            max_orders=plain(plan.max_orders),
            max_nodes=plain(plan.max_nodes),
            time_limit=None if plan.time_limit is None else float(plan.time_limit),
            problems=tuple(SavedProblem(name, own.fingerprint()) for name, own in plan.problems),
            programs={each.name: str(each.digest) for each in plan.methods if each.is_users},
            sources=sources or {},
            timing=plan.timing.name,
        )

    @classmethod
    def read(cls, path: Path) -> Self:
        """Return the settings in a sweep.json, or raise InputError."""
        text = read_text(path)
        try:
            # The first release wrote no time limit as Infinity.
            document = json.loads(text, parse_constant=lambda infinity: None)
            if (version := msgspec.convert(document, _Heading).version) > _LATEST_VERSION:
                raise ValueError(f"it has format version {version}, from a later release")
            settings = msgspec.convert(document, cls)
            if not settings.methods or (settings.family is None) != bool(settings.problems):
                raise ValueError("it must name some methods, and either a family or some problems")
            if settings.family and max(settings.sizes) > MAX_SIZE:
                raise ValueError(f"a size is over {MAX_SIZE}")
            timing = timing_from(settings.timing).name
        except (ValueError, msgspec.ValidationError, RecursionError) as error:
            raise InputError(
                f"{path} is damaged, or is not one that this release can read: {error}"
            ) from None
        return replace(settings, sizes=tuple(sorted(set(settings.sizes))), timing=timing)

    def as_saved(self) -> bytes:
        heading = _Heading("neac-qap sweep", _LATEST_VERSION)
        document = msgspec.to_builtins(heading) | msgspec.to_builtins(self)
        return f"{json.dumps(document, indent=2)}\n".encode()

    @property
    def methods(self) -> tuple[Method, ...]:
        return tuple(
            _on_record(name, self.programs[name]) if name in self.programs else our_method(name)
            for name in self.method_names
        )

    @property
    def capacity(self) -> int:
        return self.store_words or STORE_WORDS

    def differences_from(self, other: Self) -> dict[str, str]:
        """Return a phrase, by setting, for each difference in problems, family, store or timing."""
        found = {"problems": "of other problems"} if self.problems != other.problems else {}
        shared = {"family": "family", "capacity": "store_words", "timing": "timing"}
        for attribute, key in shared.items():
            if (own := getattr(self, attribute)) != (others := getattr(other, attribute)):
                found[key] = f"with {key} {own} and not {others}"
        return found

    @property
    def names(self) -> list[str]:
        """The names of the user's problems and of the methods, as the tables must spell them."""
        return [*(own.name for own in self.problems), *self.method_names]

    def is_from_before_an_edit(self, row: Row) -> bool:
        """Return whether the row came from a user's program whose assembled words have changed."""
        return row.method in self.programs and row.digest not in (None, self.programs[row.method])

    def joined_with(self, other: Self) -> Self:
        """Return settings that cover the rows of both sweeps, with the higher of each limit."""
        limits = {}
        for key in ("max_orders", "max_nodes", "time_limit"):
            both = getattr(self, key), getattr(other, key)
            limits[key] = None if None in both else max(both)
        programs = self.programs | other.programs
        names = {*self.method_names, *other.method_names}
        methods = replace(self, method_names=tuple(names), programs=programs).methods
        return replace(
            self,
            sizes=tuple(sorted({*self.sizes, *other.sizes})),
            seeds=as_seeds([*each_seed(self.seeds), *each_seed(other.seeds)]),
            method_names=tuple(map(str, in_order(methods))),
            programs=programs,
            sources=self.sources | other.sources,
            **limits,
        )

    def place_of(self, row: Row | EstimateRow) -> Place | None:
        """Return the row's sort key in its table, or None if the row is not part of this sweep."""
        if isinstance(row, EstimateRow):
            name, names = row.search, tuple(method.algorithm.name for method in self.methods)
            if row.nodes_high < row.nodes:  # A crash has cut the row's last number short.
                return None
        elif row.n in self.sizes and row.timing in (None, self.timing):
            name, names = row.method, self.method_names
        else:
            return None
        if not (name in names and row.seed in each_seed(len(self.problems) or self.seeds)):
            return None
        family = self.problems[row.seed - 1].name if self.problems else self.family
        return (row.n, row.seed, names.index(name)) if row.family == family else None


class _Heading(msgspec.Struct):
    format: Literal["neac-qap sweep"]
    version: _Positive


@dataclass(frozen=True, kw_only=True, eq=False)
class _SweptProgram(Method):
    """A user's program that is known only from a saved sweep, and so cannot be run."""

    saved_digest: str

    @property
    def digest(self) -> str:
        return self.saved_digest


@cache
def _on_record(name: str, digest: str) -> Method:
    return _SweptProgram(name=name, is_users=True, saved_digest=digest)
