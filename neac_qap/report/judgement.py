"""Report what the judge found: each failure, what was tried, and a ranking of the rest."""

import codecs
from collections import defaultdict
from dataclasses import astuple

from emulator.text import printable
from neac_qap.messages.flags import flag
from neac_qap.problem.decimals import Integers
from neac_qap.problem.generated import generate_named
from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import spans
from neac_qap.solving.audit import LARGEST_AUDITED_N
from neac_qap.studies.judging.verdicts import Failure, Judging, Verdict
from neac_qap.studies.sweep.growing_table import as_csv

_LARGEST_PRINTED_N = 8
_NO_FAILURE = Failure("")
_LIMITS_OF_A_PASS = (
    "A pass is evidence, and not proof. A run that did not finish shows only that the solutions"
    " which it punched were truly priced, and the bounds of nodes are audited only up to"
    f" n = {LARGEST_AUDITED_N}."
)


def judgement_sheets(judging: Judging) -> list[Sheet]:
    sheets = [_failure(each.program, each.failure) for each in judging.verdicts if each.failure]
    if passed := [verdict for verdict in judging.verdicts if verdict.passed]:
        sheets += [_ranking(passed, judging), _what_was_tried(passed, judging)]
    return sheets


def marks_csv(judging: Judging) -> bytes:
    """Return a table of marks, with a row for each program in the order that they were given."""

    def marks(each: Verdict) -> dict[str, object]:
        came, problem, _, command = astuple(each.failure or _NO_FAILURE)
        return {
            "program": printable(each.program),
            "passed": each.passed,
            "words": each.words,
            "words_rank": judging.rank(each, "words"),
            "orders": each.orders,
            "orders_rank": judging.rank(each, "orders"),
            "program_words": each.program_words,
            "punched": each.punched,
            "tried": each.tried,
            "finished": each.finished,
            "not_finished": " ".join(map(str, each.not_finished)),
            "leaves_out": "; ".join(each.leaves_out),
            "problem": problem,
            "failure": printable(" ".join(came.split("\n"))),
            "command": command and printable(command),
        }

    rows = list(map(marks, judging.verdicts))
    # Without the byte order mark, Excel would not read the names as UTF-8.
    return codecs.BOM_UTF8 + as_csv([tuple(rows[0]), *(tuple(row.values()) for row in rows)])


def _failure(program: str, failure: Failure) -> Sheet:
    came = [printable(line) for line in failure.came.split("\n")]
    if failure.problem is None:
        return Sheet(f"{printable(program)} FAILED.", [("", line) for line in came])
    problem = generate_named(failure.problem)
    rows = [("Flows", _in_a_line(problem.flow)), ("Distances", _in_a_line(problem.distance))]
    rows += [("Linear costs", _in_a_line(problem.linear))] if problem.linear.any() else []
    if problem.n > _LARGEST_PRINTED_N:
        rows = [("To see it", f"neac-qap show {failure.problem}")]
    rows += [("Expected", str(failure.expected)), ("Found", " ".join(came))]
    rows += [("To repeat it", printable(str(failure.command)))]
    return Sheet(f"{printable(program)} FAILED on {failure.problem}, with n = {problem.n}.", rows)


def _in_a_line(matrix: Integers) -> str:
    return " / ".join(" ".join(map(str, row)) for row in matrix.tolist())


def _ranking(passed: list[Verdict], judging: Judging) -> Sheet:
    """Return a table with the fewest orders first. Ours stand in it as par, and have no rank."""
    ranked = [verdict for verdict in passed if verdict.orders]

    def name(verdict: Verdict) -> str:
        return printable(verdict.program) + (" *" if verdict.leaves_out else "")

    def with_rank(verdict: Verdict, figure: str) -> list[str]:
        is_par = any(verdict is each for each in judging.par)
        return [
            f"{getattr(verdict, figure):,}",
            "par" if is_par else str(judging.rank(verdict, figure)),
        ]

    rows = [
        [
            name(each),
            *with_rank(each, "words"),
            *with_rank(each, "orders"),
            f"{each.program_words:,}",
            f"{each.punched:,}",
        ]
        for each in sorted([*ranked, *judging.par], key=lambda verdict: verdict.orders or 0)
    ]
    rows += [[name(each), *["-"] * 6] for each in passed if not each.orders]
    header = ["program", "words", "rank", "orders", "rank", "words of program", "words punched"]
    count, task = len(judging.verdicts), judging.task and f" the task of {printable(judging.task)}"
    heading = f"{len(passed)} of {count} program{'s' if count > 1 else ''} passed{task or ''}."
    return Sheet(heading, rows, _on_the_ranking(passed, judging), header)


def _on_the_ranking(passed: list[Verdict], judging: Judging) -> list[str]:
    if not judging.ranked_on:
        return ["No program is ranked, because the task leaves out the ranking's problems."]
    remarks = [
        f"Words are the greatest peak, and orders the sum, on {', '.join(judging.ranked_on)}."
    ]
    if not all(each.orders for each in passed):
        remarks.append("A program without figures does not take those, or did not finish them.")
    narrower = defaultdict(list)
    for each in passed:
        if each.leaves_out:
            narrower[each.leaves_out].append(printable(each.program))
    remarks += [
        f"* Narrower than a program that declares nothing, by leaving out {'; '.join(kinds)}:"
        f" {', '.join(programs)}."
        for kinds, programs in narrower.items()
    ]
    if shares := [(each.punched or 0) / (each.orders or 1) for each in judging.par]:
        remarks.append(
            f"Ours punch a trace, and yours need not. Punching takes {min(shares):.2%} to"
            f" {max(shares):.1%} of their orders, and preparing those words takes a little more."
        )
    return remarks


def _what_was_tried(passed: list[Verdict], judging: Judging) -> Sheet:
    def from_to(ends: tuple[int, int] | None) -> str:
        return " to ".join(f"{end:,}" for end in dict.fromkeys(ends or ()))

    rows = [
        [printable(x.program), str(x.tried), str(x.finished), from_to(x.sizes), from_to(x.entries)]
        for x in passed
    ]
    remarks = [
        f"{printable(each.program)} was not finished at n = {spans(each.not_finished)}:"
        " it reached a limit or the end of the store, which is not wrong."
        for each in passed
        if each.not_finished
    ]
    remarks.append(_LIMITS_OF_A_PASS)
    if judging.seed is None:
        remarks.append(f"Anyone can make these problems. To mark on others, give {flag('seed')}.")
    with_seed = "" if judging.seed is None else f", with seed {judging.seed}"
    header = ["program", "problems", "finished", "n", "entries"]
    return Sheet(f"What was tried{with_seed}.", rows, remarks, header)
