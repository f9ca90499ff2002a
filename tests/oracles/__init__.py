"""Answers by brute force, straight from the definitions. Nothing here uses graphlode."""

from itertools import combinations


def subsets(items, least=1, most=None):
    items = list(items)
    for size in range(least, min(len(items), len(items) if most is None else most) + 1):
        yield from map(frozenset, combinations(items, size))


def condense(scores, kind, is_inside=lambda small, large: small < large):
    """The closed or maximal ones among patterns with their scores."""

    def is_absorbed(pattern):
        return any(
            is_inside(pattern, other) and (kind == "maximal" or scores[other] == scores[pattern]) for other in scores
        )

    return {pattern: score for pattern, score in scores.items() if kind == "all" or not is_absorbed(pattern)}


def component(start, edges):
    reached = {start}
    while more := {end for edge in edges if reached & set(edge[:2]) for end in edge[:2]} - reached:
        reached |= more
    return reached


def is_connected(edges):
    edges = list(edges)
    return component(edges[0][0], edges) == {end for edge in edges for end in edge[:2]}
