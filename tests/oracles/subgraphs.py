"""A pattern is (vertex labels, edges), numbered in the way that makes that pair smallest."""

from collections import Counter, defaultdict
from functools import cache
from itertools import permutations, product
from math import prod

from oracles import is_connected, subsets


@cache
def canonical(labels, edges, directed):
    def renumbered(order):
        ends = ((order.index(source), order.index(target), label) for source, target, label in edges)
        return tuple(sorted((a, b, label) if directed else (min(a, b), max(a, b), label) for a, b, label in ends))

    wanted = tuple(sorted(labels))
    orders = (
        order for order in permutations(range(len(labels))) if tuple(labels[vertex] for vertex in order) == wanted
    )
    return wanted, min(map(renumbered, orders))


def of_row(row, directed):
    return canonical(tuple(row["labels"]), tuple(tuple(edge.values()) for edge in row["edges"]), directed)


def occurrences(labels, edges, directed):
    """For each pattern, its occurrences as (vertices, edges). `labels` is a dict by vertex."""
    found = defaultdict(list)
    for vertex, label in labels.items():
        found[(label,), ()].append(({vertex}, frozenset()))
    for chosen in filter(is_connected, subsets(edges)):
        vertices = sorted({end for edge in chosen for end in edge[:2]})
        local = tuple(
            sorted((vertices.index(source), vertices.index(target), label) for source, target, label in chosen)
        )
        found[canonical(tuple(labels[vertex] for vertex in vertices), local, directed)].append((set(vertices), chosen))
    return found


def of_graph(graph):
    return occurrences(dict(graph.nodes(data="label")), list(graph.edges(data="label")), graph.is_directed())


@cache
def _inside(pattern, directed):
    return occurrences(dict(enumerate(pattern[0])), pattern[1], directed).keys() - {pattern}


def is_inside(directed):
    return lambda small, large: small in _inside(large, directed)


def supports(graphs):
    return Counter(pattern for graph in graphs for pattern in of_graph(graph))


def presences(graph):
    """The probability that a world holds each pattern, and that it is empty, by going through all worlds."""
    chances = dict(graph.nodes(data="probability", default=1))
    chances |= {
        (source, target, found["label"]): found.get("probability", 1)
        for source, target, found in graph.edges(data=True)
    }
    listed, presence = of_graph(graph), defaultdict(float)
    for outcome in product(*([True] if chance == 1 else [True, False] for chance in chances.values())):
        world = {thing for thing, exists in zip(chances, outcome, strict=True) if exists}
        mass = prod(chance if thing in world else 1 - chance for thing, chance in chances.items())
        for pattern, places in listed.items():
            presence[pattern] += mass * any(vertices <= world and edges <= world for vertices, edges in places)
    return presence, prod(1 - chances[vertex] for vertex in graph)


def expected_supports(graphs):
    found = [presences(graph)[0] for graph in graphs]
    return {pattern: sum(presence[pattern] for presence in found) / len(graphs) for pattern in set().union(*found)}


def frequent_probabilities(graphs, min_support):
    found = list(map(presences, graphs))

    def probability(pattern):
        fates = [
            {"holds": presence[pattern], "empty": empty, "lacks": 1 - presence[pattern] - empty}
            for presence, empty in found
        ]
        total = 0
        for outcome in product(*fates):
            needed = (
                min_support if isinstance(min_support, int) else min_support * (len(graphs) - outcome.count("empty"))
            )
            if outcome.count("holds") >= max(needed - 1e-9, 1):
                total += prod(fate[happened] for fate, happened in zip(fates, outcome, strict=True))
        return total

    return {pattern: probability(pattern) for pattern in set().union(*(presence for presence, _ in found))}
