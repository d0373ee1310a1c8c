//! The proximal master, solved on the weights of its cuts, for `ProximalSmooth` and for one function of many variables.
//!
//! It minimises `linear·y + Σᵢ φᵢ(yᵢ) + Σₖ maxⱼ (offsetⱼ + normalⱼ·y)` under constraints, where each `φᵢ` holds a proximal
//! term. For weights `λ` that sum to one in each component, the dual is `D(λ) = Σ λⱼ·offsetⱼ + Σᵢ min_y φᵢ(y) + gᵢ·y` with
//! `g = linear + Σ λⱼ·normalⱼ`. It is concave, and its slope along `λⱼ` is cut `j`'s height at the minimiser. The caller
//! supplies those minimisers, and chooses the barrier parameter of each step.

mod newton;
mod system;

use cutplane_linalg::Columns;

pub(crate) use system::LinearSolver;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Component(usize),
    Inequality,
    Equation,
}

/// A cut `offset + normal·y ≤ tₖ`, or a constraint with zero on the right, and its part of the iterate.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub kind: Kind,
    pub offset: f64,
    pub weight: f64,
    /// The interior-point method's estimate of the slack.
    pub slack: f64,
    /// Whether the last iterative solve would have been much the same without it.
    pub is_idle: bool,
}

impl Record {
    pub fn new(kind: Kind, offset: f64, weight: f64) -> Self {
        Self { kind, offset, weight, slack: 0.0, is_idle: false }
    }
}

/// A bound `sign·(yᵢ − limit) ≤ 0` that has a weight of its own.
pub(crate) struct Side {
    pub variable: usize,
    pub sign: f64,
    pub limit: f64,
    pub weight: f64,
    pub slack: f64,
}

/// The minimiser of a function of one variable.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Least {
    pub point: f64,
    pub value: f64,
    /// One over the curvature; zero at an end that holds the point.
    pub inverse_hessian: f64,
    /// How far below `value` the true minimum may lie; infinite if none was bracketed.
    pub doubt: f64,
}

/// A program, borrowed, with the weights and slacks that a step moves.
pub(crate) struct Program<'a, F> {
    /// Its last columns are the normals of the `records`.
    pub normals: &'a Columns,
    pub records: &'a mut [Record],
    /// The records of each component, and those of the constraints.
    pub groups: &'a [Vec<usize>],
    pub constraints: &'a [usize],
    pub linear: &'a [f64],
    /// Given `i`, a slope `g` and a guess, the minimiser of `φᵢ(y) + g·y`.
    pub minimiser: F,
}

impl<'a, F> Program<'a, F> {
    /// The sets of weights that move together: those of a component that has several cuts, or a constraint's own.
    fn blocks(&self) -> impl Iterator<Item = &'a [usize]> + use<'a, F> {
        self.groups.iter().map(Vec::as_slice).filter(|group| group.len() > 1).chain(self.constraints.chunks(1))
    }

    fn first_column(&self) -> usize {
        self.normals.len() - self.records.len()
    }
}

/// One sequence of such programs.
pub(crate) struct DualMaster {
    pub sides: Vec<Side>,
    /// `g`, and each variable's minimiser there.
    pub slopes: Vec<f64>,
    pub least: Vec<Least>,
    pub factorizations: usize,
    solver: LinearSolver,
}

impl DualMaster {
    /// The first search for each minimiser begins at `guess`.
    pub fn new(guess: &[f64], sides: Vec<Side>, solver: LinearSolver) -> Self {
        let least = guess.iter().map(|&point| Least { point, ..Least::default() }).collect();
        Self { sides, slopes: Vec::new(), least, factorizations: 0, solver }
    }

    /// Takes up the weights of `program`, which must be positive, for the steps that follow.
    pub fn start(&mut self, program: &Program<'_, impl Fn(usize, f64, f64) -> Least>) {
        program.linear.clone_into(&mut self.slopes);
        for (column, record) in (program.first_column()..).zip(&*program.records) {
            program.normals.add_to(column, record.weight, &mut self.slopes);
        }
        self.sides.iter().for_each(|side| self.slopes[side.variable] += side.sign * side.weight);
        self.least = self.minimisers(&self.slopes, &program.minimiser);
    }

    pub fn minimisers(&self, slopes: &[f64], minimiser: impl Fn(usize, f64, f64) -> Least) -> Vec<Least> {
        self.least.iter().enumerate().map(|(i, last)| minimiser(i, slopes[i], last.point)).collect()
    }

    pub fn point(&self) -> Vec<f64> {
        self.least.iter().map(|least| least.point).collect()
    }
}
