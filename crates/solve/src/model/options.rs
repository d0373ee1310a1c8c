//! What a caller can choose about a model, beside the options of its solve.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cutplane_core::{Cvar, LinkCost, Partition};
use cutplane_formats::{Format, Limits, Model, Parsed};
use cutplane_oracles::GeometricCuts;

use super::{Warning, family};
use crate::SolveError;

/// How the reader's warning on integer marks ends, and how it must end under a Dantzig–Wolfe decomposition.
const RELAXED: &str = "are relaxed: only the linear program is solved";
const KEPT: &str = "are kept inside the blocks only: the result is a bound, and its values need not be whole";

type Warner = Arc<dyn Fn(&Warning) + Send + Sync>;

/// Where a model's structure comes from.
#[derive(Debug, Clone, PartialEq)]
pub enum Structure<T> {
    /// From the matrix.
    Detected,
    /// From this file.
    File(PathBuf),
    /// From the caller.
    Given(T),
}

impl<T> From<PathBuf> for Structure<T> {
    /// The word `auto` asks for detection, and any other names a file.
    fn from(word: PathBuf) -> Self {
        if word.as_os_str() == "auto" { Self::Detected } else { Self::File(word) }
    }
}

impl<T> Structure<T> {
    fn file(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// How a model is shaped and solved. Each field stands for a flag of `cutplane solve`, and none has to be set.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The blocks of a Dantzig–Wolfe decomposition of a linear program.
    pub blocks: Option<Structure<Partition>>,
    /// The linking columns of a Benders decomposition of one.
    pub benders: Option<Structure<Vec<usize>>>,
    /// Whether integer marks are dropped, except inside those blocks.
    pub relax: bool,
    /// Whether a format that has no marks stands for its integer problem: OR-Library's, assignment and cutting stock.
    pub integer: bool,
    /// Whether an interior optimum is moved to a vertex.
    pub vertex: bool,
    /// What the cuts of a geometric program approximate.
    pub cuts: Option<GeometricCuts>,
    /// The size and the seed of a sample of a stochastic program's scenarios.
    pub sample: Option<(usize, u64)>,
    /// A CVaR term in a two-stage program's objective.
    pub cvar: Option<Cvar>,
    /// Whether its answer has the values of the stochastic solution and of perfect information.
    pub information: bool,
    /// Whether that of a sample has a confidence interval for its plan.
    pub confidence: bool,
    /// The scenarios whose second stages join the solution file.
    pub scenarios: Vec<usize>,
    /// Whether that file must hold all that proves its verdict, even where that takes more work.
    pub wants_proof: bool,
    /// What flow on a link of a network costs.
    pub link_cost: Option<LinkCost>,
    /// The cost of a unit of a link's toll.
    pub toll_factor: Option<f64>,
    /// The cost of a unit of its length.
    pub distance_factor: Option<f64>,
    /// A solution file to begin from, of this model or of one that has changed since.
    pub warm_start: Option<PathBuf>,
    /// What that file and the files of a structure may ask for.
    pub limits: Limits,
    /// Is told of each warning as it arises. The answer lists them too.
    pub on_warning: Option<Warner>,
}

/// Whether some variables of `model` are marked as integer.
pub(super) fn has_marks(model: &Model) -> bool {
    let program = if let Model::TwoStage(model) = model { Some(model.core()) } else { model.linear() };
    program.is_some_and(|program| !program.integer_columns().is_empty())
}

impl ModelOptions {
    /// Refuses the options that mean nothing for `model`.
    pub fn check(&self, model: &Model) -> Result<(), SolveError> {
        if self.blocks.is_some() && self.benders.is_some() {
            return Err(SolveError::BadOption("a model is decomposed by blocks or by benders, not by both".into()));
        }
        if self.relax && self.integer {
            return Err(SolveError::BadOption("a model is relaxed or integer, not both".into()));
        }
        if (self.information || self.confidence) && self.searches(model) {
            let option = if self.information { "information" } else { "confidence" };
            return Err(SolveError::NotFor { option, models: "programs without integer marks, or relaxed ones," });
        }
        if self.information && self.cvar.is_some() {
            return Err(SolveError::NotFor { option: "information", models: "objectives without a CVaR term" });
        }
        if self.confidence && self.sample.is_none() {
            return Err(SolveError::NotFor { option: "confidence", models: "samples of a stochastic program" });
        }
        let options = [
            ("blocks", self.blocks.is_some(), "linear programs"),
            ("benders", self.benders.as_ref().is_some_and(|it| *it != Structure::Detected), "linear programs"),
            ("benders auto", self.benders.is_some(), "linear and stochastic programs"),
            ("vertex", self.vertex, "linear programs, cutting stock and assignment"),
            ("cuts", self.cuts.is_some(), "geometric programs"),
            ("samples", self.sample.is_some(), "stochastic programs of two stages"),
            ("scenario", !self.scenarios.is_empty(), "stochastic programs of two stages"),
            ("cvar", self.cvar.is_some(), "stochastic programs of two stages"),
            ("information", self.information, "stochastic programs of two stages"),
            ("confidence", self.confidence, "stochastic programs of two stages"),
            ("link_cost", self.link_cost.is_some(), "networks"),
            ("toll_factor", self.toll_factor.is_some(), "networks"),
            ("distance_factor", self.distance_factor.is_some(), "networks"),
        ];
        let taken = family(model)?.takes();
        let stray = options.into_iter().find(|(option, is_given, _)| *is_given && !taken.contains(option));
        stray.map_or(Ok(()), |(option, _, models)| Err(SolveError::NotFor { option, models }))
    }

    /// The files of a structure that a solve reads.
    pub fn structure_files(&self) -> impl Iterator<Item = &Path> {
        self.blocks.iter().filter_map(Structure::file).chain(self.benders.iter().filter_map(Structure::file))
    }

    /// The model that was `parsed` as these options mean it, and those of the reader's warnings that are true of its solve.
    pub fn admit(&self, parsed: Parsed<Model>) -> Result<(Model, Vec<String>), SolveError> {
        let Parsed { mut model, format, warnings, .. } = parsed;
        self.check(&model)?;
        if let (Model::Linear(sets), Format::OrlibSpp | Format::OrlibRail | Format::OrlibScp) = (&mut model, format)
            && self.integer
        {
            sets.mark_all_integer();
        }
        let amended = |warning: String| match warning.strip_suffix(RELAXED) {
            Some(_) if !self.relax => None,
            Some(start) if self.blocks.is_some() => Some(format!("{start}{KEPT}")),
            _ => Some(warning),
        };
        Ok((model, warnings.into_iter().filter_map(amended).collect()))
    }

    /// Whether a solve of `model` looks for a whole point.
    pub fn searches(&self, model: &Model) -> bool {
        !self.relax
            && (has_marks(model) || (self.integer && matches!(model, Model::Assignment(_) | Model::CuttingStock(_))))
    }

    /// A hash of `model` as these options shape it, by which the ranks of a cluster know that they hold the same.
    /// There is none if it has no blocks to share out.
    pub fn fingerprint(&self, model: &Model) -> Result<Option<u64>, SolveError> {
        Ok(family(model)?.shared_identity(self, self.searches(model))?.map(|identity| identity.digest.finish()))
    }

    pub(crate) fn tell(&self, warning: &Warning) {
        tracing::info!("{warning}");
        self.on_warning.iter().for_each(|tell| tell(warning));
    }
}
