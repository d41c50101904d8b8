import base64
import gzip
import json
import os
import re
import signal
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import neac_qap
from neac_qap.host.control import RunControl
from neac_qap.methods import MACHINE_METHODS
from neac_qap.problem.generated import generate_named
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from neac_qap.viewer import page, recording
from tests.methods import ON_PAIRS, quick_for
from tests.oracles import general_problems, pair_problems


def unpacked(html):
    packed = re.search(r'octet-stream">(.*?)<', html)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


@pytest.mark.parametrize("method", MACHINE_METHODS, ids=str)
@settings(max_examples=settings().max_examples // 10)
@given(st.data())
def test_watching_changes_nothing_and_the_tree_has_every_node(method, data):
    problem = data.draw((pair_problems if method in ON_PAIRS else general_problems)(range(1, 6)))
    options = Options(method, check=False)
    html, outcome = page.view(problem, "", options)
    assert replace(outcome.result, seconds=0) == replace(
        run_problem(problem, options).result, seconds=0
    )
    nodes = unpacked(html)["nodes"]
    assert len(nodes) == outcome.result.nodes
    assert all(node["closed"] is not None for node in nodes)


@pytest.mark.parametrize("method", quick_for("corners"), ids=str)
def test_a_long_run_keeps_each_better_solution_and_the_peak(monkeypatch, method):
    def marks():
        html, outcome = page.view(generate_named("uniform:6:1"), "", Options(method, check=False))
        steps = unpacked(html)["steps"]
        solutions = [
            (step["orders"], step["best"]) for step in steps if step["event"] == "solution"
        ]
        return solutions, next(step for step in steps if step["peak"] == outcome.result.store.peak)

    solutions, peak = marks()
    monkeypatch.setattr(recording, "DETAILED_STEPS", 1)
    monkeypatch.setattr("neac_qap.solving.machine_run._SLICE", 997)  # so that records are cut
    later_solutions, later_peak = marks()
    assert later_solutions == solutions
    assert later_peak["orders"] <= peak["orders"]


def test_a_page_that_would_be_too_large_keeps_fewer_steps(monkeypatch):
    monkeypatch.setattr(page, "MAX_PAGE_BYTES", 150_000)
    html = neac_qap.view(neac_qap.load("uniform:7:1"))
    run = unpacked(html)
    assert len(html.encode()) < 150_000
    assert run["leftOut"] > 0
    assert [step["best"] for step in run["steps"] if step["event"] == "solution"][-1] == "101058"


def test_ctrl_c_still_gives_a_page(monkeypatch, tmp_path):
    should_stop = RunControl.should_stop

    def press_soon(self, progress):
        if progress.nodes > 20:
            os.kill(os.getpid(), signal.SIGINT)
        return should_stop(self, progress)

    monkeypatch.setattr(RunControl, "should_stop", press_soon)
    with pytest.raises(neac_qap.Interrupted) as raised:
        neac_qap.view(neac_qap.load("grid:9"), out=tmp_path / "p.html")
    assert (tmp_path / "p.html").read_text() == raised.value.page
    assert unpacked(raised.value.page)["ending"] == "stopped"


@pytest.mark.parametrize("arguments", ["--method reference", "--store-words 50001"])
def test_what_cannot_be_viewed_writes_nothing(cli, tmp_path, arguments):
    assert cli("view", "paper", *arguments.split(), "--out", tmp_path / "p.html").code == 2
    assert not list(tmp_path.iterdir())
