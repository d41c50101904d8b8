"""The page of a user's program shows where it goes wrong, and says only what the run shows."""

import re
from pathlib import Path

import pytest

import neac_qap
from emulator import Machine
from emulator.orders import Order
from emulator.state import WATCH
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.lookup import find_method
from neac_qap.problem.generated import generate_named
from tests.neac_qap.viewer.reading import at_every_step, text
from tests.neac_qap.viewer.test_recording import unpacked
from tests.solvers import BOTH_EDITS, FIRST_EDIT, STARTER, copied, line_of, written

NODE = "PUNCH =NODE\n PUNCH ={}\n PUNCH ={}\n PUNCH {}\n PUNCH ={}\n"
FALSE_ROOT = {"start:  READ": f"start: {NODE.format(0, 0, '=0', 1000)} READ"}
# This punches a node whenever facility 1 has moved, and none below that.
SHALLOW = {
    "start:  READ": f"start: {NODE.format(0, 0, '=0', 0)} READ",
    "price:  STZ": "price: LD LOCATION + 1\n SUB last\n JZ same\n LD LOCATION + 1\n ST last\n"
    f" {NODE.format(1, 1, 'last', 0)}same: STZ",
    "\nn:  ": "\nlast: word 0\nn:  ",
}
KEEPS_ITS_BOUND = {"        ADD   bound\n": "        LD    bound\n SUB =INFINITY\n"}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def data_of(program, problem="paper", **options):
    try:
        return unpacked(neac_qap.view(neac_qap.load(problem), method=program, **options))
    except neac_qap.CheckError as error:
        return unpacked(error.page)


@pytest.mark.long
def test_with_any_order_left_out_a_run_that_ends_early_names_its_line(cli):
    lines, endings = STARTER.split("\n"), set()
    for k, line in enumerate(lines):
        label, order = re.match(r"([.\w]+:)?\s*(\w*)", line).groups("")
        if order in Order.__members__:
            Path("p.asm").write_text("\n".join([*lines[:k], label, *lines[k + 1 :]]))
            run = data_of("p.asm", max_orders=20_000)
            if run["ending"] != "halted":
                source = run["store"]["sources"][run["steps"][-1]["address"]]
                said = cli("solve", "paper", "--method", "p.asm", "--max-orders", 20_000)
                assert source.split()[0] in said.out + said.err, line
                endings.add((run["ending"], bool(run["failure"])))
    assert endings >= {("full", False), ("stopped", False), ("stopped", True)}


def test_a_false_bound_is_a_step_of_its_own_and_the_end_refutes_it():
    run = data_of(copied("corners", FIRST_EDIT, "pairs/search.asm"), "uniform:6:1")
    flaw, steps = run["flaw"], run["steps"]
    assert (flaw["step"], flaw["refuted"]) == (3, len(steps) - 1) and steps[3]["event"] == "record"
    assert run["store"]["sources"][steps[3]["address"]].split()[0] in flaw["text"]
    assert f"costs {flaw['refuting_cost']} " in flaw["text"]


@pytest.mark.parametrize("check", [True, False])
def test_records_that_contradict_each_other_are_flagged_without_the_check(check):
    run = data_of(written("p.asm", FALSE_ROOT), check=check)
    flaw = run["flaw"]
    assert flaw["step"] == 1 and run["steps"][flaw["refuted"]]["best"] == flaw["refuting_cost"]
    assert data_of(written("p.asm", SHALLOW), check=check)["flaw"] is None


def test_nodes_that_repeat_a_location_are_not_drawn_as_a_path():
    nodes = [(0, 0, "=0", 0), (1, 1, "=1", 0), (1, 1, "=2", 0), (2, 2, "=2", 0)]
    punches = "".join(NODE.format(*node) for node in nodes)
    run = data_of(written("p.asm", {"start:  READ": f"start: {punches} READ"}))
    assert (run["nodes"], run["flaw"]) == ([], None)


