"""The tree can be explored, and what is picked stays picked."""

import pytest

from tests.neac_qap.viewer.reading import text

pytestmark = pytest.mark.long

LAPTOP = {"width": 1366, "height": 657}
NODES_IN_SIGHT = """() => {
  const frame = document.getElementById("tree-frame").getBoundingClientRect();
  return [...document.querySelectorAll("[data-node]")].filter((each) => {
    const { left, right, top, bottom } = each.getBoundingClientRect();
    return right > frame.left && left < frame.right && bottom > frame.top && top < frame.bottom;
  }).map((each) => each.dataset.kind);
}"""
NEXT_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture
def tab(show):
    tab = show("uniform:6:1", "--method", "corners")
    tab.set_viewport_size(LAPTOP)
    tab.keyboard.press("End")
    return tab


def test_the_best_leaf_is_in_sight_at_the_end_and_a_button_leads_to_it(tab):
    assert "best" in tab.evaluate(NODES_IN_SIGHT)
    tab.keyboard.press("Home")
    tab.click("#to-best")
    assert tab.get_attribute("[data-marked=true]", "data-kind") == "best"


def test_a_triangle_opens_and_the_step_stays(tab):
    counts, triangle = text(tab, "counts"), tab.locator("[data-kind=folded]").last
    node = triangle.get_attribute("data-node")
    triangle.dispatch_event("click")
    assert text(tab, "counts") == counts
    assert tab.get_attribute(f"[data-node='{node}']", "data-kind") == "branched"


def test_a_double_click_marks_the_node_that_was_clicked(tab):
    box = (target := tab.locator("[data-kind=branched]").last).bounding_box()
    node = target.get_attribute("data-node")
    tab.mouse.dblclick(box["x"] + box["width"] / 2, box["y"] + box["height"] - 10)
    assert tab.get_attribute("[data-marked=true]", "data-node") == node


def test_a_deep_path_can_be_scrolled_and_listed(show):
    tab = show("uniform:8:1")
    tab.set_viewport_size(LAPTOP)
    tab.click("#to-peak")
    depth = round(tab.evaluate("document.getElementById('tree-frame').scrollTop") / 76)
    for _ in range(depth // 4):
        tab.evaluate("document.getElementById('tree-frame').scrollTop -= 4 * 76")
        tab.evaluate(NEXT_FRAMES)
        assert tab.evaluate(NODES_IN_SIGHT)
    tab.check("#as-path")
    assert tab.locator("#path button").count() > depth > 40
    tab.click("#path button >> nth=0")
    assert text(tab, "story").startswith("The root")


def test_a_word_and_a_candidate_stay_picked_until_escape(tab):
    tab.click("#to-peak")
    tab.click("#store-frame", position={"x": 30, "y": 10})
    word, chosen = text(tab, "word").partition(" holds")[0], text(tab, "candidate-sum")
    tab.hover("#store-frame", position={"x": 90, "y": 40})
    assert not text(tab, "word").startswith(word)
    tab.click("#candidates button >> nth=-1")
    picked = text(tab, "candidate-sum")
    tab.click("#back")
    tab.click("#forward")
    assert text(tab, "word").startswith(word) and text(tab, "candidate-sum") == picked != chosen
    tab.click("summary")
    tab.keyboard.press("Escape")
    assert not tab.is_visible("#help") and text(tab, "candidate-sum") == picked
    tab.keyboard.press("Escape")
    assert text(tab, "candidate-sum") == chosen and text(tab, "word").startswith("Point at")


def test_a_cell_stays_picked(show):
    tab = show("paper", step=2)
    tab.press("#matrix-frame", "ArrowDown")
    tab.keyboard.press("ArrowRight")
    assert text(tab, "sums").startswith("(B2 → A1)") and "Step 3" in text(tab, "counts")


def test_words_that_are_too_few_are_not_called_free(show):
    tab = show("uniform:7:1", "--method", "gilmore-lawler", "--store-words", 1060, code=3)
    key = text(tab, "store-key")
    assert "75 words left, too few" in key and "free" not in key
