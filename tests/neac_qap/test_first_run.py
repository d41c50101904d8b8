"""The first run: what is compiled and imported, and that no result depends on either."""

import copy
import signal
import subprocess
import time
from dataclasses import replace

import pytest
from hypothesis import given, settings

from emulator.interpreter import interpret
from emulator.runtime import kernels
from emulator.runtime.kernels import Kernel, Variant
from neac_qap.host import control
from neac_qap.messages.errors import CheckError
from neac_qap.methods import METHODS
from neac_qap.problem.generated import generate_named
from neac_qap.solving import run
from neac_qap.solving.check import check
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.manual import ROOT
from tests.methods import REFERENCE, STREAMING
from tests.oracles import general_problems, pair_problems
from tests.processes import python, start_python

EXAMPLE = str(ROOT / "docs/examples/workshop.dat")


def libraries_after(script, *arguments, **options):
    report = "print([x for x in ('llvmlite', 'numba', 'scipy.linalg') if x in sys.modules])"
    code, out, err = python(f"import sys, neac_qap.cli\n{script}\n{report}", *arguments, **options)
    assert code == 0, err
    return out.splitlines()[-1]


@pytest.mark.long
@pytest.mark.parametrize(
    "script",
    [
        "assert not neac_qap.cli.main(['--help'])",
        "assert not neac_qap.cli.main(['--version'])",
        "assert not neac_qap.cli.main(['solve', '--help'])",
        "assert not neac_qap.cli.main(['show', sys.argv[1]])",
        "assert not neac_qap.cli.main(['verify', 'paper', sys.argv[2]])",
        "neac_qap.load(sys.argv[1])",
    ],
)
def test_what_solves_nothing_imports_no_compiler(tmp_path, script):
    (tmp_path / "p.sln").write_text("4 403 4 1 3 2")
    assert libraries_after(script, EXAMPLE, tmp_path / "p.sln") == "[]"


@pytest.mark.long
@pytest.mark.parametrize("arguments", ["paper", f"{EXAMPLE} --no-check"], ids=["checked", "longer"])
def test_a_small_run_does_without_numba(tmp_path, arguments):
    script = "assert not neac_qap.cli.main(['solve', *sys.argv[1].rsplit(' ', 1)])"
    env = {"NEAC_QAP_CACHE": str(tmp_path)}
    assert libraries_after(script, arguments, env=env) == "['llvmlite']"


EVERY_KERNEL = """
from emulator.runtime.kernels import Variant
from neac_qap.host.reference import policy
Variant.pays = lambda self, foreseen=0: True
problem = neac_qap.load("grid:6")
for method in "streaming", "gilmore-lawler":
    assert neac_qap.solve(problem, method=method).checked
    assert neac_qap.estimate(problem, method=method).nodes
if sys.argv[1:]:
    policy.tree_wants_sdp_bound = lambda *_: True
    assert neac_qap.solve(problem, method="reference").status == "optimal"
"""


@pytest.mark.long
@pytest.mark.libraries
def test_every_kernel_runs_from_the_cache_without_scipy():
    """Only the SDP bound imports SciPy, for its own sake."""
    libraries_after(EVERY_KERNEL, "with the SDP bound")
    assert libraries_after(EVERY_KERNEL) == "['llvmlite', 'numba']"
    no_refresh = "from numba.core import cpu\ncpu.CPUContext.load_additional_registries = 0\n"
    assert "numba" in libraries_after(no_refresh + EVERY_KERNEL, "with the SDP bound")


def solved(problem, method, plain_slices, **options):
    """Solve with each kernel uncompiled for that many short slices, and compiled after that."""
    asked = {}

    def pays(variant, foreseen=0):
        asked[variant] = asked.get(variant, 0) + 1
        return asked[variant] > plain_slices

    def as_if_new(kernel, *example):
        shared = real_variant(kernel, *example)
        variant = copy.copy(shared)
        variant.compiled, variant.charge = None, lambda work: None

        def load():
            variant.compiled = shared.compile()
            return variant.compiled

        variant._load_or_compile = load
        return variant

    real_variant = Kernel.variant
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Kernel, "variant", as_if_new)
        patch.setattr(Variant, "pays", pays)
        patch.setattr(kernels, "_PLAIN_SLICE_SECONDS", 0.003)
        return replace(run_problem(problem, Options(method, **options)).result, seconds=0)


