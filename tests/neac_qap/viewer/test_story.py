"""The numbers in the narration add up, and the blocks that are shown agree with the machine."""

import re
from itertools import pairwise
from pathlib import Path

import pytest

from neac_qap.viewer import recording
from tests.neac_qap.viewer.reading import at_every_step, text

pytestmark = pytest.mark.long

WORKSHOP = Path(__file__).parents[3] / "docs/examples/workshop.xlsx"
NUMBER = r"(-?[\d.]*\d|∞)"
FALL = r"(?:, which is less because [a-z ]*lapse[a-z ]*)?"
BRANCHING = re.compile(
    rf"has bound {NUMBER}\.(?: Bounded afresh, it has {NUMBER}{FALL}\.)?"
    rf" It branches on (B\d+ → A\d+).* θ = {NUMBER}\."
    rf" Excluding it gives {NUMBER}, and including it {NUMBER}{FALL}\. (.*)"
)


def value(figure):
    return float(figure.replace("∞", "inf").replace("−", "-"))


@pytest.mark.parametrize(
    ("problem", "method", "has_falls"),
    [
        ("uniform:6:2", "corners", True),
        ("uniform:6:2", "streaming", False),
        (WORKSHOP, "corners", False),
        (WORKSHOP, "streaming", True),
    ],
)
def test_the_narration_of_every_step_adds_up(show, problem, method, has_falls):
    steps = at_every_step(show(problem, "--method", method), "story", "counts")
    branchings = falls = 0
    for (story, counts), (following, _) in pairwise(steps):
        if "It branches" not in story:
            continue
        bound, fresh, cell, theta, excluded, included, taken = BRANCHING.search(story).groups()
        best = value((re.findall(r"best (\S+)", counts) or ["∞"])[0])
        assert value(fresh or bound) + value(theta) == value(excluded), story
        assert value(fresh or bound) < best and "either way round" in story
        for later, earlier in (fresh or bound, bound), (included, fresh or bound):
            assert value(later) >= value(earlier) or f" {later}, which is less" in story
            falls += value(later) < value(earlier)
        first, second = sorted([value(excluded), value(included)])
        side = "including" if value(included) <= value(excluded) else "excluding"
        other = "the other waits" if second < best else "prunes the other"
        said = f"The search takes the {side} child, and {other}."
        assert taken == (said if first < best else "Both children are pruned."), story
        if following.startswith("The node"):
            assert following.startswith(f"The node that {side[:-3]}es {cell} has bound"), following
            assert value(BRANCHING.search(following)[1]) == first
        branchings += 1
    stories = " ".join(story for story, _ in steps)
    assert branchings > 50 and "gone back to depth" in stories and "has pruned" in stories
    assert stories.count("lapse") == falls and bool(falls) == has_falls


@pytest.mark.parametrize("problem", ["paper", "grid:6:1", "uniform:6:2"])
def test_the_blocks_give_the_machines_bound_and_theta_at_every_step(show, problem):
    tab, branchings = show(problem, "--method", "corners"), 0
    for story, note, blocks in at_every_step(tab, "story", "blocks-note", "blocks-panel"):
        if not (found := BRANCHING.search(story)):
            continue
        bound, fresh, cell, theta = found.groups()[:4]
        if theta != "∞":
            assert re.findall(r"\d+", note)[-1] == (fresh or bound)
        blocks = blocks.replace("\xa0", " ")
        products = re.findall(r"\((\d+) − (\d+)\) × \((\d+) − (\d+)\) = (\d+)\.?$", blocks, re.M)
        assert 2 * len(products) == blocks.count(") × (")
        for b, c, a, d, cost in products:
            assert int(cost) == (int(b) - int(c)) * (int(a) - int(d))
        chosen = re.search(rf"{cell}: θ = (?:\(B[^=]*=[^=]*= )?(\d+|∞)", blocks)
        assert chosen[1] == theta, (story, blocks)
        adds = re.search(rf"Including {cell} adds (\S+) to", blocks)[1]
        assert value(fresh or bound) + value(adds) == value(found[6]), (story, blocks)
        branchings += 1
    assert branchings >= 4


def test_the_notes_own_additions_are_on_the_page_with_what_we_do_otherwise(show):
    steps = at_every_step(show("paper", "--method", "corners"), "additions")
    said = [each.replace("\xa0", " ") for (each,) in steps[2:6]]
    ends = ": (B3 → A5) = 16.", ": (B2 → A4) = 8.", " adds 0 to the bound.", ": (B1 → A3) = 2."
    assert all(each.split("\n")[0].endswith(end) for each, end in zip(said, ends, strict=True))
    assert ["The note's" in each for each in said] == [False, False, True, True]
    assert "θ(6,5) = 2" in said[2] and "θ(3,3)" in said[3]
    assert "note's" not in text(show("grid:4", "--method", "corners", step=4), "additions")


def test_the_notes_first_penalty_is_one_product(show):
    shown = text(show("paper", "--method", "corners", step=2), "candidate-sum")
    assert shown == "Top, B1 → A1: θ = (B1 − B2) × (A2 − A1) = (7 − 6) × (13 − 4) = 9"


def test_a_starting_solution_that_was_optimal_is_said_to_be(show):
    tab = show("paper", "--method", "gilmore-lawler")
    tab.keyboard.press("End")
    assert "The starting solution was the best" in text(tab, "story")
    assert "overwrite its set-up orders" in text(tab, "store-note")


def test_the_blocks_stay_at_the_node_that_was_reached(show, monkeypatch):
    def cost_in(note):
        return re.search(r"matching each block in order costs (\d+)", note)[1]

    for detailed in 2000, 10:
        monkeypatch.setattr(recording, "DETAILED_STEPS", detailed)
        steps = at_every_step(show("uniform:6:1", "--method", "corners"), "story", "blocks-note")
        assert not any("the root" in note for _, note in steps[3:])
        solved = [(story, note) for story, note in steps if "A solution of cost" in story]
        assert len(solved) > 3 and all(f"cost {cost_in(note)}," in story for story, note in solved)
        assert steps[-1][1] == solved[-1][1]
    assert "At the solution of step" in solved[-1][1]
