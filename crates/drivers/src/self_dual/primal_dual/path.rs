//! Follows the restricted master's central path, near the duals of the best bound, and decides where to stop on it.

use cutplane_core::{Cut, CutKind, Deadline, Problem, Query};
use cutplane_linalg::FactorError;
use cutplane_linalg::vector::dot;
use ndarray::Array1;

use super::super::errors::Errors;
use super::super::master::Master;
use super::super::{FEWEST_CUTS_WANTED, SelfDualSettings};
use super::sizes::{Sizes, is_slack};

/// The master is solved to this share of its gap to the bound. After a reply with fewer columns than the pricer has
/// shown that it can give, the share is less in proportion, down to a quarter: deep inside, few columns are violated.
const GAP_SHARE: f64 = 0.25;
const LEAST_FULLNESS: f64 = 0.25;
/// If the pricer reports a bound, the share of the gap to that is at most this (Gondzio, González-Brevis and Munari).
const REPORTED_SHARE: f64 = 0.1;
/// Each reply without a column multiplies the share by this, so that a few calls lead to any tolerance.
const SHARE_AFTER_MISS: f64 = 0.01;
/// A gap within this many tolerances is not worth a call of its own.
const NEARLY_CLOSED: f64 = 10.0;
/// The last solve aims this far inside the tolerance, where the duals of an unbounded face drift little.
const FINAL_SHARE: f64 = 0.01;
/// The proximal step doubles when the bound gains half of what was predicted, and grows tenfold when it gains all.
const GOOD_GAIN: f64 = 0.5;
const GROWTH: f64 = 2.0;
const GROWTH_AFTER_MISS: f64 = 10.0;
/// It halves over two calls that gain nothing, down to this.
const SHRINKAGE: f64 = std::f64::consts::FRAC_1_SQRT_2;
const SHORTEST_STEP: f64 = 0.01;
/// Rows that are still unmet at this many times the first step are left to Farkas pricing.
const LONGEST_STEP: f64 = 1e8;
/// Known columns that cost this many times what the pricer's do are artificial, and do not set the size of the duals.
const ARTIFICIAL: f64 = 10.0;
/// A point is centred once this share of its residuals is left, and μ is within this factor of its target.
const RESIDUAL_SHARE: f64 = 0.1;
const GAP_RANGE: f64 = 2.0;
/// Once the cuts exceed the first number for each row, all but the second are set aside until they are violated again.
const MOST_CUTS_A_ROW: usize = 4;
const KEPT_CUTS_A_ROW: usize = 2;
/// A master that this many Newton steps do not solve is taken to have no optimum.
const MOST_STEPS: usize = 100;

/// Why the path was left.
pub(super) enum Stop {
    /// The deadline has come.
    CutShort,
    /// The master seems to have no optimum, or rounding is in the way.
    Lost,
}

impl From<FactorError> for Stop {
    fn from(error: FactorError) -> Self {
        if error == FactorError::CutShort { Self::CutShort } else { Self::Lost }
    }
}

/// What the next query is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Any columns will do.
    Searching,
    /// The master is solved to the tolerance.
    Proving,
    /// And no column is left.
    Optimal,
}

/// The master, and what steers its solves. All numbers are in the master's units.
#[derive(Debug)]
pub(super) struct Path {
    pub master: Master,
    /// The cuts that were set aside.
    pub idle: Vec<Cut>,
    pub settings: SelfDualSettings,
    pub stage: Stage,
    /// The duals with the best estimate of the Lagrangian bound, and whether a search found no column there.
    pub centre: Vec<f64>,
    pub is_centre_clear: bool,
    /// The size of a dual, and the proximal step: at one, a row that no column covers moves its dual by that size.
    pub price: f64,
    pub step: f64,
    pub gap_share: f64,
    /// The bound that came with the last reply.
    pub reported: Option<f64>,
    /// The most columns that one reply has brought.
    pub fullest: usize,
    /// The share of the tolerance that applies; it falls each time that a verdict is taken back.
    pub strictness: f64,
    pub factorizations: usize,
}

