"""The one quick test in a browser. The others are long."""

from tests.neac_qap.viewer.reading import bounds


def test_stepping_through_the_papers_example(show):
    tab, expected = show("paper"), []
    assert bounds(tab) == []
    for new in (["389"], ["398", "405"], ["401", "406"], ["401", "416"], ["403", "451"]):
        tab.keyboard.press("ArrowRight")
        expected += new
        assert bounds(tab) == sorted(expected)
    tab.click("#next-solution")
    assert (bounds(tab, "best"), bounds(tab, "open")) == (["403"], ["405", "406", "416", "451"])
    tab.keyboard.press("End")
    assert bounds(tab, "pruned") == ["405", "406", "416", "451"]
    tab.wait_for_url("**#step=7")
