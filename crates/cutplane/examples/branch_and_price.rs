//! Colours a graph with the fewest colours, by branch and price.
//!
//! A column is a set of nodes with no edge among them. The search branches as Ryan and Foster did: two nodes share a
//! colour, or they do not. Each request says which pairs are decided, and the pricer need only heed that.

use cutplane::ColumnSolution;
use cutplane::integer::branch_and_price;
use cutplane::prelude::*;

/// A set of nodes, as bits.
type Nodes = u32;

struct Graph {
    nodes: usize,
    edges: Vec<Nodes>,
}

impl Graph {
    fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self { nodes, edges: edges.into_iter().map(|(a, b)| 1 << a | 1 << b).collect() }
    }

    fn members(&self, set: Nodes) -> impl Iterator<Item = usize> {
        (0..self.nodes).filter(move |node| set >> node & 1 == 1)
    }

    fn is_independent(&self, set: Nodes) -> bool {
        self.edges.iter().all(|&edge| set & edge != edge)
    }

    /// Tries every set, which a small graph allows. A larger one needs a search for heavy independent sets here.
    fn price(&self, request: &PricingRequest<'_>) -> Vec<Column<Nodes>> {
        let sets = (1..1 << self.nodes).filter(|&set| self.is_independent(set));
        let mut columns: Vec<_> =
            sets.map(|set| Column::new(1.0, self.members(set).map(|node| (node, 1.0)), set)).collect();
        columns.retain(|column| request.allows(column) && request.reduced_cost(column) < request.threshold);
        columns.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
        columns.truncate(request.max_columns);
        columns
    }

    /// Each node has exactly one colour, and each colour costs one, so bounds are rounded up in steps of one.
    fn colour(&self) -> Result<ColumnSolution<Nodes>, SolveError> {
        let master = LinearProgram::from_rows(vec![1.0; self.nodes], vec![1.0; self.nodes])?;
        let mut pricer = |request: &PricingRequest<'_>| Ok(self.price(request));
        branch_and_price(&master, &mut pricer, Some(1.0), &Options::default())
    }
}

/// Grötzsch's graph has no triangle, and yet needs four colours. Its relaxation needs 2.9.
fn groetzsch() -> Graph {
    let edges = |a: usize| [(a, (a + 1) % 5), (a + 5, (a + 1) % 5), (a + 5, (a + 4) % 5), (a + 5, 10)];
    Graph::new(11, (0..5).flat_map(edges))
}

#[expect(clippy::print_stdout, reason = "an example shows its result")]
fn main() -> Result<(), SolveError> {
    let graph = groetzsch();
    let ColumnSolution { solution, columns, .. } = graph.colour()?;
    println!(
        "{} after {} branches and {} pricing calls",
        solution.status, solution.work.iterations, solution.work.oracle_calls
    );
    for (colour, column) in columns.iter().enumerate() {
        println!("colour {colour}: {:?}", Vec::from_iter(graph.members(column.tag)));
    }
    Ok(())
}

#[test]
fn graphs_get_their_chromatic_numbers() {
    let cycle = |nodes: usize| Graph::new(nodes, (0..nodes).map(|a| (a, (a + 1) % nodes)));
    for (graph, colours) in [(groetzsch(), 4), (cycle(7), 3), (cycle(8), 2)] {
        let ColumnSolution { solution, columns, .. } = graph.colour().unwrap();
        assert_eq!((solution.status, columns.len()), (Status::Optimal, colours));
        assert!(columns.iter().all(|column| graph.is_independent(column.tag)));
        assert!((0..graph.nodes).all(|node| columns.iter().filter(|column| column.covers(node)).count() == 1));
    }
}