fn reduced_cost(cut: &Cut, duals: &Array1<f64>) -> f64 {
    match cut.kind {
        CutKind::Feasibility { rhs, .. } => rhs - cut.normal.dot(duals.view()),
        _ => 0.0,
    }
}

impl Path {
    pub fn new(problem: &Problem, settings: SelfDualSettings) -> Self {
        let master = Master::proximal(problem);
        let price = Sizes::of(&master.embedding).price(&master.embedding, 0..master.columns()).unwrap_or(1.0);
        Self {
            master,
            idle: Vec::new(),
            settings,
            stage: Stage::Searching,
            centre: vec![0.0; problem.dimension()],
            is_centre_clear: false,
            price,
            step: 1.0,
            gap_share: GAP_SHARE,
            reported: None,
            fullest: 0,
            strictness: 1.0,
            factorizations: 0,
        }
    }

    /// Begins a new iterate at the centre, and moves on to the next query.
    pub fn start(&mut self) -> Result<(), Stop> {
        let sizes = Sizes::of(&self.master.embedding);
        let duals: Vec<f64> = sizes.rows.iter().map(|size| self.price / size).collect();
        let mu = GAP_SHARE * self.price * sizes.value;
        self.master.embedding.start_proximal(&self.centre, &duals, mu);
        self.descend(mu * self.pairs())
    }

    pub fn query(&self) -> Query {
        let mut query = Query::at(self.master.duals(self.master.embedding.point(), 1.0));
        query.max_cuts = self.plenty();
        query.wants_exhaustive = self.stage != Stage::Searching;
        query
    }

    /// Takes the `cuts` that the query brought, and moves on to the next.
    pub fn advance(&mut self, cuts: Vec<Cut>) -> Result<(), Stop> {
        if self.stage == Stage::Proving && self.are_harmless(&cuts) {
            self.stage = Stage::Optimal;
            return Ok(());
        }
        let duals = self.master.embedding.point().y.clone();
        if self.stage != Stage::Proving && self.master.cut_count() > MOST_CUTS_A_ROW * self.plenty() {
            self.idle.extend(self.master.retire(KEPT_CUTS_A_ROW * self.plenty()));
        }
        let (own_gap, amount, known) = (self.own_gap(), self.amount(), self.master.columns());
        let primal_value = self.primal_value();
        self.master.slack_ratio = self.price / Sizes::of(&self.master.embedding).value;
        let violated = self.master.admit(cuts).violated;
        let is_first = self.fullest == 0;
        self.fullest = self.fullest.max(violated);
        if violated == 0 {
            return self.advance_after_miss(duals, own_gap);
        }
        if is_first && self.corrects_price(known) {
            return self.start();
        }
        if self.is_centre_clear && self.cuts_off_centre(known) {
            // A heuristic had missed these columns, so the step grew on false evidence.
            (self.is_centre_clear, self.step) = (false, 1.0);
        }
        let (old, new) = (self.estimate(&self.centre, amount), self.estimate(&duals, amount));
        if new > old {
            if new - old > GOOD_GAIN * (self.estimate(&duals, 0.0) - old) {
                self.step = (GROWTH * self.step).min(LONGEST_STEP);
            }
            (self.centre, self.is_centre_clear) = (duals, false);
        } else {
            self.step = (SHRINKAGE * self.step).max(SHORTEST_STEP);
        }
        self.gap_share = GAP_SHARE * (violated as f64 / self.fullest as f64).max(LEAST_FULLNESS);
        let gap = self.gap_share * (primal_value - old.max(new)).max(own_gap);
        // A bound that the master has passed is false, or has nothing more to say.
        let to_reported = self.reported.map(|bound| primal_value - bound).filter(|gap| *gap > 0.0);
        let gap = to_reported.map_or(gap, |distance| gap.min(REPORTED_SHARE * distance));
        if self.stage == Stage::Proving && gap > self.own_gap() {
            self.master.embedding.back_off(gap / self.own_gap());
        }
        self.descend(gap)
    }

