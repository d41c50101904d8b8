"""How long the reference solver takes over a proof: two threads, given only the problem."""

from statistics import median

from benchmarks.common import SPEED, Library, hardware, publish, table
from neac_qap.methods import REFERENCE
from neac_qap.solving.options import Options

INSTANCES = (
    *("nug15", "rou15", "had16", "esc16a", "scr15", "chr25a"),
    *("had20", "nug20", "rou20", "nug22", "nug25", "bur26a"),
)
REPEATS, REPEATED_UNDER_SECONDS = 5, 2


def measure(library: Library) -> None:
    options = Options(REFERENCE, threads=2)
    library.solve("had20", options)  # loads and compiles everything
    rows = []
    for name in INSTANCES:
        results = [library.solve(name, options).result]
        if results[0].seconds < REPEATED_UNDER_SECONDS:
            results += [library.solve(name, options).result for _ in range(REPEATS - 1)]
        rows.append([name, f"{median(each.seconds for each in results):.2f}"])
    publish(SPEED, "proofs", hardware(), table(["instance", "seconds"], rows))
