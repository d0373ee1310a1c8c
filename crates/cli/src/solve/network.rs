//! `cutplane solve` on network models.

use std::time::Instant;

use cutplane::formats::{Flags, Model, write_flow_solution};
use cutplane::{LinkCost, Network, Options, solve_flows};

use super::Solved;
use crate::failure::Failure;
use crate::report::{Reading, Report, counts, figures};

/// The values of `--link-cost`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Cost {
    /// Beckmann's integral of the BPR time: the user equilibrium
    Bpr,
    /// Kleinrock's delay, flow / (capacity - flow)
    Kleinrock,
    /// The free-flow time, up to the capacity
    Linear,
}

#[derive(clap::Args)]
pub(crate) struct NetworkArguments {
    /// What flow on a link of a network costs [default: bpr]
    #[arg(long, value_name = "C", ignore_case = true)]
    link_cost: Option<Cost>,

    /// The cost of a unit of a link's toll [default: the file's, or 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = parse_factor)]
    toll_factor: Option<f64>,

    /// The cost of a unit of a link's length [default: the file's, or 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = parse_factor)]
    distance_factor: Option<f64>,
}

fn parse_factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor: &f64| factor.is_finite()).ok_or("it must be a finite number")
}

impl NetworkArguments {
    /// Refuses flags that mean nothing for `model`.
    pub fn check(&self, model: &Model) -> Result<(), Failure> {
        let flags = [
            ("--link-cost", self.link_cost.is_some()),
            ("--toll-factor", self.toll_factor.is_some()),
            ("--distance-factor", self.distance_factor.is_some()),
        ];
        let stray = flags.into_iter().find(|(_, is_given)| *is_given && !matches!(model, Model::Network(_)));
        stray.map_or(Ok(()), |(flag, _)| Err(Failure::FlagIsFor(flag, "networks")))
    }

    pub fn added_to(&self, mut flags: Flags) -> Flags {
        flags.toll_factor = self.toll_factor.or(flags.toll_factor);
        flags.distance_factor = self.distance_factor.or(flags.distance_factor);
        flags
    }

    pub fn link_cost(&self) -> Option<LinkCost> {
        self.link_cost.map(|cost| match cost {
            Cost::Bpr => LinkCost::Bpr,
            Cost::Kleinrock => LinkCost::Kleinrock,
            Cost::Linear => LinkCost::Linear,
        })
    }

    pub fn applied_to(&self, network: Network) -> Network {
        priced(network, &self.added_to(Flags::default()), self.link_cost())
    }
}

/// The `network` under the factors among the `flags`, and this `cost`.
pub(crate) fn priced(network: Network, flags: &Flags, cost: Option<LinkCost>) -> Network {
    let network = flags.toll_factor.into_iter().fold(network, Network::with_toll_factor);
    let network = flags.distance_factor.into_iter().fold(network, Network::with_distance_factor);
    network.with_cost(cost.unwrap_or_default())
}

pub(super) fn solve<'a>(
    network: &'a Network,
    arguments: &NetworkArguments,
    name: &'a str,
    mut reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let (started, network) = (Instant::now(), arguments.applied_to(network.clone()));
    let solution = solve_flows(&network, options)?;
    reading.model = Some(counts([(network.links().len(), "link"), (network.demands().len(), "demand")]));
    Ok(Solved {
        status: solution.status,
        name,
        report: Report::new(reading, figures!(solution), started.elapsed()),
        write_solution: Box::new(move |out| write_flow_solution(out, name, &network, &solution)),
    })
}
