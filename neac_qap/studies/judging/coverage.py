"""Find which of a task's problems a program does not take, by comparing their declarations."""

from neac_qap.methods.io.tape import general_tape
from neac_qap.methods.source.declarations import Contract, Span

_SYMMETRIC = {1: "two asymmetric matrices", 2: "an asymmetric matrix"}
_DIAGONALS = {1: "two non-zero diagonals", 2: "a non-zero diagonal"}


def left_out(own: Contract, task: Contract) -> tuple[str, ...]:
    """Return a phrase for each kind of problem that the task includes but `own` rules out."""
    phrases = _beyond("n", own.n, task.n & Span(1))
    flows, distances = (
        _beyond("{}", own.entries & getattr(own, noun), task.entries & getattr(task, noun))
        for noun in ("flows", "distances")
    )
    for noun, others, each in (("flows", distances, flows), ("distances", flows, distances)):
        phrases += [phrase.format("entries" if phrase in others else noun) for phrase in each]
    if task.tape is general_tape and own.tape is not general_tape:
        phrases.append("linear costs")
    elif task.tape is general_tape:
        linear = _beyond("{}", own.entries, task.entries)
        phrases += [x.format("linear costs") for x in linear if x.format("entries") not in phrases]
    if own.symmetric > task.symmetric:
        phrases.append(_SYMMETRIC[own.symmetric])
    if own.zero_diagonal > task.zero_diagonal:
        phrases.append(_DIAGONALS[own.zero_diagonal])
    return tuple(dict.fromkeys(phrases))


def _beyond(noun: str, own: Span, task: Span) -> list[str]:
    below = [f"{noun} below {own.least:,}"] if own.least > task.least else []
    above = [f"{noun} above {own.most:,}"] if own.most < task.most else []
    return below + above
