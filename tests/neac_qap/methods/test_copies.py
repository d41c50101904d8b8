"""A copy of one of our programs, unchanged and changed."""

import json
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import neac_qap
from neac_qap.formats import load_problem
from neac_qap.methods.admission import refusal
from neac_qap.methods.lookup import PROGRAMS, find_method
from neac_qap.methods.searches.proven import PROVEN
from neac_qap.problem import Problem
from neac_qap.problem.generated import awkward
from neac_qap.report import trace
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import ON_PAIRS
from tests.neac_qap.viewer.test_recording import unpacked
from tests.oracles import corner_tree
from tests.solvers import BOTH_EDITS, FIRST_EDIT, copied, line_of, written
from tests.texts import says

SEARCH = "pairs/search.asm"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_what_is_proven_is_of_the_words_that_we_have_now():
    ours = {program.digest: program.source for _, program in PROGRAMS.values()}
    assert ours == {digest: proven.source for digest, proven in PROVEN.items()}


def of_rising_magnitude():
    for seed, power in enumerate(range(0, 120, 3)):
        small = awkward(4, seed)
        yield Problem.from_arrays(small.flow * 10 ** (power % 11), small.distance, small.linear)


@pytest.mark.parametrize("is_old", [False, True], ids=["new", "of an earlier release"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_an_unchanged_copy_is_refused_as_its_original_is(name, is_old):
    method, program = PROGRAMS[name]
    path = copied(name)
    for file in Path("theirs").rglob("*.asm") if is_old else ():
        file.write_text(re.sub("declare (search|guard|cells|set-up) .*", "", file.read_text()))
    ours, copy = replace(method, programs=(program,)), find_method(path, [])
    causes = [(refusal(ours, each), refusal(copy, each)) for each in of_rising_magnitude()]
    assert [a and a.replace(name, "mine.asm") for a, _ in causes] == [b for _, b in causes]
    assert len({a is None for a, _ in causes}) == 2
    assert (copy.contract.search, copy.caveat) == (ours.contract.search, ours.caveat)


def test_a_declared_guard_is_never_weaker_than_none():
    method = written("p.asm", {"declare n to 30": "declare guard pairs"})
    with pytest.raises(neac_qap.InputError, match="could overflow"):
        neac_qap.solve(10**7 * np.eye(2, dtype=int), 10**7 * np.eye(2, dtype=int), method=method)


def test_a_copy_is_not_blamed_for_what_its_guard_refuses():
    flow = np.array([[0, 10**9], [1, 0]])
    for method in "gilmore-lawler", copied("gilmore-lawler", {"JMP   start": "JMP start\nHALT"}):
        with pytest.raises(neac_qap.InputError, match="could overflow"):
            neac_qap.solve(flow, [[0, 1], [1, 0]], method=method)


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[] if x == "corners" else pytest.mark.long) for x in PROGRAMS]
)
def test_an_unchanged_copy_is_estimated_and_drawn_as_its_original_is(name, monkeypatch):
    if name == "gilmore-lawler-packed":
        monkeypatch.setattr("neac_qap.methods.DECIMAL_2K", 0)
    problem, both = neac_qap.load("uniform:5:1"), (PROGRAMS[name][0].name, copied(name))
    ours, copy = (neac_qap.estimate(problem, method=method) for method in both)
    assert vars(copy) | {"method": ours.method, "seconds": ours.seconds} == vars(ours)
    ours, copy = ([row[1:] for row in neac_qap.memory(5, methods=[method])] for method in both)
    assert ours == copy
    ours, copy = (unpacked(neac_qap.view(problem, method=method)) for method in both)
    for page in ours, copy:
        del page["store"]["sources"]
    assert ours == copy and bool(ours["store"]["memoryMap"]) == bool(
        PROGRAMS[name][1].contract.search
    )