    /// No new column cuts off the `duals`, so they give the best bound.
    fn advance_after_miss(&mut self, duals: Vec<f64>, own_gap: f64) -> Result<(), Stop> {
        if self.stage == Stage::Proving {
            self.stage = Stage::Optimal;
            return Ok(());
        }
        // What the unmet rows are worth: while that exceeds the master's own gap, the step holds the duals back.
        let moves = duals.iter().zip(&self.centre).map(|(dual, centre)| (dual - centre).powi(2));
        let unmet = dot(&moves.collect::<Vec<_>>(), &self.weights(self.step));
        if unmet <= own_gap {
            self.gap_share *= SHARE_AFTER_MISS;
        } else if self.step >= LONGEST_STEP {
            return Err(Stop::Lost);
        }
        self.step = (GROWTH_AFTER_MISS * self.step).min(LONGEST_STEP);
        (self.centre, self.is_centre_clear) = (duals, true);
        self.descend(self.gap_share * own_gap.max(unmet))
    }

    /// Takes the size of the duals from the columns after the `known` ones, if that is far less. Returns whether it did.
    fn corrects_price(&mut self, known: usize) -> bool {
        let embedding = &self.master.embedding;
        let price = Sizes::of(embedding).price(embedding, known..self.master.columns());
        price.filter(|price| ARTIFICIAL * price < self.price).map(|price| self.price = price).is_some()
    }

    fn cuts_off_centre(&self, known: usize) -> bool {
        let embedding = &self.master.embedding;
        let harmless = self.master.harmless_threshold(&self.settings) / self.master.cost_unit;
        (known..self.master.columns())
            .any(|j| embedding.costs()[j] - embedding.matrix().dot(j, &self.centre) < harmless)
    }

    fn are_harmless(&self, cuts: &[Cut]) -> bool {
        let duals = self.query().point;
        let harmless = self.strictness * self.master.harmless_threshold(&self.settings);
        cuts.iter().all(|cut| reduced_cost(cut, &duals) >= harmless)
    }

    /// Solves the master to a centred point with this `gap`, and further while the bound is far nearer than that.
    fn descend(&mut self, mut gap: f64) -> Result<(), Stop> {
        self.stage = Stage::Searching;
        let weights = self.weights(self.step);
        while gap > NEARLY_CLOSED * self.allowed_gap() {
            self.recentre(&weights, gap / self.pairs())?;
            let wanted = GAP_SHARE * (self.primal_value() - self.estimate(&self.centre, self.amount()));
            if wanted.is_nan() || gap <= GAP_RANGE * wanted {
                return Ok(());
            }
            gap = wanted.max(GAP_SHARE * LEAST_FULLNESS * gap);
        }
        self.finish()
    }

    /// Solves the master to the tolerance, with a step so long that the rows hold.
    pub fn finish(&mut self) -> Result<(), Stop> {
        self.stage = Stage::Searching;
        let mut mu = FINAL_SHARE * self.allowed_gap() / self.pairs();
        let mut step = self.step.max(FINAL_SHARE / (self.strictness * self.settings.tolerance));
        let began = self.factorizations;
        while self.factorizations < began + MOST_STEPS {
            self.recentre(&self.weights(step), mu)?;
            if self.is_solved() {
                self.stage = Stage::Proving;
                return Ok(());
            }
            mu = (mu / GAP_RANGE).min(self.allowed_gap() / self.pairs());
            step *= GROWTH_AFTER_MISS;
        }
        Err(Stop::Lost)
    }

    pub fn is_solved(&self) -> bool {
        Errors::of(&self.master, self.settings.gap_tolerance()).optimum <= self.settings.tolerance
    }

