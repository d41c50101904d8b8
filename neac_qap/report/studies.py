"""Report an estimate or a sweep as text."""

from itertools import groupby
from operator import attrgetter
from statistics import median

from emulator.timing import MARK_IV
from neac_qap.host.estimates import MAX_N
from neac_qap.methods import FASTEST
from neac_qap.methods.description import Method
from neac_qap.problem.flags import flag
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import at_speed, duration, rough
from neac_qap.studies.estimate import Estimate
from neac_qap.studies.plan import Row
from neac_qap.studies.saved import Sweep
from neac_qap.studies.stale import is_of_another_release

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
        if method.search.is_slow and found.seconds > LONG_SECONDS:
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
    for method in sweep.methods:
        own = (row for row in sweep.rows if row.method == method.name)
        if old := sum(is_of_another_release(row, method) for row in own):
            text += (
                f" Of the {method} runs, {old} came from another release's program;"
                f" {flag('replace-stale', True)} runs them again."
            )
    return text


def sweep_sheet(sweep: Sweep) -> Sheet:
    """Return a table of each method's median nodes and words at each n."""

    def summed_up(runs: list[Row]) -> str:
        least = "≥ " if any(run.status != "optimal" for run in runs) else ""
        counts = {"nodes": [run.nodes for run in runs], "words": [run.peak for run in runs]}
        known = {unit: [x for x in each if x is not None] for unit, each in counts.items()}
        return ", ".join(f"{least}{median(x):,.0f} {unit}" for unit, x in known.items() if x)

    methods = list(map(str, sweep.settings.methods))
    sizes = ((n, list(runs)) for n, runs in groupby(sweep.rows, attrgetter("n")))
    rows = [
        [str(n), *(summed_up([run for run in runs if run.method == name]) for name in methods)]
        for n, runs in sizes
    ]
    return Sheet(sweep_text(sweep), rows, ["Each figure is the median at that n."], ["n", *methods])
