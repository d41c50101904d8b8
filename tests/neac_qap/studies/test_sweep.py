import shutil
from pathlib import Path

import pytest
from distributed import LocalCluster

from neac_qap import InputError, open_sweep
from neac_qap.methods import SWEEP_METHODS
from neac_qap.problem.generated import Family
from neac_qap.studies.ranges import parse_sizes
from neac_qap.studies.sweep import growing_table
from neac_qap.studies.sweep.folder import SweepFolder, hold_folder
from neac_qap.studies.sweep.plan import Plan, in_order
from neac_qap.studies.sweep.run import run_sweep
from tests.methods import PAIR_METHODS, STREAMING, methods
from tests.processes import wait_until

PLAN = Plan(sizes=(4, 5, 6), seeds=2, methods=SWEEP_METHODS, store_words=950)


def untimed(sweep):
    return [row._replace(seconds=0) for row in sweep.rows]


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    return untimed(run_sweep(PLAN, tmp_path_factory.mktemp("sweep")))


def test_one_row_a_run_and_all_solvers_agree(rows):
    assert [row[1:4] for row in rows] == [(n, seed, str(m)) for n, seed, m in PLAN.tasks()]
    assert len({(row.n, row.seed, row.cost) for row in rows}) == 6
    same_tree = [row for row in rows if row.method in ("twin", *map(str, PAIR_METHODS))]
    assert len({(row.n, row.seed, row.nodes) for row in same_tree}) == 6
    assert {row.method for row in rows if row.runs_on == "host"} == {"reference", "twin"}


def test_a_run_that_does_not_fit_has_its_true_peak(rows):
    too_large = [row for row in rows if row.fits is False]
    expected = {("full-matrix", 6), ("full-matrix-packed", 6)}
    expected |= {(method, n) for method in ("gilmore-lawler", "corners") for n in PLAN.sizes}
    assert {(row.method, row.n) for row in too_large} == expected
    assert all(950 < row.peak <= row.capacity and row.status == "optimal" for row in too_large)


def test_an_interrupted_sweep_resumes_to_the_same_table(rows, tmp_path):
    def interrupt_half_way(row, done, total):
        if done == total // 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(PLAN, tmp_path, on_row=interrupt_half_way)
    rerun = []
    assert untimed(run_sweep(PLAN, tmp_path, on_row=lambda row, *_: rerun.append(row))) == rows
    assert len(rerun) == len(rows) // 2
    assert untimed(SweepFolder.saved_at(tmp_path).runs) == rows


def test_limits_are_on_work(tmp_path):
    machine, twin = run_sweep(
        Plan((9,), 1, methods=methods("streaming twin"), max_orders=10**6, max_nodes=99), tmp_path
    ).rows
    assert (machine.status, machine.fetches) == ("stopped", 10**6)
    assert (twin.status, twin.nodes) == ("stopped", 99)


@pytest.mark.long
def test_a_dask_cluster_gives_the_same_table(rows, tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster:
        assert untimed(run_sweep(PLAN, tmp_path, scheduler=cluster.scheduler_address)) == rows


@pytest.fixture
def dask():
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", processes=False, protocol="tcp://", **options) as cluster:
        yield cluster


ENDLESS = Plan((4, 14), 1, Family.GRID, (STREAMING,), max_orders=10**15)


@pytest.mark.long
@pytest.mark.libraries
def test_ctrl_c_stops_the_runs_on_the_workers(dask, tmp_path):
    def press(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(ENDLESS, tmp_path, scheduler=dask.scheduler_address, on_row=press)
    wait_until(lambda: not dask.workers[0].active_threads)


@pytest.mark.long
def test_a_lost_scheduler_says_how_to_go_on(dask, tmp_path):
    def lose(*_):
        dask.sync(dask.scheduler.close)

    with pytest.raises(InputError, match="the same command resumes"):
        run_sweep(ENDLESS, tmp_path, scheduler=dask.scheduler_address, on_row=lose)
    wait_until(lambda: not dask.workers[0].active_threads)
    assert len(SweepFolder.saved_at(tmp_path).runs) == 1


def test_each_row_is_written_a_fixed_number_of_times(rows, tmp_path, monkeypatch):
    written, as_csv = [], growing_table.as_csv
    monkeypatch.setattr(growing_table, "as_csv", lambda some: written.extend(some) or as_csv(some))
    with hold_folder(tmp_path, PLAN) as held:
        for row in reversed(rows):
            held.folder.runs.add(row)
    assert len(written) == 1 + len(rows)
    assert SweepFolder.saved_at(tmp_path).runs.rows == rows


def test_a_line_cut_by_a_crash_is_done_again(rows, tmp_path):
    with hold_folder(tmp_path, PLAN) as held:
        held.folder.runs.add(rows[0])
    with (tmp_path / "runs.csv").open("a") as table:
        table.write("uniform,4,1,diff")
    SweepFolder.saved_at(tmp_path).runs.add(rows[1])
    assert SweepFolder.saved_at(tmp_path).runs.rows == rows[:2]


def test_format_1_opens_whole(tmp_path):
    """The folder is a released artefact: never write it again."""
    shutil.copytree(Path(__file__).with_name("format-1"), tmp_path, dirs_exist_ok=True)
    chosen = in_order(methods("twin reference gilmore-lawler full-matrix streaming"))
    plan = Plan((4, 9), 1, Family.GRID, chosen)
    before = (tmp_path / "runs.csv").read_text()
    with hold_folder(tmp_path, plan) as held:
        assert (len(held.folder.runs.rows), held.runs_to_make()) == (10, [])
        held.folder.runs.put_in_order()
    assert (tmp_path / "runs.csv").read_text() == before


def test_rows_of_an_earlier_program_are_kept_and_pointed_out(cli, tmp_path, no_plots):
    old, new = tmp_path / "old", tmp_path / "new"
    shutil.copytree(Path(__file__).with_name("format-1"), old)
    before = (old / "runs.csv").read_text()
    names = ["twin", "reference", "gilmore-lawler", "full-matrix", "streaming"]
    options = ["--family", "grid", "--seeds", 1, *(f"--method={name}" for name in names)]
    out = cli("sweep", "--sizes", "4,9", *options, "--out", old).out
    assert "Of the gilmore-lawler runs, 2 came from another release's program" in out
    assert (old / "runs.csv").read_text() == before
    assert "another release" not in cli("sweep", "--sizes", "4", *options, "--out", new).out
    rows = open_sweep(old).rows
    replaced = cli("sweep", "--sizes", "4", *options, "--out", old, "--replace-stale")
    assert "another release" not in replaced.out and replaced.out.startswith("10 runs")
    assert [row for row in open_sweep(old).rows if row in rows] == [
        row for row in rows if row.runs_on == "host"
    ]


def test_a_damaged_table_is_refused_and_left_alone(tmp_path):
    plan = Plan((4,), 1)
    run_sweep(plan, tmp_path)
    damaged = (tmp_path / "runs.csv").read_text().replace("true", "maybe", 1)
    (tmp_path / "runs.csv").write_text(damaged)
    with pytest.raises(InputError, match="row 2"):
        run_sweep(plan, tmp_path)
    assert (tmp_path / "runs.csv").read_text() == damaged


def test_sizes():
    assert parse_sizes("9, 4-6,5") == (4, 5, 6, 9)
