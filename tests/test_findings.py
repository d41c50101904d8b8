"""The findings that people will quote still hold, and are of the programs that we ship."""

import re

import numpy as np
import pytest

import neac_qap
from benchmarks import brute_force, costs, estimates, search_order, transformation
from benchmarks.common import page_with, read_csv
from benchmarks.fits import version_text
from benchmarks.runs import BRUTE_FORCE, run_of, runs_of, saved_runs
from emulator.timing import MARK_IV, NEAC_2204
from neac_qap.methods import CORNERS, MACHINE_METHODS
from neac_qap.problem.generated import generate_named, paper_example
from tests.manual import ROOT, page
from tests.oracles import corner_tree

FINDINGS, RESULTS, README = page("docs/findings.md"), page("docs/results.md"), page("README.md")
ESTIMATES = read_csv(brute_force.TABLE, brute_force.EstimatedTime)
TRANSFORMATIONS = read_csv(transformation.TABLE, transformation.Transformation)
RUNS, TREES = saved_runs(), read_csv(search_order.TABLE, search_order.Trees)
TEN = "grid:10:2"
OTHERS_THAT_FIT = "streaming", "differences", "full-matrix-packed"


@pytest.mark.parametrize(
    "method", ["corners", *(pytest.param(name, marks=pytest.mark.long) for name in OTHERS_THAT_FIT)]
)
def test_the_methods_that_fit_at_n_10(method):
    result = neac_qap.solve(neac_qap.load(TEN), method=method)
    assert (result.n, result.store.capacity, result.fits, result.checked) == (10, 2048, True, True)


def test_the_stored_matrix_does_not_fit_at_n_10():
    result = neac_qap.solve(neac_qap.load(TEN), method="full-matrix")
    assert (result.status, result.fits) == ("store-exhausted", False)
    assert result.words_needed > 2048


@pytest.mark.parametrize("method", ["streaming", "differences"])
def test_the_example_with_a_deep_stack_does_not_fit(method):
    result = neac_qap.solve(neac_qap.load(ROOT / "docs/examples/deep-stack.dat"), method=method)
    assert (result.n, result.fits, result.words_needed) == (10, False, 2049)


@pytest.mark.long
@pytest.mark.parametrize("name", ["uniform:12:145", "tai12b"])
def test_the_problems_of_n_12_that_overflow_the_pair_searchs_stack(request, name):
    path = name if ":" in name else request.getfixturevalue("shared") / f"qaplib/{name}.dat"
    result = neac_qap.solve(neac_qap.load(path), max_orders=5 * 10**9)
    assert result.fits is False and result.store.stack > 500


def test_our_side_of_the_replication():
    rows = [
        line.split(" | ")[1:]
        for line in re.findall(r"^\| § \d \| (?:B\d →|\().*(?= \|$)", RESULTS, re.M)
    ]
    trace = neac_qap.solve(neac_qap.load("paper"), method="corners", trace=True).trace
    assert rows[:4] == [
        [f"B{row} → A{column}", f"{excluded}, {excluded}", f"{included}, {included}"]
        for row, column, _, excluded, included in trace
    ]
    tried = []
    corner_tree(paper_example(), tried)
    assert [ours for _, ours in rows[4:]] == [
        "; ".join(f"({i + 1},{j + 1}) {theta}" for i, j, theta in candidates)
        for candidates in tried
    ]


def test_the_proofs_sum_is_of_this_program():
    store = neac_qap.solve(neac_qap.load(TEN), method="corners", max_orders=10**6).store
    (sizes,) = neac_qap.memory(sizes=[10], methods=["corners"])
    stack = sizes.words_at_most - store.program - store.data
    assert (
        f"which is {stack} at n = 10. The data take {store.data} words, and the program\n"
        f"[{store.program}](findings.md#words). That makes {sizes.words_at_most:,}, so"
    ) in page("docs/method.md")
    assert f"never needs more than {sizes.words_at_most:,} of the model's 2,048 words" in README


def test_the_findings_are_of_this_version_and_these_programs():
    assert version_text() in FINDINGS, "measure the findings again"


@pytest.mark.parametrize("method", [*MACHINE_METHODS, BRUTE_FORCE], ids=str)
def test_the_saved_runs_are_what_the_programs_do_today(method):
    assert run_of("uniform:6:30", generate_named("uniform:6:30"), method) in RUNS


def test_the_saved_trees_are_of_the_saved_runs():
    nodes = {run.problem: run.nodes for run in RUNS if run.method == "corners"}
    assert [row.nodes for row in TREES] == [nodes[row.problem] for row in TREES]


def test_every_table_is_what_the_data_give():
    def place(text, name):
        return re.search(f"<!-- {name} -->\n(.*)\n<!-- /{name} -->", text, re.DOTALL)[1]

    tables = costs.tables(RUNS) | search_order.tables(TREES, RUNS)
    tables |= brute_force.tables(RUNS, ESTIMATES)
    tables["transformation"] = transformation.cost_table(TRANSFORMATIONS, RUNS)
    for name, table in tables.items():
        assert place(page_with(name).read_text(), name) == table
    assert place(README, "headline") == costs.headline(RUNS)
    trials = read_csv(estimates.TABLE, estimates.EstimatedCount)
    assert place(RESULTS, "estimates") == estimates.accuracy_table(trials)


def hours(method):
    """The hours of each of the 30 runs, worked out here from the manual's times for an order."""
    runs = {run.problem: run for run in RUNS if run.method == method}
    of_ten = [runs[f"uniform:10:{seed}"] for seed in range(1, 31)]
    return np.array([3.4 * r.adds + 4.8 * r.multiplies + 6.4 * r.divides for r in of_ten]) / 3.6e6


def quoted(values, unit):
    middle, least, most = (f"{f(values):#.2g}".rstrip(".") for f in (np.median, min, max))
    return f"{middle} {unit} ({least} to {most})"


def test_each_figure_in_the_prose_is_what_the_data_give():
    summary, readme = (" ".join(text.split()) for text in (FINDINGS.split("\n## ")[0], README))
    corners, stored = hours("corners"), hours("full-matrix")
    price = quoted(hours("differences") / stored, "times as long")
    assert price in summary and price in readme
    assert quoted(corners / 24, "days") in summary
    assert round(np.median(corners) / 24) == 10 and "about ten days" in readme
    for rival in ("brute-force.asm", "gilmore-lawler"):
        assert quoted(hours(rival), "hours") in summary and all(hours(rival) < corners)
    assert all(corners < hours("enumeration"))
    shares = [t.told_optimum_nodes / t.nodes for t in TREES if t.problem.startswith("uniform:10")]
    assert min(corners * shares) > 12


@pytest.mark.parametrize("timing", [MARK_IV, NEAC_2204], ids=lambda timing: timing.name)
@pytest.mark.parametrize(("family", "n"), [("grid", 13), ("uniform", 18)])
def test_the_size_from_which_the_notes_search_beats_brute_force(family, n, timing):
    for size in brute_force.SIZES:
        ratios = brute_force.ratios(RUNS, ESTIMATES, family, size, timing)
        assert (np.median(ratios) < 1) == (size >= n)
    assert f"from n = {n} on `{family}`" in FINDINGS
    assert min(run.peak for run in runs_of(RUNS, CORNERS, "grid:13")) > 2048


def test_the_saved_cost_of_the_transformation_is_what_the_program_does_today():
    name = "uniform:4:30"
    assert transformation.transformation_of(name, generate_named(name)) in TRANSFORMATIONS