def test_records_from_an_order_that_was_written_in_the_run_give_no_tree():
    # A routine of five PUNCH orders is copied to the end of the program, and is obeyed there twice.
    copying = "".join(f" LD from + {k}\n ST to + {k}\n" for k in range(6))
    source = (
        f"start: {copying} JMP to\nback: LD once\n JNZ on\n ENT 1\n ST once\n JMP to\n"
        "from: PUNCH =NODE\n PUNCH once\n PUNCH once\n PUNCH once\n PUNCH =0\n JMP back\n"
        "to: block 6\nonce: word 0\non: READ"
    )
    run = data_of(written("p.asm", {"start:  READ": source}))
    assert run["nodes"] == [] and "orders that it wrote" in str(run)


def test_a_solution_is_not_said_to_refute_an_earlier_record_of_another_node():
    # The node's bound is false, and so is the BOUND after it, which the first solution refutes.
    punches = NODE.format(0, 0, "=0", 0) + NODE.format(1, 1, "=4", 1000)
    changes = {"start:  READ": f"start: {punches} PUNCH =BOUND\n PUNCH =999\n READ"}
    flaw = data_of(written("p.asm", changes))["flaw"]
    assert "the node at depth 1" in flaw["text"] and flaw["refuted"] is None


def test_a_failure_is_in_the_users_units():
    Path("p.dat").write_text("2  0 1.5 1.5 0  0 7 7 0")
    run = data_of(written("p.asm", {"PUNCH best": "PUNCH square"}), "p.dat")
    assert "with a cost of 0.4, but costs 21" in run["failure"]


@pytest.mark.long
def test_the_page_opens_at_the_false_record_and_leads_to_its_refutation(show):
    tab = show("uniform:6:1", "--method", copied("corners", FIRST_EDIT, "pairs/search.asm"), code=1)
    assert text(tab, "counts").startswith("Step 3 ") and "goes wrong" in text(tab, "story")
    assert re.fullmatch(r"Punched at pairs/search.asm:\d+ PUNCH number", text(tab, "line"))
    tab.click("text=the solution that refutes it")
    assert text(tab, "story").endswith("That refutes the bound of step 3.")


@pytest.mark.long
@pytest.mark.parametrize(
    ("changes", "code", "culprit", "said"),
    [
        ({"ADX   x2, row": "ADX   x2, best"}, 3, "MAD", "Either its address is wrong"),
        ({"price:  STZ   cost": "price: JMP price"}, 4, "JMP price", "was stopped"),
    ],
)
def test_a_run_that_ends_early_opens_at_the_order_in_hand(show, changes, code, culprit, said):
    tab = show("paper", "--method", written("p.asm", changes), "--max-orders", 9999, code=code)
    assert f"in hand is at p.asm:{line_of('p.asm', culprit)} " in text(tab, "line")
    assert said in text(tab, "story")
    assert "Does not fit" not in tab.inner_text("h1") and "too few" not in text(tab, "store-key")


@pytest.mark.long
def test_nothing_is_said_of_what_lies_below_the_nodes_that_were_punched(show):
    tab = show("paper", "--method", written("p.asm", SHALLOW))
    stories = " ".join(story for (story,) in at_every_step(tab, "story"))
    assert not re.search("places every|starting solution|is pruned|has pruned", stories)
    assert "does not show whether" in stories and "finds a better solution" in stories


@pytest.mark.long
@pytest.mark.parametrize("changes", [{}, BOTH_EDITS, KEEPS_ITS_BOUND], ids=["ours", "way", "bound"])
@pytest.mark.parametrize("original", ["corners", "streaming"])
def test_every_figure_in_a_sentence_was_punched_or_stored(show, original, changes):
    program = copied(original, changes, "pairs/search.asm")
    method, problem = find_method(program, MACHINE_METHODS), generate_named("uniform:5:1")
    machine, known = Machine(method.programs[0].assembled, method.tape(problem)), set()
    machine.state.traps[bound := machine.program.labels["bound"]] = WATCH
    while not machine.halted:
        machine.run()
        known |= {machine.state.store[bound], *machine.take_punched()}
    stories = at_every_step(show("uniform:5:1", "--method", program), "story")
    # All the other numbers count or name something: a step, a depth, a row or a facility.
    figure = r"(?<![\dAB])(?<!step )(?<!depth )(?<!pruned )(?<!facility )(?<!location )\d+"
    said = {int(x) for (story,) in stories[1:] for x in re.findall(figure, story)}
    assert len(said) > 20 and said <= known
