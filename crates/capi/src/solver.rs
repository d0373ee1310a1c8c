//! Asking and telling.

use cutplane::{Cut, Normal, Reply, Solver, Step};

use crate::boundary::{Fallible, boxed, check_length, coded, copied, fill, free, guard, present};
use crate::{CutplaneCode, CutplaneProblem};

/// The tag of a cut whose weight is not wanted.
pub const CUTPLANE_NO_TAG: i64 = -1;

/// A solve under way, with its next reply so far.
pub struct CutplaneSolver {
    pub(crate) solver: Solver,
    pub(crate) dimension: usize,
    reply: Reply,
}

/// What a query holds beside its point. An exact oracle may ignore it under all but the self-dual methods.
#[repr(C)]
pub struct CutplaneQuery {
    /// The absolute error in the value that would do no harm.
    pub accuracy: f64,
    /// The feasibility cuts asked for have `cost_weight·rhs − normal·point < threshold`.
    pub cost_weight: f64,
    /// Never positive.
    pub threshold: f64,
    /// The most cuts that the method has use for.
    pub max_cuts: usize,
    /// Whether the method needs an exhaustive reply to go on.
    pub wants_exhaustive: bool,
    /// Room for later fields. It is set to zero.
    pub reserved: [u64; 8],
}

/// Begins to solve `problem`. Null on failure.
#[unsafe(no_mangle)]
pub extern "C" fn cutplane_solver_new(problem: Option<&CutplaneProblem>) -> *mut CutplaneSolver {
    begin(problem, |given| Ok(Solver::new(&given.problem, &given.options)?))
}

/// Begins a search for any allowed point, which gives up once no ball of `radius` can fit. Null on failure.
#[unsafe(no_mangle)]
pub extern "C" fn cutplane_solver_find_point(problem: Option<&CutplaneProblem>, radius: f64) -> *mut CutplaneSolver {
    begin(problem, |given| Ok(Solver::find_point(&given.problem, radius, &given.options)?))
}

fn begin(
    problem: Option<&CutplaneProblem>,
    make: impl FnOnce(&CutplaneProblem) -> Fallible<Solver>,
) -> *mut CutplaneSolver {
    boxed(|| {
        let given = present("problem", problem)?;
        Ok(CutplaneSolver { solver: make(given)?, dimension: given.problem.dimension(), reply: Reply::cuts([]) })
    })
}

/// Frees a solver. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_solver_free(solver: *mut CutplaneSolver) {
    // SAFETY: the crate's contract.
    unsafe { free(solver) }
}

/// Writes the next `point`, and the rest of the `query` unless that is null; or returns `CUTPLANE_CODE_DONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_ask(
    solver: Option<&mut CutplaneSolver>,
    point: *mut f64,
    length: usize,
    query: *mut CutplaneQuery,
) -> CutplaneCode {
    guard(CutplaneCode::Error, || {
        let target = present("solver", solver)?;
        check_length(length, target.dimension)?;
        let Step::Ask(asked) = target.solver.ask() else { return Ok(CutplaneCode::Done) };
        let cutplane::Query { accuracy, cost_weight, threshold, max_cuts, wants_exhaustive, .. } = asked;
        let rest = CutplaneQuery { accuracy, cost_weight, threshold, max_cuts, wants_exhaustive, reserved: [0; 8] };
        // SAFETY: the crate's contract, and the point has that length.
        unsafe {
            fill("point", point, asked.point.iter().copied())?;
            fill("query", query, (!query.is_null()).then_some(rest).into_iter())?;
        }
        Ok(CutplaneCode::Ok)
    })
}

