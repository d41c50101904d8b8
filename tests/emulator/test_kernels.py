"""The cache of compiled code may only ever cost time."""

import os

import pytest

from emulator.runtime import disk_cache
from emulator.runtime.break_even import BreakEven
from emulator.runtime.job import Job
from tests.processes import python

KERNEL = """
from emulator.runtime.kernels import kernel
from toy.parts import scaled

@kernel(compile_seconds=3, plain_rate=1)
def answer(x):
    return scaled(x)
"""
PARTS = """
from emulator.runtime.kernels import inlined

@inlined
def scaled(x):
    return {} * x
"""
# Prints the answer, and whether it had to be compiled.
ASK = """
from toy import answer
run = answer.prepare(7)
print(run(7), bool(run.stats.cache_misses))
"""


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/__init__.py").write_text(KERNEL)

    def ask(factor=6, folder="cache", prelude="", script=ASK, **settings):
        (tmp_path / "toy/parts.py").write_text(PARTS.format(factor))
        env = {"NUMBA_CACHE_DIR": str(tmp_path / folder), "PYTHONDONTWRITEBYTECODE": "1"}
        code, out, err = python(prelude + script, cwd=tmp_path, env=env | settings)
        assert (code, err) == (0, "")
        return out.strip()

    return ask


def test_a_change_in_another_file_is_noticed(ask):
    assert [ask(5), ask(5), ask(6)] == ["35 True", "35 False", "42 True"]


@pytest.mark.long
def test_code_made_under_other_settings_of_numbas_is_not_used(ask):
    assert [ask(NUMBA_OPT="0"), ask(NUMBA_LOOP_VECTORIZE="0"), ask()] == ["42 True"] * 3
    assert ask(NUMBA_NUM_THREADS="1") == "42 False"


WORK = """
import sys
from toy import answer
variant = answer.variant(7)
if pays := variant.pays(foreseen=1):
    variant.compile()
else:
    variant.charge(1)
print(pays, "numba" in sys.modules)
"""


@pytest.mark.long
def test_small_jobs_add_up_from_process_to_process_until_compiling_pays(ask):
    """Each takes a second, of which cached code would save about 0.6. Compiling takes 3."""
    said = [ask(script=WORK) for _ in range(6)]
    assert said == ["False False"] * 4 + ["True True"] * 2
    assert ask(script=WORK, folder="another") == "False False"


def test_work_that_is_foreseen_counts_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv(disk_cache.CACHE_VARIABLE, str(tmp_path))
    account = BreakEven("a kernel", 10, disk_cache.DiskCache("kernels", ".spent"))
    account.charge(4, load_seconds=0)
    assert [account.is_reached(foreseen, load_seconds=0) for foreseen in (5, 6)] == [False, True]
    assert account.is_reached(Job(jobs_to_come=2).with_those_to_come(2), load_seconds=0)


@pytest.mark.long
def test_a_damaged_cache_is_replaced(ask, tmp_path):
    ask()
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    whole = path.read_bytes()
    for damaged in (b"", whole[:999] + bytes(99) + whole[1098:]):
        path.write_bytes(damaged)
        assert ask() == "42 True"
    assert ask() == "42 False"


@pytest.mark.long
def test_a_cache_that_cannot_be_written_is_done_without(ask, tmp_path):
    """A file in the folder's place stops even root, whom no mode does."""
    (tmp_path / "blocked").touch()
    (tmp_path / "toy/__pycache__").touch()
    assert ask(folder="blocked/cache") == "42 True"


def test_a_failed_write_leaves_nothing_behind(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError

    monkeypatch.setenv(disk_cache.CACHE_VARIABLE, str(tmp_path))
    monkeypatch.setattr(os, "replace", refuse)
    disk_cache.DiskCache("translations", ".o").put("a program", b"code")
    assert list((tmp_path / "translations").iterdir()) == []


@pytest.mark.long
@pytest.mark.libraries
@pytest.mark.parametrize(
    "breakage",
    [
        "del compiler.CompileResult._reduce",
        "del codegen.CPUCodegen.magic_tuple",
        "import sys; sys.modules['emulator.runtime.kernel_cache'] = None",
        "dispatcher.Dispatcher.compile = lambda self, s, real=dispatcher.Dispatcher.compile:"
        " (type(self._cache).__module__ == caching.__name__ or self._cache.gone) and real(self, s)",
    ],
    ids=["saving", "naming", "importing", "using"],
)
def test_without_numbas_private_parts_it_only_compiles_again(ask, breakage):
    prelude = f"from numba.core import caching, codegen, compiler, dispatcher\n{breakage}\n"
    assert ask(prelude=prelude) == "42 True"