    fn recentre(&mut self, weights: &[f64], mu: f64) -> Result<(), Stop> {
        let mut residual_share = 1.0;
        for _ in 0..MOST_STEPS {
            if Deadline::reached().is_some() {
                return Err(Stop::CutShort);
            }
            self.factorizations += 1;
            let length = self.master.embedding.proximal_step(&self.centre, weights, mu)?;
            tracing::trace!(length, mu, step = self.step, "primal-dual step");
            residual_share = if self.recall_violated() { 1.0 } else { (1.0 - length) * residual_share };
            if residual_share < RESIDUAL_SHARE && self.master.embedding.point().mu() < GAP_RANGE * mu {
                return Ok(());
            }
        }
        Err(Stop::Lost)
    }

    /// Takes back the idle cuts that the duals violate. Returns whether there were any.
    fn recall_violated(&mut self) -> bool {
        let duals = self.query().point;
        let violated = self.idle.extract_if(.., |cut| reduced_cost(cut, &duals) < 0.0).collect();
        self.master.admit(violated).all > 0
    }

    fn plenty(&self) -> usize {
        self.centre.len().max(FEWEST_CUTS_WANTED)
    }

    /// The proximal weight of each dual, for this `step`.
    fn weights(&self, step: f64) -> Vec<f64> {
        let sizes = Sizes::of(&self.master.embedding);
        sizes.rows.iter().map(|size| size * size * sizes.value / (step * self.price)).collect()
    }

    /// The Lagrangian bound at `duals` as far as the held columns tell, if columns add up to this `amount` at the optimum.
    ///
    /// It only steers. It is taken afresh each time, so a column that a heuristic had missed corrects it.
    fn estimate(&self, duals: &[f64], amount: f64) -> f64 {
        let (embedding, point) = (&self.master.embedding, self.master.embedding.point());
        let mut limits = embedding.limits().iter().peekable();
        let (mut bound, mut least) = (dot(embedding.rhs(), duals), 0.0_f64);
        for j in duals.len()..self.master.columns() {
            let reduced_cost = embedding.costs()[j] - embedding.matrix().dot(j, duals);
            match limits.next_if(|(column, _)| *column == j) {
                Some((_, limit)) => bound += limit * reduced_cost.min(0.0),
                None if j < point.free => bound -= (point.x[j] * reduced_cost).abs(),
                None if is_slack(embedding, j) => bound += point.x[j] * reduced_cost.min(0.0),
                None => least = least.min(reduced_cost),
            }
        }
        bound + amount * least
    }

    /// The sum of the values of the columns that have no upper bound, slacks apart.
    fn amount(&self) -> f64 {
        let (embedding, point) = (&self.master.embedding, self.master.embedding.point());
        let mut limits = embedding.limits().iter().peekable();
        let unlimited = (point.free..point.x.len()).filter(|j| limits.next_if(|(column, _)| column == j).is_none());
        unlimited.filter(|&j| !is_slack(embedding, j)).map(|j| point.x[j]).sum()
    }

    fn pairs(&self) -> f64 {
        let point = self.master.embedding.point();
        (point.x.len() - point.free + point.w.len() + 1) as f64
    }

    fn own_gap(&self) -> f64 {
        self.pairs() * self.master.embedding.point().mu()
    }

    /// The master's value at which the problem has this `objective`, if that is finite.
    pub fn value_of(&self, objective: f64) -> Option<f64> {
        let [zero, one] = [0.0, 1.0].map(|value| self.master.objective(value, self.master.embedding.point()));
        Some((objective - zero) / (one - zero)).filter(|value| value.is_finite())
    }

    /// The cost of the columns, and of the unmet rows at their duals.
    fn primal_value(&self) -> f64 {
        self.master.embedding.dual_value(self.master.embedding.point()) + self.own_gap()
    }

    fn allowed_gap(&self) -> f64 {
        let (embedding, point) = (&self.master.embedding, self.master.embedding.point());
        let objective = self.master.objective(embedding.dual_value(point), point);
        let unit = self.master.cost_unit * self.master.rhs_unit;
        self.strictness * self.settings.gap_tolerance().allowed_gap(objective, unit * self.price.min(1.0)) / unit
    }
}
