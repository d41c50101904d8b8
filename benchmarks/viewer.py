"""Take the README's screenshot, and print the size and the speed of some pages."""

import tempfile
from pathlib import Path
from statistics import median

import neac_qap
from benchmarks.browser import chromium
from benchmarks.common import FIGURES, Library, table

RUNS = ("paper", "corners"), ("uniform:10:1", "streaming"), ("uniform:12:1", "gilmore-lawler")

# This script returns the milliseconds that updating and laying out the page takes, at each of
# sixty steps along the timeline.
_TIME_STEPS = """async () => {
  const slider = document.getElementById("slider"), times = [];
  for (let k = 0; k < 60; k++) {
    slider.value = Math.round(slider.max * k / 59);
    const started = performance.now();
    slider.dispatchEvent(new Event("input"));
    document.body.getBoundingClientRect();
    times.push(performance.now() - started);
    await new Promise(requestAnimationFrame);
  }
  return times;
}"""


def measure(_: Library) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for number, (name, method) in enumerate(RUNS):
            path = Path(folder) / f"{number}.html"
            neac_qap.view(neac_qap.load(name), method=method, out=path)
            tab = browser.new_page(viewport={"width": 1366, "height": 657})
            tab.goto(f"{path.as_uri()}#step=5")
            tab.wait_for_selector("#tree-frame svg")
            if number == 0:
                tab.screenshot(path=FIGURES / "view.png")
            times = tab.evaluate(_TIME_STEPS)
            figures = (
                f"{path.stat().st_size / 1e6:.2f}",
                f"{median(times):.0f}",
                f"{max(times):.0f}",
            )
            rows.append([name, f"`{method}`", *figures])
            tab.close()
    header = ["problem", "method", "MB", "median ms a step", "slowest"]
    print(table(header, rows, left=2))
