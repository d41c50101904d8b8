"""Report what the judge found: each failure, what was tried, and a ranking of the rest."""

import codecs
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import astuple

from emulator.text import printable
from neac_qap.messages.flags import flag
from neac_qap.problem.decimals import Integers
from neac_qap.problem.generated import generate_named
from neac_qap.report.sheet import Sheet
from neac_qap.solving.audit import LARGEST_AUDITED_N
from neac_qap.studies.judging.terms import Terms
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
    sheets = [_failure(x.program, x.failure, judging.terms) for x in judging.verdicts if x.failure]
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
            "problem": problem and printable(problem),
            "failure": printable(" ".join(came.split("\n"))),
            "command": command and printable(command),
            "finished_up_to": each.finished_up_to,
            "out_of_store_from": each.out_of_store_from,
            "copy_of": each.copy_of,
            "seed": judging.terms.seed,
        }

    rows = list(map(marks, judging.verdicts))
    # Without the byte order mark, Excel would not read the names as UTF-8.
    return codecs.BOM_UTF8 + as_csv([tuple(rows[0]), *(tuple(row.values()) for row in rows)])


def _failure(program: str, failure: Failure, terms: Terms) -> Sheet:
    came = [printable(line) for line in failure.came.split("\n")]
    if failure.problem is None:
        return Sheet(f"{printable(program)} FAILED.", [("", line) for line in came])
    rows = [("Expected", str(failure.expected)), ("Found", " ".join(came))]
    rows += [("To repeat it", printable(failure.command))] if failure.command else []
    heading = f"{printable(program)} FAILED on {printable(failure.problem)}"
    if any(trial.name == failure.problem for trial in terms.problems):
        return Sheet(f"{heading}, which every program must finish.", rows)
    problem = generate_named(failure.problem)
    shown = [("Flows", _in_a_line(problem.flow)), ("Distances", _in_a_line(problem.distance))]
    shown += [("Linear costs", _in_a_line(problem.linear))] if problem.linear.any() else []
    if problem.n > _LARGEST_PRINTED_N:
        shown = [("To see it", f"neac-qap show {failure.problem}")]
    return Sheet(f"{heading}, with n = {problem.n}.", shown + rows)


def _in_a_line(matrix: Integers) -> str:
    return " / ".join(" ".join(map(str, row)) for row in matrix.tolist())


def _ranking(passed: list[Verdict], judging: Judging) -> Sheet:
    """Return a table with the fewest orders first. Ours stand in it as par, and have no rank."""
    ranked = [verdict for verdict in passed if verdict.orders]

    def name(verdict: Verdict) -> str:
        copy = f" (= {verdict.copy_of})" if verdict.copy_of else ""
        return printable(verdict.program) + copy + (" *" if verdict.leaves_out else "")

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
    count, file = len(judging.verdicts), judging.terms.task_file
    task = file and f" the task of {printable(file.name)}"
    heading = f"{len(passed)} of {count} program{'s' if count > 1 else ''} passed{task or ''}."
    return Sheet(heading, rows, _on_the_ranking(passed, judging), header)


def _on_the_ranking(passed: list[Verdict], judging: Judging) -> list[str]:
    is_copy = any(each.copy_of for each in passed)
    copies = (
        ["A program marked (= NAME) is an unchanged copy of that one of ours."] if is_copy else []
    )
    if not judging.ranked_on:
        return [
            "No program is ranked, because the task leaves out the ranking's problems.",
            *copies,
        ]
    remarks = [
        f"Words are the greatest peak, and orders the sum, on {', '.join(judging.ranked_on)}.",
        *copies,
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
        [
            printable(each.program),
            f"{each.tried:,}",
            from_to(each.sizes),
            str(each.finished_up_to or "-"),
            str(each.out_of_store_from or "-"),
            from_to(each.entries),
        ]
        for each in passed
    ]
    terms = judging.terms
    remarks = [*_requirements(terms)]
    if any(each.finished < each.tried or each.out_of_store_from for each in passed):
        remarks.append(
            "A run that reaches a limit or the end of the store is unfinished, but not wrong."
            f" To require more, give {flag('must-finish')} or {flag('must-fit')}."
        )
    remarks.append(_LIMITS_OF_A_PASS)
    if terms.seed is None:
        remarks.append(f"Anyone can make these problems. To mark on others, give {flag('seed')}.")
    seed = "no seed" if terms.seed is None else f"seed {terms.seed}"
    header = ["program", "problems", "n", "all finished to n", "out of store from n", "entries"]
    heading = f"What was tried, with {seed} and a limit of {terms.limit:,} orders on each run."
    return Sheet(heading, rows, remarks, header)


def _requirements(terms: Terms) -> Iterator[str]:
    """Yield a sentence for each requirement that the teacher set."""
    if terms.must_fit:
        yield f"Every run up to n = {terms.must_fit} had to fit in the store, as far as it went."
    if terms.must_finish:
        yield f"Every run up to n = {terms.must_finish} had to finish."
    if terms.problems:
        names = ", ".join(printable(trial.name) for trial in terms.problems)
        yield f"Each program also had to finish {names}."
