"""Choosing one reading of the flows and one of the distances, or saying why that cannot be done."""

from dataclasses import replace
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from neac_qap.formats.options import Layout
from neac_qap.formats.tables.choosing.audit import with_provenance
from neac_qap.formats.tables.labels import some_labels
from neac_qap.formats.tables.reading import Confidence, Reading, Table
from neac_qap.problem.errors import InputError

ReadingPair = tuple[Reading, Reading]


class Candidates(NamedTuple):
    """The readings of one table."""

    viable: list[Reading]  # the likeliest first; at least one works
    unlikely: list[Reading]  # never taken unasked


def rank_readings(readings: list[Reading]) -> Candidates:
    """Raises the likeliest reading's fault, if none that could be taken is free of one."""
    context = readings[0].context
    if asked := context.options.layout(context.role):
        readings = sorted((r for r in readings if r.layout is asked), key=lambda r: -r.confidence)
        if not readings:
            raise context.fault(f"this is not {asked.phrase}")
        working = [r for r in readings if r.works] or readings[:1]
        readings = [replace(r, confidence=Confidence.USUAL, customary=True) for r in working]
    elif any(reading.marked for reading in readings):
        readings = [r if r.marked else replace(r, confidence=Confidence.REMOTE) for r in readings]
    readings = sorted(readings, key=attrgetter("confidence", "customary"), reverse=True)

    candidates = [reading for reading in readings if reading.confidence >= Confidence.POSSIBLE]
    unlikely = [reading for reading in readings if reading.confidence < Confidence.POSSIBLE]
    if not any(reading.works for reading in candidates):
        raise _with_hints(readings[0].outcome, unlikely)
    viable: list[Reading] = []
    for reading in candidates:
        if (reading.works or _casts_doubt(reading)) and not _among(reading, viable):
            viable.append(reading)
    return Candidates(viable, unlikely)


def choose(flows: Candidates, distances: Candidates) -> tuple[Table, Table]:
    """Tables of one size are likelier than empty locations. Each rival is noted."""
    possible = [pair for pair in product(flows.viable, distances.viable) if pair[0].n <= pair[1].n]
    if not any(flow.works and distance.works for flow, distance in possible):
        raise _too_many_facilities(flows, distances)
    pool = [pair for pair in possible if pair[0].n == pair[1].n] or possible
    best = next((p for p in pool if all(p is q or _beats(p, q) for q in pool)), pool[0])
    for other in possible:
        if other is not best and _is_as_good(other, best, in_pool=other in pool):
            raise _undecided(best, other)

    flow, distance = best
    return _with_rivals(flow, flows, distances), _with_rivals(distance, distances, flows)


def _casts_doubt(reading: Reading) -> bool:
    """A fault in what looks like a labelled table does not make its labels data."""
    return reading.confidence >= Confidence.USUAL and not reading.customary and reading.size > 0


def _among(reading: Reading, others: list[Reading]) -> bool:
    """Whether another reading comes to the same table."""
    return reading.works and any(
        other.works
        and other.n == reading.n
        and other.table.names == reading.table.names
        and other.table.matrix.values.tolist() == reading.table.matrix.values.tolist()
        for other in others
    )


def _beats(pair: ReadingPair, other: ReadingPair) -> bool:
    """By the best evidence on either side, in the tables that they read differently."""
    differences = [
        (a.confidence, b.confidence) for a, b in zip(pair, other, strict=True) if a is not b
    ]
    ours, theirs = zip(*differences, strict=True)
    return bool(max(ours) > max(theirs))


def _is_as_good(other: ReadingPair, best: ReadingPair, in_pool: bool) -> bool:
    if in_pool:
        return not _beats(best, other)
    # It would leave locations empty, but that alone cannot overturn what one would assume.
    differences = [
        (ours, theirs) for ours, theirs in zip(best, other, strict=True) if ours is not theirs
    ]
    (ours, theirs), *more = differences
    if (
        more
        or ours.customary
        or (ours.confidence >= Confidence.USUAL and all(map(_has_numeric_labels, best)))
    ):
        return False
    return theirs.works and theirs.confidence >= ours.confidence


