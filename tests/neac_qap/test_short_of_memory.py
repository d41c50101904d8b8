"""Under a cap on memory a run ends, with its best solution or with one clear line."""

import json
import resource
import signal
import threading

import pytest

from emulator.runtime import host_memory
from neac_qap.host.reference import policy
from neac_qap.problem.generated import generate_named
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import REFERENCE
from tests.oracles import enumerated_optimum
from tests.processes import finish, python, start

PROBLEM = generate_named("uniform:7:1")


def test_room_is_really_asked_for():
    assert host_memory.has_room(1) and not host_memory.has_room(2**40)


@pytest.mark.parametrize("when", ["at once", "later"])
def test_without_room_gilmore_lawler_goes_on(
    no_start, sdp_everywhere, weak_bound, monkeypatch, when
):
    needs = {"at once": lambda n, threads: 2**40, "later": lambda n, threads: 2**40 if n < 7 else 1}
    monkeypatch.setattr(policy, "sdp_mebibytes", needs[when])
    outcome = run_problem(PROBLEM, Options(REFERENCE, threads=2))
    assert (outcome.result.status, outcome.result.cost) == ("optimal", enumerated_optimum(PROBLEM))
    assert ["too little memory for the SDP bound" in each for each in outcome.warnings] == [True]


def test_no_thread_can_be_started(cli, monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    ran = cli("solve", "grid:16", "--method", "reference", "--threads", 2, "--json")
    assert (ran.code, "ran out of memory" in ran.err) == (4, True)
    assert json.loads(ran.out)["assignment"]


@pytest.mark.long
@pytest.mark.parametrize("megabytes", [200, 400, 500, 600])
def test_under_a_cap(megabytes):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 10**6,) * 2)

    arguments = "solve", "grid:30", "--method", "reference", "--time-limit", 2, "--json"
    code, out, err = finish(start(*arguments, preexec_fn=cap))
    if code == 2:
        assert err.startswith("neac-qap: out of memory") and err.count("\n") == 1
    else:
        assert code == 4 and json.loads(out)["assignment"], err


STUCK = """
import ctypes, os, sys
from neac_qap.cli import main, solving

def stuck_in_native_code(*_, **__):
    libc = ctypes.PyDLL(None)  # whose calls hold Python's lock
    lock = ctypes.create_string_buffer(256)
    libc.pthread_mutex_lock(lock)
    kill = f"sleep 1; kill -{sys.argv[1]} {os.getpid()}"
    os.system(f"({kill}; {kill}) &")
    libc.pthread_mutex_lock(lock)

solving.outcomes_of = stuck_in_native_code
main(["solve", "paper"])
"""


@pytest.mark.parametrize(
    "number", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.long)]
)
def test_a_second_signal_ends_a_process_that_is_stuck(number):
    assert python(STUCK, int(number))[0] == 128 + number
