import itertools
import multiprocessing
import os
import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import pytest
from distributed import Client, LocalCluster

import graphlode as gl
from graphlode import _cli
from graphlode._running import coordinator, pieces, workers
from workloads import hopeless, modest


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


@pytest.fixture
def tiny_pieces(monkeypatch):
    monkeypatch.setattr(coordinator, "HUNGRY_BUDGET", 0)
    monkeypatch.setattr(coordinator, "BUDGETS", (0.001, 0.001))


def process_pool():
    return ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("name", modest())
def test_rows_equal_the_local_ones(name, client, tiny_pieces):
    local = modest()[name]()
    with ThreadPoolExecutor(5) as threads:
        for executor in (client, threads):
            found = modest()[name](executor=executor)
            assert found.complete
            assert found.frame.equals(local.frame)
            # The search from the largest set down gives a worker whole components, and this network is one.
            assert len(found.info["piece_seconds"]) > 1 or name == "cohesive closed"
        with pytest.warns(gl.IncompleteWarning, match="max_patterns"):
            assert modest()[name](executor=threads, max_patterns=9).frame.equals(modest()[name](max_patterns=9).frame)


def test_a_killed_worker_loses_and_doubles_nothing(client, tiny_pieces):
    victims = list(client.run(os.getpid).values())

    def kill_all_once_rows_have_come(found):
        while found and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    found = modest()["frequent all"](executor=client, progress=kill_all_once_rows_have_come)
    assert not victims
    assert found.frame.equals(modest()["frequent all"]().frame)
    client.wait_for_workers(2)


def test_a_broken_process_pool_loses_nothing(tiny_pieces):
    with process_pool() as pool, pytest.warns(gl.GraphlodeWarning, match="died"):
        victims = [pool.submit(os.getpid).result()]
        found = modest()["frequent all"](
            executor=pool, progress=lambda _: victims and os.kill(victims.pop(), signal.SIGKILL)
        )
    assert found.frame.equals(modest()["frequent all"]().frame)


class Counting(ThreadPoolExecutor):
    inputs_sent = 0

    def submit(self, function, version, task, payload):
        self.inputs_sent += payload is not None
        assert len(pickle.dumps(task)) < 2000
        return super().submit(function, version, task, payload)


@pytest.mark.parametrize("shares_files", [True, False])
def test_tasks_carry_the_input_only_to_a_worker_that_lacks_it(shares_files, tiny_pieces, monkeypatch):
    if not shares_files:
        monkeypatch.setattr(pieces, "_shared_payload", lambda *_: None)
    with Counting(2) as executor:
        assert modest()["frequent top"](executor=executor).frame.equals(modest()["frequent top"]().frame)
    assert executor.inputs_sent in ([0] if shares_files else [1, 2]), "at most once for each worker"


def test_time_limit_and_ctrl_c(client):
    with pytest.warns(gl.IncompleteWarning, match="time_limit"):
        assert not hopeless()["frequent"](executor=client, time_limit=1).complete
    with pytest.raises(KeyboardInterrupt):
        hopeless()["coherent"](executor=client, progress=lambda found: found and signal.raise_signal(signal.SIGINT))
    assert modest()["itemsets"](executor=client).complete


def test_a_closed_client_is_named(client):
    with Client(client.scheduler.address, set_as_default=False) as second:
        with pytest.raises(gl.GraphlodeError, match="closed"):
            hopeless()["frequent"](executor=second, progress=lambda _: second.close())
        with pytest.raises(gl.GraphlodeError, match="closed"):
            modest()["itemsets"](executor=second)


@pytest.mark.parametrize("pool", ["dask", "threads"])
def test_ctrl_c_frees_the_workers(pool, client, monkeypatch):
    """The pieces would run for an hour, and the next task can start only when they have given up."""
    monkeypatch.setattr(coordinator, "HUNGRY_BUDGET", 3600)
    monkeypatch.setattr(coordinator, "BUDGETS", (3600, 3600))
    calls = itertools.count()
    with ThreadPoolExecutor(1) as threads:
        with pytest.raises(KeyboardInterrupt):
            hopeless()["frequent"](
                executor=client if pool == "dask" else threads,
                min_edges=1000,
                progress=lambda _: next(calls) == 20 and signal.raise_signal(signal.SIGINT),
            )
        pinned = [client.submit(os.getpid, workers=[worker], pure=False) for worker in client.nthreads()]
        assert len({future.result() for future in [*pinned, threads.submit(os.getpid)]}) == 3


@pytest.mark.parametrize("pool", ["dask", "threads"])
def test_an_idle_worker_gets_part_of_a_running_piece(pool, client, monkeypatch):
    """The search has one root, so the second worker is idle at once, while the first would run for an hour."""
    monkeypatch.setattr(coordinator, "BUDGETS", (3600, 3600))
    submit, starts = workers.Workers.submit, []

    def note(self, task, slot, **options):
        starts.append(task["piece"][0])
        if len(starts) == 4:
            raise KeyboardInterrupt
        return submit(self, task, slot, **options)

    monkeypatch.setattr(workers.Workers, "submit", note)
    with ThreadPoolExecutor(2) as threads, pytest.raises(KeyboardInterrupt):
        hopeless()["frequent"](executor=client if pool == "dask" else threads, min_edges=1000, time_limit=60)
    assert [start[0] for start in starts] == [0, 1, 0, 0]


def test_another_version_is_named(client, monkeypatch):
    monkeypatch.setattr(gl, "__version__", "99.0")
    with pytest.raises(gl.GraphlodeError, match=r"client has 99\.0"):
        modest()["coherent"](executor=client)


def test_engines_that_cannot_be_split_say_so(client):
    with pytest.raises(gl.InputError, match="cannot be split"):
        gl.frequent_subgraphs([nx.star_graph(30)], 1, method="treewidth", executor=client)
    with pytest.raises(gl.InputError, match="cannot be split"):
        gl.reliable_clusters(nx.star_graph(3), 0.5, executor=client)
    assert gl.frequent_subgraphs([nx.star_graph(30)], 1, executor=client).info["method"] == "gspan"


def test_scheduler_flag(client, file, capsys):
    assert (
        _cli.main(
            ["coherent", str(file("x a b\ny a b\n")), "--min-support", "2", "--scheduler", client.scheduler.address]
        )
        == 0
    )
    assert '["x","y"]' in capsys.readouterr().out
