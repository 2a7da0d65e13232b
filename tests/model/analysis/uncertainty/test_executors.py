import multiprocessing
import socket
import sys
from contextlib import closing

import numpy as np
import psutil
import pytest

from tests.model.analysis.uncertainty.rivers import assert_same, given, sagging, uncertain
from tests.support.rivers import placed
from wla_model import InputError
from wla_model.analysis.uncertainty import executors, running
from wla_model.analysis.uncertainty.running import run_ensemble, start_ensemble

RIVER = uncertain(
    sagging(withdrawals=[placed("Intake", 1000, flow_m3s=6)]),
    given("inflows", "flow_m3s", 0.3),
    given("reaches", "reaeration", 0.3),
    samples=40,
)


@pytest.fixture(scope="module")
def alone():
    found = run_ensemble(RIVER, workers=1)
    assert found.failures
    return found


@pytest.fixture(autouse=True)
def _one_sample_at_a_time(monkeypatch):
    monkeypatch.setattr(running, "_BATCH_S", 0.0)


def until(steps, samples):
    return next(step for step in steps if step.samples >= samples)


def test_a_small_ensemble_starts_no_process():
    assert executors.workers_for(2.0) == 1
    assert run_ensemble(uncertain(RIVER, *RIVER.uncertainty.inputs, samples=10)).message.endswith(
        "this process"
    )


def test_processes_give_the_same_samples_and_stopping_leaves_none(alone):
    with closing(start_ensemble(RIVER, workers=2)) as steps:
        found = until(steps, 30)
        workers = [psutil.Process(child.pid) for child in multiprocessing.active_children()]
    assert found.message.endswith("in 2 processes")
    np.testing.assert_array_equal(found.values, alone.values[: found.solved])
    assert [worker.is_running() for worker in workers] == [False, False]


def test_when_a_process_is_lost_this_one_does_the_rest(alone):
    steps = start_ensemble(RIVER, workers=2)
    next(step for step in steps if step.message.endswith("in 2 processes"))
    multiprocessing.active_children()[0].kill()
    *_, last = steps
    assert_same(last, alone)
    assert "worker process failed" in last.warnings[-1]
    assert not multiprocessing.active_children()


@pytest.fixture
def cluster():
    """A scheduler on loopback with two workers in processes of their own, and no dashboard."""
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as made:
        yield made


@pytest.mark.slow
def test_a_cluster_gives_the_same_results_and_survives_the_loss_of_a_worker(cluster, alone, monkeypatch):
    steps = start_ensemble(RIVER, scheduler=cluster.scheduler_address)
    assert until(steps, 10).message.endswith("on 2 threads of the cluster")
    before = set(cluster.scheduler.workers)
    psutil.Process(cluster.workers[0].pid).kill()
    *_, last = steps
    assert before - set(cluster.scheduler.workers)
    assert_same(last, alone)
    assert last.warnings == alone.warnings

    monkeypatch.setattr(executors, "__version__", "99.0")
    with pytest.raises(InputError, match=r"has River WLA .* Install version 99.0 on every worker"):
        run_ensemble(RIVER, scheduler=cluster.scheduler_address)


def test_a_scheduler_that_cannot_be_used_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CONNECT_S", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"at '{address}' does not answer"):
            run_ensemble(RIVER, scheduler=address)
        with pytest.raises(InputError, match="is not a scheduler's address"):
            run_ensemble(RIVER, scheduler=address.replace("tcp", "tpc"))
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match="needs the optional extra 'cluster'"):
            run_ensemble(RIVER, scheduler=address)
        with pytest.raises(InputError, match="Give the Dask scheduler's address"):
            run_ensemble(RIVER, scheduler=" ")
