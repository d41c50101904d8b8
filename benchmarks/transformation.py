"""Count what `full-matrix` spends on the transformation that the note set out to avoid."""

from typing import NamedTuple

from benchmarks.common import (
    AMPLE_STORE,
    DATA,
    FINDINGS,
    Library,
    publish,
    spread,
    table,
    write_csv,
)
from benchmarks.runs import SEEDS, Run, periods, saved_runs
from emulator import Machine
from emulator.timing import MARK_IV, OrderCounts
from neac_qap.methods import FULL_MATRIX
from neac_qap.problem import Problem
from neac_qap.report.wording import rough

TABLE = DATA / "transformation.csv"
FAMILIES = "uniform:4", "uniform:8", "uniform:10"
# The set-up takes the orders that find the potentials and fill the cells from these files.
_FILES = "pairs/potentials.asm", "full_matrix.asm"


class Transformation(NamedTuple):
    """The orders that one run spends on its potentials and on filling its matrix."""

    problem: str
    adds: int
    multiplies: int
    divides: int

    @property
    def counts(self) -> OrderCounts:
        return OrderCounts(self.adds, self.multiplies, self.divides)


def transformation_of(name: str, problem: Problem) -> Transformation:
    """Run the set-up one order at a time, and count the orders of the transformation."""
    program = FULL_MATRIX.programs[0].assembled
    machine = Machine(program, FULL_MATRIX.tape(problem), AMPLE_STORE)
    executed = machine.state.executed.copy()
    while (address := machine.counter) != program.labels["enter"]:
        before = machine.state.executed.copy()
        machine.run(max_orders=1)
        if program.sources[address].file in _FILES:
            executed += machine.state.executed - before
    return Transformation(name, *OrderCounts.of(executed))


def measure(library: Library) -> None:
    names = (f"{family}:{seed}" for family in FAMILIES for seed in SEEDS)
    rows = [transformation_of(name, library.problem(name)) for name in names]
    write_csv(TABLE, Transformation._fields, rows)
    publish(FINDINGS, "transformation", cost_table(rows, saved_runs()))


def cost_table(transformations: list[Transformation], runs: list[Run]) -> str:
    """Return the table that sets the transformation beside the whole run."""
    whole = {run.problem: run for run in runs if run.method == FULL_MATRIX.name}
    columns = []
    for family in FAMILIES:
        own = [each for each in transformations if each.problem.startswith(f"{family}:")]
        (counts,) = {each.counts for each in own}  # They depend only on n.
        seconds = MARK_IV.seconds(counts)
        times = [whole[each.problem].seconds(MARK_IV) for each in own]
        columns.append(
            [
                sum(counts),
                f"{rough(seconds)} seconds",
                spread((whole[each.problem].orders for each in own), rough),
                periods(times),
                "1 in " + spread((time / seconds for time in times), rough),
            ]
        )
    titles = [
        "orders of the transformation",
        "its period time",
        "orders of the whole run",
        "period time of the whole run",
        "the transformation's part of that time",
    ]
    header = [f"`{FULL_MATRIX}`", *(f"`{family}`" for family in FAMILIES)]
    return table(header, list(zip(titles, *columns, strict=True)))
