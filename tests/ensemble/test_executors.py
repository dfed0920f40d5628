"""Work that goes to other threads, processes or a Dask cluster gives the local result."""

import contextlib
import multiprocessing
import os
import re
import signal
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from copies import noisy_copies
from kinds import cover, dag, dendrogram, partition

import ecsim
from ecsim.engine.runs import tiles
from ecsim.support import parallel


@pytest.fixture(scope="module")
def labels():
    return noisy_copies(np.random.default_rng(0), np.arange(5000) % 5, 60, 0.1)


@pytest.fixture(scope="module")
def mixed():
    rng = np.random.default_rng(0)
    return [kind(rng, 40)[0] for kind in [cover, dag, dendrogram, partition] * 8]


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    """Even these small inputs are cut into dozens of tasks."""
    monkeypatch.setattr(
        "ecsim.ensemble.runs.tiling", lambda rows, columns, _: tiles.tiling(rows, columns, 0.03)
    )


def results(labels, mixed, **options):
    return [
        ecsim.consistency(labels, weights=np.arange(60) % 3, **options),
        ecsim.agreement(mixed[2], mixed, **options),
        ecsim.similarity_matrix(mixed, **options),
        ecsim.similarity_matrix(labels[:9], labels[5:], measure="jaccard", **options),
    ]


@pytest.fixture
def check(labels, mixed):
    local = results(labels, mixed)  # first, so that other processes find the kernels compiled

    def same_as_local(executor):
        for ours, theirs in zip(local, results(labels, mixed, executor=executor), strict=True):
            np.testing.assert_array_equal(ours, theirs)

    return same_as_local


def test_threads(check):
    with ThreadPoolExecutor(3) as pool:
        check(pool)


def test_processes(check, labels):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        check(pool)
        with pytest.raises(TypeError, match="top level of a module"):
            ecsim.similarity_matrix(labels, measure=lambda a, b: 0, executor=pool)


class Elsewhere:
    """An executor whose one worker cannot see this machine's files."""

    def __init__(self):
        self.sent = []

    def submit(self, function, sender, path, content, task):
        self.sent.append(content is not None)
        future = Future()
        try:
            future.set_result(function(sender, Path(f"{path}.elsewhere"), content, task))
        except Exception as error:
            future.set_exception(error)
        return future


def test_a_worker_without_our_files_is_sent_the_data_once(labels):
    executor = Elsewhere()
    assert (ecsim.consistency(labels, executor=executor) == ecsim.consistency(labels)).all()
    assert sum(executor.sent) == 1 < len(executor.sent)


@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor])
def test_ctrl_c_stops_the_work(labels, pool):
    calls = []

    def measure(a, b):
        calls.append(1)
        if len(calls) == 10:
            signal.raise_signal(signal.SIGINT)
        return 0

    executor, previous = pool and pool(2), signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        ecsim.similarity_matrix(labels, measure=measure, n_jobs=2, executor=executor)
    signal.signal(signal.SIGINT, previous)
    if executor:
        executor.shutdown()
    assert len(calls) < len(labels) ** 2 / 2


def test_the_progress_bar_goes_to_standard_error(labels, capsys):
    ecsim.consistency(labels)
    assert capsys.readouterr() == ("", "")
    ecsim.consistency(labels, progress=True)
    out, err = capsys.readouterr()
    assert not out and "Comparing" in err


LOCAL = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "worker_dashboard_address": "127.0.0.1:0",
}


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster,
        distributed.Client(cluster) as connected,
    ):
        yield connected


class Watched:
    """A Dask client that counts what is sent, and calls `midway` before its twentieth task."""

    def __init__(self, client, midway=lambda job: None):
        self.client, self.midway, self.scatters, self.tasks = client, midway, 0, 0
        self.nthreads, self.wait_for_workers = client.nthreads, client.wait_for_workers

    def scatter(self, *args, **options):
        self.scatters += 1
        return self.client.scatter(*args, **options)

    def submit(self, function, job, task, **options):
        self.tasks += 1
        if self.tasks == 20:
            self.midway(job)
        return self.client.submit(function, job, task, **options)


