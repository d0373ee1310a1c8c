//! An oracle as the master sees it: in balanced units, and with few components.

use cutplane_core::{Cut, CutKind, ModelError, Oracle, OracleError, Problem, Query, Reply, Units};

/// The master is solved far more often than the oracle is asked, so it has at most this many components, or two for each variable.
const MOST_COMPONENTS: usize = 32;

pub(super) struct Balanced<'a> {
    oracle: &'a mut (dyn Oracle + Send),
    pub units: Units,
    /// The oracle's components, and how many neighbours among them are summed into one.
    components: usize,
    merged: usize,
}

impl<'a> Balanced<'a> {
    /// With its problem. Components are summed only if each reply `is_complete`, with a cut for all of them or for none.
    pub fn new(
        oracle: &'a mut (dyn Oracle + Send),
        problem: &Problem,
        units: Units,
        is_complete: bool,
    ) -> Result<(Self, Problem), ModelError> {
        let (problem, components) = (units.problem(problem)?, problem.components());
        let merged =
            if is_complete { components.div_ceil(MOST_COMPONENTS.max(2 * problem.dimension())).max(1) } else { 1 };
        let mut bounds = vec![f64::INFINITY; components];
        problem.component_bounds().for_each(|(component, bound)| bounds[component] = bound);
        let sums = Vec::from_iter(bounds.chunks(merged).map(|bounds| bounds.iter().sum::<f64>()));
        Ok((
            Self { oracle, units, components, merged },
            problem.with_components(sums.len()).with_component_bounds(sums)?,
        ))
    }

    /// The `cuts` in so many variables, with the first of each component added to those of its neighbours.
    fn summed(&self, cuts: Vec<Cut>, dimension: usize) -> Vec<Cut> {
        let (mut is_met, mut others) = (vec![false; self.components], Vec::new());
        let mut sums = vec![(0.0, vec![0.0; dimension]); self.components.div_ceil(self.merged)];
        for cut in cuts {
            let CutKind::Optimality { component, value, .. } = cut.kind else {
                others.push(cut);
                continue;
            };
            if !std::mem::replace(&mut is_met[component], true) {
                let (sum, slope) = &mut sums[component / self.merged];
                *sum += value;
                cut.normal.entries().for_each(|(variable, entry)| slope[variable] += entry);
            }
        }
        let whole =
            sums.into_iter().enumerate().zip(is_met.chunks(self.merged)).filter(|(_, met)| !met.contains(&false));
        whole.map(|((component, (value, slope)), _)| Cut::optimality(component, value, slope)).chain(others).collect()
    }
}

impl Oracle for Balanced<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (mut own, units) = (query.clone(), &self.units);
        (own.point, own.accuracy) = (&query.point * &units.variables, query.accuracy * units.objective);
        own.threshold *= units.objective;
        let mut reply = units.reply(self.oracle.query(&own)?.linearized(&own));
        if reply
            .cuts
            .iter()
            .any(|cut| matches!(cut.kind, CutKind::Feasibility { weight_limit, .. } if weight_limit.is_finite()))
        {
            return Err("an integer search takes no cut with a weight limit".into());
        }
        if self.merged > 1 {
            reply.cuts = self.summed(reply.cuts, query.point.len());
        }
        Ok(reply)
    }
}
