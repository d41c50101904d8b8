"""Measure how far the pair search's tree moves with our choices, and with the data's order."""

from dataclasses import replace

from benchmarks.common import DATA, FINDINGS, OF_SIZE_TEN, Library, publish, span, table, write_csv
from benchmarks.plain_pair_search import PairSearch
from neac_qap.host.control import RunControl
from neac_qap.host.twin import run_twin
from neac_qap.methods.pair_search import STREAMING
from neac_qap.problem import Problem
from neac_qap.solving.options import Options

CARRIED = "nug05", "nug06", "nug07", "nug08", *OF_SIZE_TEN, "chr12a"
SHUFFLES = 5


def measure_carrying(library: Library) -> None:
    """Compare the nodes when reductions are carried down with those when they are made afresh."""
    counts = {}
    for name in CARRIED:
        carried = PairSearch(library.problem(name), carrying=True).run()
        library.confirm(name, carried.best, carried.best)
        counts[name] = run_twin(library.problem(name), RunControl()).progress.nodes, carried.nodes
    rows = ([name, *both] for name, both in counts.items())
    write_csv(DATA / "carried.csv", ["instance", "nodes afresh", "nodes carried"], rows)
    changes = {name: carried / afresh - 1 for name, (afresh, carried) in counts.items()}
    least, most = min(changes, key=changes.__getitem__), max(changes, key=changes.__getitem__)
    publish(
        FINDINGS,
        "carried",
        f"On {len(counts)} instances, carrying them down changes the number of nodes by"
        f" {changes[least]:+.1%} ({least}) to {changes[most]:+.1%} ({most}).",
    )


def measure_data(library: Library) -> None:
    """Compare the nodes and peaks when the data are shuffled, or the matrices exchanged."""

    def tree(name: str, problem: Problem) -> tuple[int, int]:
        result = library.solve(name, Options(STREAMING, check=False), problem).result
        assert result.fits and result.store
        return result.nodes, result.store.peak

    rows = []
    for name in OF_SIZE_TEN:
        problem = library.problem(name)
        given = tree(name, problem)
        exchanged = tree(name, replace(problem, flow=problem.distance, distance=problem.flow))
        shuffles = [tree(name, library.shuffled(name, seed)) for seed in range(SHUFFLES)]
        peaks = (peak for _, peak in (given, exchanged, *shuffles))
        rows.append([name, given[0], span(n for n, _ in shuffles), exchanged[0], span(peaks)])
    header = ["instance", "nodes as given", f"in {SHUFFLES} shuffles", "matrices exchanged"]
    publish(FINDINGS, "data", table([*header, "peak words, in all of those"], rows))
