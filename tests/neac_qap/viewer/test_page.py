"""The page, in a real browser."""

import re
from xml.etree import ElementTree

import pytest

import neac_qap
from emulator import Machine
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.lookup import find_method
from neac_qap.problem.generated import generate_named
from tests.manual import ROOT
from tests.neac_qap.viewer.reading import bounds, text, words_pointed_at
from tests.neac_qap.viewer.test_recording import unpacked
from tests.texts import says

pytestmark = pytest.mark.long


def test_choosing_a_node_moves_the_timeline_and_writes_out_theta(show):
    tab = show("paper", step=7)
    tab.click("[data-node='0']")
    assert text(tab, "counts").startswith("Step 2 of 7")
    assert says(text(tab, "story"), "θ = 9")
    assert says(text(tab, "sums"), "θ(1, 1) = (B1 → A2) + (B2 → A1) = 9 + 0 = 9")
    assert says(text(tab, "sums"), "(B1 → A2) = A2B12 + A1B21 = 13 × (7 − 6) + 4 × (6 − 7) = 9")
    for key in ["ArrowDown"] * 5 + ["Shift+ArrowRight"] * 2:
        tab.press("#matrix-frame", key)
    assert text(tab, "sums").endswith("25 × (2 − 1) + 23 × (5 − 2) + 15 × (1 − 5) = 34")


def test_the_theta_worked_out_for_display_is_the_machines_at_every_step(show):
    pairs = show("uniform:6:2").evaluate("""() => {
      const slider = document.getElementById("slider"), found = [];
      for (let step = 0; step <= slider.max; step++) {
        slider.value = step;
        slider.dispatchEvent(new Event("input"));
        const punched = /θ = (\\S+)\\./.exec(document.getElementById("story").textContent);
        if (punched) found.push([punched[1], document.querySelector("#sums strong").textContent]);
      }
      return found;
    }""")
    assert len(pairs) == (neac_qap.solve(neac_qap.load("uniform:6:2")).nodes - 1) // 2 > 100
    assert all(worked.endswith(f"= {punched}") for punched, worked in pairs)


@pytest.mark.parametrize("method", ["streaming", "corners", "gilmore-lawler", "enumeration"])
@pytest.mark.parametrize("step", [23, 2001])
def test_a_second_machine_stopped_at_a_step_has_the_pages_store(show, method, step):
    tab, chosen = (
        show("uniform:8:1", "--method", method, step=step),
        find_method(method, MACHINE_METHODS),
    )
    machine = Machine(chosen.programs[0].assembled, chosen.tape(generate_named("uniform:8:1")))
    machine.run(int(re.search(r"([\d,]+) orders", text(tab, "counts"))[1].replace(",", "")))
    words = words_pointed_at(tab)
    assert [
        int(re.search(r"holds (-?\d+)", word)[1]) for word in words
    ] == machine.state.store.tolist()
    assert not any("no description" in word for word in words)


@pytest.mark.parametrize(
    ("n", "meaning"),
    [
        (8, " and back."),
        (21, " and back and of the distances from location 1"),
    ],
)
def test_data_have_their_meanings_only_once_they_are_in_place(show, n, meaning):
    options = "--method", "gilmore-lawler", "--max-orders", 600_000_000
    early, words = (
        " ".join(words_pointed_at(show(f"uniform:{n}:1", *options, code=4 * (n > 8), step=step)))
        for step in (1, 30)
    )
    assert "flows from" not in early
    assert f"entry 1 of the flows from facility 1{meaning}" in words
    assert "no description" not in words


def test_a_word_has_its_meaning_and_its_heat(show):
    tab = show("paper", step=3)
    tab.check("#store-tab")
    tab.check("#heat")
    words = " ".join(words_pointed_at(tab))
    assert "holds 6: B of row 3. Used at most" in words
    assert re.search(r"Word 0 holds \d+: pairs/set_up.asm:\d+ +start: READ", words)


def test_a_run_that_does_not_fit_ends_on_the_word_that_it_wanted(show):
    tab = show("grid:9", "--method", "full-matrix", code=3)
    assert says(text(tab, "word"), "Word 2215 was wanted, for the cell B36 → A36")
    assert "168 too many" in text(tab, "full-caption") and "for its data" in text(tab, "story")
    assert not re.search(r"free \d|stored", tab.inner_text("main"))
    assert "1,443 words left, too few as the data reach word 2215" in text(tab, "store-key")
    tab.keyboard.press("Home")
    unused = words_pointed_at(tab)[605:]
    assert all(word.endswith("are too few for the data.") for word in unused) and unused
    assert "cannot be loaded" in text(show("paper", "--store-words", 99, code=3), "story")