def both_ways(problem, method):
    return [solved(problem, method, slices, threads=1) for slices in (0, float("inf"))]


@pytest.mark.long
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("uniform:9:2", REFERENCE),
        ("grid:17", REFERENCE),
        ("grid:6", STREAMING),
    ],
)
def test_compiling_in_mid_run_changes_nothing(name, method, threads):
    problem, options = generate_named(name), {"threads": threads, "max_nodes": 3000}
    first, *others = (solved(problem, method, slices, **options) for slices in (0, 1, 7, 60))
    assert others == [first] * 3


def test_time_spent_uncompiled_does_not_use_up_the_limit(monkeypatch):
    def slow(budget):
        now[0] += 100
        return 0

    monkeypatch.setattr(kernels, "PLAIN_SLOWDOWN", float("inf"))
    variant = Kernel(interpret.function, compile_seconds=1, plain_rate=1).variant(0)
    variant.plain, variant.pays, variant.charge = slow, lambda work: False, lambda work: None
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    clock = control.RunControl(_started=0.0)
    assert (clock.run_kernel(variant, (), 3), now[0], clock.seconds) == (0, 300, 0)


def test_the_answer_reaches_a_pipe_before_the_check_ends():
    script = """
import sys, neac_qap.cli, neac_qap.solving.host_answers as check
solve = check.solve_reference
check.solve_reference = lambda *given: sys.stdin.read() and solve(*given)
sys.exit(neac_qap.cli.main(["solve", "paper"]))
"""
    with start_python(script, stdin=subprocess.PIPE, env={"PYTHONUNBUFFERED": ""}) as process:
        early = [process.stdout.readline() for _ in range(9)]
        rest, _ = process.communicate("go on")
    assert early[0].startswith("Optimal, and it fits") and early[-1].startswith("Time here")
    assert (process.returncode, rest.split()[:2]) == (0, ["Check", "passed:"])


@pytest.mark.parametrize("option", [[], ["--json"], ["--output", "p.sln"], ["--plot", "p.svg"]])
def test_a_failed_check_disowns_what_was_printed(cli, monkeypatch, tmp_path, option):
    def disagree(finished, ask_the_host):
        if ask_the_host:
            raise CheckError("they differ")
        return check(finished, None)

    monkeypatch.setattr(run, "check", disagree)
    monkeypatch.chdir(tmp_path)
    code, out, err = cli("solve", "paper", *option)
    assert (code, "they differ" in err, list(tmp_path.iterdir())) == (1, True, [])
    assert out == "" if option else out.endswith("FAILED, so do not trust the lines above\n")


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
from emulator.runtime.kernels import Variant
from neac_qap.cli import main

def press_and_hang(*_):
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()

Dispatcher.compile = press_and_hang
Variant.pays = lambda self, foreseen=0: True
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.long
@pytest.mark.parametrize(
    "command",
    ["solve grid:8", "solve grid:8 --method reference", "machine run streaming --problem grid:8"],
)
def test_ctrl_c_does_not_wait_for_the_compiler(command):
    code, out, err = python(NEVER_COMPILES, *command.split())
    assert code == 130
    assert "nterrupted" in out + err
    assert "Traceback" not in err


@pytest.mark.parametrize("module", ["numpy", "neac_qap.formats"])
def test_ctrl_c_while_loading_is_quiet(module):
    script = f"""
import os, sys
from neac_qap.cli import main
press = lambda: os.kill(os.getpid(), {signal.SIGINT:d})
sys.addaudithook(lambda event, what: event == "import" and what[0] == "{module}" and press())
main(["show", "paper"])
"""
    assert python(script) == (130, "", "")