def _has_numeric_labels(reading: Reading) -> bool:
    """Whoever numbered one table is likely to have numbered the other."""
    labels = reading.table.labels if reading.works else None
    return labels is not None and all(cell.is_number for cell in labels)


def _undecided(best: ReadingPair, other: ReadingPair) -> InputError:
    rivals = [(a, b) for a, b in zip(best, other, strict=True) if a is not b]
    for reading in (reading for pair in rivals for reading in pair):
        if isinstance(reading.outcome, InputError):
            return reading.outcome
    first, second = rivals[0]
    return first.context.fault(
        f"cannot tell whether this is {_described(first)} or {_described(second)};"
        f" for the first {_remedy(first, second)}, and for the second {_remedy(second, first)}"
    )


def _with_rivals(chosen: Reading, own: Candidates, other: Candidates) -> Table:
    """The chosen table, with a note for each other reading that the user might have meant."""
    context = chosen.context
    noted = (r for r in other.unlikely if r.confidence is Confidence.UNLIKELY and r.works)
    sizes = {reading.n for reading in (*other.viable, *noted)}

    def deserves_a_note(rival: Reading) -> bool:
        if rival.confidence is Confidence.REMOTE:
            return sizes != {chosen.n} and rival.works and rival.n in sizes - {chosen.n}
        fits = rival.n >= min(sizes) if context.is_distance else rival.n <= max(sizes)
        return fits and (rival.works or rival in own.viable)

    table = with_provenance(context, chosen.table)
    notes, told = [*context.grid.notes, *table.notes], [chosen]
    for rival in filter(deserves_a_note, (*own.viable, *own.unlikely)):
        if not rival.works:
            notes.append(f"read as {_described(chosen)}, but it looks like {rival.layout.phrase}")
        elif not _among(rival, told):
            told.append(rival)
            remedy = _remedy(rival, chosen)
            notes.append(f"read as {_described(chosen)}; if it is {_described(rival)}, {remedy}")
    return replace(table, notes=tuple(f"{context.grid.source}: {note}" for note in notes))


def _too_many_facilities(flows: Candidates, distances: Candidates) -> InputError:
    flow, distance = (
        next(r for r in candidates.viable if r.works) for candidates in (flows, distances)
    )
    for reading in (*flows.viable, *distances.viable):
        if isinstance(reading.outcome, InputError):
            return reading.outcome
    cause = (
        f"{flow.context.grid.source} has {flow.n} facilities,"
        f" but {distance.context.grid.source} has only {distance.n} locations"
    )
    if lonely := flow.table.one_sided:
        cause += (
            f"; these names are on one side only, but count as facilities: {some_labels(lonely)}"
        )
    fitting = [
        r for r in flows.unlikely if r.layout is not Layout.LIST and r.works and r.n == distance.n
    ]
    return _with_hints(
        InputError(cause), [replace(r, confidence=Confidence.UNLIKELY) for r in fitting]
    )


def _with_hints(fault: Table | InputError, unlikely: list[Reading]) -> InputError:
    assert isinstance(fault, InputError)
    working = [r for r in unlikely if r.confidence is Confidence.UNLIKELY and r.works]
    hints = dict.fromkeys(f"If it is {r.layout.phrase}, {_remedy(r)}" for r in working)
    return InputError(". ".join([str(fault), *hints])) if hints else fault


def _remedy(wanted: Reading, rival: Reading | None = None) -> str:
    """How to ask for a reading."""
    layout, context = wanted.layout, wanted.context
    if context.in_python:
        return {
            Layout.LABELLED: "give the rows and the columns the same labels",
            Layout.LIST: "name its columns from, to and value",
        }.get(layout, "pass its to_numpy()")
    if rival and rival.layout is layout:
        return "write 0 all along its diagonal"
    option = f"give --{context.role}-layout {layout}"
    if rival and {layout, rival.layout} - {Layout.LABELLED, Layout.POSITIONAL} == {Layout.BARE}:
        return f"{option} (or --{'no-' * (layout is Layout.BARE)}labels, for both tables)"
    return option


def _described(reading: Reading) -> str:
    return f"{reading.layout.phrase} (n = {reading.n})"