@pytest.mark.parametrize(
    "name", ["paper", "uniform:6:1", pytest.param("grid:6:2", marks=pytest.mark.long)]
)
def test_a_copy_that_includes_first_keeps_its_tree(cli, name):
    method, paths = copied("corners", BOTH_EDITS, SEARCH), []
    branchings = corner_tree(load_problem(name), including_first=True, paths=paths)
    assert branchings != corner_tree(load_problem(name))

    expected = []
    for (path, branches), (then, goes_on) in pairwise([*paths, ((), False)]):
        if branches and then[:-1] == path and then:
            expected.append(["excluded", "included" + ", a leaf" * (not goes_on)][then[-1]])
        elif branches:
            expected.append("neither: goes back")
    printed = cli("solve", name, "--method", method, "--trace").out
    assert re.findall(r"→ A\d+ +\S+ +\S+ +\S+  (.*)", printed) == expected

    page = unpacked(neac_qap.view(neac_qap.load(name), method=method))
    nodes = page["nodes"]

    def path_to(node):
        return () if node["parent"] is None else (*path_to(nodes[node["parent"]]), node["includes"])

    def figure(text):
        return None if text == "∞" else int(text)

    drawn = []
    branched = sorted((x for x in nodes if x["branched"] is not None), key=lambda x: x["branched"])
    for node in branched:
        children = {
            x["includes"]: x for x in nodes if path_to(x)[:-1] == path_to(node) and x["choice"]
        }
        bounds = node["theta"], children[False]["bound"], children[True]["bound"]
        drawn.append((*children[True]["choice"], *map(figure, bounds)))
    assert drawn == branchings
    assert list(map(path_to, branched)) == [path for path, branches in paths if branches]
    assert {path_to(x) for x in nodes if x["entered"]} == {path for path, _ in paths[1:]}
    assert (page["nodePanel"], page["noTree"]) == ("blocks", "") and page["store"]["memoryMap"]


@pytest.mark.parametrize("method", ON_PAIRS, ids=str)
def test_the_stack_of_our_own_programs_shows_the_lesser_child(method):
    run = run_problem(load_problem("grid:6:1"), Options(method, trace=True)).machine_run
    assert trace._as_the_stack_shows(run) == trace._to_the_lesser_child(run)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"branch: CALL": "choose: CALL"}, "no stack like that of our"),
        ({"branch: CALL": "choose: CALL", ".done:  HALT": ".done: HALT\nbranch:"}, "depth-first"),
    ],
)
def test_a_tree_that_cannot_be_known_is_left_out_with_a_reason(cli, changes, cause):
    method = copied("corners", BOTH_EDITS | changes, SEARCH)
    printed = cli("solve", "uniform:5:1", "--method", method, "--trace").out
    assert cause in printed and "included  goes on with" not in printed
    page = unpacked(neac_qap.view(neac_qap.load("uniform:5:1"), method=method))
    assert page["nodes"] == [] and cause in page["noTree"]


@pytest.mark.parametrize("options", [[], ["--no-check"], ["--json"]])
def test_a_bound_above_the_optimum_is_a_wrong_answer(cli, options):
    ran = cli("solve", "paper", "--method", copied("corners", FIRST_EDIT, SEARCH), *options)
    line = line_of(f"theirs/{SEARCH}", "PUNCH =BOUND") + 1
    assert (ran.code, ran.out) == (1, "")
    assert says(ran.err, "BOUND of 405") and f"{SEARCH}:{line})" in ran.err


@pytest.mark.long
def test_no_stopped_run_shows_a_false_bound_as_true(cli):
    method, codes = copied("corners", FIRST_EDIT, SEARCH), set()
    for orders in range(1000, 9000, 250):
        ran = cli("solve", "paper", "--method", method, "--max-orders", orders, "--json")
        codes.add(ran.code)
        assert ran.code == 1 or json.loads(ran.out)["lower_bound"] <= 403
        said = cli("solve", "paper", "--method", method, "--max-orders", orders, "--no-check").out
        assert all(int(x) <= 403 for x in re.findall(r"Lower bound +(\d+)\n", said))
    assert codes == {1, 4}


def test_a_bound_after_the_optimum_may_be_above_it():
    """It bounds only the assignments that are still unseen."""
    bounds = "PUNCH =BOUND\n PUNCH =0\n PUNCH =BOUND\n PUNCH =9999\n HALT"
    assert neac_qap.solve(neac_qap.load("paper"), method=written("p.asm", {"HALT": bounds})).checked


def test_the_shared_false_bound(cli, shared):
    ran = cli("solve", "uniform:5:1", "--method", shared / "submissions/false-bound.asm")
    assert ran.code == 1 and "BOUND of" in ran.err and "false-bound.asm:" in ran.err
