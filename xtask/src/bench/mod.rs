//! `cargo xtask bench`: suites of measurements, as Markdown on standard output. Progress goes to standard error.
//!
//! A suite is a function of a [`Bench`] and a line in [`suites::ALL`].

mod instance;
mod machine;
mod options;
mod ours;
mod peers;
mod process;
mod race;
mod repeat;
mod statistics;
mod suites;
mod table;

use anyhow::{Context, Result};
use pico_args::Arguments;

use crate::setup::product::{self, Product};
use options::Options;

/// What every suite works with.
pub struct Bench {
    options: Options,
    product: Product,
}

pub fn usage() -> String {
    let suites: String = suites::ALL.iter().map(|suite| format!("      {:<15}{}\n", suite.name, suite.about)).collect();
    format!("cargo xtask bench [SUITE...] [OPTIONS]\n    Measure these suites, or all:\n{suites}{}", options::USAGE)
}

pub fn run(mut arguments: Arguments) -> Result<()> {
    let options = Options::parse(&mut arguments)?;
    let chosen = choose_suites(&crate::operands(arguments)?)?;
    let bench = Bench { product: product::build(&options.profile)?, options };
    println!("{}", machine::describe(&bench));
    chosen.iter().try_for_each(|suite| (suite.run)(&bench))
}

fn choose_suites(names: &[String]) -> Result<Vec<&'static suites::Suite>> {
    if names.is_empty() {
        return Ok(suites::ALL.iter().collect());
    }
    let find = |name: &String| {
        let suite = suites::ALL.iter().find(|suite| suite.name == name);
        suite.with_context(|| format!("there is no suite \"{name}\"; `cargo xtask help` lists the suites"))
    };
    names.iter().map(find).collect()
}
