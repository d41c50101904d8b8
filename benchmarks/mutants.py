"""How many wrong programs get past the judge, among mutants of two right ones."""

import random
import re
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

from benchmarks.common import ROOT, Library, publish, table
from emulator.orders import Order
from neac_qap.messages.errors import CheckError
from neac_qap.methods.admission import refusal
from neac_qap.methods.from_source import read_users_method
from neac_qap.methods.source.files import OUR_FOLDER, SourceError, assemble_users
from neac_qap.problem import Problem
from neac_qap.solving.host_answers import HostAnswers
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.run import run_problem
from neac_qap.studies.judging import judge
from neac_qap.studies.judging.terms import Terms

SOURCES = ROOT / "docs/examples/starter.asm", OUR_FOLDER / "enumeration.asm"
MUTANTS_OF_EACH, OTHER_PROBLEMS = 200, 2000
_SIZES = {1: 2, 2: 10, 3: 20, 4: 25, 5: 20, 6: 13, 7: 6, 8: 2, 11: 1, 17: 1}  # These are weights.
_MOST_ORDERS, _SHORT_ORDERS = 100_000_000, 5_000_000

_ALIKE = "JZ JNZ JN JNN JP JMP", "ADD SUB MUL MAD", "LD LDN LDM LDQ", "ST STZ STQ", "LDX ADX ENX"
_STATEMENT = re.compile(r"((?:[.\w]+:)?\s*)(\S+)(.*)")

Fate = Literal["failed", "right", "got through"]


def mutations(source: str) -> Iterator[str]:
    """Yield the source with one order or one constant changed, in every way that is listed here."""
    lines = source.split("\n")
    variables = re.findall(r"^(\w+):\s+word", source, re.MULTILINE)
    for k, line in enumerate(lines):
        if found := _STATEMENT.fullmatch(line.partition(";")[0].rstrip()):
            label, operation, operands = found.groups()
            for changed in _changed(operation, operands, variables):
                yield "\n".join([*lines[:k], label + changed, *lines[k + 1 :]])


def _changed(operation: str, operands: str, variables: list[str]) -> Iterator[str]:
    def in_place_of(found: re.Match[str], text: object) -> str:
        return f"{operation}{operands[: found.start()]}{text}{operands[found.end() :]}"

    if operation in Order.__members__:
        yield ""
        alike = next((each.split() for each in _ALIKE if operation in each.split()), [])
        yield from (other + operands for other in alike if other != operation)
    for found in re.finditer(r"\b\w+", operands):
        if found[0].isdigit():
            yield from (in_place_of(found, f"({int(found[0]) + step})") for step in (-1, 1))
        elif found[0] in ("x1", "x2", "x3"):
            yield in_place_of(found, f"x{int(found[0][1]) % 3 + 1}")
        elif found[0] == "INFINITY":
            yield from (in_place_of(found, f"INFINITY / {10**k}") for k in (1, 3, 6))
        elif found[0] in variables:
            yield in_place_of(found, variables[variables.index(found[0]) - 1])


@cache
def other_problems() -> list[Problem]:
    """Return problems that are drawn in another way than the judge's."""
    rng = np.random.default_rng(1966)
    sizes = rng.choice(list(_SIZES), OTHER_PROBLEMS, p=np.array(list(_SIZES.values())) / 100)

    def matrix(n: int, top: float) -> np.ndarray:
        most = int(10 ** rng.uniform(0, top))
        entries = rng.integers(-most * (rng.random() < 0.4), most + 1, (n, n))
        entries *= rng.random((n, n)) < rng.choice([0.3, 1, 1])
        if rng.random() < 0.4:
            entries = np.tril(entries) + np.tril(entries, -1).T
        return entries - np.diag(entries.diagonal()) * (rng.random() < 0.4)

    def problem(n: int) -> Problem:
        top = rng.choice([1, 2, 5.6 - np.log10(n)])
        return Problem.from_arrays(matrix(n, top), matrix(n, top), matrix(n, 2 * top))

    return list(map(problem, sorted(sizes)))


_ANSWERS = HostAnswers()


def is_right(path: Path) -> bool:
    """Return whether the reference solver agrees with the program on all the other problems."""
    method = read_users_method(path, path.name)
    for k, problem in enumerate(other_problems()):
        if k % 3 or refusal(method, problem):  # One in three keeps its linear costs, if it can.
            problem = Problem.from_arrays(problem.flow, problem.distance)
        limit = _MOST_ORDERS if problem.n <= 8 else _SHORT_ORDERS
        options = Options(method, max_orders=limit, threads=1, host_answers=_ANSWERS)
        try:
            if not run_problem(problem, options).result.checked and problem.n <= 6:
                return False
        except CheckError:
            return False
    return True


def fate_of(path: Path) -> Fate:
    if not judge([path], Terms()).verdicts[0].passed:
        return "failed"
    return "right" if is_right(path) else "got through"


def written(source: Path, folder: Path) -> list[Path]:
    """Write a sample of the mutants that assemble, each with other words than any before it."""
    texts, paths = list(mutations(source.read_text())), list[Path]()
    seen = {assemble_users(source).words}
    for text in random.Random(source.name).sample(texts, len(texts)):
        path = folder / f"{source.stem}-{len(paths)}.asm"
        path.write_text(text)
        try:
            words = assemble_users(path).words
        except SourceError:
            continue
        paths += [path] * (words not in seen)
        seen.add(words)
        if len(paths) == MUTANTS_OF_EACH:
            break
    return paths


def measure(_: Library) -> None:
    rows: list[list[Any]] = []
    pool = ProcessPoolExecutor(available_cores(), get_context("spawn"))
    with tempfile.TemporaryDirectory() as folder, pool:
        for source in SOURCES:
            paths = written(source, Path(folder))
            fates = list(pool.map(fate_of, paths))
            for path in (p for p, fate in zip(paths, fates, strict=True) if fate == "got through"):
                print(set(path.read_text().split("\n")) - set(source.read_text().split("\n")))
            counts = map(fates.count, get_args(Fate))
            rows.append([f"`{source.name}`", len(fates), *counts])
    failed, through = (sum(row[k] for row in rows) for k in (2, 4))
    publish(
        ROOT / "docs/judge.md",
        "mutants",
        "We also tried the judge on mutants of two right programs. In a mutant, one order or one"
        " constant has been changed or left out. Every mutant that passed was then checked by"
        f" `solve` on {OTHER_PROBLEMS:,} other problems, of n from 1 to 17, which were drawn in"
        f" another way than the judge's. In all, {failed + through} mutants were found to be wrong,"
        f" and {through} of those had got past the judge."
        " Many mutants are plainly broken, so a subtle fault is likelier to pass than this"
        " suggests. `python -m benchmarks mutants` repeats the trial.",
        table(["source", "mutants", "failed", "passed, and right", "passed, but wrong"], rows),
    )