def test_a_stopped_run_says_what_it_left_out_and_folds_what_is_dead(show):
    tab = show("uniform:9:1", "--max-orders", 60_000_000, code=4, step=1500)
    assert "first 2,000 steps" in text(tab, "left-out")
    assert bounds(tab, "folded")
    tab.click("#to-peak")
    peak = re.search(r"([\d,]+) of 2,048", tab.text_content("h1"))[1]
    assert says(text(tab, "store-caption"), f"{peak} of 2,048")


def test_names_are_shown_as_typed_and_the_tree_is_saved(show, tmp_path):
    names = ["</script><b>", "<img src=x onerror=alert(1)>", "${run} $title &amp;"]
    rows = (f"{name},{row}" for name, row in zip(names, ["0,3,8", "1,0,4", "7,2,0"], strict=True))
    (tmp_path / "p.csv").write_text("\n".join(["Flow", *rows, "Distance", "0,9,5\n9,0,6\n5,6,0"]))
    tab = show(tmp_path / "p.csv", "--method", "enumeration")
    tab.click("#next-solution")
    assert all(name in text(tab, "answer") and name in text(tab, "story") for name in names)
    assert f"puts {names[0]} at location 1" in tab.locator("#tree-frame title").all_text_contents()
    with tab.expect_download() as saved:
        tab.click("#save-tree")
    assert "</scri… at 1" in "".join(ElementTree.parse(saved.value.path()).getroot().itertext())


def test_it_plays_and_fits_a_narrow_screen(show):
    tab = show("grid:6")
    tab.set_viewport_size({"width": 400, "height": 800})
    tab.keyboard.press("Space")
    tab.wait_for_selector("#counts:has-text('Step 3 ')")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 400


def test_it_shows_in_a_notebooks_frame(browser):
    tab = browser.new_page()
    tab.set_content(neac_qap.view(neac_qap.load("paper"))._repr_html_())
    frame = tab.frame_locator("iframe")
    frame.locator("#counts:has-text('Step')").wait_for()
    frame.locator("#next-solution").click()
    assert says(frame.locator("#story").text_content(), "cost 403")
    tab.close()


@pytest.mark.parametrize(
    ("arguments", "stack_words"),
    [
        (["uniform:6:1", "--store-words", 860], 15),
        (["uniform:6:1", "--method", "corners", "--store-words", 1121], 25),
        ([ROOT / "docs/examples/deep-stack.dat"], 845),
    ],
)
def test_the_node_at_which_the_stack_overflows_is_marked(show, tmp_path, arguments, stack_words):
    """The stack has a word for each branching above a node, and none left for the node's own."""
    tab = show(*arguments, code=3)
    assert "for its stack" in text(tab, "story") and "At the marked node" in text(tab, "story")
    assert "the marked node" in text(tab, "matrix-note") + text(tab, "blocks-note")
    assert f"stack {stack_words}free 0" in text(tab, "store-key")
    nodes, depth = unpacked((tmp_path / "run.html").read_text())["nodes"], 0
    node = marked = nodes[int(tab.get_attribute("[data-marked=true]", "data-node"))]
    while node["parent"] is not None:
        node, depth = nodes[node["parent"]], depth + 1
    assert depth == stack_words and marked["branched"] is None


def test_decimals_are_said_to_be_scaled_wherever_they_are(show, tmp_path):
    (tmp_path / "p.dat").write_text("3  0 .5 2 .5 0 3 2 3 0  0 7.25 8 7.25 0 9 8 9 0")
    said = "flows are 10 times yours, distances are 100 times yours and costs are 1,000 times yours"
    for method, note in ("streaming", "matrix-note"), ("corners", "blocks-note"):
        tab = show(tmp_path / "p.dat", "--method", method)
        assert said in text(tab, note) and said in text(tab, "store-note")
    assert "yours" not in show("paper").text_content("main")


def test_a_settled_cell_is_no_candidate_and_a_picked_one_is_named_in_sight(show):
    tab = show("paper", step=5)
    tab.set_viewport_size({"width": 1366, "height": 657})
    said = []
    for zero in range(tab.locator("#matrix-frame text:text-is('0')").count()):
        tab.click(f"#matrix-frame text:text-is('0') >> nth={zero}", force=True)
        said.append(text(tab, "sums"))
    assert any("It is included, and so is no candidate" in each for each in said)
    assert not any("∞ + ∞" in each for each in said)
    assert says(said[0], "(B1 → A2) puts facility 1 and facility 4 at location 1 and location 3")
    sums = tab.locator("#sums").bounding_box()
    tab.check("#store-tab")
    tab.click("#store-frame", position={"x": 30, "y": 10})
    word = tab.locator("#word").bounding_box()
    assert all(0 < box["y"] <= 658 - box["height"] for box in (sums, word))


def test_space_opens_the_help_and_up_starts_from_the_best_leaf(show):
    tab = show("paper", step=7)
    tab.press("summary", "Space")
    assert text(tab, "play") == "Play" and tab.is_visible("details p >> nth=0")
    tab.press("#tree-frame", "ArrowUp")
    assert text(tab, "counts").startswith("Step 5 ")
