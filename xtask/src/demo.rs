//! `cargo xtask demo`: from a fresh clone to a solved LP, with Rust alone. It installs nothing.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use cutplane_benches::{CrewInstance, CrewShape};
use pico_args::Arguments;

use crate::artifacts::Artifacts;
use crate::{generate, shell, workspace};

const SHAPE: CrewShape = CrewShape::partition(145, 200_000);

pub fn run(mut arguments: Arguments) -> Result<()> {
    let profile: String = arguments.opt_value_from_str("--profile")?.unwrap_or_else(|| "demo".into());
    let built: Option<PathBuf> = arguments.opt_value_from_str("--command")?;
    crate::expect_no_more(arguments)?;
    let mut cargo = workspace::cargo("build --package cutplane-cli --no-default-features --profile");
    let cutplane = built.map_or_else(|| Artifacts::default().and(cargo.arg(profile))?.executable("cutplane"), Ok)?;

    let folder = workspace::scratch("demo")?;
    let (model, solution) = (folder.join(format!("{}.txt", SHAPE.name())), folder.join("solution.json"));
    generate::write_crew(&CrewInstance::generate(SHAPE)?, &model)?;
    eprintln!(
        "\nA crew scheduling LP: cover each of {} trips exactly once, at least cost, from {} possible duties.\n",
        SHAPE.trips, SHAPE.duties
    );
    shell::run(Command::new(&cutplane).arg("solve").arg(&model).arg("--solution").arg(&solution))?;
    eprintln!("\nThe duties' weights and the trips' prices are in {}.", solution.display());
    eprintln!("To solve a model of your own: {} solve FILE", cutplane.display());
    eprintln!("For a fully optimised command: cargo install --path crates/cli --no-default-features");
    Ok(())
}