/// The arrays must be null or hold `length` entries.
unsafe fn add(
    solver: Option<&mut CutplaneSolver>,
    (indices, values, length): (*const usize, *const f64, usize),
    tag: i64,
    cut: impl FnOnce(Normal) -> Cut,
) -> CutplaneCode {
    coded(|| {
        let target = present("solver", solver)?;
        let tag =
            (tag != CUTPLANE_NO_TAG).then(|| usize::try_from(tag).map_err(|_| format!("the tag {tag} is no index")));
        // SAFETY: the caller's promise.
        let normal = unsafe {
            if indices.is_null() {
                check_length(length, target.dimension)?;
                Normal::Dense(copied("values", values, length)?)
            } else {
                let indices = copied("indices", indices, length)?;
                Normal::Sparse(indices.into_iter().zip(copied("values", values, length)?).collect())
            }
        };
        target.reply.cuts.push(tag.transpose()?.into_iter().fold(cut(normal), Cut::tagged));
        Ok(())
    })
}

/// Adds to the next reply a support of one `component`, with this `value` and slope at the query's point.
///
/// The slope has these `values` at these `indices`, counted from 0; if `indices` is null, it is dense. The `tag` is
/// `CUTPLANE_NO_TAG`, or a number from 0 under which `cutplane_cut_weights` reports the cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_add_optimality_cut(
    solver: Option<&mut CutplaneSolver>,
    component: usize,
    value: f64,
    indices: *const usize,
    values: *const f64,
    length: usize,
    tag: i64,
) -> CutplaneCode {
    // SAFETY: the crate's contract.
    unsafe { add(solver, (indices, values, length), tag, |slope| Cut::optimality(component, value, slope)) }
}

/// Adds to the next reply the constraint `normal·y ≤ rhs`. The normal and the tag are given as for an optimality cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_add_feasibility_cut(
    solver: Option<&mut CutplaneSolver>,
    rhs: f64,
    indices: *const usize,
    values: *const f64,
    length: usize,
    tag: i64,
) -> CutplaneCode {
    // SAFETY: the crate's contract.
    unsafe { add(solver, (indices, values, length), tag, |normal| Cut::feasibility(normal, rhs)) }
}

/// Adds to the next reply another `point` that the oracle allows, with the `value` of the components' sum there.
///
/// `value` is null if there are no components. The point becomes the best one if it is better and within the bounds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_add_feasible_point(
    solver: Option<&mut CutplaneSolver>,
    point: *const f64,
    length: usize,
    value: Option<&f64>,
) -> CutplaneCode {
    coded(|| {
        let target = present("solver", solver)?;
        check_length(length, target.dimension)?;
        // SAFETY: the crate's contract.
        let point = unsafe { copied("point", point, length) }?;
        target.reply.feasible_point = Reply::cuts([]).with_feasible_point(point, value.copied()).feasible_point;
        Ok(())
    })
}

/// Replies with the cuts that were added, and the `value` of the components' sum unless that is null.
///
/// `exhaustive` says that no violated feasibility cut was missed. A refused reply is discarded, and the query stands.
#[unsafe(no_mangle)]
pub extern "C" fn cutplane_tell(
    solver: Option<&mut CutplaneSolver>,
    value: Option<&f64>,
    exhaustive: bool,
) -> CutplaneCode {
    coded(|| {
        let target = present("solver", solver)?;
        let mut reply = std::mem::replace(&mut target.reply, Reply::cuts([]));
        (reply.value, reply.exhaustive) = (value.copied(), exhaustive);
        Ok(target.solver.tell(reply)?)
    })
}

/// The least reply: the exact `value` of a function of one component, and a dense `subgradient`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_tell_subgradient(
    mut solver: Option<&mut CutplaneSolver>,
    value: f64,
    subgradient: *const f64,
    length: usize,
) -> CutplaneCode {
    let dense = std::ptr::null();
    // SAFETY: the crate's contract.
    match unsafe {
        cutplane_add_optimality_cut(solver.as_deref_mut(), 0, value, dense, subgradient, length, CUTPLANE_NO_TAG)
    } {
        CutplaneCode::Ok => cutplane_tell(solver, Some(&value), true),
        failed => failed,
    }
}
