//! Every family, from a model to an answer. One binary, because each one more costs a link and an idle core.

mod accpm;
mod blocks;
mod curved;
mod deadlines;
mod equilibria_and_norms;
mod false_bounds;
mod flows;
mod generated;
mod geometric;
mod knowledge;
mod known_programs;
mod lagrangian;
mod listed;
mod lmi;
mod log_barrier;
mod one_cut_rules;
mod oracle;
mod semi_infinite;
mod small_objectives;
mod warm_starts;
