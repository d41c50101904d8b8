"""Measure where the reference solver's time goes once the SDP bound has taken over."""

import resource
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np

from benchmarks.common import SPEED, Library, mebibytes, publish_timed, table
from neac_qap.host.reference.sdp import ascent, node
from neac_qap.host.reference.sdp.blas_threads import one_blas_thread
from neac_qap.host.reference.sdp.cuts import CutEnforcer
from neac_qap.host.reference.sdp.splitting import Splitting
from neac_qap.methods import REFERENCE
from neac_qap.report.wording import gap
from neac_qap.solving.options import Options

PROFILED, PROOF_SECONDS = ("nug20", "nug25"), 90 * 60
_PARTS = {
    "iterations": (Splitting, "step"),
    "the cuts' part of the iterations": (CutEnforcer, "correction"),
    "certificates": (ascent, "certify"),
    "Gilmore–Lawler trials": (node.NodeJob, "_searched_by_gilmore_lawler"),
}


def measure(library: Library) -> None:
    for name in PROFILED:
        _in_a_process(library, name)


def measure_nug30(library: Library) -> None:
    found = _in_a_process(library, "nug30")
    publish_timed(
        SPEED,
        "nug30",
        f"nug30: {found['outcome']} after {found['seconds']} s, with {found['iterations']:,}"
        f" iterations and {found['peak MiB']:,} MiB. Its two threads were busy for"
        f" {found['busy']} of that time.",
    )


def _in_a_process(library: Library, name: str) -> dict[str, object]:
    """Profile an instance in a new process, so that the peak memory is that run's alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        found = pool.submit(_profile, library, name).result()
    print(table(["", name], found.items()), flush=True)
    return found


def _profile(library: Library, name: str) -> dict[str, object]:
    library.solve("had20", Options(REFERENCE, time_limit=10, threads=2))  # loads and compiles
    calls: dict[str, list[float]] = defaultdict(list)
    for label, (owner, function) in _PARTS.items():
        _time_calls(owner, function, calls[label])
    _time_calls(node.NodeJob, "_raise_bound", calls["nodes"])
    rate_before, started = _product_rate(), time.process_time()
    result = library.solve(name, Options(REFERENCE, time_limit=PROOF_SECONDS, threads=2)).result
    cpu = time.process_time() - started
    assert result.cost is not None
    left = gap(int(result.cost), int(result.lower_bound))
    return {
        "outcome": "proved" if result.status == "optimal" else f"a gap of {left}",
        "seconds": f"{result.seconds:,.1f}",
        "CPU seconds": f"{cpu:,.1f}",
        "busy": f"{cpu / (2 * result.seconds):.0%}",
        **{f"of those, in {label}": f"{sum(calls[label]) / cpu:.0%}" for label in _PARTS},
        "nodes given the SDP bound": len(calls["nodes"]),
        "iterations": len(calls["iterations"]),
        "peak MiB": round(mebibytes(resource.getrusage(resource.RUSAGE_SELF))),
        "the host's GFLOPS, before and after": f"{rate_before:.0f}, {_product_rate():.0f}",
    }


def _time_calls(owner: object, name: str, seconds: list[float]) -> None:
    """Wrap a function of `owner`, so that each call appends its CPU time to `seconds`."""
    function = getattr(owner, name)

    def timed(*arguments: Any) -> Any:
        started = time.thread_time()
        try:
            return function(*arguments)
        finally:
            seconds.append(time.thread_time() - started)

    setattr(owner, name, timed)


def _product_rate(size: int = 800, seconds: float = 2.0) -> float:
    """Return one thread's GFLOPS at multiplying matrices in single precision.

    A shared host's rate changes severalfold from day to day.
    """
    matrix, products, started = np.ones((size, size), np.float32), 0, time.perf_counter()
    with one_blas_thread():
        while (spent := time.perf_counter() - started) < seconds:
            np.matmul(matrix, matrix)
            products += 1
    return 2 * size**3 * products / spent / 1e9
