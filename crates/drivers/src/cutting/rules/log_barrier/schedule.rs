//! The barrier parameter, which falls the faster the more easily its last value was reached.

use cutplane_core::Snapshot;

/// The first factor on the target is the paper's; later ones stay within these limits.
const FIRST_FACTOR: f64 = 0.1;
const BOLDEST: f64 = 0.01;
const GENTLEST: f64 = 0.3;
/// The factor is multiplied by the first after a target that took at most this many queries, else by the second.
const EASY_QUERIES: usize = 2;
const BOLDER: f64 = 0.5;
const GENTLER: f64 = 1.5;
/// A step of at least this length, which ends within this factor of the target, has reached the path.
const LONG: f64 = 0.7;
const NEAR: f64 = 2.0;
/// The target that lets the run end, and the least that is worth following, as shares of the tolerance.
const CLOSING: f64 = 0.3;
const SPENT: f64 = 1e-3;

/// The duality gap `q·μ` to aim for, where `q` constraints are in the barrier.
#[derive(Debug, Default)]
pub(super) struct Schedule {
    target: f64,
    factor: f64,
    /// The queries since the target last fell.
    queries: usize,
    is_spent: bool,
}

impl Schedule {
    pub fn new(target: f64) -> Self {
        Self { target, factor: FIRST_FACTOR, queries: 0, is_spent: false }
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.set_scalar("target_gap", self.target);
        snapshot.set_scalar("target_factor", self.factor);
        snapshot.set_scalar("target_queries", self.queries as f64);
        snapshot.set_scalar("is_spent", self.is_spent.into());
    }

    pub fn load(snapshot: &Snapshot) -> Option<Self> {
        Some(Self {
            target: snapshot.scalar("target_gap").filter(|gap| *gap > 0.0)?,
            factor: snapshot.scalar("target_factor")?.clamp(BOLDEST, GENTLEST),
            queries: (snapshot.scalar("target_queries")? as usize).min(EASY_QUERIES + 1),
            is_spent: snapshot.scalar("is_spent") == Some(1.0),
        })
    }

    pub fn target(&self) -> f64 {
        self.target
    }

    /// Whether the target lies so far below the tolerance that the path has no more to give.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Notes a step that was taken back.
    pub fn note_cut(&mut self) {
        self.queries += 1;
    }

    /// Notes a step of this `length` that stands, and lowers the target if the step reached it.
    pub fn note_step(&mut self, gap: f64, length: f64, is_cut_off: bool, tolerance: f64) {
        self.queries += 1;
        if is_cut_off || length < LONG || gap > NEAR * self.target {
            return;
        }
        let was_easy = std::mem::take(&mut self.queries) <= EASY_QUERIES;
        self.factor = if was_easy { BOLDER * self.factor } else { GENTLER * self.factor }.clamp(BOLDEST, GENTLEST);
        self.target = (self.factor * self.target).max((CLOSING * tolerance).min(GENTLEST * self.target));
        self.is_spent = self.target < SPENT * tolerance;
    }
}
