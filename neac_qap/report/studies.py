"""Report an estimate or a sweep as text."""

from collections import Counter
from collections.abc import Callable

from emulator.timing import MARK_IV
from neac_qap.host.estimates import MAX_N
from neac_qap.messages.flags import flag
from neac_qap.methods import FASTEST
from neac_qap.methods.description import Method
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import at_speed, duration, rough, time_unit
from neac_qap.studies.estimate import Estimate
from neac_qap.studies.sweep.results import Sweep
from neac_qap.studies.sweep.summary import Spread, Summary, summaries

LONG_SECONDS = 600


def estimate_sheet(found: Estimate, method: Method) -> Sheet:
    store, what = f"{found.capacity:,} words", f"({found.method}, n = {found.n})"
    heading = {
        True: f"It fits in {store} {what}.",
        False: f"Does not fit in {store} {what}.",
        None: f"Whether it fits in {store} depends on the stack {what}.",
    }[found.fits]
    words = f"{found.words_needed:,} are certainly needed"
    if found.fits is None:
        words += f", which leaves {found.capacity - found.words_needed:,} for the stack to grow"
    elif found.fits:
        words += f", and at most {found.words_at_most:,}"
    facts, remarks = [("Words", words)], []
    if found.nodes and found.nodes_low and found.nodes_high:
        spread = f"probably {rough(found.nodes_low)} to {rough(found.nodes_high)}"
        facts.append(("Nodes", f"about {rough(found.nodes)}, estimated; {spread}"))
    else:
        remarks.append(f"The search is not estimated past n = {MAX_N}.")
    if found.orders and found.period_seconds is not None and found.seconds is not None:
        period, here = (
            duration(s, approximate=True) for s in (found.period_seconds, found.seconds)
        )
        facts += [
            ("Orders", f"about {rough(found.orders)}, estimated"),
            ("Period time", f"about {period}, {at_speed(found.timing)}"),
            ("Time here", f"about {here}, estimated; the check is extra"),
        ]
        if found.fits is False:
            remarks.append("The estimates are for a store that is large enough.")
        if method.algorithm.is_slow and found.seconds > LONG_SECONDS:
            remarks.append(f"Try {flag('method', FASTEST)}, which prunes far more.")
    return Sheet(heading, facts, remarks)


def sweep_text(sweep: Sweep) -> str:
    """Return a summary of the sweep's runs, which notes any from another release's program."""
    stopped = sum(row.status == "stopped" for row in sweep.rows)
    too_large = sum(row.fits is False for row in sweep.rows)
    store = "their stores" if "store_words" in sweep.mixed else f"{sweep.settings.capacity:,} words"
    text = f"{len(sweep.rows)} runs: {too_large} did not fit in {store}, {stopped} stopped."
    if "timing" in sweep.mixed:
        text += " Each row's period time is at its own timing."
    elif sweep.settings.timing != MARK_IV.name:
        text += f" Period times are {at_speed(sweep.settings.timing)}."
    return " ".join([text, *stale_notes(sweep)])


def stale_notes(sweep: Sweep) -> list[str]:
    """Return a sentence for each method that has stale rows."""
    remedy, notes = f"{flag('replace-stale', True)} runs them again.", []
    for name, count in Counter(row.method for row in sweep.stale).items():
        notes.append(f"Of the {name} runs, {count} came before an edit, and are left out; {remedy}")
    for method in sweep.methods:
        own = (row for row in sweep.rows if row.method == method.name)
        if old := sum(row.is_of_another_release(method) for row in own):
            notes.append(
                f"Of the {method} runs, {old} came from another release's program; {remedy}"
            )
    return notes


def sweep_sheet(sweep: Sweep) -> Sheet:
    """Return the sweep's summary as a table, with a row for each method and n."""
    found = summaries(sweep)
    rows = [
        [
            each.method,
            *("-" if count is None else f"{count:,}" for count in _counts(each)),
            _spread_text(each.words, "{:,.0f}".format),
            _spread_text(each.nodes, "{:,.0f}".format),
            _times_text(each.period_seconds),
        ]
        for each in found
    ]
    remarks = ["Each figure is the median, with the least and the most in brackets."]
    if any(each.finished < each.runs for each in found):
        remarks.append("A figure with ≥ is only a lower bound, because a run did not finish.")
    header = ["method", "n", "runs", "finished", "fit", "words", "nodes", "period time"]
    return Sheet(sweep_text(sweep), rows, remarks, header)


def _counts(summary: Summary) -> tuple[int | None, ...]:
    return summary.n, summary.runs, summary.finished, summary.fit


def _spread_text(spread: Spread | None, show: Callable[[float], str], unit: str = "") -> str:
    """Return "<median><unit> (<least> to <most>)". The brackets are left out if all read alike."""
    if spread is None:
        return "-"
    middle, least, most = (show(x.value) if x.is_exact else f"≥ {show(x.value)}" for x in spread)
    return f"{middle}{unit}" if least == most else f"{middle}{unit} ({least} to {most})"


def _times_text(spread: Spread | None) -> str:
    """Return the times to two figures, all in the unit that suits their median."""
    unit, length = time_unit(spread.median.value if spread else 0)
    return _spread_text(spread, lambda seconds: rough(seconds / length), f" {unit}")
