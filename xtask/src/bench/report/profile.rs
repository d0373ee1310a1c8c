//! Performance profiles, after Dolan and Moré.

/// For each solver, how far it is from the best on each instance.
pub struct Profile {
    pub instances: usize,
    pub curves: Vec<Curve>,
}

pub struct Curve {
    pub solver: String,
    /// Its cost over the least cost, on each instance that it solved, in rising order.
    pub factors: Vec<f64>,
}

impl Profile {
    /// From each solver's costs on the same instances, with `None` for one that it did not solve.
    pub fn new(costs: Vec<(String, Vec<Option<f64>>)>) -> Self {
        let instances = costs.first().map_or(0, |(_, costs)| costs.len());
        let usable = |cost: Option<f64>| cost.filter(|cost| cost.is_finite() && *cost > 0.0);
        let least = |instance: usize| costs.iter().filter_map(|(_, own)| usable(own[instance])).reduce(f64::min);
        let curve = |(solver, own): &(String, Vec<Option<f64>>)| {
            let mut factors: Vec<f64> = (0..instances).filter_map(|i| Some(usable(own[i])? / least(i)?)).collect();
            factors.sort_by(f64::total_cmp);
            Curve { solver: solver.clone(), factors }
        };
        Self { instances, curves: costs.iter().map(curve).collect() }
    }

    /// The share of all instances that a solver solved within `factor` times the least cost.
    pub fn share(&self, curve: &Curve, factor: f64) -> f64 {
        curve.factors.partition_point(|&own| own <= factor) as f64 / self.instances as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_count_for_both_and_failures_for_neither() {
        let profile = Profile::new(vec![
            ("a".into(), vec![Some(1.0), Some(6.0), Some(5.0), Some(9.0), None]),
            ("b".into(), vec![Some(4.0), Some(2.0), Some(5.0), None, Some(f64::NAN)]),
        ]);
        let shares = |curve: usize| [1.0, 2.9, 3.0, 4.0, 1e9].map(|at| profile.share(&profile.curves[curve], at));
        assert_eq!(shares(0), [0.6, 0.6, 0.8, 0.8, 0.8]);
        assert_eq!(shares(1), [0.4, 0.4, 0.4, 0.6, 0.6]);
    }
}
