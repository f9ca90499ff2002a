"""`plot`, and the table that a notebook shows."""

import base64
import itertools
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot

import graphlode as gl
from graphlode._results import display
from graphlode._results.pictures import layout, sketch


def as_pattern(graph):
    return gl.cohesive_sets([nx.relabel_nodes(graph, "YDR{:03}W-A".format)], 1, kind="maximal")


@pytest.mark.parametrize(
    ("graph", "is_heat_map", "least_named"),
    [
        (nx.balanced_tree(2, 3), False, 15),
        (nx.barabasi_albert_graph(70, 1, seed=0), False, 30),
        (nx.gnp_random_graph(24, 0.7, seed=0), True, 24),
        (nx.connected_caveman_graph(30, 10), False, 10),
    ],
    ids=["sparse", "hubs", "dense", "hundreds"],
)
def test_the_form_suits_the_pattern_and_no_names_overlap(graph, is_heat_map, least_named):
    figure = as_pattern(graph).plot()
    (panel,) = figure.axes
    assert bool(panel.images) == is_heat_map
    assert len({text.get_text() for text in panel.texts if text.get_text().startswith("YDR")}) >= least_named
    boxes = [text.get_window_extent() for text in panel.texts]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    pyplot.close(figure)


def test_a_heat_map_puts_each_module_in_one_block():
    shuffled = np.random.default_rng(0).permutation(30)
    graph = nx.planted_partition_graph(3, 10, 0.9, 0.1, seed=0)
    ends = shuffled[np.array(graph.edges)]
    order = layout.order(sketch.Sketch([""] * 30, ends[:, 0], ends[:, 1]))
    assert np.count_nonzero(np.diff(np.argsort(shuffled)[order] // 10)) == 2


def test_an_overview_keeps_each_module_together():
    ends = np.array(nx.connected_caveman_graph(20, 10).edges)
    places = layout.overview(sketch.Sketch([""] * 200, ends[:, 0], ends[:, 1]))
    nearest = (abs(places[:, None] - places) + 1e9 * np.eye(200)).argmin(axis=1)
    assert (nearest // 10 == np.arange(200) // 10).mean() > 0.9


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"reliability": 0.99997, "exact": True}, "reliability 0.99997"),
        ({"reliability": 1 - 3e-11, "exact": True}, "reliability 1-3e-11"),
        ({"reliability": 1.0, "lower": 0.98861, "upper": 1.0, "exact": False}, "reliability ≥ 0.988"),
        ({"reliability": 0.91764, "lower": 0.9079, "upper": 0.9256, "exact": False}, "reliability 0.918 ± 0.01"),
        (
            {"log10_p_value": -400.3, "positive_support": 9, "negative_support": 2},
            "in 9 positive, 2 others; p = 5.0e-401",
        ),
    ],
)
def test_titles_claim_no_more_than_is_known(row, said):
    assert display.score(row, next(iter(row))) == said


def test_a_notebook_gets_a_small_table_with_pictures():
    found = gl.reliable_subgraphs(nx.complete_graph(7), 0.5, probability=0.9)
    pictures = re.findall(r'svg\+xml;base64,([^"]+)', found._repr_html_())
    assert len(pictures) == 10
    assert len(ElementTree.fromstring(base64.b64decode(pictures[1])).findall("{*}circle")) == 6
    assert f"{len(found) - 10} more" in found._repr_html_()
