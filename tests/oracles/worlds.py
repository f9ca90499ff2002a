"""Reliability by looking at every world of a network, whose vertices may fail and whose links may be directed."""

import numpy as np


class Worlds:
    """All the ways in which the edges, and the vertices that can fail, are up or down."""

    def __init__(self, graph, terminals=None):
        terminals = terminals or list(graph)
        self.edges = list(graph.edges(data="probability"))
        failing = {vertex: p for vertex, p in graph.nodes(data="probability", default=1) if p < 1}
        self.chances = np.array([*(p for *_, p in self.edges), *failing.values()])[:, None]
        numbers = np.arange(2 ** len(self.chances))
        self.is_up = (numbers >> np.arange(len(self.chances))[:, None] & 1).astype(bool)
        up = dict.fromkeys(graph, numbers >= 0) | dict(zip(failing, self.is_up[len(self.edges) :], strict=True))
        reached = dict.fromkeys(graph, numbers < 0) | {terminals[0]: up[terminals[0]]}
        for _ in graph:
            for (source, target, _), works in zip(self.edges, self.is_up, strict=False):
                for tail, head in [(source, target), (target, source)][: 2 - graph.is_directed()]:
                    reached[head] = reached[head] | reached[tail] & works & up[head]
        self.works = np.all([reached[terminal] for terminal in terminals], axis=0)
        self.factors = np.where(self.is_up, self.chances, 1 - self.chances)

    @property
    def reliability(self):
        return self.factors[:, self.works].prod(axis=0).sum()

    @property
    def failure(self):
        return self.factors[:, ~self.works].prod(axis=0).sum()

    @property
    def importance(self):
        """For each edge, the probability of the worlds of all else in which the network works only with it."""

        def of(edge):
            critical = self.works[self.is_up[edge]] & ~self.works[~self.is_up[edge]]
            return np.delete(self.factors[:, self.is_up[edge]], edge, axis=0)[:, critical].prod(axis=0).sum()

        return [of(edge) for edge in range(len(self.edges))]
