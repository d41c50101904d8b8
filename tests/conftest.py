import os
import signal
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from emulator.runtime.disk_cache import CACHE_VARIABLE
from emulator.runtime.kernels import Variant
from neac_qap.cli import main
from neac_qap.host.reference import policy
from neac_qap.host.reference.heuristic.search import Heuristic
from neac_qap.host.reference.sdp import ascent, cuts, node
from tests.oracles import random_regions

LONG = bool(os.environ.get("LONG"))

# Seeded, so that a failure repeats. EXAMPLES=5000 makes a longer hunt.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("EXAMPLES", 200 if LONG else 20)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    """Heed the signals that tests send. Under `nohup` or `&`, they are inherited as ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in signal.SIGHUP, signal.SIGTERM:
        if signal.getsignal(number) is signal.SIG_IGN:
            # This still lets the tests outlive their terminal, and a child does not inherit it.
            signal.signal(number, lambda *_: None)


def pytest_collection_modifyitems(config, items):
    """Leave out the long tests, or with LONG=rest all that would only repeat a quick test."""

    def is_wanted(item):
        if os.environ.get("LONG") != "rest":
            return LONG or not item.get_closest_marker("long")
        return any(map(item.get_closest_marker, ("long", "hypothesis", "seeded")))

    config.hook.pytest_deselected(items=list(filterfalse(is_wanted, items)))
    items[:] = filter(is_wanted, items)


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """One for all the workers, so that what one has compiled the others need not."""
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if os.environ.get("PYTEST_XDIST_WORKER") else folder
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(CACHE_VARIABLE, str(shared / "cache"))
        yield


@pytest.fixture(autouse=True)
def compiled_kernels(monkeypatch):
    """Small problems would otherwise test only plain Python, and which did so would be luck."""
    monkeypatch.setattr(Variant, "pays", lambda self, foreseen=0: True)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return run


@pytest.fixture
def no_plots(monkeypatch):
    """A sweep's eight plots take far longer than its small runs."""
    monkeypatch.setattr("neac_qap.report.plots.sweep.save_plots", lambda *_: None)


@pytest.fixture
def no_start(monkeypatch):
    """The heuristic finds small optima by itself, which would hide an unsound bound."""
    monkeypatch.setattr(Heuristic, "improve", lambda *_: True)


@pytest.fixture
def sdp_everywhere(monkeypatch):
    monkeypatch.setattr(policy, "tree_wants_sdp_bound", lambda _, n: n > 2)
    monkeypatch.setattr(policy, "node_wants_sdp_bound", lambda *_: True)


@pytest.fixture
def weak_bound(monkeypatch):
    """A few iterations, so that even a tiny problem has a tree."""
    for name in "TUNINGS", "CERTIFICATES", "REVIEWS":
        monkeypatch.setattr(ascent, f"BETWEEN_{name}", 1)
    for name, iterations in {"MOST_ITERATIONS": 4, "COLD_CUTS": 2, "TRIAL_ITERATIONS": 3}.items():
        monkeypatch.setattr(ascent, name, iterations)
    monkeypatch.setattr(node, "FEWEST_FOR_LOOK_AHEAD", 6)


@pytest.fixture
def cuts_everywhere(monkeypatch):
    """On random regions, and whether or not they are violated."""

    def regions(model):
        return random_regions(np.random.default_rng(abs(int(model.offset))), len(model.flow))

    monkeypatch.setattr(node, "find_regions", regions)
    monkeypatch.setattr(cuts, "LEAST_VIOLATION", -1)


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "qaplib").is_dir():
        pytest.skip("the third-party instances are not in ../shared")
    return folder
