"""Graph colouring by branch and price: a row for each node, and a column for each set that may share a colour."""

import numpy as np
from numpy.typing import NDArray

import cutplane

Graph = NDArray[np.bool_]


def random_graph(nodes: int, seed: int) -> Graph:
    """Which nodes are adjacent. Each edge is there with probability one half."""
    edges = np.triu(np.random.default_rng(seed).random((nodes, nodes)) < 0.5, 1)
    return edges | edges.T


def best_set(graph: Graph, request: cutplane.PricingRequest) -> list[int]:
    """The independent set of the highest price, among those that the node of the search allows."""
    # Nodes that are apart gain an edge, and nodes that are together become one group.
    clashes, leader = graph.copy(), np.arange(len(graph))
    for one, other in request.apart:
        clashes[one, other] = clashes[other, one] = True
    for one, other in request.together:
        leader[leader == leader[one]] = leader[other]
    groups = leader == np.arange(len(graph))[:, None]
    clashes, prices = groups @ clashes @ groups.T, groups @ request.duals

    def heaviest(candidates: list[int], to_beat: float) -> tuple[float, list[int]]:
        """The best set of these groups, if its price is above `to_beat`."""
        best: tuple[float, list[int]] = 0.0, []
        for place, group in enumerate(candidates):
            if prices[candidates[place:]].sum() <= max(to_beat, best[0]):
                break
            rest = [other for other in candidates[place + 1 :] if not clashes[group, other]]
            price, chosen = heaviest(rest, max(to_beat, best[0]) - prices[group])
            best = max(best, (price + prices[group], [group, *chosen]))
        return best

    _, chosen = heaviest([int(g) for g in np.argsort(-prices) if prices[g] > 0 and not clashes[g, g]], 0.0)
    return [int(node) for node in np.flatnonzero(np.isin(leader, chosen))]


def colour(graph: Graph) -> cutplane.Result:
    """The fewest colours. Each of the result's columns is tagged with the nodes of one colour."""

    def pricer(request: cutplane.PricingRequest) -> cutplane.Column:
        nodes = best_set(graph, request)
        return cutplane.Column(1.0, dict.fromkeys(nodes, 1.0), tag=nodes)

    return cutplane.solve_columns(pricer, np.ones(len(graph)), 1, integer=True, cost_step=1)


if __name__ == "__main__":
    result = colour(random_graph(30, seed=0))
    print(f"{result.status}: {result.fun:g} colours in {result.nodes} nodes")
    print(*(column.tag for column in result.columns), sep="\n")
