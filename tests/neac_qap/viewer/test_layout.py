"""What explains a step is on one screen, and on a phone nothing is cut off or hard to touch."""

import pytest

from neac_qap.methods import MACHINE_METHODS
from tests.neac_qap.viewer.reading import text

pytestmark = pytest.mark.long

LAPTOP, DESKTOP = {"width": 1366, "height": 657}, {"width": 1920, "height": 1080}

# This lists the elements of those selectors that the window, or a frame round them, cuts off.
CUT_OFF = """(selectors) => [...document.querySelectorAll(selectors)].filter((each) => {
  const own = each.getBoundingClientRect();
  const frames = [{ left: 0, top: 0, right: innerWidth, bottom: innerHeight }];
  for (let at = each.parentElement; at; at = at.parentElement)
    if (getComputedStyle(at).overflow !== "visible") frames.push(at.getBoundingClientRect());
  const isOutside = (frame) => own.left < frame.left - 1 || own.right > frame.right + 1
    || own.top < frame.top - 1 || own.bottom > frame.bottom + 1;
  const isScrolled = each.matches("p") && each.scrollHeight > each.clientHeight + 2;
  return !own.height || isScrolled || frames.some(isOutside);
}).map((each) => each.id || each.outerHTML.slice(0, 80))"""
OF_A_STEP = (
    "nav > *, #story, [data-marked=true], #sums > p, #matrix-frame :is(circle, rect),"
    " #candidates button, #candidate-sum p"
)
AT_EVERY_STEP = f"""() => {{
  const slider = document.getElementById("slider"), page = document.documentElement;
  return Array.from({{ length: Number(slider.max) + 1 }}, (_, step) => {{
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    const controls = [...document.querySelectorAll("nav > *")];
    return {{
      cutOff: ({CUT_OFF})("{OF_A_STEP}"),
      controls: JSON.stringify(controls.map((each) => each.getBoundingClientRect())),
      scrolls: page.scrollHeight > innerHeight || page.scrollWidth > innerWidth,
      branches: document.getElementById("story").textContent.includes("It branches"),
      showsTheta: Boolean(document.querySelector("#candidate-sum p, #sums strong")),
    }};
  }});
}}"""


@pytest.mark.parametrize("window", [LAPTOP, DESKTOP], ids=["laptop", "desktop"])
@pytest.mark.parametrize("method", ["corners", "differences"])
@pytest.mark.parametrize("problem", ["paper", "uniform:6:1"])
def test_every_step_is_explained_within_the_window(show, problem, method, window):
    tab = show(problem, "--method", method)
    tab.set_viewport_size(window)
    steps = tab.evaluate(AT_EVERY_STEP)
    assert {k: step["cutOff"] for k, step in enumerate(steps) if step["cutOff"]} == {}
    assert len({step["controls"] for step in steps}) == 1
    assert not any(step["scrolls"] for step in steps)
    shown = [step["showsTheta"] for step in steps if step["branches"]]
    assert len(shown) >= 4 and all(shown)


def test_a_cell_that_is_picked_is_in_sight_with_its_sum(show):
    tab = show("uniform:6:1", step=2)
    tab.set_viewport_size(LAPTOP)
    before = tab.locator("#matrix-frame svg").bounding_box()
    for across, down in (0.9, 0.1), (0.2, 0.93), (0.5, 0.5):
        said = text(tab, "sums")
        tab.mouse.click(
            before["x"] + across * before["width"], before["y"] + down * before["height"]
        )
        assert text(tab, "sums") != said and tab.evaluate(CUT_OFF, OF_A_STEP) == []
        assert tab.locator("#matrix-frame svg").bounding_box() == before


def test_on_a_laptop_the_tree_and_the_store_take_turns_beside_a_matrix(show):
    def in_sight():
        return [name for name in ("tree", "store") if tab.is_visible(f"#{name}-frame")]

    tab = show("paper", step=3)
    tab.set_viewport_size(LAPTOP)
    assert in_sight() == ["tree"]
    tab.click("#tabs >> text=Store")
    assert in_sight() == ["store"] and tab.evaluate(CUT_OFF, "#store-frame, #pointed") == []
    tab.set_viewport_size(DESKTOP)
    assert in_sight() == ["tree", "store"]


ON_A_PHONE = """() => {
  const shown = [...document.querySelectorAll("body :not(svg *, #tree-frame *)")]
    .filter((each) => each.checkVisibility()).map((each) => [each, each.getBoundingClientRect()]);
  const named = (found) => found.map(([each]) => each.id || each.textContent.slice(0, 40));
  return {
    cutOff: named(shown.filter(([, box]) => box.left < 0 || box.right > innerWidth)),
    small: named(shown.filter(([each, box]) =>
      each.matches("button, label, summary, #slider") && Math.min(box.width, box.height) < 44)),
  };
}"""


@pytest.mark.parametrize("method", list(map(str, MACHINE_METHODS)))
def test_on_a_phone_nothing_is_cut_off_and_each_control_can_be_touched(show, method):
    tab = show("uniform:5:1", "--method", method, step=4)
    tab.set_viewport_size({"width": 390, "height": 844})
    tab.click("summary")
    assert tab.evaluate(ON_A_PHONE) == {"cutOff": [], "small": []}


def test_a_short_window_scrolls_and_does_not_shrink_the_matrix(show):
    tab = show("uniform:6:1", step=2)
    tab.set_viewport_size({"width": 1093, "height": 526})
    box = tab.locator("#matrix-frame svg").bounding_box()
    assert min(box["width"], box["height"]) > 180
    assert tab.evaluate("document.documentElement.scrollHeight > innerHeight")


def test_no_placement_is_hidden_however_long_the_names(show, tmp_path):
    rows = (
        f"The department of heavy machining {name},{','.join(str(abs(i - j)) for j in range(8))}"
        for i, name in enumerate("ABCDEFGH")
    )
    (table := tmp_path / "t.csv").write_text("\n".join(rows))
    tab = show("--flow", table, "--distance", table, "--method", "gilmore-lawler")
    tab.set_viewport_size({"width": 1093, "height": 526})
    assert tab.locator(".place").count() == 8 and tab.evaluate(CUT_OFF, ".place") == []