def test_dask(check, client, labels):
    check(client)
    watched = Watched(client)
    ecsim.consistency(labels, executor=watched)
    assert watched.scatters == 1 and watched.tasks > 20
    with pytest.raises(ValueError, match=r"Run 0 against run 1.*not defined for a cover"):
        runs = [[0, 1], [{0, 1}, {1}]]
        ecsim.similarity_matrix(runs, measure=lambda a, b: ecsim.ari(a, b), executor=client)


def test_dask_with_a_worker_closed_in_the_middle(client, mixed):
    def close_a_holder(job):
        address = client.who_has([job])[job.key][0]
        name = client.scheduler_info()["workers"][address]["name"]
        client.sync(client.cluster.workers[name].close)

    watched = Watched(client, close_a_holder)
    assert (ecsim.consistency(mixed, executor=watched) == ecsim.consistency(mixed)).all()
    assert watched.tasks > 20 and len(client.nthreads()) == 1


def test_dask_after_losing_every_copy_of_the_data(client, labels):
    watched = Watched(client, lambda job: client.restart_workers(list(client.nthreads())))
    assert (ecsim.consistency(labels, executor=watched) == ecsim.consistency(labels)).all()
    assert watched.scatters == 2


def doubling_job(marker):
    """A job that ends the first worker to receive it. Its class is local, so it travels whole."""
    sender = os.getpid()

    def arrive():
        if os.getpid() != sender and not marker.exists():
            marker.touch()
            os._exit(1)
        return Job()

    class Job:
        def __reduce__(self):
            return arrive, ()

        def __call__(self, task):
            return 2 * task

    return Job()


def test_dask_with_a_worker_lost_while_the_data_is_sent(client, tmp_path):
    job = doubling_job(tmp_path / "arrived")
    assert list(parallel.Workers(executor=client).distribute(job, [1, 2, 3], "")) == [2, 4, 6]
    assert (tmp_path / "arrived").exists()


def test_dask_with_an_adaptive_cluster_that_has_no_worker_yet(labels, monkeypatch):
    distributed = pytest.importorskip("distributed")
    where = LOCAL | {"processes": False, "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=0, threads_per_worker=1, **where) as cluster,
        distributed.Client(cluster, set_as_default=False) as empty,
    ):
        with monkeypatch.context() as patch, pytest.raises(UserWarning, match="first worker"):
            patch.setattr(parallel, "_PATIENCE_SECONDS", 0.05)
            ecsim.consistency(labels, executor=empty)
        cluster.adapt(minimum=0, maximum=1, interval="100ms")
        assert (ecsim.consistency(labels, executor=empty) == ecsim.consistency(labels)).all()


@pytest.mark.heavy
@pytest.mark.parametrize("where", ["processes", "dask"])
def test_a_run_that_always_kills_its_worker_is_named(where, tmp_path):
    distributed = pytest.importorskip("distributed")

    def method(points, k, seed):
        if k == 3:
            (tmp_path / str(seed)).touch()
            os._exit(1)
        return np.arange(len(points)) % k

    points = np.random.default_rng(0).normal(size=(30, 2))
    with contextlib.ExitStack() as stack, pytest.raises(RuntimeError) as caught:
        options = {"n_jobs": 2}
        if where == "dask":
            cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL)
            client = distributed.Client(stack.enter_context(cluster), set_as_default=False)
            options = {"executor": stack.enter_context(client)}
        ecsim.sweep(points, method, [2, 3, 4], runs=3, **options)
    named = re.findall(r"the run at setting (\d) with seed (\d+)", str(caught.value))
    assert any(k == "3" and (tmp_path / seed).exists() for k, seed in named)
    assert len(named) <= (1 if where == "dask" else 2)
