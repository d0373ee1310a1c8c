//! Colours a graph with the fewest colours, by branch and price.
//!
//! A column is a set of nodes with no edge among them. Each branch starts warm from its parent's columns and duals,
//! and its solution is moved to a vertex, where few columns are fractional. The branching is Ryan and Foster's: two
//! nodes share a colour, or they do not.

use cutplane::prelude::*;
use cutplane::{ColumnSolution, solve_columns_from};

/// A value this near to a whole number is one.
const WHOLE: f64 = 1e-6;

/// A set of nodes, as bits.
type Nodes = u32;

#[derive(Clone)]
struct Branch {
    nodes: usize,
    /// Pairs that differ in colour: the edges, and those that branching has added.
    apart: Vec<Nodes>,
    together: Vec<Nodes>,
}

impl Branch {
    fn of_graph(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self { nodes, apart: edges.into_iter().map(|(a, b)| 1 << a | 1 << b).collect(), together: Vec::new() }
    }

    fn allows(&self, set: Nodes) -> bool {
        let held = |pair: &Nodes| (set & pair).count_ones();
        self.apart.iter().all(|pair| held(pair) < 2) && self.together.iter().all(|pair| held(pair) != 1)
    }

    /// Tries every set, which a small graph allows. A larger one needs a search for heavy independent sets here.
    fn price(&self, request: &PricingRequest<'_>) -> Vec<Column<Nodes>> {
        let rows = |set: Nodes| (0..self.nodes).filter(move |node| set >> node & 1 == 1).map(|node| (node, 1.0));
        let sets = (1..1 << self.nodes).filter(|&set| self.allows(set));
        let mut columns: Vec<_> = sets.map(|set| Column::new(1.0, rows(set), set)).collect();
        columns.retain(|column| request.reduced_cost(column) < request.threshold);
        columns.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
        columns.truncate(request.max_columns);
        columns
    }

    /// The pair of nodes whose share of a common colour is nearest to one half, unless all are whole.
    fn fractional_pair(&self, vertex: &ColumnSolution<Nodes>) -> Option<Nodes> {
        let doubt = |pair: Nodes| {
            let share: f64 = vertex.used(0.0).filter(|(column, _)| column.tag & pair == pair).map(|used| used.1).sum();
            share.min(1.0 - share)
        };
        let pairs = (0..self.nodes).flat_map(|a| (0..a).map(move |b| 1 << a | 1 << b));
        pairs.filter(|&pair| doubt(pair) > WHOLE).max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
    }
}

#[derive(Default)]
struct Search {
    /// The nodes of each colour, in the best colouring so far.
    best: Option<Vec<Nodes>>,
    branches: usize,
    pricing_calls: usize,
}

impl Search {
    fn explore(&mut self, branch: &Branch, parent: Option<ColumnSolution<Nodes>>) -> Result<(), OracleError> {
        let master = LinearProgram::from_rows(vec![1.0; branch.nodes], vec![1.0; branch.nodes])?;
        let (options, mut pricer) = (Options::default(), |request: &PricingRequest<'_>| Ok(branch.price(request)));
        let interior = match parent {
            Some(parent) => {
                let kept = parent.retain(|column, _| branch.allows(column.tag));
                solve_columns_from(&master, &mut pricer, kept, &options)?
            }
            None => solve_columns(&master, &mut pricer, &options)?,
        };
        self.branches += 1;
        self.pricing_calls += interior.solution.work.oracle_calls;

        // The vertex is the better point to branch on, and the interior solution the better one to start from.
        let vertex = interior.clone().into_vertex(&master, &options)?;
        let least_colours = match (vertex.solution.status, vertex.solution.bound) {
            (Status::Optimal, Some(bound)) => (bound - WHOLE).ceil() as usize,
            (Status::Infeasible, _) => return Ok(()),
            (status, _) => return Err(format!("a branch ended as {status}").into()),
        };
        let can_improve = |search: &Self| search.best.as_ref().is_none_or(|best| least_colours < best.len());
        let Some(pair) = branch.fractional_pair(&vertex) else {
            if can_improve(self) {
                self.best = Some(vertex.used(0.5).map(|(column, _)| column.tag).collect());
            }
            return Ok(());
        };
        let (mut joined, mut parted) = (branch.clone(), branch.clone());
        joined.together.push(pair);
        parted.apart.push(pair);
        for child in [joined, parted] {
            if can_improve(self) {
                self.explore(&child, Some(interior.clone()))?;
            }
        }
        Ok(())
    }
}

/// Grötzsch's graph has no triangle, and yet needs four colours. Its relaxation needs 2.9.
fn groetzsch() -> Branch {
    let edges = |a: usize| [(a, (a + 1) % 5), (a + 5, (a + 1) % 5), (a + 5, (a + 4) % 5), (a + 5, 10)];
    Branch::of_graph(11, (0..5).flat_map(edges))
}

#[expect(clippy::print_stdout, reason = "an example shows its result")]
fn main() -> Result<(), OracleError> {
    let (graph, mut search) = (groetzsch(), Search::default());
    search.explore(&graph, None)?;
    println!("{} branches, {} pricing calls", search.branches, search.pricing_calls);
    for (colour, set) in search.best.iter().flatten().enumerate() {
        println!("colour {colour}: {:?}", (0..graph.nodes).filter(|node| set >> node & 1 == 1).collect::<Vec<_>>());
    }
    Ok(())
}

#[test]
fn graphs_get_their_chromatic_numbers() {
    let cycle = |nodes: usize| Branch::of_graph(nodes, (0..nodes).map(|a| (a, (a + 1) % nodes)));
    for (graph, colours, must_branch) in [(groetzsch(), 4, true), (cycle(7), 3, true), (cycle(8), 2, false)] {
        let mut search = Search::default();
        search.explore(&graph, None).unwrap();
        let best = search.best.unwrap();
        assert_eq!((best.len(), search.branches > 1), (colours, must_branch));
        assert!(best.iter().all(|&set| graph.allows(set)));
        assert!((0..graph.nodes).all(|node| best.iter().filter(|&set| set >> node & 1 == 1).count() == 1));
    }
}
