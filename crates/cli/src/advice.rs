//! The flag that would lift a refusal.

use cutplane::examples::ExampleError;
use cutplane::formats::{Limit, ReadError};
use cutplane::{Fault, SolveError, TwoStageError};

/// What to add to a reader's refusal.
pub(crate) fn on_reading(error: &ReadError) -> String {
    match error {
        ReadError::UnknownFormat { .. } => "; name one with --format".into(),
        ReadError::OverLimit { limit, most, .. } if *most < limit.ceiling() => format!("; raise it with --max-{limit}"),
        ReadError::OverLimit { limit, .. } => format!("; --max-{limit} can go no higher"),
        _ => String::new(),
    }
}

/// A solver's refusal in the command's terms.
pub(crate) fn on_solving(error: &SolveError) -> String {
    let advice = match error {
        SolveError::NotFor { option, models } => return format!("--{} is for {models} only", option.replace('_', "-")),
        SolveError::Read(error) => &on_reading(error),
        SolveError::TwoStage(TwoStageError::NeedsSampling(count)) if *count <= Limit::Scenarios.ceiling() as f64 => {
            ": add --samples N, or raise the scenarios limit with --max-scenarios"
        }
        SolveError::TwoStage(TwoStageError::NeedsSampling(_)) => ": add --samples N",
        SolveError::TwoStage(TwoStageError::LargeSample { .. }) => "; raise it with --max-scenarios",
        SolveError::OutOfMemory { .. } => MEMORY_ADVICE,
        SolveError::Run(error) if matches!(error.fault, Fault::OutOfMemory(_)) => MEMORY_ADVICE,
        _ => "",
    };
    format!("{error}{advice}")
}

/// What to add to the refusal of an example.
pub(crate) fn on_example(error: &ExampleError) -> &'static str {
    match error {
        ExampleError::Size { size, most, .. } if size > most => "; raise that limit with --max-dimension",
        ExampleError::OutOfMemory { .. } => MEMORY_ADVICE,
        _ => "",
    }
}

const MEMORY_ADVICE: &str = "; --max-memory sets how much may be used";
