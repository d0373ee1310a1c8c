//! A scenario tree at the door: its periods up to some stage are the master, and each subtree after that is a block.

use cutplane_core::ScenarioTree;
use cutplane_structure::Split;

use super::linear::family::answer;
use crate::SolveError;
use crate::decomposition::benders::identity;
use crate::integer::linear::suits;
use crate::model::{Answer, Family, Job, ModelOptions, counts};
use crate::run::checkpoint::Identity;

/// The split of `tree` at the stage that pays most, if any does.
pub(crate) fn split(tree: &ScenarioTree) -> Option<Split> {
    let (form, periods) = (tree.extensive_form(), tree.column_periods());
    let before = |stage: usize| Vec::from_iter((0..form.columns()).filter(|&column| periods[column] < stage));
    Split::best_of((1..tree.nodes().len()).filter_map(|stage| Split::by_columns(form, &before(stage)).ok()))
}

impl Family for ScenarioTree {
    fn takes(&self) -> &'static [&'static str] {
        &["benders auto", "vertex"]
    }

    fn shared_identity(&self, _: &ModelOptions, is_search: bool) -> Result<Option<Identity>, SolveError> {
        Ok(split(self)
            .filter(|split| !is_search || suits(self.extensive_form(), split))
            .map(|split| identity(self.extensive_form(), split.homes())))
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let mut answer = answer(self.extensive_form(), split(self), job)?;
        let (nodes, scenarios) = (self.nodes().iter().sum(), self.nodes().last().copied().unwrap_or(0));
        let size = counts([(self.nodes().len(), "stage"), (nodes, "node"), (scenarios, "scenario")]);
        answer.description = format!("{}; {size}", answer.description);
        Ok(answer)
    }
}
