"""Every wait on Dask ends, and heeds Ctrl-C. Each address here is a listener of the test's own."""

import asyncio
import logging
import signal
import socket
import socketserver
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import dask as dask_module
import pytest
from distributed import Client, LocalCluster, get_worker

import neac_qap
from emulator.runtime.disk_cache import digest_of_sources
from neac_qap import InputError
from neac_qap.host.cluster import connect, release
from neac_qap.host.control import ClusterError
from tests.processes import finish, python, start, wait_until

pytestmark = pytest.mark.long

PAPER = neac_qap.load("paper")


def local(workers):
    return LocalCluster(
        host="127.0.0.1",
        processes=False,
        protocol="tcp://",
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address="127.0.0.1:0",
    )


@pytest.fixture
def dask():
    with local(2) as cluster:
        yield cluster


@pytest.fixture
def silent():
    """A port that accepts a connection and says nothing, as Dask's dashboard does."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener


@pytest.fixture
def web_server():
    class Refusal(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(4096)
            self.request.sendall(b"HTTP/1.1 400 Bad Request\r\nContent-Length: 0\r\n\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Refusal) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server.socket
        server.shutdown()


def address_of(listener, scheme="tcp", added=0):
    return f"{scheme}://127.0.0.1:{listener.getsockname()[1] + added}"


def open_clients():
    return {client for client in Client._instances if client.status != "closed"}


def command(name, address, folder):
    if name == "solve":
        return "solve", "paper", "--method", "reference", "--scheduler", address
    return "sweep", "--sizes", "4", "--out", folder, "--scheduler", address


@pytest.fixture(params=["solve", "sweep"])
def refusal(request, cli, tmp_path, caplog):
    """Give a function that returns the one line with which a command refuses an address."""

    def of(address):
        before = open_clients()
        ran = cli(*command(request.param, address, tmp_path))
        assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
        assert open_clients() <= before
        assert not [record for record in caplog.records if record.name == "distributed.client"]
        return ran.err

    return of


@pytest.mark.libraries
def test_a_port_that_says_nothing(refusal, silent, monkeypatch):
    monkeypatch.setattr("neac_qap.host.cluster.connection.ANSWER_SECONDS", 2)
    assert "no scheduler answered within 2 seconds" in refusal(address_of(silent))


@pytest.mark.libraries
def test_a_web_server(refusal, web_server):
    assert "what answers there is not a scheduler" in refusal(address_of(web_server))


def test_a_workers_address(refusal, dask):
    assert "what answers there is not a scheduler" in refusal(dask.workers[0].address)


@pytest.mark.parametrize(
    ("scheme", "added", "cause"),
    [
        ("tls", 0, "no certificates"),
        ("http", 0, "Dask has no scheme http://"),
        ("tcp", 65_536, "a port must be from 1 to 65,535"),
        ("ws", 65_536, "a port must be from 1 to 65,535"),
    ],
)
def test_what_is_refused_before_connecting(refusal, silent, scheme, added, cause):
    assert cause in refusal(address_of(silent, scheme, added))
    silent.setblocking(False)
    with pytest.raises(BlockingIOError):
        silent.accept()


@contextmanager
def frozen(server, request):
    """Make a worker or a scheduler leave one kind of request unanswered."""
    thawed, handler = threading.Event(), server.handlers[request]

    async def never(**_):
        while not thawed.is_set():
            await asyncio.sleep(0.05)

    server.handlers[request] = never
    try:
        yield
    finally:
        server.handlers[request] = handler
        thawed.set()


def test_a_frozen_worker_is_named(refusal, dask):
    with frozen(dask.workers[1], "run"):
        line = refusal(dask.scheduler_address)
    assert dask.workers[1].address in line and dask.workers[0].address not in line


def test_a_scheduler_that_freezes_is_given_up(monkeypatch):
    monkeypatch.setattr("neac_qap.host.cluster.client._MOST_MISSED_BEATS", 2)
    with local(0) as dask, connect(dask.scheduler_address) as cluster, cluster.batch() as submit:
        waiting = submit(print)
        with frozen(dask.scheduler, "ncores"), pytest.raises(ClusterError, match="lost the Dask"):
            waiting.result()


@pytest.mark.parametrize("name", ["solve", "sweep"])
def test_one_ctrl_c_ends_the_wait(name, silent, tmp_path):
    process = start(*command(name, address_of(silent), tmp_path))
    with silent.accept()[0]:
        process.send_signal(signal.SIGINT)
        code, _, err = finish(process)
    assert code == 130 and "Traceback" not in err and "cannot reach" not in err


def test_ctrl_c_in_python_ends_the_wait(silent):
    def press():
        with silent.accept()[0] as connection:
            signal.raise_signal(signal.SIGINT)
            while connection.recv(4096):  # This ends only if our side of it is closed.
                pass

    with ThreadPoolExecutor(1) as pool:
        pressed = pool.submit(press)
        with pytest.raises(neac_qap.Interrupted):
            neac_qap.solve(PAPER, method="reference", scheduler=address_of(silent))
        pressed.result()


def test_an_address_needs_its_port(refusal):
    assert "it must be HOST:PORT" in refusal("tcp://127.0.0.1")


def test_a_name_lookup_that_stalls_does_not_hold_up_the_exit():
    script = """
