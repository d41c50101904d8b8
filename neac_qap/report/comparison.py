"""Show the results of several methods side by side."""

from collections.abc import Callable
from operator import attrgetter

from neac_qap.methods.description import MachineMethod, Method
from neac_qap.problem import Problem
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import at_speed, duration, ratio_text
from neac_qap.solving.outcome import Outcome
from neac_qap.solving.result import Result, accesses
from neac_qap.studies.compare import baseline

_Figure = Callable[[Result], float | None]
_COUNTS = {
    "peak words": "store.peak",
    "  program": "store.program",
    "  data": "store.data",
    "  stack": "store.stack",
    "nodes": "nodes",
    "fetches": "traffic.fetches",
    "reads": "traffic.reads",
    "writes": "traffic.writes",
}


def comparison(problem: Problem, outcomes: dict[Method, Outcome], store_words: int) -> Sheet:
    """Return a table with a column for each method, and one for each ratio to the baseline."""
    results = [outcome.result for outcome in outcomes.values()]
    base = outcomes[baseline(list(outcomes))].result
    others = [result for result in results if result is not base]
    blanks = [""] * len(others)

    def ratio(result: Result, figure: _Figure) -> str:
        own, divisor = figure(result), figure(base)
        # Counts from runs that stopped at different places make no ratio.
        complete = result.status == base.status == "optimal"
        return ratio_text(own / divisor) if complete and own is not None and divisor else "-"

    def row(title: str, figure: _Figure, show: Callable[[float], str]) -> list[str]:
        shown = ("-" if value is None else show(value) for value in map(figure, results))
        return [title, *shown, *(ratio(result, figure) for result in others)]

    costs = [outcome.progress.incumbent_cost for outcome in outcomes.values()]
    rows = [
        [f"in {store_words:,} words", *map(fit_verdict, results), *blanks],
        ["cost", *("-" if cost is None else problem.amount(cost) for cost in costs), *blanks],
        *(row(title, attrgetter(field), "{:,}".format) for title, field in _COUNTS.items()),
        row("all traffic", accesses, "{:,}".format),
        row("cells visited", attrgetter("cells_visited"), "{:,}".format),
        row("accesses for each cell", _accesses_per_cell, "{:,.1f}".format),
        row("period time (estimated)", attrgetter("period_seconds"), duration),
        ["checked", *("yes" if result.checked else "no" for result in results), *blanks],
    ]
    ratios = (f"{result.method} ÷ {base.method}" for result in others)
    header = [f"n = {problem.n}", *map(str, outcomes), *ratios]
    notes = [note for note in (_note_on_trees(outcomes), *map(_caveat, results)) if note]
    notes += [f"In {m}, {m.caveat}." for m in outcomes if isinstance(m, MachineMethod) and m.caveat]
    return Sheet("", rows, [*notes, f"Period time is {at_speed(base.timing)}."], header)


def _note_on_trees(outcomes: dict[Method, Outcome]) -> str:
    """Return a warning if a ratio is between runs that did not walk the same tree, or else "".

    It goes by what the runs punched, since two searches may agree on a small problem.
    """
    trees = {
        method: outcome.machine_run.log.tree
        for method, outcome in outcomes.items()
        if outcome.machine_run and outcome.result.status == "optimal"
    }
    if (base := baseline(list(outcomes))) not in trees:
        return ""
    ours = trees.pop(base)
    others = {method: tree for method, tree in trees.items() if tree is None or tree != ours}
    if not others:
        return ""
    is_known = ours is not None and None not in others.values()
    walked = "did not walk" if is_known else "may not have walked"
    names, whose = " and ".join(map(str, others)), "their" if len(others) > 1 else "its"
    return (
        f"{names} {walked} the same tree as {base},"
        f" so {whose} ratios compare searches, and not just storage."
    )


def _accesses_per_cell(result: Result) -> float | None:
    return accesses(result) / result.cells_visited if result.cells_visited else None


def fit_verdict(result: Result) -> str:
    return {True: "fits", False: "does not fit", None: "stopped"}[result.fits]


def _caveat(result: Result) -> str:
    """Return a note on how far the result's figures can be compared, or "" if none is needed."""
    method, store = result.method, result.store
    if result.words_needed:
        return f"{method} needs at least {result.words_needed:,} words, and was not measured."
    note = ""
    if result.fits is False and store:
        note = f"{method} was measured on a larger store, of {store.capacity:,} words. "
    if result.status == "stopped":
        note += f"{method} was stopped, so its figures are those so far."
    return note.strip()
