"""Report the result of a solve as text."""

from emulator.machine import MAX_STORE_WORDS
from neac_qap.host.reference.policy import LARGEST_PROVABLE_N
from neac_qap.messages.flags import flag
from neac_qap.methods import FASTEST, REFERENCE
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import at_speed, duration, gap, placement_text
from neac_qap.solving.check import Trust
from neac_qap.solving.outcome import Outcome

FAILED_CHECK = Sheet("", [("Check", "FAILED, so do not trust the lines above")]).text()


def summary(problem: Problem, outcome: Outcome) -> Sheet:
    first, last = answer(problem, outcome), ending(problem, outcome)
    return Sheet(first.heading, [*first.rows, *last.rows], last.remarks)


def ending(problem: Problem, outcome: Outcome) -> Sheet:
    """Return the part of the summary that has to wait for the check."""
    facts = [("Check", check_text(outcome))] if outcome.result.store else []
    return Sheet("", facts, advice(problem, outcome))


def answer(problem: Problem, outcome: Outcome) -> Sheet:
    """Return the summary up to its line on the check."""
    result, progress, method = outcome.result, outcome.progress, outcome.method
    store, traffic = result.store, result.traffic
    facts: list[tuple[str, str]] = []
    if store:
        rest = (
            " when it ran out" if result.words_needed else f", free {store.capacity - store.peak:,}"
        )
        regions = f"program {store.program:,}, data {store.data:,}, stack {store.stack:,}"
        facts.append(("Words", f"{regions}{rest}"))
    if isinstance(method, MachineMethod) and (len(method.programs) > 1 or method.caveat):
        facts.append(("Program", "; ".join(filter(None, [result.program, method.caveat]))))
    facts += _solution(problem, outcome)
    is_doubted = outcome.trust is Trust.CLAIMED and not progress.proved
    doubt = "  (the program's claim, which is not confirmed)" if is_doubted else ""
    if not progress.proved:
        facts.append(("Lower bound", problem.amount(progress.proven_bound) + doubt))
        if progress.incumbent_cost is not None and progress.proven_bound > 0 and not doubt:
            facts.append(
                ("Gap", f"within {gap(progress.incumbent_cost, progress.proven_bound)} of optimal")
            )
    if progress.root_bound is not None:
        facts.append(("Root bound", problem.amount(progress.root_bound) + doubt))
    if result.nodes is not None:
        facts.append(("Nodes", f"{result.nodes:,}"))
    if traffic:
        counts = f"{traffic.fetches:,} fetches, {traffic.reads:,} reads, {traffic.writes:,} writes"
        facts.append(("Traffic", counts))
    if result.period_seconds is not None:
        estimate = duration(result.period_seconds)
        facts.append(("Period time", f"{estimate}, {at_speed(result.timing)}"))
    facts.append(("Time here", duration(result.seconds)))
    return Sheet(verdict(outcome), facts)


def verdict(outcome: Outcome) -> str:
    """Return the sentence that heads a summary: how the run ended, and whether it fits."""
    result, store = outcome.result, outcome.result.store
    stopped = "Stopped early" if outcome.gave_up else "Stopped at the limit"
    stopped = "Interrupted" if outcome.interrupted else stopped
    what = f"{result.method}, n = {result.n}"
    if outcome.failure:
        return f"The run went wrong ({what})."
    if store is None:
        return (
            f"Optimal ({what}, on the host)." if outcome.progress.proved else f"{stopped} ({what})."
        )
    words = f"{store.peak:,} of {store.capacity:,} words"
    if result.words_needed:
        return (
            f"Does not fit in {store.capacity:,} words:"
            f" it needs at least {result.words_needed:,} ({what})."
        )
    if result.fits and not outcome.is_optimal:
        return f"Halted, and it fits, but its answer is not checked: {words} ({what})."
    if result.fits:
        return f"Optimal, and it fits: {words} ({what})."
    return f"{stopped}, so the fit is not confirmed: {words} so far ({what})."


def _solution(problem: Problem, outcome: Outcome) -> list[tuple[str, str]]:
    assignment, cost = outcome.result.assignment, outcome.progress.incumbent_cost
    if assignment is None or cost is None:
        return [("Assignment", "none found yet")]
    places = " ".join(str(location + 1) for location in assignment)
    facts = [("Assignment", f"{places}  (the location of each facility, in order)")]
    if problem.facility_names or problem.location_names:
        facts += [("", placement_text(problem, *pair)) for pair in enumerate(assignment)]
    proof = "" if outcome.progress.proved else "  (the best so far)"
    return [*facts, ("Cost", problem.amount(cost) + proof)]


def check_text(outcome: Outcome) -> str:
    result = outcome.result
    if not result.checked:
        return "not made" if result.fits else "no optimum to check"
    if outcome.method.algorithm.twin:
        return "passed: the host found the same optimum, and walked the same tree"
    return "passed: the host found the same optimum"


def advice(problem: Problem, outcome: Outcome) -> list[str]:
    """Return the remarks that end a summary: on the file's stated cost, and on what to try next."""
    result, cost, remarks = outcome.result, outcome.progress.incumbent_cost, []
    if problem.known_cost is not None and outcome.is_optimal and cost is not None:
        agrees = problem.known_cost == problem.in_user_units(cost)
        agreement = "which agrees" if agrees else "which is NOT the optimum of its matrices"
        remarks.append(f"The file states a cost of {problem.known_cost:f}, {agreement}.")
    if outcome.method.is_users and (run := outcome.machine_run) and not run.machine.halted:
        place = run.machine.program.place_of(run.machine.counter)
        beyond = f"The order at {place} went beyond the store. Is its address right?"
        remarks.append(beyond if result.words_needed else f"It was stopped at {place}.")
    if (
        result.status != "optimal"
        and outcome.method is not REFERENCE
        and result.n > LARGEST_PROVABLE_N
    ):
        remarks.append(
            f"At this size a proof is unlikely by any method. For a good solution and a lower"
            f" bound, use {flag('method', REFERENCE)} {flag('time-limit', 60)}."
        )
        return remarks
    if result.status != "optimal" and outcome.method.algorithm.is_slow:
        remarks.append(f"Try {flag('method', FASTEST)}, which prunes far more.")
    if result.words_needed:
        larger = (
            f"a larger {flag('store-words')}, or " if result.words_needed <= MAX_STORE_WORDS else ""
        )
        remarks.append(f"Without the limit of the store: {larger}{flag('method', REFERENCE)}.")
    return remarks
