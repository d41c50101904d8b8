"""The kinds of search that a source may declare. Each says how to read and to draw a run."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from neac_qap.methods.io.records import Branching, TraceRecord, Visit
from neac_qap.methods.maps.enumeration import enumeration_map
from neac_qap.methods.maps.fields import Mapper
from neac_qap.methods.maps.gilmore_lawler import packed_map, stored_map
from neac_qap.methods.maps.pairs import corner_map, reducing_map
from neac_qap.problem import Problem
from neac_qap.problem.pairs import unsupported_reason


class DeclaredSearch(NamedTuple):
    """What is true of any program that declares this search.

    Attributes
    ----------
    record
        What it punches at each step: Branching for BRANCH records, or Visit for NODE records.
    memory_map
        Says what each word of its data holds.
    node_panel
        What the viewer draws of each node: its reduced matrix, its blocks, or nothing.
    explain
        Given a problem that the declarations rule out, returns why in the search's own terms, or
        None if it has nothing to add.
    """

    record: type[TraceRecord]
    memory_map: Mapper
    node_panel: Literal["matrix", "blocks"] | None = None
    explain: Callable[[Problem], str | None] = lambda problem: None


DECLARED_SEARCHES = {
    "reduction": DeclaredSearch(Branching, reducing_map, "matrix", unsupported_reason),
    "corners": DeclaredSearch(Branching, corner_map, "blocks", unsupported_reason),
    "enumeration": DeclaredSearch(Visit, enumeration_map),
    "gilmore-lawler": DeclaredSearch(Visit, stored_map),
    "gilmore-lawler-packed": DeclaredSearch(Visit, packed_map),
}
