"""With nothing in the cache."""

import json
import signal
from dataclasses import replace

import pytest
from hypothesis import given, settings

from emulator.runtime.kernels import Kernel
from neac_qap.methods import METHODS
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import REFERENCE
from tests.oracles import general_problems, pair_problems
from tests.processes import finish, python, start


def test_the_notes_example_is_checked_without_compiling(tmp_path):
    env = {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert json.loads(finish(start("solve", "paper", "--json", env=env))[1])["checked"]
    assert not list(tmp_path.iterdir())


def both_ways(problem, method):
    def solve():
        return replace(run_problem(problem, Options(method, threads=1)).result, seconds=0)

    prepare = Kernel.prepare
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Kernel, "prepare", lambda self, *given, **_: prepare(self, *given))
        compiled = solve()
        patch.setattr(Kernel, "prepare", lambda self, *example, skip_jit=False: self.plain)
        return compiled, solve()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS, ids=str)
@settings(max_examples=3)
@given(pair_problems([4]))
def test_uncompiled_kernels_give_the_same_result(method, problem):
    compiled, plain = both_ways(problem, method)
    assert compiled == plain


@pytest.mark.filterwarnings("error")
@given(general_problems(range(1, 6), [(0, 3), (-99, 99), (0, 1500), (0, 10**9), (0, 10**18)]))
def test_the_uncompiled_reference_at_every_width(problem):
    compiled, plain = both_ways(problem, REFERENCE)
    assert compiled == plain


NEVER_COMPILES = """
import os, signal, sys, threading
from numba.core.dispatcher import Dispatcher
from neac_qap.cli import main

def press_and_hang(*_):
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()

Dispatcher.compile = press_and_hang
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.parametrize(
    "command",
    ["solve grid:8", "solve grid:8 --method reference", "machine run streaming --problem grid:8"],
)
def test_ctrl_c_does_not_wait_for_the_compiler(command):
    code, out, err = python(NEVER_COMPILES, *command.split())
    assert code == 130
    assert "nterrupted" in out + err
    assert "Traceback" not in err


def test_ctrl_c_while_loading_is_quiet():
    script = f"""
import os, sys
from neac_qap.cli import main
press = lambda: os.kill(os.getpid(), {signal.SIGINT:d})
sys.addaudithook(lambda event, what: event == "import" and what[0] == "numba" and press())
main(["--version"])
"""
    assert python(script) == (130, "", "")
