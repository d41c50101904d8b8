"""Choose one reading of the flows and one of the distances, or say why that cannot be done.

The package's docstring lists the rules in order of precedence.
"""

from dataclasses import replace
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from neac_qap.formats.options import Layout
from neac_qap.formats.tables.choosing.audit import with_provenance
from neac_qap.formats.tables.labels import some_labels
from neac_qap.formats.tables.reading import Confidence, KeptTotal, Reading, Table
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag

ReadingPair = tuple[Reading, Reading]


class Candidates(NamedTuple):
    """Candidates holds one table's readings, split by whether they may be chosen."""

    viable: list[Reading]  # the likeliest first; at least one works
    unlikely: list[Reading]  # chosen only if the user asks for them


def rank_readings(readings: list[Reading]) -> Candidates:
    """Sort one table's readings by confidence, and split off the ones too unlikely to be chosen.

    If no reading that may be chosen works, raise the likeliest reading's fault.
    """
    readings = sorted(
        _after_options_and_marks(readings), key=attrgetter("confidence", "customary"), reverse=True
    )
    candidates = [reading for reading in readings if reading.confidence >= Confidence.POSSIBLE]
    unlikely = [reading for reading in readings if reading.confidence < Confidence.POSSIBLE]
    if not any(reading.works for reading in candidates):
        raise _with_hints(readings[0].outcome, unlikely)
    viable: list[Reading] = []
    for reading in candidates:
        if (reading.works or _casts_doubt(reading)) and not _is_duplicate(reading, viable):
            viable.append(reading)
    return Candidates(viable, unlikely)


def choose(flows: Candidates, distances: Candidates) -> tuple[Table, Table]:
    """Return the flow table and the distance table, each with notes on its rival readings.

    Readings of equal size are preferred to readings that leave locations empty. A tie is refused.
    """
    possible = [pair for pair in product(flows.viable, distances.viable) if pair[0].n <= pair[1].n]
    if not any(flow.works and distance.works for flow, distance in possible):
        raise _too_many_facilities(flows, distances)
    pool = [pair for pair in possible if pair[0].n == pair[1].n] or possible
    best = next((p for p in pool if all(p is q or _beats(p, q) for q in pool)), pool[0])
    for other in possible:
        if other is best:
            continue
        ties = not _beats(best, other) if other in pool else _ties_despite_its_size(other, best)
        if ties:
            raise _tie_fault(best, other)

    flow, distance = best
    return _with_rivals(flow, flows, distances), _with_rivals(distance, distances, flows)


def _after_options_and_marks(readings: list[Reading]) -> list[Reading]:
    """Keep only the layout that the user asked for, or else demote the unmarked readings."""
    context = readings[0].context
    if asked := context.options.layout(context.role):
        readings = sorted((r for r in readings if r.layout is asked), key=lambda r: -r.confidence)
        if not readings:
            raise context.fault(f"this is not {asked.phrase}")
        working = [r for r in readings if r.works] or readings[:1]
        return [replace(r, confidence=Confidence.USUAL, customary=True) for r in working]
    if any(reading.marked for reading in readings):
        return [r if r.marked else replace(r, confidence=Confidence.REMOTE) for r in readings]
    return readings


def _casts_doubt(reading: Reading) -> bool:
    """Return whether a reading should compete even though it has a fault.

    A fault in what looks like a labelled table is no reason to read its labels as data.
    """
    looks_labelled = reading.size > 0 and reading.confidence >= Confidence.USUAL
    return looks_labelled and not reading.customary


def _is_duplicate(reading: Reading, others: list[Reading]) -> bool:
    return reading.works and any(
        _are_equal(other.table, reading.table) for other in others if other.works
    )


def _are_equal(first: Table, second: Table) -> bool:
    if first.n != second.n or first.names != second.names:
        return False
    return bool(first.matrix.values.tolist() == second.matrix.values.tolist())


def _differences(pair: ReadingPair, other: ReadingPair) -> list[tuple[Reading, Reading]]:
    """Return (the reading in `pair`, the reading in `other`) for each table where they differ."""
    return [(a, b) for a, b in zip(pair, other, strict=True) if a is not b]


def _beats(pair: ReadingPair, other: ReadingPair) -> bool:
    """Return whether `pair` has the most confident of the readings in which the two differ."""
    rivals = _differences(pair, other)
    return max(a.confidence for a, _ in rivals) > max(b.confidence for _, b in rivals)


