"""Run the machine, and write the run as one page that needs nothing else."""

import base64
import gzip
import json
import re
from dataclasses import replace
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from emulator.text import printable
from neac_qap.messages.errors import CheckError, check_count
from neac_qap.messages.flags import flag
from neac_qap.methods.description import MachineMethod
from neac_qap.problem import Problem
from neac_qap.report.summary import verdict
from neac_qap.report.wording import placement_text
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import UNOBSERVED, Observer, Outcome
from neac_qap.solving.run import run_problem
from neac_qap.viewer.contents import Contents
from neac_qap.viewer.recording import RecordedRun

MAX_PAGE_BYTES = 5_000_000
MAX_VIEWED_WORDS = 50_000  # each is a cell of a grid

_WEB = files(__package__) / "web"
_IMPORT = re.compile(r'^import [^;]+ from "\./([\w-]+\.js)";\n', re.M)


class Viewed(NamedTuple):
    page: str
    outcome: Outcome


def view(problem: Problem, name: str, options: Options, observer: Observer = UNOBSERVED) -> Viewed:
    """Solve the problem, and return the page, with fewer detailed steps if it is too large.

    A run that goes wrong has a page too, and its outcome has the `failure` for the caller to raise.
    """
    check_count(f"{flag('store-words')} for a page", options.store_words, MAX_VIEWED_WORDS)
    outcome = _recorded(problem, options, observer)
    contents = Contents(problem, outcome)
    fixed = {
        "title": escape(printable(f"{name or 'A run'}: {outcome.method}")),
        "verdict": escape(_headline(outcome)),
        "answer": _answer(problem, outcome),
        "style": (_WEB / "page.css").read_text("utf-8"),
        "script": "".join(_modules("main.js", {}).values()),
    }
    template, steps = Template((_WEB / "page.html").read_text("utf-8")), len(contents.detailed)
    while True:
        text = json.dumps(contents.keeping(steps), separators=(",", ":"), default=int)
        packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
        page = template.substitute(fixed, run=packed)
        size = len(page.encode())
        if size < MAX_PAGE_BYTES or steps == 0:
            return Viewed(page, outcome)
        steps = int(0.9 * steps * MAX_PAGE_BYTES / size)


def _recorded(problem: Problem, options: Options, observer: Observer) -> Outcome:
    """Record the run. One that goes wrong is recorded again, up to the order at which it does."""
    runs: list[MachineRun] = []

    def load(problem: Problem, method: MachineMethod, options: Options) -> MachineRun:
        runs.append(RecordedRun.load(problem, method, options))
        return runs[-1]

    try:
        return run_problem(problem, options, observer, load=load)
    except CheckError as error:
        sound = runs[0].afresh().just_before(lambda _: False, runs[0].machine.orders).machine.orders
        so_far = replace(options, time_limit=None, max_orders=sound, check=False)
        return replace(run_problem(problem, so_far, observer, load=load), failure=error)


def _headline(outcome: Outcome) -> str:
    """Return the verdict. An unknown program that passes the store may have a wrong address."""
    run = outcome.machine_run
    if outcome.failure or outcome.method.is_proven or not (run and run.words_needed):
        return verdict(outcome)
    machine = run.machine
    return printable(
        f"The order at {machine.program.place_of(machine.counter)} went beyond the store"
        f" of {machine.capacity:,} words (n = {run.problem.n})."
    )


def _answer(problem: Problem, outcome: Outcome) -> str:
    assignment, cost = outcome.result.assignment, outcome.progress.incumbent_cost
    if outcome.failure:
        return f"<p id=failure>{escape(printable(str(outcome.failure)))}</p>"
    if assignment is None or cost is None:
        return "<p>No assignment was found.</p>"
    if outcome.progress.proved:
        standing = "confirmed on the host" if outcome.result.checked else "not checked on the host"
    else:
        standing = "the best so far"
    places = "".join(
        f"<li class=place>{escape(placement_text(problem, *at))}</li>"
        for at in enumerate(assignment)
    )
    return f"<p>Cost <strong>{problem.amount(cost)}</strong>, {standing}:</p><ul>{places}</ul>"


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """Add a script's source to `found`, after those that it imports, and return `found`.

    Imports and exports are taken out, since the modules share one scope once they are joined.
    """
    if name not in found:
        source = (_WEB / name).read_text("utf-8")
        for imported in _IMPORT.findall(source):
            _modules(imported, found)
        found[name] = re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.M)
    return found
