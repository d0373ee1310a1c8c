//! Repeating short runs, by one rule for every solver.

use anyhow::Result;

/// A solve is not repeated once its runs have taken this many seconds in all.
const ENOUGH_SECONDS: f64 = 2.0;

/// The fastest of at most `repeats` runs. `seconds` is `None` for a run that is not worth repeating.
pub fn fastest<T>(
    repeats: usize,
    mut run: impl FnMut() -> Result<T>,
    seconds: impl Fn(&T) -> Option<f64>,
) -> Result<T> {
    let mut best = run()?;
    let Some(mut least) = seconds(&best) else { return Ok(best) };
    let mut spent = least;
    for _ in 1..repeats {
        if spent >= ENOUGH_SECONDS {
            break;
        }
        let next = run()?;
        let Some(taken) = seconds(&next) else { break };
        spent += taken;
        if taken < least {
            (best, least) = (next, taken);
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fastest_of(repeats: usize, runs: &[Option<f64>]) -> Option<f64> {
        let mut runs = runs.iter();
        fastest(repeats, || Ok(*runs.next().unwrap()), |run| *run).unwrap()
    }

    #[test]
    fn short_runs_are_repeated_and_the_fastest_counts() {
        assert_eq!(fastest_of(3, &[Some(0.3), Some(0.2), Some(0.4), Some(0.1)]), Some(0.2));
    }

    #[test]
    fn long_and_failed_runs_are_not_repeated() {
        assert_eq!(fastest_of(5, &[Some(9.0), Some(1.0)]), Some(9.0));
        assert_eq!(fastest_of(5, &[None, Some(1.0)]), None);
    }
}