import os, signal, socket, sys, threading
from neac_qap.cli import main

def stall(host, *arguments, flags=0, **named):
    if flags & socket.AI_NUMERICHOST:
        raise socket.gaierror(socket.EAI_NONAME, "not a number")
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()

socket.getaddrinfo = stall
sys.exit(main(["solve", "paper", "--method", "reference", "--scheduler", "tcp://localhost:9"]))
"""
    assert python(script)[0] == 130


def test_the_release_covers_the_programs_and_the_emulator(monkeypatch):
    ours = release()
    for changed in ("neac_qap", "*.asm"), ("emulator", "*.py"):
        monkeypatch.setattr(
            "neac_qap.host.cluster.on_workers.digest_of_sources",
            lambda *files, changed=changed: (
                "other" if files == changed else digest_of_sources(*files)
            ),
        )
        assert release() != ours


def test_python_gets_an_input_error(web_server):
    with pytest.raises(InputError, match="not a scheduler"):
        neac_qap.solve(PAPER, method="reference", scheduler=address_of(web_server))


KILLED = []


def kill_workers(count, stop):
    if len(KILLED) == count:
        return "done"
    KILLED.append(worker := get_worker())
    worker.loop.add_callback(worker.batched_stream.abort)
    return wait_until(stop.is_set)


@pytest.fixture
def strict_dask():
    """A cluster that gives a task up at its first lost worker, and not at its fourth."""
    KILLED.clear()
    with dask_module.config.set({"distributed.scheduler.allowed-failures": 0}), local(4) as dask:
        yield dask


def test_a_task_that_dask_gives_up_is_handed_out_again(strict_dask):
    with connect(strict_dask.scheduler_address) as cluster, cluster.batch() as submit:
        assert submit(kill_workers, 2).result() == "done"


def test_a_task_that_keeps_killing_workers_is_blamed(strict_dask):
    with connect(strict_dask.scheduler_address) as cluster, cluster.batch() as submit:
        killing = submit(kill_workers, 4)
        with pytest.raises(ClusterError, match="workers keep dying"):
            killing.result()


def test_overlapping_solves_leave_dask_as_it_was(dask):
    log = logging.getLogger("distributed.client")

    def settings():
        threshold = dask_module.config.get("distributed.admin.large-graph-warning-threshold")
        return threshold, log.disabled, list(log.filters)

    def solve(_):
        together.wait()
        with connect(dask.scheduler_address) as cluster, cluster.batch() as submit:
            together.wait()
            futures = [submit(lambda stop: 7) for _ in range(40)]
            assert {future.result() for future in futures} == {7}
            together.wait()

    before, together = settings(), threading.Barrier(6)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(solve, range(6)))
    assert settings() == before


def test_the_lower_bound_is_never_under_the_root_bound():
    with local(0) as dask:
        options = {"scheduler": dask.scheduler_address, "time_limit": 1}
        result = neac_qap.solve(neac_qap.load("uniform:12:1"), method="reference", **options)
    assert result.status == "stopped" and result.lower_bound >= result.root_bound
