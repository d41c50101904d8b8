"""What the user can say about how a file is to be read."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from neac_qap.formats.cells import DecimalMark


class Role(StrEnum):
    FLOW = "flow"
    DISTANCE = "distance"


class Metric(StrEnum):
    EUCLIDEAN = "euclidean"
    MANHATTAN = "manhattan"


class Layout(StrEnum):
    """The ways in which a table can be read. docs/input.md has an example of each."""

    phrase: str

    def __new__(cls, name: str, phrase: str = "") -> "Layout":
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


@dataclass(frozen=True)
class ReadingOptions:
    encoding: str | None = None
    decimal: DecimalMark | None = None
    labels: bool | None = None
    blank_as_zero: bool = False
    flow_layout: Layout | None = None
    distance_layout: Layout | None = None
    flow_sheet: str | None = None
    distance_sheet: str | None = None
    flow_range: str | None = None
    distance_range: str | None = None
    flow_columns: str | Sequence[str] | None = None
    distance_columns: str | Sequence[str] | None = None

    def layout(self, role: Role) -> Layout | None:
        return self.flow_layout if role is Role.FLOW else self.distance_layout

    def sheet(self, role: Role) -> str | None:
        return self.flow_sheet if role is Role.FLOW else self.distance_sheet

    def range(self, role: Role) -> str | None:
        return self.flow_range if role is Role.FLOW else self.distance_range

    def columns(self, role: Role) -> Sequence[str] | None:
        names = self.flow_columns if role is Role.FLOW else self.distance_columns
        return names.split(",") if isinstance(names, str) else names and list(map(str, names))
