//! The checkpoint of one solve.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use cutplane_drivers::CuttingPlaneSettings;
use cutplane_formats::Destination;

use super::identity::Replies;
use super::store::Store;
use super::{CheckpointError, Checkpoints, Digest, Identity};
use crate::Options;

pub(super) const DEFAULT_INTERVAL: Duration = Duration::from_secs(1);
/// A time limit is at least this many default intervals, or a resumed run would spend all of it on the replay.
const INTERVALS_PER_LIMIT: u32 = 10;

/// The checkpoints of this process that a later solve may take over.
static YIELDING: Mutex<Vec<Weak<Mutex<Store>>>> = Mutex::new(Vec::new());

/// A handle on the checkpoint, which is closed when the last one is dropped.
#[derive(Clone)]
pub(crate) struct Session {
    /// The fingerprint of the model at hand, which may be that of a side solve.
    pub(super) scope: u64,
    /// A digest of the options that decide how a run ends.
    pub(super) settings: u64,
    pub(super) replies: Replies,
    /// The share by which a reply may differ from the saved one.
    pub(super) tolerance: f64,
    store: Arc<Mutex<Store>>,
}

impl Session {
    /// Reads the checkpoint to resume from and claims the one to keep, if `options` ask for either.
    pub fn open(options: &Options, identity: impl FnOnce() -> Identity) -> Result<Option<Self>, CheckpointError> {
        let choices = &options.checkpoints;
        if !choices.are_wanted() || options.spread.is_follower() {
            return Ok(None);
        }
        let Identity { mut description, mut digest, replies } = identity();
        if !choices.label.is_empty() {
            description = format!("{description} labelled {}", choices.label);
        }
        let scope = digest.text(&choices.label).finish();
        let (store, replies) = match &choices.parent {
            Some(parent) => (Arc::clone(&parent.store), parent.replies),
            None => {
                take_over(choices);
                let share = options.time_limit.map(|limit| DEFAULT_INTERVAL.min(limit / INTERVALS_PER_LIMIT));
                let choices = Checkpoints { interval: choices.interval.or(share), ..choices.clone() };
                (Arc::new(Mutex::new(Store::open(choices, scope, description)?)), replies)
            }
        };
        let mut settings = Digest::default();
        settings.text(env!("CARGO_PKG_VERSION")).text(options.method.name()).text(options.restart.name());
        settings.numbers(&options.tolerance).numbers(&options.cutoff);
        if let Some(gap) = options.absolute_tolerance {
            settings.numbers(&[gap]);
        }
        let tolerance = options.tolerance.unwrap_or(CuttingPlaneSettings::default().tolerance);
        Ok(Some(Self { scope, settings: settings.finish(), replies, tolerance, store }))
    }

    /// For a solve whose owner may abandon it without dropping it: a later one in this process may take over its file.
    pub fn yielding(self) -> Self {
        let mut stores = locked(&YIELDING);
        stores.retain(|store| store.strong_count() > 0);
        stores.push(Arc::downgrade(&self.store));
        self
    }

    pub fn has_saved_runs(&self) -> bool {
        self.store().saved_runs().next().is_some()
    }

    pub(super) fn store(&self) -> MutexGuard<'_, Store> {
        locked(&self.store)
    }
}

fn take_over(choices: &Checkpoints) {
    let Some(place) = choices.path.as_deref().and_then(Destination::file_at) else { return };
    let stores = Vec::from_iter(locked(&YIELDING).iter().filter_map(Weak::upgrade));
    stores.iter().for_each(|store| locked(store).yield_place(&place));
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
