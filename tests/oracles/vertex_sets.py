from collections import defaultdict
from fractions import Fraction

from oracles import component, subsets


def reliability(vertices, edges, terminals=None, number=float):
    """Adds up all worlds, edge by edge, merging those that connect the vertices alike."""
    worlds = {frozenset(frozenset([vertex]) for vertex in vertices): number(1)}
    for source, target, probability in edges:
        after = defaultdict(number)
        for parts, mass in worlds.items():
            touched = {part for part in parts if source in part or target in part}
            after[parts] += mass * (1 - number(probability))
            after[parts - touched | {frozenset().union(*touched)}] += mass * number(probability)
        worlds = after
    return sum(mass for parts, mass in worlds.items() if any(set(terminals or vertices) <= part for part in parts))


def failure(vertices, edges, terminals=None):
    return float(1 - reliability(vertices, edges, terminals, Fraction))


def induced(graph, members):
    return [edge for edge in graph.edges(data="probability") if edge[0] in members and edge[1] in members]


def reliable_sets(graph, threshold, least, most):
    scores = {members: reliability(members, induced(graph, members)) for members in subsets(graph, least, most)}
    return {members: score for members, score in scores.items() if score >= threshold - 1e-12}


def cohesive_sets(layers, min_support, least, most):
    def support(members):
        return sum(component(min(members), induced(layer, members)) == members for layer in layers)

    scores = {members: support(members) for members in subsets(set().union(*layers), least, most)}
    return {members: score for members, score in scores.items() if score >= min_support}
