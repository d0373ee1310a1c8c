//! Crew scheduling by column generation: duties are priced by shortest path and never listed.
//!
//! Each trip must be in exactly one duty. A duty is a chain of trips, each leaving from where the last arrived,
//! within a longest spread. It costs a fixed wage plus its length in minutes.
//!
//! `cargo run --release --example crew`
#![allow(clippy::print_stdout)]

use cutplane::prelude::*;

const TRIPS: usize = 300;
const STATIONS: usize = 4;
const WAGE: f64 = 240.0;
const LONGEST_SPREAD: usize = 540;
const CONNECTION: std::ops::RangeInclusive<usize> = 5..=90;

struct Trip {
    from: usize,
    to: usize,
    departs: usize,
    arrives: usize,
}

struct Duties {
    /// In order of departure.
    trips: Vec<Trip>,
    successors: Vec<Vec<usize>>,
}

impl Duties {
    fn of_a_day() -> Self {
        let trip = |k: usize| {
            let (from, departs) = (k * k / 3 % STATIONS, 300 + k * 1080 / TRIPS);
            Trip {
                from,
                to: (from + 1 + k * 7 % 11 % (STATIONS - 1)) % STATIONS,
                departs,
                arrives: departs + 25 + k * 37 % 60,
            }
        };
        let trips: Vec<Trip> = (0..TRIPS).map(trip).collect();
        let connects = |before: &Trip, after: &Trip| {
            before.to == after.from && CONNECTION.contains(&after.departs.saturating_sub(before.arrives))
        };
        let successors = trips.iter().map(|trip| (0..TRIPS).filter(|&next| connects(trip, &trips[next])).collect());
        Self { successors: successors.collect(), trips }
    }

    fn cost(&self, first: usize, last: usize) -> f64 {
        WAGE + (self.trips[last].arrives - self.trips[first].departs) as f64
    }

    /// The duty of least reduced cost that starts with `first`: a shortest path in an acyclic network.
    fn best_from(&self, first: usize, request: &PricingRequest<'_>) -> Column<Vec<usize>> {
        let (mut earned, mut before) = (vec![f64::NEG_INFINITY; TRIPS], vec![None; TRIPS]);
        earned[first] = request.duals[first];
        for trip in first..TRIPS {
            for &next in &self.successors[trip] {
                let fits = self.trips[next].arrives <= self.trips[first].departs + LONGEST_SPREAD;
                if fits && earned[trip] + request.duals[next] > earned[next] {
                    (earned[next], before[next]) = (earned[trip] + request.duals[next], Some(trip));
                }
            }
        }
        let reduced_cost = |last: usize| request.cost_weight * self.cost(first, last) - earned[last];
        let last = (first..TRIPS).min_by(|&a, &b| reduced_cost(a).total_cmp(&reduced_cost(b))).unwrap_or(first);
        let mut chain: Vec<usize> = std::iter::successors(Some(last), |&trip| before[trip]).collect();
        chain.reverse();
        Column::new(self.cost(first, last), chain.clone().into_iter().map(|trip| (trip, 1.0)), chain)
    }
}

impl Pricer for Duties {
    type Tag = Vec<usize>;

    fn price(&mut self, request: &PricingRequest<'_>) -> Result<Vec<Column<Vec<usize>>>, OracleError> {
        Ok((0..TRIPS).map(|first| self.best_from(first, request)).collect())
    }
}

fn schedule() -> Result<cutplane::ColumnSolution<Vec<usize>>, SolveError> {
    let master = LinearProgram::from_rows(vec![1.0; TRIPS], vec![1.0; TRIPS])?;
    solve_columns(&master, &mut Duties::of_a_day(), &Options::default())
}

fn main() -> Result<(), SolveError> {
    let plan = schedule()?;
    let (solution, work) = (&plan.solution, plan.solution.work);
    println!("{}: cost {:.2}", solution.status, solution.objective.unwrap_or(f64::NAN));
    println!("{} pricing calls made {} duties", work.oracle_calls, work.cuts);
    println!("{:.1} crews; the first duties:", plan.used(0.0).map(|(_, share)| share).sum::<f64>());
    for (duty, share) in plan.used(0.1).take(5) {
        println!("  {share:.2} of trips {:?}", duty.tag);
    }
    Ok(())
}

#[test]
fn the_plan_covers_each_trip_once_at_the_cost_that_the_duals_prove() {
    let plan = schedule().unwrap();
    assert_eq!(plan.solution.status, Status::Optimal);
    let mut cover = [0.0; TRIPS];
    plan.used(0.0).for_each(|(duty, share)| duty.tag.iter().for_each(|&trip| cover[trip] += share));
    assert!(cover.iter().all(|share| (share - 1.0).abs() < 1e-7));
    let cost: f64 = plan.used(0.0).map(|(duty, share)| duty.cost * share).sum();
    assert!(cutplane::relative_gap(cost, plan.solution.duals.unwrap().sum()) < 1e-7);
}
