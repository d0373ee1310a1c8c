//! Multicommodity flows, and the smooth term on which they rest.

mod networks;
mod smooth_term;

#[track_caller]
fn assert_close(found: Option<f64>, expected: f64) {
    let is_close = |found: f64| (found - expected).abs() <= 2e-6 * expected.abs().max(1.0);
    assert!(found.is_some_and(is_close), "{found:?} is not {expected}");
}
