"""The examples of the integer search, against enumeration and SciPy."""

from itertools import combinations

import colouring
import numpy as np
import p_median
import pytest
import scipy.linalg
import scipy.optimize
import survivable_network


@pytest.mark.parametrize("seed", range(6))
def test_a_colouring_is_proper_and_has_the_fewest_colours(seed: int) -> None:
    graph = colouring.random_graph(13, seed)
    result = colouring.colour(graph)
    classes = [column.tag for column in result.columns]
    assert sorted(node for nodes in classes for node in nodes) == list(range(13))
    assert not any(graph[np.ix_(nodes, nodes)].any() for nodes in classes)
    sets = (np.arange(1, 2**13)[:, None] >> np.arange(13)) & 1
    sets = sets[~(sets @ graph * sets).any(axis=1)]
    expected = scipy.optimize.milp(np.ones(len(sets)), constraints=(sets.T, 1, np.inf), integrality=1)
    assert result.status == "optimal" and len(classes) == result.fun == round(expected.fun)


def test_branching_proves_that_groetzschs_graph_needs_four_colours() -> None:
    # Mycielski's construction on a ring of five. The relaxation needs 2.9 colours.
    ring = np.roll(np.eye(5), 1, axis=0) + np.roll(np.eye(5), -1, axis=0)
    hub = np.repeat([0, 1], 5)
    graph = np.c_[np.r_[np.kron([[1, 1], [1, 0]], ring), [hub]], np.r_[hub, 0]]
    result = colouring.colour(graph > 0)
    assert (str(result.status), result.fun, result.bound) == ("optimal", 4, 4) and result.nodes > 1


@pytest.mark.parametrize("seed", range(4))
def test_no_medians_are_better(seed: int) -> None:
    distances = p_median.random_distances(16, seed)
    result = p_median.cluster(distances, 3)
    least = min(distances[:, medians].min(axis=1).sum() for medians in combinations(range(16), 3))
    assert result.status == "optimal" and result.fun == pytest.approx(least) and result.x.sum() == 3
    assert distances[:, result.x == 1].min(axis=1).sum() == pytest.approx(least)


@pytest.mark.parametrize("seed", range(3))
def test_a_survivable_network_costs_what_a_model_of_its_flows_does(seed: int) -> None:
    network = survivable_network.Network(5, seed)
    links = len(network.links)
    # For each failure, a flow on each link, in either direction.
    incidence = (np.eye(5)[network.links[:, 0]] - np.eye(5)[network.links[:, 1]]).T[1:]
    balance = scipy.linalg.block_diag(np.zeros((0, links)), *[incidence] * links)
    room = survivable_network.MODULE * np.vstack([np.diag(working) for working in 1 - np.eye(links)])
    traffic, is_module = np.tile(network.traffic[1:], links), np.arange(links + links**2) < links
    rows = [(np.c_[room, sign * np.eye(links**2)], 0, np.inf) for sign in (1, -1)] + [(balance, traffic, traffic)]
    expected = scipy.optimize.milp(
        np.r_[network.costs, np.zeros(links**2)],
        constraints=[scipy.optimize.LinearConstraint(*row) for row in rows],
        integrality=is_module,
        bounds=(np.where(is_module, 0, -np.inf), np.inf),
    )
    result = survivable_network.design(network)
    assert result.status == "optimal" and result.fun == network.costs @ result.x == round(expected.fun)
