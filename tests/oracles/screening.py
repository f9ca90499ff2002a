"""Fisher's test, Tarone's correction and the ring rule, in exact arithmetic and by their definitions."""

from fractions import Fraction
from itertools import count
from math import comb

import networkx as nx

from oracles import subgraphs


def p_value(a, b, positives, negatives):
    ways = sum(comb(positives, a + more) * comb(negatives, b - more) for more in range(b + 1))
    return Fraction(ways, comb(positives + negatives, a + b))


def tarone(supports, positives, negatives, error_rate):
    """The correction factor for hypotheses with these supports."""
    least = [p_value(a := min(support, positives), support - a, positives, negatives) for support in supports]
    return next(k for k in count(1) if sum(p <= error_rate / k for p in least) <= k)


def ring_edges(edges):
    cycles = nx.simple_cycles(nx.Graph(edge[:2] for edge in edges), length_bound=8)
    return {frozenset(pair) for cycle in cycles for pair in nx.utils.pairwise(cycle, cyclic=True)}


def held(graph, rings):
    """For each pattern, its occurrences. Under the ring rule, they have the same ring edges alone as in the graph."""
    found = subgraphs.of_graph(graph)
    if rings == "any":
        return found
    of_graph = ring_edges(graph.edges)
    kept = {
        pattern: [
            (vertices, edges)
            for vertices, edges in places
            if ring_edges(edges) == of_graph & {frozenset(edge[:2]) for edge in edges}
        ]
        for pattern, places in found.items()
    }
    return {pattern: places for pattern, places in kept.items() if places}


def closed(graphs, min_support, min_edges, max_edges, rings):
    """For each closed pattern, the numbers of the graphs that hold it."""
    holders = {}
    for number, graph in enumerate(graphs):
        for pattern in held(graph, rings):
            if max_edges is None or len(pattern[1]) <= max_edges:
                holders.setdefault(pattern, []).append(number)
    directed = graphs[0].is_directed()

    def inside(pattern):
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_nodes_from((vertex, {"label": label}) for vertex, label in enumerate(pattern[0]))
        graph.add_edges_from((source, target, {"label": label}) for source, target, label in pattern[1])
        return held(graph, rings).keys() - {pattern}

    frequent = {pattern: numbers for pattern, numbers in holders.items() if len(numbers) >= min_support}
    absorbed = {small for large in frequent for small in inside(large) if holders[small] == holders[large]}
    return {
        pattern: numbers
        for pattern, numbers in frequent.items()
        if pattern not in absorbed and len(pattern[1]) >= min_edges
    }