def _ties_despite_its_size(other: ReadingPair, best: ReadingPair) -> bool:
    """Return whether `other` ties with `best`, although only `best` gives both tables one size.

    Each is a reading of the flows with a reading of the distances. They can tie only if they read
    just one table differently, and the reading of it in `other` works and is at least as confident.
    """
    (ours, theirs), *more = _differences(best, other)
    if more or ours.customary:
        return False
    # Whoever numbered one table is likely to have numbered the other.
    if ours.confidence >= Confidence.USUAL and all(map(_has_numeric_labels, best)):
        return False
    return theirs.works and theirs.confidence >= ours.confidence


def _has_numeric_labels(reading: Reading) -> bool:
    labels = reading.table.labels if reading.works else None
    return labels is not None and all(cell.is_number for cell in labels)


def _tie_fault(best: ReadingPair, other: ReadingPair) -> InputError:
    """Return the error for a tie: a tied reading's own fault, or else a request to choose."""
    rivals = _differences(best, other)
    for reading in (reading for pair in rivals for reading in pair):
        if isinstance(reading.outcome, InputError):
            return reading.outcome
    first, second = rivals[0]
    return first.context.fault(
        f"cannot tell whether this is {_described(first)} or {_described(second)};"
        f" for the first {_remedy(first, second)}, and for the second {_remedy(second, first)}"
    )


def _with_rivals(chosen: Reading, own: Candidates, other: Candidates) -> Table:
    """Return the chosen table, audited, with a note for each rival that the user might mean."""
    context = chosen.context
    noted = (r for r in other.unlikely if r.confidence is Confidence.UNLIKELY and r.works)
    sizes = {reading.n for reading in (*other.viable, *noted)}
    other_sizes = sizes - {chosen.n}

    def deserves_a_note(rival: Reading) -> bool:
        if rival.confidence is Confidence.REMOTE:
            if not other_sizes:  # this spares building the rival
                return False
            return rival.works and rival.n in other_sizes
        fits = rival.n >= min(sizes) if context.is_distance else rival.n <= max(sizes)
        return fits and (rival.works or rival in own.viable)

    table = with_provenance(context, chosen.table)
    notes, told = [*context.grid.notes, *table.notes], [chosen]
    for rival in filter(deserves_a_note, (*own.viable, *own.unlikely)):
        if not rival.works:
            notes.append(f"read as {_described(chosen)}, but it looks like {rival.layout.phrase}")
        elif not _is_duplicate(rival, told):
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
    if one_sided := flow.table.one_sided:
        cause += (
            f"; these names are on one side only, but count as facilities: {some_labels(one_sided)}"
        )
    cause += "".join(f"; {note}" for note in flow.table.notes if isinstance(note, KeptTotal))
    matrices = (r for r in flows.unlikely if r.layout is not Layout.LIST)
    fitting = [r for r in matrices if r.works and r.n == distance.n]
    return _with_hints(
        InputError(cause), [replace(r, confidence=Confidence.UNLIKELY) for r in fitting]
    )


def _with_hints(fault: Table | InputError, unlikely: list[Reading]) -> InputError:
    """Return the fault, with a hint added for each UNLIKELY reading that works."""
    assert isinstance(fault, InputError)
    working = [r for r in unlikely if r.confidence is Confidence.UNLIKELY and r.works]
    hints = dict.fromkeys(map(_hint, working))
    message = ". ".join([fault.message, *hints])
    return InputError(message, has_remedy=fault.has_remedy) if hints else fault


def _hint(reading: Reading) -> str:
    """Describe a reading without recommending it, since nothing in the table supports it."""
    if reading.context.is_data_frame:
        return f"If it is {reading.layout.phrase}, {_remedy(reading)}"
    return (
        f"It could also be {_described(reading)}. That layout is called '{reading.layout}', and is"
        f" chosen with {reading.context.role.flag('layout')}"
    )


def _remedy(wanted: Reading, rival: Reading | None = None) -> str:
    layout, context = wanted.layout, wanted.context
    if context.is_data_frame:
        return {
            Layout.LABELLED: "give the rows and the columns the same labels",
            Layout.LIST: "name its columns from, to and value",
        }.get(layout, "pass its to_numpy()")
    if rival and rival.layout is layout:
        return "write 0 all along its diagonal"
    option = f"give {context.role.flag('layout', layout)}"
    if rival and {layout, rival.layout} - {Layout.LABELLED, Layout.POSITIONAL} == {Layout.BARE}:
        return f"{option} (or {flag('labels', layout is not Layout.BARE)}, for both tables)"
    return option


def _described(reading: Reading) -> str:
    return f"{reading.layout.phrase} (n = {reading.n})"
