"""Which methods can take a problem, and what to tell the user of one that cannot."""

from collections.abc import Sequence

from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods import METHODS, REFERENCE
from neac_qap.methods.description import Method
from neac_qap.methods.io.records import infinity
from neac_qap.methods.searches.guards import Guard
from neac_qap.problem import Problem
from neac_qap.problem.rounding import rounded


def admit(method: Method, problem: Problem, among: Sequence[Method] = METHODS) -> None:
    """Raise InputError if the method cannot take the problem.

    The message suggests what to do instead: a rounding, or another method from `among`.
    """
    cause = refusal(method, problem)
    if cause is None:
        return
    if method.unsupported_reason(problem):
        able = [m for m in among if not refusal(m, problem)]
        others = [m for m in able if not m.algorithm.is_slow] or able
        ways = " or ".join(f"{flag('method', other)} (on the {other.runs_on})" for other in others)
        ways = ways or f"solve {flag('method', REFERENCE)}"
    else:
        places = _most_places(method, problem)
        ways = "coarser units" if places is None else f"{flag('round', places)}, the most that fits"
        ways += f", or {flag('method', REFERENCE)}" if REFERENCE in among else ""
    where = f"{' and '.join(dict.fromkeys(problem.origin))}: " if problem.origin else ""
    raise InputError(f"{where}{cause}; use {ways}")


def refusal(method: Method, problem: Problem) -> str | None:
    """Return why the method cannot take the problem, or None if it can."""
    if cause := method.unsupported_reason(problem):
        return cause
    if could_overflow(method.guard, problem, method.word_digits):
        scaled = f", scaled by 10^{problem.places} to keep every decimal," if problem.places else ""
        return f"the costs{scaled} could overflow the machine's {method.word_digits} digits"
    return None


def _most_places(method: Method, problem: Problem) -> int | None:
    """Return the most decimal places with which the method can take the problem.

    Return None if no rounding will do. One that makes all flows or all distances zero is of no use.
    """
    # No more places can fit than the entries' leading zeros and a word's digits.
    zeros = max(m.places - len(str(abs(m.values).max())) for m in problem.as_given()[:2])
    for places in range(min(problem.places, method.word_digits + max(0, zeros)), -1, -1):
        coarse = rounded(problem, places)
        if not refusal(method, coarse):
            return places if coarse.flow.any() and coarse.distance.any() else None
    return None


def could_overflow(guard: Guard | None, problem: Problem, word_digits: int) -> bool:
    """Return whether a program with that guard might overflow a word of so many digits."""
    if guard is None:
        return False
    # A program may add an entry to its mirror image.
    folded = (2 * abs(matrix).max() for matrix in (problem.flow, problem.distance, problem.linear))
    return bool(max(guard(problem), *folded) >= infinity(word_digits))
