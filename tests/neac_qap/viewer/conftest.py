import os

import pytest

from benchmarks.browser import chromium, find_chromium


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        absent = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        absent("Chromium is not installed")
    with chromium() as started:
        yield started


@pytest.fixture
def show(browser, cli, tmp_path):
    """Opens a page. Whatever is then done with it, it may log no error and ask for nothing."""
    troubles, context = [], browser.new_context()

    def show(*arguments, code=0, step=None):
        assert cli("view", *arguments, "--out", tmp_path / "run.html").code == code
        tab, address = context.new_page(), (tmp_path / "run.html").as_uri()
        tab.on("console", lambda message: troubles.append(message.text))
        tab.on("pageerror", troubles.append)
        tab.on("request", lambda asked: asked.url.startswith(address) or troubles.append(asked.url))
        tab.goto(address if step is None else f"{address}#step={step}")
        tab.wait_for_selector("#counts:has-text('Step')")
        return tab

    yield show
    context.close()
    assert troubles == []
