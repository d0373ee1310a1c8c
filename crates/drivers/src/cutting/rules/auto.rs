//! The default rule.

use cutplane_linalg::FactorError;

use crate::cutting::master::{Master, Task};
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use crate::knob;

#[derive(Debug, Default)]
pub(super) struct Auto {
    master: Master,
    stiffness: Option<f64>,
    promise: f64,
    distance: f64,
    
    momentum: Vec<f64>,
    last_origin: Vec<f64>,
}

impl Auto {
    fn adapt(&mut self, stiffness: f64, model: &Model, news: &News) -> f64 {
        let Some(value) = news.value else { return stiffness };
        if news.distance < 0.99 * self.distance {
            return stiffness * knob("ALE", 1.0);
        }
        let ratio = (news.gain - value) / self.promise;
        let error: f64 = news.columns.iter().map(|&j| model.rhs[j]).sum::<f64>() / self.promise;
        let exact = error.abs() < 1e-6 && ratio <= 0.0;
        let factor = if ratio > knob("AR", 0.001) {
            ((1.0 - ratio).max(knob("AMIN", 0.1)) * knob("AS", 1.3)).powf(knob("ASP", 1.0)).min(knob("ASM", 1.0))
        } else if exact { knob("AX", 0.7) } else {
            (error.max(1e-3) / knob("AE", 2.0)).powf(knob("AEP", 0.3)).clamp(knob("ALO", 0.95), knob("AHI", 4.0))
        };
        stiffness * factor
    }
}

impl Rule for Auto {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let mut stiffness = match self.stiffness {
            Some(stiffness) => self.adapt(stiffness, model, news),
            None => {
                self.promise = news.steepness(model).max(news.tolerance);
                knob("A0", 1.0) * self.promise / (model.dimension as f64).powf(knob("A0P", 0.5))
            }
        };
        
        self.momentum.resize(model.dimension, 0.0);
        if news.gain > 0.0 {
            let m = knob("MOM", 0.0);
            self.momentum = model.origin.iter().zip(&self.last_origin).map(|(a, b)| m * (a - b)).collect();
        } else if news.value.is_some() { 
            let ratio = (news.surprise / self.promise).max(1.0);
            let (md, ma) = (knob("MD", 0.5), knob("MA", 0.0) / ratio.powf(knob("MP", 0.5)));
            self.momentum.iter_mut().zip(&news.query).for_each(|(m, z)| *m = md * *m + ma * z); }
        self.last_origin.clone_from(&model.origin);
        let mut tries = 0;
        loop {
            let gap = if news.lower.is_finite() { -news.lower } else { 0.0 };
            let floor = (knob("AT", 0.5) * news.tolerance).min(0.8 * gap).max(knob("AG", 0.0) * gap);
            let share = if news.gain > 0.0 { knob("AK", 0.1) } else { knob("AKN", 0.15) };
            let promise = self.promise.max(news.tolerance);
            let anchor = &self.momentum;
            let task = Task { stiffness, anchor: Some(anchor), ..Task::minimum(knob("AH", 0.5) * promise) };
            let iterate = self.master.solve(model, task, |iterate, steps| {
                let lower = Aggregate::new(model, &iterate.weights).least_around(model, stiffness, anchor);
                let estimate = model.estimate(&iterate.point);
                let offset: Vec<f64> = iterate.point.iter().zip(anchor).map(|(z, a)| z - a).collect();
                let upper = estimate + 0.5 * stiffness * model.squared_length(&offset);
                let allowed = share * (0.5 * stiffness * model.squared_length(anchor) - lower).max(0.3 * news.tolerance);
                let is_done = steps > 0 && (upper - lower <= allowed || steps > 12) && model.admits(&iterate.point);
                (!is_done).then_some(knob("AL", 0.5) * allowed.min(share * promise))
            })?;
            let aggregate = Aggregate::new(model, &iterate.weights);
            self.promise = -model.estimate(&iterate.point);
            if tries == 0 || self.promise > news.tolerance { self.stiffness = Some(stiffness); } else { self.stiffness = Some(stiffness * knob("AB", 1.0)) }
            if self.promise > floor || tries == 8 || aggregate.least(model, 0.0) > -news.tolerance {
                let mut iterate = iterate;
                let omega = if news.gain > 0.0 { knob("OS", 1.0) } else if news.surprise > knob("OE", 3.0) * promise { knob("OB", 1.0) } else { knob("ON", 1.0) };
                let scaled: Vec<f64> = iterate.point.iter().map(|z| omega * z).collect();
                let scaled = model.relative(&model.absolute(&scaled));
                if model.estimate(&scaled) < -knob("OF", 0.3) * self.promise && model.admits(&scaled) { self.promise = -model.estimate(&scaled); iterate.point = scaled; }
                self.distance = model.squared_length(&iterate.point).sqrt();
 let z = (self.promise > 0.5 * floor).then_some(iterate.point);
                
                self.promise = self.promise.max(0.1 * news.tolerance);
                return Ok(Proposal { z, aggregate: Some(aggregate) });
            }
            self.momentum.fill(0.0);
            (stiffness, tries) = (stiffness / knob("AD", 10.0), tries + 1);
        }
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
