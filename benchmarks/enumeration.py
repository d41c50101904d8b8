"""Test whether the pair search was worth running, by its orders against plain enumeration's."""

from benchmarks.common import DATA, FINDINGS, Library, publish, table, write_csv
from benchmarks.prices import Price, price, price_span
from neac_qap.methods.enumeration import ENUMERATION
from neac_qap.methods.pair_search import DIFFERENCES, STREAMING

INSTANCES = (
    *("nug05", "nug06", "nug07", "nug08", "had10", "lipa10a", "rou10", "scr10", "tai10a"),
    *("tai10b", "chr12a", "scr12"),
)
SEARCHES = STREAMING, DIFFERENCES


def measure(library: Library) -> None:
    controls = {name: library.run(name, ENUMERATION) for name in INSTANCES}
    rows, details = [], []
    for method in SEARCHES:
        paid = {name: price(library.run(name, method), controls[name]) for name in INSTANCES}
        details += [[name, method, *(round(x, 4) for x in each)] for name, each in paid.items()]
        row = [f"`{method}`"]
        for measure in ("orders", "neac_2204_time"):
            wins = sum(getattr(each, measure) < 1 for each in paid.values())
            row += price_span(paid.values(), measure), f"{wins} of {len(paid)}"
        rows.append(row)
    write_csv(DATA / "enumeration.csv", ["instance", "method", *Price._fields], details)
    header = ["method", "orders ÷ enumeration's", "instances on which it takes fewer orders"]
    header += "NEAC-2204 time ÷ enumeration's", "instances on which it takes less time"
    publish(FINDINGS, "control", table(header, rows))
