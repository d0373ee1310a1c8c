//! The options that all suites share.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pico_args::Arguments;

pub const USAGE: &str = "    Options:
      --only TEXT,...  only instances whose names contain one of these
      --no-peers       run cutplane alone
      --no-large       leave out the million-column instances and the enlarged examples
      --cap SECONDS    the longest that any solver may take on one instance (120)
      --repeats N      the most runs of a short solve, of which the fastest counts (5)
      --profile NAME   the profile to build cutplane with (release)
    CUTPLANE_DATA names the folder of public instances (../shared/data).
";

pub struct Options {
    only: Vec<String>,
    pub with_peers: bool,
    pub with_large: bool,
    pub cap: Duration,
    pub repeats: usize,
    pub profile: String,
}

impl Options {
    pub fn parse(arguments: &mut Arguments) -> Result<Self> {
        let lists: Vec<String> = arguments.values_from_str("--only")?;
        let cap = arguments.opt_value_from_str("--cap")?.unwrap_or(120.0);
        let repeats = arguments.opt_value_from_str("--repeats")?.unwrap_or(5);
        ensure!(repeats > 0, "--repeats must be at least 1");
        Ok(Self {
            only: lists.iter().flat_map(|list| list.split(',')).map(str::to_owned).collect(),
            with_peers: !arguments.contains("--no-peers"),
            with_large: !arguments.contains("--no-large"),
            cap: Duration::try_from_secs_f64(cap)
                .ok()
                .filter(|cap| !cap.is_zero())
                .context("--cap must be positive")?,
            repeats,
            profile: arguments.opt_value_from_str("--profile")?.unwrap_or_else(|| "release".to_owned()),
        })
    }

    /// Whether the instance of this name is to be run.
    pub fn selects(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|part| name.contains(part))
    }
}
