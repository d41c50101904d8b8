"""Run one method of each kind on every instance up to n = 30, in 2,048 words."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import NamedTuple

from benchmarks.common import DATA, RESULTS, Library, publish_timed, table, write_csv
from emulator.machine import DECIMAL_2K, STORE_WORDS
from neac_qap.messages.errors import InputError
from neac_qap.methods import FULL_MATRIX, GILMORE_LAWLER, STREAMING
from neac_qap.methods.description import Method
from neac_qap.report.wording import duration
from neac_qap.solving.options import Options, available_cores
from neac_qap.solving.result import Result

METHODS = STREAMING, FULL_MATRIX, GILMORE_LAWLER
TIME_LIMIT = 150
SHUFFLES = 3
SHUFFLE_WITHIN_SECONDS, SHUFFLED_TIME_LIMIT = 75, 300

Results = dict[tuple[str, Method], Result | None]  # None if the method cannot take the problem


class Row(NamedTuple):
    instance: str
    n: int
    method: str
    verdict: str
    words: int | None = None
    nodes: int | None = None
    orders: int | None = None
    period_time: str | None = None
    seconds: float | None = None


def measure(library: Library) -> None:
    names = [name for n, name in sorted((n, name) for name, n in library.sizes.items()) if n <= 30]

    def solve(name: str, method: Method) -> Result | None:
        options = Options(method, STORE_WORDS, time_limit=TIME_LIMIT, threads=1)
        try:
            return library.solve(name, options).result
        except InputError:
            return None

    def solve_shuffled(name: str, seed: int) -> tuple[str, Result]:
        options = Options(GILMORE_LAWLER, DECIMAL_2K, time_limit=SHUFFLED_TIME_LIMIT, threads=1)
        return name, library.solve(name, options, library.shuffled(name, seed)).result

    with ThreadPoolExecutor(available_cores()) as pool:
        runs: list[tuple[str, Method]] = list(product(names, METHODS))
        results = dict(zip(runs, pool.map(lambda run: solve(*run), runs), strict=True))
        quick = [
            name
            for name, result in _proved(results, GILMORE_LAWLER, DECIMAL_2K).items()
            if result.n >= 12 and result.seconds < SHUFFLE_WITHIN_SECONDS
        ]
        shuffled = list(pool.map(lambda run: solve_shuffled(*run), product(quick, range(SHUFFLES))))

    rows = [
        _row(name, library.sizes[name], method, result)
        for (name, method), result in results.items()
    ]
    write_csv(DATA / "instances.csv", Row._fields, rows)
    conditions = f"Each run had one core and {TIME_LIMIT} seconds."
    publish_timed(RESULTS, "instances", _overview(results, len(names)), conditions)
    proofs = [(result.seconds, name) for name, result in shuffled if result.checked]
    seconds, slowest = max(proofs)
    publish_timed(
        RESULTS,
        "shuffles",
        f"Of {len(shuffled)} shuffled copies ({SHUFFLES} each of {len(quick)} instances),"
        f" `gilmore-lawler` proved {len(proofs)} in {DECIMAL_2K:,} words."
        f" The slowest was {slowest}, in {seconds:.0f} s.",
    )


def _proved(results: Results, method: Method, words: int) -> dict[str, Result]:
    """Return the method's results that were proved within this many words, by instance.

    No second run is needed, since a run is the same in any store that holds its peak.
    """
    return {
        name: result
        for (name, used), result in results.items()
        if used is method and result and result.fits and result.store and result.store.peak <= words
    }


def _row(name: str, n: int, method: Method, result: Result | None) -> Row:
    if result is None or not result.store or not result.traffic:
        return Row(name, n, method.name, "cannot take it")
    if result.words_needed:
        return Row(name, n, method.name, "does not fit", result.words_needed)
    verdict = "stopped" if not result.fits else "proved" if result.checked else "unchecked"
    counts = result.store.peak, result.nodes, result.traffic.fetches
    period = duration(result.period_seconds or 0)
    return Row(name, n, method.name, verdict, *counts, period, round(result.seconds, 2))


def _overview(results: Results, count: int) -> str:
    rows = []
    for method in (FULL_MATRIX, STREAMING, GILMORE_LAWLER):
        both = [_proved(results, method, words) for words in (STORE_WORDS, DECIMAL_2K)]
        largest = [max(result.n for result in proved.values()) for proved in both]
        examples = [
            f"{name} in {result.store.peak:,} words"
            for name, result in both[0].items()
            if result.n == largest[0] and result.store
        ]
        rows.append([f"`{method}`", f"{len(both[0])} of {count}", *largest, ", ".join(examples)])
    header = ["method", "proved in 2,048 words", "largest n in 2,048", "in 2,000", "at that n"]
    return table(header, rows, left=5)
