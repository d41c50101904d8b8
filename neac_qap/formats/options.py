"""Define the options that tell the readers how to read a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, get_args

from neac_qap.formats.cells import DecimalMark
from neac_qap.messages.errors import choose
from neac_qap.messages.flags import flag


class Role(StrEnum):
    """A Role says which of a problem's two tables is meant."""

    FLOW = "flow"
    DISTANCE = "distance"

    def flag(self, name: str, value: object = None) -> str:
        """Return the spelling of this table's own option, such as --flow-range for "range"."""
        return flag(f"{self}-{name}", value)


class Metric(StrEnum):
    """A Metric says how the distance between two points is measured."""

    EUCLIDEAN = "euclidean"
    MANHATTAN = "manhattan"


class Layout(StrEnum):
    """A Layout is one way to read a table. docs/input.md has an example of each."""

    phrase: str

    def __new__(cls, name: str, phrase: str) -> "Layout":
        layout = str.__new__(cls, name)
        layout._value_, layout.phrase = name, phrase
        return layout

    BARE = "bare", "numbers alone"
    PADDED = "padded", "numbers alone, the empty rows and columns included"
    TRIANGLE = "triangle", "a triangle without its diagonal"
    COLUMN_LABELS = "column-labels", "a table with labels above"
    ROW_LABELS = "row-labels", "a table with labels beside"
    LABELLED = "labelled", "a table with labels above and beside"
    POSITIONAL = "positional", "a table with labels that are matched by position"
    LIST = "list", "a list of from, to and value"


def _option(summary: str, metavar: str | None = None, default: object = None) -> Any:
    return field(default=default, metadata={"help": summary, "metavar": metavar})


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """These options say how to read a table. Each is both a flag and a keyword of `load`."""

    flow_sheet: str | None = _option("The sheet of flows.", "NAME")
    distance_sheet: str | None = _option("The sheet of distances or coordinates.", "NAME")
    flow_range: str | None = _option("Read the flows from just these cells.", "B3:G8")
    distance_range: str | None = _option("The same, for the distances or coordinates.", "B3:G8")
    # From Python, the columns may also be given as a sequence.
    flow_columns: str | None = _option("A list's columns, by heading or letter.", "FROM,TO,VALUE")
    distance_columns: str | None = _option("The same; or X,Y for coordinates.", "FROM,TO,VALUE")
    encoding: str | None = _option("The files' encoding, if misjudged.", "NAME")
    decimal: DecimalMark | None = _option("The decimal mark, if ambiguous.")
    labels: bool | None = _option(
        "Whether a first row and column of numbers are labels, in both tables."
    )
    flow_layout: Layout | None = _option(f"One of {', '.join(Layout)}.", "LAYOUT")
    distance_layout: Layout | None = _option("The same, for the distances.", "LAYOUT")
    blank_as_zero: bool = _option("Read a blank flow as no flow.", default=False)
    sum_repeats: bool = _option("Add up the flows of a pair that is listed again.", default=False)

    def __post_init__(self) -> None:
        """Convert each enum option that was given by name to its member, or raise InputError."""
        for option in fields(self):
            kind: Any = next(iter(get_args(option.type)), str)
            value = getattr(self, option.name)
            if value is not None and issubclass(kind, StrEnum):
                object.__setattr__(self, option.name, choose(kind, value))

    def layout(self, role: Role) -> Layout | None:
        return self.flow_layout if role is Role.FLOW else self.distance_layout

    def sheet(self, role: Role) -> str | None:
        return self.flow_sheet if role is Role.FLOW else self.distance_sheet

    def range(self, role: Role) -> str | None:
        return self.flow_range if role is Role.FLOW else self.distance_range

    def columns(self, role: Role) -> Sequence[str] | None:
        names = self.flow_columns if role is Role.FLOW else self.distance_columns
        return names.split(",") if isinstance(names, str) else names and list(map(str, names))
