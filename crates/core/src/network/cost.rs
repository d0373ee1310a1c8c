//! What flow on a link costs, and the conjugate of that, which prices the link.

use super::Link;

/// The cost of a flow `x` on a link with capacity `c` and free-flow time `t`, before tolls and distances.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum LinkCost {
    /// Beckmann's integral of the BPR time, `t·x·(1 + B·(x/c)ᵖ/(p + 1))`. Its minimum is the user equilibrium.
    #[default]
    Bpr,
    /// Kleinrock's delay `x/(c − x)`, for `x < c`.
    Kleinrock,
    /// `t·x`, for `x ≤ c`.
    Linear,
}

impl LinkCost {
    /// The name in solution files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bpr => "bpr",
            Self::Kleinrock => "kleinrock",
            Self::Linear => "linear",
        }
    }
}

/// The cost function `g` of one link.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ArcCost {
    base: f64,
    capacity: f64,
    shape: Shape,
}

/// What the cost adds to `base·x`.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Shape {
    Nothing,
    /// The cost is infinite for any flow at all.
    Closed,
    Wall,
    Queue,
    /// The marginal cost rises by `delay·(x/c)^power`.
    Power {
        delay: f64,
        power: f64,
    },
}

impl ArcCost {
    pub(super) fn new(cost: LinkCost, link: &Link, charge: f64) -> Self {
        let Link { capacity, free_flow_time: time, power, .. } = *link;
        let delay = time * link.congestion;
        let (base, shape) = match cost {
            LinkCost::Bpr if delay == 0.0 || power == 0.0 => (time + delay, Shape::Nothing),
            _ if capacity == 0.0 => (time, Shape::Closed),
            LinkCost::Bpr => (time, Shape::Power { delay, power }),
            LinkCost::Kleinrock => (capacity.recip(), Shape::Queue),
            LinkCost::Linear => (time, Shape::Wall),
        };
        Self { base: base + charge, capacity, shape: if capacity.is_finite() { shape } else { Shape::Nothing } }
    }

    /// The marginal cost of the empty link, `g′(0)`.
    pub fn base(&self) -> f64 {
        self.base
    }

    /// The most flow that the link can carry: zero if it is closed, and infinite under BPR times.
    pub fn limit(&self) -> f64 {
        match self.shape {
            Shape::Nothing | Shape::Power { .. } => f64::INFINITY,
            Shape::Closed | Shape::Wall | Shape::Queue => self.capacity,
        }
    }

    /// Whether the link is open, and its marginal cost can rise above the base.
    pub fn is_congestible(&self) -> bool {
        !matches!(self.shape, Shape::Nothing | Shape::Closed)
    }

    /// `g(flow)`. A linear cost goes on past the [`limit`](Self::limit); a delay is infinite from there.
    pub fn total(&self, flow: f64) -> f64 {
        let load = flow / self.capacity;
        self.base * flow
            + match self.shape {
                Shape::Nothing | Shape::Closed | Shape::Wall => 0.0,
                Shape::Queue if load >= 1.0 => f64::INFINITY,
                // x/(c − x) − x/c
                Shape::Queue => load * flow / (self.capacity - flow),
                Shape::Power { delay, power } => delay * flow * load.powf(power) / (power + 1.0),
            }
    }

    /// The conjugate `g*(base + y) = maxₓ (base + y)·x − g(x)` at `y = surcharge ≥ 0`, and its first two derivatives.
    /// The first is the flow at which the marginal cost is `base + y`.
    pub fn conjugate(&self, surcharge: f64) -> [f64; 3] {
        let (y, c) = (surcharge, self.capacity);
        match self.shape {
            Shape::Nothing if y > 0.0 => [f64::INFINITY; 3],
            Shape::Nothing | Shape::Closed => [0.0; 3],
            Shape::Wall => [c * y, c, 0.0],
            // (√(1 + c·y) − 1)²
            Shape::Queue => {
                let root = (1.0 + c * y).sqrt();
                let rise = c * y / (root + 1.0);
                [rise * rise, c * rise / root, 0.5 * c * c / root.powi(3)]
            }
            Shape::Power { delay, power } if y == 0.0 => [0.0, 0.0, c / (power * delay) * y.powf(power.recip() - 1.0)],
            // p/(p + 1)·y·x, with x = c·(y/delay)^(1/p)
            Shape::Power { delay, power } => {
                let flow = c * (y / delay).powf(power.recip());
                [power / (power + 1.0) * y * flow, flow, flow / (power * y)]
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conjugates_meet_fenchels_equality_and_their_own_derivatives() {
        let costs = [(LinkCost::Bpr, 4.0), (LinkCost::Bpr, 1.0), (LinkCost::Bpr, 0.5), (LinkCost::Kleinrock, 1.0)];
        for ((cost, power), y) in costs.into_iter().flat_map(|cost| [0.01, 0.7, 30.0].map(|y| (cost, y))) {
            let cost = ArcCost::new(cost, &Link::new(0, 1, 7.0, 2.0).with_bpr(0.3, power), 0.25);
            let [value, flow, curvature] = cost.conjugate(y);
            assert!(((value + cost.total(flow)) / ((cost.base() + y) * flow) - 1.0).abs() < 1e-12);
            let [above, below] = [1.0001, 0.9999].map(|factor| cost.conjugate(factor * y));
            assert!(((above[0] - below[0]) / (2e-4 * y * flow) - 1.0).abs() < 1e-6);
            assert!(((above[1] - below[1]) / (2e-4 * y * curvature) - 1.0).abs() < 1e-6);
        }
    }
}
