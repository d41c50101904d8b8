"""Run several of the machine's methods on one problem."""

import threading
from collections.abc import Sequence
from dataclasses import replace

from emulator.machine import MAX_STORE_WORDS
from neac_qap.methods import BASELINE, DEFAULT
from neac_qap.methods.admission import admit
from neac_qap.methods.description import Method
from neac_qap.problem import Problem
from neac_qap.solving.host_answers import HostAnswers
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import UNOBSERVED, Observer, Outcome
from neac_qap.solving.run import run_problem

USUAL_PAIR = DEFAULT, BASELINE


def measure(
    problem: Problem,
    options: Options,
    observer: Observer = UNOBSERVED,
    cancelled: threading.Event | None = None,
) -> Outcome:
    """Solve the problem, moving to larger stores as needed to find the true peak.

    The result's `fits` still refers to the store that `options` asked for.
    """
    outcome = first = run_problem(problem, options, observer, cancelled)
    while not outcome.interrupted and (capacity := larger_store(outcome.result.words_needed)):
        outcome = run_problem(problem, replace(options, store_words=capacity), observer, cancelled)
    if outcome is first:
        return outcome
    return replace(outcome, result=replace(outcome.result, fits=False))


def larger_store(words_needed: int | None) -> int | None:
    """Return the next store size to try, or None if the run fitted or no store is large enough."""
    if words_needed is None or words_needed > MAX_STORE_WORDS:
        return None
    # Each store size needs its own translation, so powers of two keep the translations few.
    return min(MAX_STORE_WORDS, 1 << (words_needed * 3 // 2).bit_length())


def compare(
    problem: Problem,
    options: Options,
    methods: Sequence[Method] = USUAL_PAIR,
    observer: Observer = UNOBSERVED,
) -> dict[Method, Outcome]:
    """Measure each method in turn. After an interruption, later methods get a limit of 0 orders."""
    for method in methods:
        admit(method, problem)  # Refuse now, before any method has spent time.
    options = replace(options, host_answers=HostAnswers())
    outcomes: dict[Method, Outcome] = {}
    for method in dict.fromkeys(methods):
        if any(outcome.interrupted for outcome in outcomes.values()):
            options = replace(options, max_orders=0)
        outcomes[method] = measure(problem, replace(options, method=method), observer)
    return outcomes


def baseline(methods: Sequence[Method]) -> Method:
    """Return the method by whose figures the other methods' figures are divided."""
    return BASELINE if BASELINE in methods else methods[-1]
