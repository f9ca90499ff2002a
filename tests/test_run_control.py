import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import graphlode as gl
from workloads import hopeless, modest


@pytest.mark.parametrize("name", modest())
def test_rows_do_not_depend_on_threads(name):
    one, *others = (modest()[name](threads=threads) for threads in (1, 2, 7))
    assert one.complete
    assert len(one) > 20
    assert all(other.frame.equals(one.frame) for other in others)


@pytest.mark.parametrize("name", modest())
def test_max_patterns_counts_returned_rows(name):
    whole = modest()[name]()
    assert modest()[name](max_patterns=len(whole)).complete
    for cap in (1, len(whole) // 2, len(whole) - 1):
        with pytest.warns(gl.IncompleteWarning, match="max_patterns"):
            one, other = (modest()[name](max_patterns=cap, threads=threads) for threads in (1, 5))
        assert (len(one), one.complete, one.info["stopped_by"]) == (cap, False, "max_patterns")
        assert one.frame.equals(other.frame)
        assert set(map(str, one)) <= set(map(str, whole))


@pytest.mark.parametrize("name", hopeless())
def test_time_limit_ends_a_hopeless_run(name):
    with pytest.warns(gl.IncompleteWarning, match="time_limit"):
        found = hopeless()[name](time_limit=0.2, max_patterns=None)
    assert not found.complete
    assert "INCOMPLETE" in repr(found)


@pytest.mark.parametrize("name", ["frequent all", "reliable", "coherent closed", "probable"])
def test_rows_are_true_wherever_the_time_runs_out(name, recwarn):
    whole = modest()[name]()
    for share in range(12):
        found = modest()[name](time_limit=whole.info["seconds"] * share / 10)
        assert set(map(str, found)) <= set(map(str, whole))
        assert not found.complete or len(found) == len(whole)


@pytest.mark.parametrize("name", hopeless())
def test_ctrl_c(name):
    # The progress function runs only while the search does.
    with pytest.raises(KeyboardInterrupt):
        hopeless()[name](progress=lambda _: signal.raise_signal(signal.SIGINT), max_patterns=None)


def test_memory_is_bounded_without_any_other_limit():
    with pytest.warns(gl.IncompleteWarning, match="max_memory"):
        found = gl.frequent_itemsets([range(60)], 1, max_patterns=None, max_memory=200 << 20)
    assert 0 < found.frame.estimated_size() < 200 << 20


def test_an_explosive_network_gives_its_small_sets_and_advice():
    with pytest.warns(gl.IncompleteWarning, match="set max_size"):
        found = hopeless()["reliable"](max_patterns=2000)
    largest = found.frame["size"].max()
    assert found.frame.filter(found.frame["size"] < largest).equals(hopeless()["reliable"](max_size=largest - 1).frame)


def test_other_threads_run_meanwhile():
    is_mining, has_run = threading.Event(), threading.Event()
    threading.Thread(target=lambda: is_mining.wait() and has_run.set()).start()

    def progress(_):
        if has_run.is_set():
            raise StopIteration
        is_mining.set()

    with pytest.raises(StopIteration):
        hopeless()["expected"](progress=progress)


def test_calls_from_several_threads():
    calls = list(modest().values()) * 2
    with ThreadPoolExecutor(6) as pool:
        assert all(
            found.frame.equals(call().frame)
            for call, found in zip(calls, pool.map(lambda call: call(), calls), strict=True)
        )


def test_progress_bar(capsys):
    with pytest.warns(gl.IncompleteWarning):
        hopeless()["frequent"](progress=True, time_limit=0.3)
    assert "graphlode: 00:0" in capsys.readouterr().err
    modest()["itemsets"]()
    assert capsys.readouterr().err == ""


def test_the_portable_path_gives_the_same_rows():
    script = "from workloads import modest; print([call().frame.hash_rows().sum() for call in modest().values()])"
    environments = [
        os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | extra for extra in ({}, {"GRAPHLODE_PORTABLE": "1"})
    ]
    assert (
        len({subprocess.check_output([sys.executable, "-c", script], env=environment) for environment in environments})
        == 1
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_support": 3}, "more than the 2 graphs"),
        *(
            ({"min_support": value}, "min_support must be")
            for value in (0, -1, 1.5, 0.0, True, "2", None, float("nan"))
        ),
        ({"kind": "biggest"}, "kind must be one of"),
        ({"min_edges": 3, "max_edges": 2}, "max_edges=2 is below min_edges=3"),
        ({"threads": 0}, "threads"),
        ({"time_limit": -1}, "time_limit"),
        ({"max_patterns": 0.5}, "max_patterns"),
        ({"progress": "yes"}, "progress"),
        ({"executor": 4}, "executor"),
        ({"max_edge": 2}, "max_edge"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.frequent_subgraphs([nx.path_graph(3)] * 2, **{"min_support": 1} | options)


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 1e-9},
        {"epsilon": 1e-300},
        {"delta": 0},
        {"seed": -1},
        {"min_reliability": 1.5},
        {"min_reliability": 0},
    ],
)
def test_bad_accuracy_is_named(options):
    with pytest.raises(gl.InputError, match=next(iter(options))):
        gl.reliable_subgraphs(nx.path_graph(3), **{"min_reliability": 0.5, "probability": 0.9} | options)
