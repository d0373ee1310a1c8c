//! Calls the operator, and keeps all that it said.

use cutplane_core::{Cut, Oracle, OracleError, Query, Reply, Tag};
use ndarray::{Array1, ArrayView1, Zip};

use super::VariationalInequality;
use super::gap::{Gap, gap_at};
use super::secant::{self, Step};

/// Two values contradict monotonicity once their product is negative by this share of its terms.
const ROUNDING: f64 = 1e-9;

/// A point, and the operator's value there.
#[derive(Debug)]
pub(super) struct Sample {
    pub point: Array1<f64>,
    pub value: Array1<f64>,
}

impl Sample {
    /// Whether (F(x) − F(y))·(x − y) < 0, beyond rounding.
    fn contradicts(&self, other: &Self) -> bool {
        let pairs = Zip::from(&self.value).and(&other.value).and(&self.point).and(&other.point);
        let (product, terms) = pairs.fold((0.0, 1.0), |(product, terms), f, g, x, y| {
            (product + (f - g) * (x - y), terms + (f.abs() + g.abs()) * (x.abs() + y.abs()))
        });
        product < -ROUNDING * terms
    }
}

/// The cuts `φ(y) ≥ F(xᵢ)·(y − xᵢ)` of a [`VariationalInequality`], each tagged with the number of its call from zero.
#[derive(Debug)]
pub struct OperatorOracle<'a> {
    inequality: VariationalInequality<'a>,
    samples: Vec<Sample>,
    /// How many of them have gone into replies.
    sent: usize,
    contradiction: Option<(usize, usize)>,
}

impl<'a> OperatorOracle<'a> {
    pub(super) fn new(inequality: VariationalInequality<'a>) -> Self {
        Self { inequality, samples: Vec::new(), sent: 0, contradiction: None }
    }

    /// Calls the operator at `point`, moved within the bounds. The cut goes into the next reply.
    pub fn sample(&mut self, point: ArrayView1<'_, f64>) -> Result<(), OracleError> {
        let sample = self.evaluate(point)?;
        self.keep(sample);
        Ok(())
    }

    /// Calls the operator again at the point of the last of a checkpoint's `notes`, and keeps nothing.
    ///
    /// The value must be the saved one to the `tolerance`; of a multivalued operator, monotone with all saved ones.
    pub fn confirm(&mut self, notes: &[Tag], tolerance: f64) -> Result<(), OracleError> {
        let saved = notes.iter().map(|note| Ok(self.noted(note)?.0)).collect::<Result<Vec<_>, OracleError>>()?;
        let Some(last) = saved.last() else { return Ok(()) };
        let now = self.evaluate(last.point.view())?;
        let largest = |values: &Array1<f64>| values.fold(0.0, |largest, value| value.abs().max(largest));
        // Near a solution the value may be all rounding, so the first one gives the unit.
        let size = largest(&last.value).max(largest(&saved[0].value).min(1.0));
        let change = largest(&(&now.value - &last.value));
        if change > tolerance * size && (!self.is_multivalued() || saved.iter().any(|old| old.contradicts(&now))) {
            return Err(format!("at a saved point the operator's value has changed by {change:.1e}").into());
        }
        Ok(())
    }

    /// The sample in a note, and how many had been sent by then.
    fn noted(&self, note: &Tag) -> Result<(Sample, usize), OracleError> {
        let (point, value, sent): (Vec<f64>, Vec<f64>, usize) = note.decode()?;
        if [point.len(), value.len()] != [self.inequality.known.dimension(); 2] {
            return Err("it has another number of variables".into());
        }
        Ok((Sample { point: point.into(), value: value.into() }, sent))
    }

    fn evaluate(&mut self, point: ArrayView1<'_, f64>) -> Result<Sample, OracleError> {
        let known = &self.inequality.known;
        let point = Zip::from(point).and(known.lower()).and(known.upper()).map_collect(|x, l, u| x.max(*l).min(*u));
        let mut value = (self.inequality.operator)(point.view());
        if value.len() != point.len() {
            return Err(format!("the operator gave {} entries for {} variables", value.len(), point.len()).into());
        } else if let Some(index) = value.iter().position(|entry| !entry.is_finite()) {
            return Err(format!("entry {index} of the operator's value is {}", value[index]).into());
        }
        value.scaled_add(known.sense().sign(), &known.linear());
        Ok(Sample { point, value })
    }

