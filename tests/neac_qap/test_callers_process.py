"""A call leaves its process as it found it, and a command that is told to end does end."""

import io
import signal
import threading
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from matplotlib.figure import Figure

import neac_qap
from neac_qap.formats.tables.sources import worksheets
from neac_qap.report.plots.figures import Picture
from tests.manual import ROOT
from tests.processes import python, start_python

WORKBOOK = ROOT / "docs/examples/workshop.xlsx"

STUCK_SWEEP = """
import sys, threading
from neac_qap.cli import main
from neac_qap.studies.sweep import run

def stuck(plan, task, cancelled, **_):
    threading.Event().wait(0.5)  # The pool must have taken note of this thread.
    print("running", flush=True)
    cancelled.wait()
    print("deaf", flush=True)
    threading.Event().wait()

run.run_task = stuck
sys.exit(main())
"""


@pytest.mark.parametrize(
    "number", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.long)]
)
def test_a_second_signal_ends_a_stuck_sweep(tmp_path, number):
    process = start_python(STUCK_SWEEP, "sweep", "--sizes", 4, "--jobs", 1, "--out", tmp_path)
    try:
        for line in "running\n", "deaf\n":
            assert process.stdout.readline() == line
            process.send_signal(number)
        assert process.wait(30) == 128 + number
    finally:
        process.kill()
        process.communicate()


# The solve returns while its compiler is at work, which then stays at work until the fork.
FORK_AFTER_CTRL_C = """
import multiprocessing, os, signal, sys, threading, time
import neac_qap
from emulator import Engine, Machine, assemble
from emulator.runtime import native
from emulator.runtime.kernels import Variant
from numba.core.dispatcher import Dispatcher

parent, forking = os.getpid(), threading.Event()
owner, name = (Dispatcher, "compile") if sys.argv[1] == "interpreter" else (native, "_load")
real = getattr(owner, name)

def slow(*arguments):
    if os.getpid() == parent and not forking.is_set():
        os.kill(parent, signal.SIGINT)
        forking.wait()
        time.sleep(0.5)
    return real(*arguments)

def cost():
    return neac_qap.solve(neac_qap.load("paper"), check=False, engine=sys.argv[1]).cost

setattr(owner, name, slow)
Variant.pays = lambda self, foreseen=0: sys.argv[1] == "interpreter"
try:
    cost()
except KeyboardInterrupt:
    forking.set()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.apply_async(cost).get(60))
"""


@pytest.mark.parametrize(
    "engine", [pytest.param("interpreter", marks=pytest.mark.long), "translator"]
)
def test_a_process_can_fork_after_a_compilation_was_abandoned(engine):
    code, out, err = python(FORK_AFTER_CTRL_C, engine)
    assert (code, out) == (0, "403\n"), err


TRANSLATIONS_IN_CYCLES = """
import gc
from emulator import Engine, Fault, Machine, assemble
from emulator.runtime import native

def fail(number):
    try:
        Machine(assemble(f"ENT {number}\\nST 9\\nREAD"), engine=Engine.TRANSLATOR).run()
    except Fault as fault:
        kept = fault  # Its traceback holds this frame, so only the collector can free the machine.

native._MOST_LOADED = 2
gc.set_threshold(100_000)
for number in range(30):
    fail(number)
gc.collect()
print("survived")
"""


@pytest.mark.libraries
def test_the_collector_may_free_translations_in_any_order():
    # glibc then scribbles on freed memory, so that any use of it crashes.
    assert python(TRANSLATIONS_IN_CYCLES, env={"MALLOC_PERTURB_": "165"}) == (0, "survived\n", "")


def overlapping(monkeypatch, owner, name, work):
    """Do the work on two threads. The first to enter owner.name is also the first to finish."""
    real, entered, first_done = getattr(owner, name), threading.Semaphore(0), threading.Event()
    both_inside, mine = threading.Barrier(2), threading.local()

    def meeting(*arguments, **named):
        if mine.place is not None:
            place, mine.place = mine.place, None
            entered.release()
            both_inside.wait(60)
            assert place == 0 or first_done.wait(60)
        return real(*arguments, **named)

    def run(place):
        mine.place = place
        work()
        first_done.set()

    monkeypatch.setattr(owner, name, meeting)
    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(run, 0)
        entered.acquire()
        pool.submit(run, 1).result(), first.result()


@pytest.mark.parametrize("inside", [(openpyxl, "load_workbook"), (worksheets, "collect")])
def test_loading_workbooks_on_threads_leaves_the_warnings_on(monkeypatch, inside):
    before = list(warnings.filters)
    document = worksheets.Document(WORKBOOK.name, WORKBOOK.read_bytes())
    overlapping(monkeypatch, *inside, lambda: worksheets.sheets_of(document)[0].read("a sheet"))
    assert warnings.filters == before


def test_a_filter_that_is_set_while_a_plot_is_drawn_stays(monkeypatch):
    def draw(*_):
        warnings.filterwarnings("error", "the caller's own")

    monkeypatch.setattr(Figure, "draw", draw)
    Picture().savefig(io.BytesIO(), format="png")
    with pytest.raises(UserWarning):
        warnings.warn("the caller's own", stacklevel=1)


@pytest.mark.filterwarnings("error")
def test_openpyxls_warnings_are_not_passed_on(tmp_path):
    """It warns of a workbook with no styles, and of each extension that it does not know."""
    extension = b'<extLst><ext uri="{CCE6A557-97BC-4B89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    packed = io.BytesIO()
    with zipfile.ZipFile(WORKBOOK) as plain, zipfile.ZipFile(packed, "w") as odd:
        for name in plain.namelist():
            part = plain.read(name).replace(b"</worksheet>", extension)
            odd.writestr(name, part.replace(b"<cellStyle ", b"<other "))
    with pytest.raises(UserWarning):
        openpyxl.load_workbook(packed)
    (tmp_path / "odd.xlsx").write_bytes(packed.getvalue())
    assert neac_qap.load(tmp_path / "odd.xlsx").n == neac_qap.load(WORKBOOK).n
