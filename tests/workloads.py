"""One modest and one hopeless call of each miner."""

import random
from functools import cache, partial

import networkx as nx

import graphlode as gl
from strategies import decorated, random_graph


@cache
def modest():
    rng = random.Random(0)
    network = gl.datasets.block_network(
        240, edges_per_vertex=2.2, block_size=8, mixing=0.05, inner_probability=(0.3, 1), outer_probability=(0, 0.3)
    )
    layers = gl.Layers.from_networkx(
        [decorated(random_graph(rng, 11, 24), "weight", lambda: rng.randint(1, 4)) for _ in range(10)]
    )
    options = {"graph_size": 14, "patterns": 10, "vertex_labels": 2}
    certain = gl.datasets.kuramochi_karypis(40, probability_mean=1, probability_sd=0, **options)
    uncertain = gl.datasets.kuramochi_karypis(12, probability_mean=0.7, **options)
    baskets = gl.Transactions([rng.sample(range(16), 9) for _ in range(100)])
    return {
        "reliable": partial(gl.reliable_subgraphs, network, 0.8),
        "reliable peeling": partial(gl.reliable_subgraphs, network, 0.8, method="peeling", epsilon=0.1),
        "reliable maximal": partial(gl.reliable_subgraphs, network, 0.85, kind="maximal"),
        "reliable bounded maximal": partial(gl.reliable_subgraphs, network, 0.8, kind="maximal", max_size=4),
        "reliable sampled": partial(
            gl.reliable_subgraphs, nx.complete_graph(22), 0.9, min_size=20, epsilon=0.05, probability=0.3
        ),
        "cohesive": partial(gl.cohesive_sets, layers, 8),
        "cohesive closed": partial(gl.cohesive_sets, layers, 8, kind="closed"),
        "coherent": partial(gl.coherent_subgraphs, layers, 2, max_spread=1),
        "coherent closed": partial(gl.coherent_subgraphs, layers, 2, kind="closed"),
        **{
            f"frequent {kind}": partial(gl.frequent_subgraphs, certain, 3, kind=kind)
            for kind in ("all", "closed", "maximal")
        },
        "frequent rings": partial(gl.frequent_subgraphs, certain, 3, kind="closed", rings="whole"),
        "frequent top": partial(gl.frequent_subgraphs, certain, 2, top_k=200),
        "expected": partial(gl.expected_subgraphs, uncertain, 0.1, method="sampling", epsilon=0.05),
        "probable": partial(gl.probable_subgraphs, uncertain, 0.2, 0.3),
        "itemsets": partial(gl.frequent_itemsets, baskets, 4, kind="maximal"),
    }


@cache
def hopeless():
    rng = random.Random(0)
    network = gl.datasets.block_network(
        300, edges_per_vertex=5, mixing=0.5, inner_probability=(0.2, 1), outer_probability=(0.2, 1)
    )
    layers = gl.Layers.from_networkx([random_graph(rng, 30, 300) for _ in range(60)])
    dense = [random_graph(rng, 25, 150) for _ in range(5)]
    uncertain = gl.Database.from_networkx([decorated(graph.copy(), "probability", lambda: 0.5) for graph in dense])
    thin = [nx.random_labeled_tree(200, seed=seed) for seed in range(3)]
    return {
        "reliable": partial(gl.reliable_subgraphs, network, 0.8),
        "reliable maximal": partial(gl.reliable_subgraphs, network, 0.9, kind="maximal"),
        "reliable naive": partial(gl.reliable_subgraphs, network, 0.9, kind="maximal", method="naive"),
        "cohesive": partial(gl.cohesive_sets, layers, 30),
        "coherent": partial(gl.coherent_subgraphs, layers, 8),
        "frequent": partial(gl.frequent_subgraphs, dense, 2),
        "treewidth": partial(gl.frequent_subgraphs, thin, 1, method="treewidth"),
        "expected": partial(gl.expected_subgraphs, uncertain, 0.1, method="exact"),
        "probable": partial(gl.probable_subgraphs, uncertain, 0.5, 0.5),
        "itemsets": partial(gl.frequent_itemsets, [rng.sample(range(90), 70) for _ in range(300)], 5, kind="closed"),
    }