    fn keep(&mut self, sample: Sample) {
        let call = self.samples.len();
        let first = || self.samples.iter().position(|earlier| earlier.contradicts(&sample));
        self.contradiction = self.contradiction.or_else(|| first().map(|earlier| (earlier + 1, call + 1)));
        self.samples.push(sample);
    }

    /// Puts every cut so far into the next reply, for a method that starts afresh.
    pub fn replay(&mut self) {
        self.sent = 0;
    }

    /// The first two calls, counted from one, which show that the operator is not monotone.
    pub fn contradiction(&self) -> Option<(usize, usize)> {
        self.contradiction
    }

    /// Whether a weighted mean of values may prove a solution.
    pub fn is_multivalued(&self) -> bool {
        self.inequality.is_multivalued
    }

    /// A point near `base` at which the Jacobian, or else the values so far, suggest a solution, and its multipliers.
    pub fn affine_step(&mut self, base: &Gap) -> Result<Option<Step>, OracleError> {
        let VariationalInequality { known, jacobian, .. } = &mut self.inequality;
        match jacobian.as_mut().map(|jacobian| jacobian(base.point.view())) {
            None => Ok(secant::step(known, &self.samples, base)),
            Some(jacobian) if jacobian.dim() == (known.dimension(), known.dimension()) => {
                Ok(secant::newton_step(known, &jacobian, base))
            }
            Some(jacobian) => {
                Err(format!("the Jacobian has the shape {:?}, for {} variables", jacobian.dim(), known.dimension())
                    .into())
            }
        }
    }

    /// The gap of the last call's point by its own value, with these `multipliers` on the constraints. There is
    /// none if the point violates a constraint by more than `tolerance`.
    pub fn last_gap(&self, multipliers: ArrayView1<'_, f64>, tolerance: f64) -> Option<Gap> {
        let Sample { point, value } = self.samples.last()?;
        gap_at(&self.inequality.known, point.clone(), value.clone(), multipliers, tolerance)
    }

    /// The same for the mean x̄ = Σ λᵢxᵢ of the points under the cuts' `weights`, by the mean F̄ of their values.
    ///
    /// By monotonicity F(y)·(x̄ − y) ≤ Σ λᵢF(xᵢ)·(xᵢ − y) = F̄·(x̄ − y) + Σ λᵢF(xᵢ)·(xᵢ − x̄), which is the accuracy
    /// certificate of Nemirovski, Onn and Rothblum.
    pub fn mean_gap(&self, weights: &[(Tag, f64)], multipliers: ArrayView1<'_, f64>, tolerance: f64) -> Option<Gap> {
        let weighted = |(tag, weight): &(Tag, f64)| Some((self.samples.get(tag.index()?)?, *weight));
        let samples: Vec<_> = weights.iter().filter_map(weighted).filter(|(_, weight)| *weight > 0.0).collect();
        let (first, total) = (samples.first()?.0, samples.iter().map(|(_, weight)| weight).sum::<f64>());
        let (mut point, mut value) = (first.point.clone(), Array1::zeros(first.point.len()));
        for (sample, weight) in &samples {
            // Differences keep a variable that is always at its bound exactly there.
            point.scaled_add(weight / total, &(&sample.point - &first.point));
            value.scaled_add(weight / total, &sample.value);
        }
        let spread: f64 = samples.iter().map(|(at, weight)| weight / total * at.value.dot(&(&at.point - &point))).sum();
        let mut gap = gap_at(&self.inequality.known, point, value, multipliers, tolerance)?;
        gap.absolute += spread.max(0.0);
        Some(gap)
    }
}

impl Oracle for OperatorOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        self.sample(query.point.view())?;
        let unsent = self.samples.iter().enumerate().skip(self.sent);
        self.sent = self.samples.len();
        let cut = |(call, Sample { point, value }): (usize, &Sample)| {
            Cut::optimality(0, value.dot(&(&query.point - point)), value.view()).tagged(call)
        };
        Ok(Reply::cuts(unsent.rev().map(cut)))
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        let note = |last: &Sample| Tag::encode(&(last.point.to_vec(), last.value.to_vec(), self.sent));
        Ok(self.samples.last().map(note).transpose()?)
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        let (sample, sent) = self.noted(note)?;
        self.keep(sample);
        self.sent = sent;
        Ok(())
    }
}
