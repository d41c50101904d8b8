"""The timeline owns the current step, and agrees with the address and with the keys."""

import random

import pytest

from tests.neac_qap.viewer.reading import text

pytestmark = pytest.mark.long


def test_the_address_is_read_with_commas_and_a_bad_one_is_pointed_out(show):
    assert text(show("uniform:7:1", "--method", "enumeration", step="1,034"), "counts").startswith(
        "Step 1,034 "
    )
    tab = show("paper", step="ten")
    assert "asked for #step=ten" in tab.inner_text("#notice") and tab.is_visible("#notice")
    tab.keyboard.press("End")
    assert tab.is_hidden("#notice")
    assert show("paper", step=3).is_hidden("#notice")


def test_a_reload_keeps_the_step(show):
    tab = show("paper")
    tab.evaluate("""() => {
      for (let k = 0; k < 4; k++) document.getElementById("forward").click();
      location.reload();
    }""")
    tab.wait_for_function("() => performance.getEntriesByType('navigation')[0].type === 'reload'")
    tab.wait_for_selector("#counts:has-text('Step 4 ')", timeout=5000)


def test_back_during_play_goes_back_from_the_press(show):
    tab = show("uniform:6:2", step=20)
    tab.click("#play")
    tab.hover("#back")
    tab.mouse.down()
    assert text(tab, "play") == "Play"
    pressed_at = int(tab.input_value("#slider"))
    tab.mouse.up()
    assert int(tab.input_value("#slider")) == pressed_at - 1


def test_the_browsers_back_during_play_goes_to_the_step_in_the_address(show):
    tab, chance = show("uniform:6:1", "--method", "corners", step=20), random.Random(1)
    for _ in range(200):
        tab.evaluate("(step) => { location.hash = `#step=${step}`; }", chance.randrange(30, 200))
        tab.click("#play")
        tab.wait_for_timeout(chance.uniform(0, 400))
        tab.go_back()
        tab.wait_for_selector("#play:text-is('Play')")
        tab.wait_for_timeout(chance.uniform(0, 100))
        assert tab.url.endswith("#step=20") and tab.input_value("#slider") == "20"
    tab.wait_for_timeout(400)
    assert tab.url.endswith("#step=20") and tab.input_value("#slider") == "20"


def test_an_address_that_has_changed_unheard_is_not_written_over(show):
    """The browser changes the address first, and may tell the page only after a step."""
    tab = show("paper", step=1)
    address = tab.evaluate("""() => {
      history.replaceState(null, "", "#step=6");
      document.getElementById("forward").click();
      dispatchEvent(new PopStateEvent("popstate"));
      return location.hash;
    }""")
    tab.wait_for_timeout(400)
    assert address == "#step=6" and tab.url.endswith(address) and tab.input_value("#slider") == "6"


def test_the_address_follows_a_pause(show):
    tab = show("uniform:6:1", step=20)
    tab.click("#play")
    tab.wait_for_function("() => document.getElementById('slider').value > 22")
    tab.click("#play")
    tab.wait_for_url(f"**#step={tab.input_value('#slider')}")


def test_space_plays_and_pauses_unless_it_presses_a_control(show):
    tab = show("uniform:6:1", "--method", "corners", step=5)
    for place in "h1", "#story", "#tree-frame", "#blocks-frame", "#store-frame", "#slider", "#back":
        tab.click(place)
        for label in "Pause", "Play":
            tab.keyboard.press("Space")
            assert text(tab, "play") == label, place
    tab.press("#heat", "Space")
    assert text(tab, "play") == "Play" and tab.is_checked("#heat")
