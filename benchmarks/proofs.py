"""Time the reference solver's proofs, given only the problem."""

import os
import signal
import time
from statistics import median

from benchmarks.common import SPEED, Library, publish_timed, table
from neac_qap.methods import REFERENCE
from neac_qap.solving.options import Options
from neac_qap.solving.outcome import Observer

INSTANCES = (
    *("nug15", "rou15", "had16", "esc16a", "scr15", "chr25a"),
    *("had20", "nug20", "rou20", "nug22", "nug25", "bur26a", "tai25b", "tai30b"),
)
REPEATS, REPEATED_UNDER_SECONDS = 5, 2
ON_A_CLUSTER = "nug25"


def measure(library: Library) -> None:
    options = Options(REFERENCE, threads=2)
    for name in "had20", "tai25b":  # loads and compiles everything, in 32 bits and in 64
        library.solve(name, Options(REFERENCE, threads=2, time_limit=3))
    rows = []
    for name in INSTANCES:
        results = [library.solve(name, options).result]
        if results[0].seconds < REPEATED_UNDER_SECONDS:
            results += [library.solve(name, options).result for _ in range(REPEATS - 1)]
        seconds = median(each.seconds for each in results)
        rows.append([name, f"{seconds:.2f}" if seconds < 10 else f"{seconds:.0f}"])
    publish_timed(SPEED, "proofs", table(["instance", "seconds"], rows))


def measure_cluster(library: Library) -> None:
    """Time a proof on threads, on a local Dask cluster, and on one that loses a worker."""
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as dask, Client(dask) as client:
        here, there = (
            Options(REFERENCE, threads=2, scheduler=s) for s in (None, client.scheduler.address)
        )
        for options in here, there:
            library.solve("had20", options)  # loads and compiles everything
        times = [library.solve(ON_A_CLUSTER, each).result.seconds for each in (here, there)]
        victims = list(client.run(os.getpid).values())[:1]

        started = time.perf_counter()

        class Killer(Observer):
            def progress(self, *_: object) -> None:
                if victims and time.perf_counter() - started > times[1] / 2:
                    os.kill(victims.pop(), signal.SIGKILL)

        survived = library.solve(ON_A_CLUSTER, there, observer=Killer()).result
    if victims or survived.status != "optimal":
        raise SystemExit("the run did not lose a worker and still end")
    publish_timed(
        SPEED,
        "cluster",
        f"On two Dask workers of one thread, {ON_A_CLUSTER} takes {times[1] / times[0]:.2f} times"
        f" as long as on two threads, and {survived.seconds / times[0]:.2f} if one is killed and"
        " restarted.",
    )
