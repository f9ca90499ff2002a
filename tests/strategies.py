"""Random inputs. Hypothesis picks sizes and a seed: graphs drawn edge by edge come out too sparse to be a test."""

import random
from itertools import combinations, permutations

import networkx as nx
from hypothesis import strategies as st

randoms = st.integers(0, 2**32).map(random.Random)
kinds = st.sampled_from(["all", "closed", "maximal"])


def random_graph(rng, vertices, edges, directed=False):
    graph = nx.empty_graph(vertices, nx.DiGraph if directed else nx.Graph)
    pairs = list((permutations if directed else combinations)(range(vertices), 2))
    graph.add_edges_from(rng.sample(pairs, min(edges, len(pairs))))
    return graph


def decorated(graph, name, on_edges=None, on_vertices=None):
    """Sets an attribute from functions that draw one value."""
    for *_, attributes in graph.edges(data=True) if on_edges else ():
        attributes[name] = on_edges()
    for _, attributes in graph.nodes(data=True) if on_vertices else ():
        attributes[name] = on_vertices()
    return graph


def labelled(rng, graph, vertex_labels, edge_labels):
    return decorated(graph, "label", lambda: rng.choice("xy"[:edge_labels]), lambda: rng.choice("ABC"[:vertex_labels]))


def probability(rng):
    return rng.choice([0.0, 1.0, 0.5, 0.9, 0.9, rng.random(), 1 - rng.random() ** 3, 1 - rng.random() ** 3])


def uncertain_network(rng, vertices, edges):
    return decorated(random_graph(rng, vertices, edges), "probability", lambda: probability(rng))


@st.composite
def databases(draw, most_graphs=4, most_vertices=6, most_edges=7):
    rng, directed = draw(randoms), draw(st.booleans())
    labels = rng.randint(1, 3), rng.randint(1, 2)
    sizes = [
        (rng.choice([0, *range(3, most_vertices + 1)]), rng.randint(2, most_edges))
        for _ in range(draw(st.integers(1, most_graphs)))
    ]
    return [labelled(rng, random_graph(rng, *size, directed), *labels) for size in sizes]


@st.composite
def size_bounds(draw, least=1):
    low = draw(st.integers(least, 3))
    return low, draw(st.none() | st.integers(low, low + 3))


def partial_k_tree(rng, vertices, width):
    """Old cliques are preferred, which makes hubs."""
    graph, cliques = nx.complete_graph(width), [tuple(range(width))]
    for vertex in range(width, vertices):
        clique = cliques[int(len(cliques) * rng.random() ** 3)]
        graph.add_node(vertex)
        graph.add_edges_from((vertex, other) for other in clique if rng.random() < 0.8)
        cliques += [(vertex, *rest) for rest in combinations(clique, width - 1)]
    return graph
