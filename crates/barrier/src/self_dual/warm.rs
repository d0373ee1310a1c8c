//! Puts the embedding at a saved point, or near the solution of a similar program.

use cutplane_linalg::vector::dot;

use super::{Embedding, Point};

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
}

impl Embedding {
    /// Each column's dual residual on the central path at φ = 1.
    pub fn path_residuals(&self) -> &[f64] {
        &self.path_residuals
    }

    /// Moves to `point`, at `phi` on the path of these residuals. Returns false, and stays, unless it is interior.
    pub fn resume(&mut self, point: Point, phi: f64, path_residuals: &[f64]) -> bool {
        let shape = |point: &Point| ([&point.x, &point.s, &point.w, &point.z, &point.y].map(Vec::len), point.free);
        let is_positive = |values: &[f64]| values.iter().all(|&value| value > 0.0);
        let fits = shape(&point) == shape(&self.point)
            && path_residuals.len() == self.costs.len()
            && point.pairs().iter().all(|(primal, dual)| is_positive(primal) && is_positive(dual))
            && point.is_finite()
            && phi >= 0.0;
        if fits {
            (self.point, self.phi, self.path_residuals) = (point, phi, path_residuals.to_vec());
        }
        fits
    }

    /// Moves from the cold start to an interior point near the guesses `x` and `y`, unless they are no better.
    pub fn start_near(&mut self, x: &[f64], y: &[f64]) -> bool {
        let (cold, free) = (self.point.clone(), self.point.free);
        let mut limits = vec![f64::INFINITY; self.costs.len()];
        self.limits.iter().for_each(|&(j, limit)| limits[j] = limit);
        let mut point = cold.clone();
        point.y = y.to_vec();
        let reduced: Vec<f64> = (0..x.len()).map(|j| self.costs[j] - self.matrix.dot(j, y)).collect();
        for j in 0..x.len() {
            (point.x[j], point.s[j]) =
                if j < free { (x[j], 0.0) } else { (x[j].clamp(0.0, limits[j]), reduced[j].max(0.0)) };
        }
        for (k, &(j, limit)) in self.limits.iter().enumerate() {
            (point.w[k], point.z[k]) = (limit - point.x[j], (-reduced[j]).max(0.0));
        }
        point.kappa = 0.0;
        self.point = point;
        let residuals = self.residuals();
        let m = y.len().max(1) as f64;
        let e_p = (dot(&residuals.primal, &residuals.primal) / m).sqrt();
        let e_d = (dot(&residuals.dual, &residuals.dual) / m).sqrt();
        let e_c = self.point.mu() * self.point.pair_count() as f64 / m;
        let worth: f64 =
            residuals.primal.iter().zip(y).chain(residuals.dual.iter().zip(x)).map(|(r, v)| (r * v).abs()).sum::<f64>()
                / m;
        let mu = knob("WP", 0.0) * e_p
            + knob("WD", 0.0) * e_d
            + knob("WC", 0.0) * (e_c + worth)
            + knob("WP2", 0.0) * e_p * e_p
            + knob("W0", 0.01);
        if knob("WV", 0.0) > 0.0 {
            eprintln!("p {e_p:.1e} d {e_d:.1e} c {e_c:.1e} w {worth:.1e} mu {mu:.1e}");
        }
        if !(mu < 1e3) {
            self.point = cold;
            return false;
        }
        let mu = mu.min(knob("WM", 0.5));
        let mode = knob("WMODE", 0.0);
        let spread = knob("WS", 1.0);
        let lift = |x: &mut f64, s: &mut f64, x0: f64, s0: f64| {
            if mode == 0.0 {
                (*x, *s) = ((1.0 - mu) * *x + mu * x0, (1.0 - mu) * *s + mu * s0);
            } else if mode == 1.0 {
                let (smaller, larger) = if *x < *s { (x, s) } else { (s, x) };
                *larger = larger.max(mu.sqrt());
                *smaller = smaller.clamp(mu / *larger, spread * mu / *larger);
            } else if mode == 2.0 {
                let d = *x - *s;
                let larger = 0.5 * (d.abs() + (d * d + 4.0 * mu).sqrt());
                (*x, *s) = if d > 0.0 { (larger, mu / larger) } else { (mu / larger, larger) };
            } else {
                let (smaller, larger) = if *x < *s { (x, s) } else { (s, x) };
                *larger = larger.max(mu.sqrt());
                *smaller = smaller.max(mu / *larger).max(spread * mu);
            }
        };
        let point = &mut self.point;
        for j in free..x.len() {
            lift(&mut point.x[j], &mut point.s[j], cold.x[j], cold.s[j]);
        }
        for k in 0..point.w.len() {
            lift(&mut point.w[k], &mut point.z[k], cold.w[k], cold.z[k]);
        }
        if mode == 0.0 {
            point.y.iter_mut().for_each(|y| *y *= 1.0 - mu);
        }
        point.kappa = mu;
        point.kappa = point.mu() * knob("WK", 1.0);
        self.phi = mu;
        self.path_residuals = self.residuals().dual.iter().map(|residual| residual / mu).collect();
        true
    }
}
