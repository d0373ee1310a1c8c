//! The problem and the options.

use std::ffi::c_char;
use std::time::Duration;

use cutplane::{Options, Problem, Sense};

use crate::CutplaneCode;
use crate::boundary::{Fallible, boxed, check_length, coded, copied, free, present, text};

/// More variables or components than this are a slip: no method could hold their matrices.
const MOST: usize = 1_000_000;

/// A problem, with the options of its solve.
pub struct CutplaneProblem {
    pub(crate) problem: Problem,
    pub(crate) options: Options,
}

/// Minimise, or else maximise, a sum of `components` functions of `dimension` variables. Null on failure.
///
/// With no components, the oracle gives only feasibility cuts.
#[unsafe(no_mangle)]
pub extern "C" fn cutplane_problem_new(dimension: usize, components: usize, maximize: bool) -> *mut CutplaneProblem {
    boxed(|| {
        if dimension == 0 || dimension.max(components) > MOST {
            return Err(format!("the dimension must be 1 to {MOST}, and the components no more").into());
        }
        let sense = if maximize { Sense::Maximize } else { Sense::Minimize };
        let problem = Problem::new(dimension).with_components(components).with_sense(sense);
        Ok(CutplaneProblem { problem, options: Options::default() })
    })
}

/// Frees a problem. Null is allowed. Its solvers live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_problem_free(problem: *mut CutplaneProblem) {
    // SAFETY: the crate's contract.
    unsafe { free(problem) }
}

/// Replaces the problem by what `change` makes of it, from arrays of this `length`, unless that fails.
fn amend(
    target: Option<&mut CutplaneProblem>,
    length: usize,
    change: impl FnOnce(Problem) -> Fallible<Problem>,
) -> CutplaneCode {
    coded(|| {
        let target = present("problem", target)?;
        check_length(length, target.problem.dimension())?;
        target.problem = change(target.problem.clone())?;
        Ok(())
    })
}

/// Bounds the variables. A missing bound is an infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_set_bounds(
    problem: Option<&mut CutplaneProblem>,
    lower: *const f64,
    upper: *const f64,
    length: usize,
) -> CutplaneCode {
    // SAFETY: the crate's contract.
    let read = |name, start| unsafe { copied(name, start, length) };
    amend(problem, length, |problem| Ok(problem.with_bounds(read("lower", lower)?, read("upper", upper)?)?))
}

/// Gives a floor under each component, or a ceiling when maximising. A missing bound is an infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_set_component_bounds(
    problem: Option<&mut CutplaneProblem>,
    bounds: *const f64,
    length: usize,
) -> CutplaneCode {
    coded(|| {
        let problem = &mut present("problem", problem)?.problem;
        if length != problem.components() {
            return Err(format!("the length is {length}, not the {} of the components", problem.components()).into());
        }
        // SAFETY: the crate's contract.
        *problem = problem.clone().with_component_bounds(unsafe { copied("bounds", bounds, length) }?)?;
        Ok(())
    })
}

/// Adds the known term `linear·y + constant` to the objective. The oracle's values leave it out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_set_linear(
    problem: Option<&mut CutplaneProblem>,
    linear: *const f64,
    length: usize,
    constant: f64,
) -> CutplaneCode {
    // SAFETY: the crate's contract.
    amend(problem, length, |problem| Ok(problem.with_linear(unsafe { copied("linear", linear, length) }?, constant)?))
}

/// Suggests where to begin, instead of the origin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_set_start(
    problem: Option<&mut CutplaneProblem>,
    start: *const f64,
    length: usize,
) -> CutplaneCode {
    // SAFETY: the crate's contract.
    amend(problem, length, |problem| Ok(problem.with_start(unsafe { copied("start", start, length) }?)?))
}

/// Sets an option, by the name and the value that the command takes: `method`, `restart`, `tolerance`,
/// `absolute-tolerance`, `cutoff`, `time-limit`, `max-iterations` or `threads`. A number that is out of range is
/// refused when a solver is made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cutplane_set_option(
    problem: Option<&mut CutplaneProblem>,
    name: *const c_char,
    value: *const c_char,
) -> CutplaneCode {
    coded(|| {
        let target = present("problem", problem)?;
        // SAFETY: the crate's contract.
        let (name, value) = unsafe { (text("name", name)?, text("value", value)?) };
        target.options = with_option(target.options.clone(), &name, &value)
            .map_err(|cause| format!("cannot set {name:?} to {value:?}: {cause}"))?;
        Ok(())
    })
}

fn with_option(options: Options, name: &str, value: &str) -> Fallible<Options> {
    Ok(match name {
        "method" => options.with_method(value.parse()?),
        "restart" => options.with_restart(value.parse()?),
        "tolerance" => options.with_tolerance(value.parse()?),
        "absolute-tolerance" => options.with_absolute_tolerance(value.parse()?),
        "cutoff" => options.with_cutoff(value.parse()?),
        "time-limit" => options.with_time_limit(Duration::try_from_secs_f64(value.parse()?)?),
        "max-iterations" => options.with_max_iterations(value.parse()?),
        "threads" => options.with_threads(value.parse()?),
        _ => return Err("there is no such option".into()),
    })
}
