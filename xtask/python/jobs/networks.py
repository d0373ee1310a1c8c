"""Link capacities that carry all demands after any one link fails, by feasibility cuts."""

import numpy as np
from meter import TOLERANCE, Meter, Vector, Way, add_rows, optimum, program, solved
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import cutplane


def nonnegative(size: int) -> tuple[Vector, Vector]:
    return np.zeros(size), np.full(size, np.inf)


class Network:
    """A ring of cities with links to near neighbours. A few hubs send to every city; the unit is one module."""

    def __init__(self, nodes: int, hubs: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        places = np.array(sorted(random.uniform(-1, 1, (nodes, 2)), key=lambda place: np.arctan2(*place)))
        distance = np.linalg.norm(places[:, None] - places, axis=2)
        pairs = [(a, b) for a in range(nodes) for b in ((a + 1) % nodes, *np.argsort(distance[a])[1:3])]
        self.tails, self.heads = np.unique(np.sort(pairs), axis=0).T
        self.costs, self.hubs = 1 + 10 * distance[self.tails, self.heads], random.choice(nodes, hubs, replace=False)
        self.demands, self.links = random.uniform(0, 0.5, (hubs, nodes)), len(self.costs)
        # For each failure: the least capacity to add to every link, with a flow for each hub, link and direction.
        ends = np.eye(nodes)[:, self.heads] - np.eye(nodes)[:, self.tails]
        balance, load = sparse.kron(np.eye(hubs), np.c_[ends, -ends]), np.tile(np.eye(self.links), 2 * hubs)
        rows = sparse.block_array([[load, -np.ones((self.links, 1))], [balance, None]], format="csr")
        need = (self.demands - np.eye(nodes)[self.hubs] * self.demands.sum(axis=1, keepdims=True)).ravel()
        bounds = np.r_[np.full(self.links, -np.inf), need], np.r_[np.zeros(self.links), need]
        costs = np.r_[np.zeros(load.shape[1]), 1]
        self.failures = [program(costs, rows, bounds, nonnegative(len(costs))) for _ in self.costs]
        for link, model in enumerate(self.failures):
            model.changeCoeff(link, load.shape[1], 0)

    def separate(self, capacities: Vector, meter: Meter) -> list[tuple[Vector, float]]:
        """The oracle: a violated metric inequality `lengths @ capacities >= work` for each failure that has one."""
        meter.count()
        found, links, nodes = [], np.arange(self.links, dtype=np.int32), self.demands.shape[1]
        for link, model in enumerate(self.failures):
            if meter.calls == 1:
                model.clearSolver()
            limits = np.full(self.links, -np.inf), capacities * (links != link)
            model.changeRowsBounds(self.links, links, *limits)  # type: ignore[attr-defined]
            model.run()
            lengths = np.maximum(-np.array(model.getSolution().row_dual[: self.links]), 0) * (links != link)
            graph = sparse.csr_array((lengths + 1e9 * (links == link), (self.tails, self.heads)), (nodes, nodes))
            work = float((self.demands * dijkstra(graph, directed=False, indices=self.hubs)).sum())
            if lengths @ capacities < work - TOLERANCE:
                found.append((lengths, work))
        return found


def by_cutplane(network: Network, meter: Meter) -> float | None:
    def oracle(capacities: Vector) -> list[cutplane.Cut]:
        return [cutplane.Cut.feasibility(-lengths, -work) for lengths, work in network.separate(capacities, meter)]

    start = np.zeros(network.links)
    return optimum(
        cutplane.minimize(oracle, start, linear=network.costs, components=0, bounds=(0, None), **meter.options)
    )


def by_loop(network: Network, meter: Meter) -> float:
    master = program(network.costs, np.zeros((0, network.links)), nonnegative(0), nonnegative(network.links))
    while cuts := network.separate(solved(master), meter):
        lengths, work = map(np.array, zip(*cuts, strict=True))
        add_rows(master, lengths, work, np.full(len(work), np.inf))
    return master.getObjectiveValue()


def ways(nodes: str, hubs: str, seed: str) -> dict[str, Way]:
    network = Network(int(nodes), int(hubs), int(seed))
    return {"cutplane": lambda meter: by_cutplane(network, meter), "Kelley": lambda meter: by_loop(network, meter)}
