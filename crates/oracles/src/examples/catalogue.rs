//! The list of examples, with their sizes, starts and optima.

use std::f64::consts::SQRT_2;

use cutplane_core::ModelError;

use super::{Example, ExampleError, chained, fits, maxima, programs, scalable, set_covering, small};

/// The methods keep dense matrices of the dimension's order, and a family's own data reaches a gigabyte here.
const MOST_VARIABLES: usize = 5_000;
/// Every reply holds a cut for each term, and the methods keep several replies.
const MOST_TERMS: usize = 1_000_000;

/// The samples of a semi-infinite example grow with the square of its size.
const MOST_COEFFICIENTS: usize = 500;

/// A size costs at least this many numbers for each unit, in the problem and in a method's vectors.
const VECTORS: f64 = 100.0;

/// Makes an example from a size and a seed.
type Builder = fn(usize, u64) -> Result<Example, ModelError>;
/// Makes one from a size and the steps of a grid.
type GridBuilder = fn(usize, usize) -> Result<Example, ModelError>;

/// One line of the [`catalogue`].
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Entry {
    /// The name to [`build`](super::build) it by.
    pub name: &'static str,
    /// What it is, in one line.
    pub description: &'static str,
    /// Its size unless another is given: the number of variables, or what the description says.
    pub default_size: usize,
    /// Whether it can be built at other sizes.
    pub free_size: bool,
    least: usize,
    most: usize,
    /// How many square matrices of that size its own data holds.
    matrices: f64,
    builder: Builder,
    on_grid: Option<GridBuilder>,
}

impl Entry {
    const fn fixed(name: &'static str, size: usize, description: &'static str, builder: Builder) -> Self {
        Self { free_size: false, ..Self::free(name, size, description, builder) }
    }

    const fn free(name: &'static str, default_size: usize, description: &'static str, builder: Builder) -> Self {
        Self {
            name,
            description,
            default_size,
            free_size: true,
            least: 1,
            most: MOST_VARIABLES,
            matrices: 0.0,
            builder,
            on_grid: None,
        }
    }

    const fn chained(name: &'static str, description: &'static str, builder: Builder) -> Self {
        Self { least: 2, ..Self::free(name, 50, description, builder) }
    }

    const fn holding(self, matrices: f64) -> Self {
        Self { matrices, ..self }
    }

    const fn program(name: &'static str, default_size: usize, description: &'static str, builder: Builder) -> Self {
        Self { most: MOST_COEFFICIENTS, ..Self::free(name, default_size, description, builder).holding(1.0) }
    }

    pub(super) fn build(&self, size: usize, seed: u64) -> Result<Example, ExampleError> {
        Ok((self.builder)(size, seed)?)
    }

    pub(super) fn build_on_grid(&self, size: usize, steps: usize) -> Result<Example, ExampleError> {
        Ok(self.on_grid.ok_or(ExampleError::NoGrid(self.name))?(size, steps)?)
    }

    /// The size that was asked for if it is allowed, or else the default. `most` replaces the entry's own limit.
    pub(super) fn size(&self, size: Option<usize>, most: Option<usize>) -> Result<usize, ExampleError> {
        let (name, least, most) = (self.name, self.least, most.unwrap_or(self.most));
        let size = size.unwrap_or(self.default_size);
        if !self.free_size && size != self.default_size {
            return Err(ExampleError::FixedSize { name, size: self.default_size });
        }
        if !(least..=most).contains(&size) {
            return Err(ExampleError::Size { name, size, least, most });
        }
        if !cutplane_linalg::memory::fits(size as f64 * (VECTORS + self.matrices * size as f64)) {
            return Err(ExampleError::OutOfMemory { name, size });
        }
        Ok(size)
    }
}

/// The examples that are functions: first the classical functions, then the seeded families.
pub fn catalogue() -> &'static [Entry] {
    CATALOGUE
}

/// The examples that are semi-infinite programs.
pub fn semi_infinite() -> &'static [Entry] {
    SEMI_INFINITE
}

pub(super) fn find(name: &str) -> Result<&'static Entry, ExampleError> {
    let entry = CATALOGUE.iter().chain(SEMI_INFINITE).find(|entry| entry.name == name);
    entry.ok_or_else(|| ExampleError::Unknown(name.to_owned()))
}

pub(super) fn names() -> String {
    CATALOGUE.iter().chain(SEMI_INFINITE).map(|entry| entry.name).collect::<Vec<_>>().join(", ")
}

const SEMI_INFINITE: &[Entry] = &[
    Entry {
        on_grid: Some(|n, steps| programs::tan(n, Some(steps))),
        ..Entry::program("tan", 10, "the least polynomial of n terms above tan on [0, 1], or on a --grid", |n, _| {
            programs::tan(n, None)
        })
    },
    Entry::program("chebyshev", 8, "the polynomial of n terms nearest to 1/(1.25 - s) on [-1, 1]", |n, _| {
        programs::chebyshev(n)
    }),
    Entry::program("fir", 16, "the minimax low-pass filter of 2n - 1 taps", |n, _| programs::low_pass(n)),
];

const CATALOGUE: &[Entry] = &[
    Entry::fixed("cb2", 2, "Charalambous and Bandler's second minimax problem", |_, _| {
        Example::unconstrained(vec![1.0, -0.1], 1.952224493870659, small::cb2)
    }),
    Entry::fixed("cb3", 2, "Charalambous and Bandler's third minimax problem", |_, _| {
        Example::unconstrained(vec![2.0, 2.0], 2.0, small::cb3)
    }),
    Entry::fixed("dem", 2, "Demyanov and Malozemov's maximum of two planes and a paraboloid", |_, _| {
        Example::unconstrained(vec![1.0, 1.0], -3.0, small::dem)
    }),
    Entry::fixed("ql", 2, "a quadratic with two penalised linear constraints", |_, _| {
        Example::unconstrained(vec![-1.0, 5.0], 7.2, small::ql)
    }),
    Entry::fixed("lq", 2, "a linear function, penalised outside the unit disc", |_, _| {
        Example::unconstrained(vec![-0.5, -0.5], -SQRT_2, small::lq)
    }),
    Entry::fixed("mifflin1", 2, "Mifflin's linear function, steeply penalised outside the unit disc", |_, _| {
        Example::unconstrained(vec![0.8, 0.6], -1.0, small::mifflin1)
    }),
    Entry::fixed("rosen-suzuki", 4, "a quadratic with three penalised quadratic constraints", |_, _| {
        Example::unconstrained(vec![0.0; 4], -44.0, small::rosen_suzuki)
    }),
    Entry::fixed("shor", 5, "the largest weighted squared distance to ten sites", |_, _| {
        Example::unconstrained(vec![0.0, 0.0, 0.0, 0.0, 1.0], 22.6001620957709, small::shor)
    }),
    Entry::fixed("maxquad", 10, "Lemarechal's maximum of five quadratics", |_, _| {
        Example::unconstrained(vec![1.0; 10], -0.841408334596415, small::maxquad())
    }),
    Entry::free("maxq", 20, "the largest square of a variable", |n, _| {
        Example::unconstrained(scalable::split_ramp(n), 0.0, scalable::maxq)
    }),
    Entry::free("maxl", 20, "the largest absolute value of a variable", |n, _| {
        Example::unconstrained(scalable::split_ramp(n), 0.0, scalable::maxl)
    }),
    Entry::free("goffin", 50, "n times the largest variable, less their sum", |n, _| {
        Example::unconstrained(scalable::centred_ramp(n), 0.0, scalable::goffin)
    }),
    Entry::free("mxhilb", 50, "the largest entry of |Hx|, for the Hilbert matrix H", |n, _| {
        Example::unconstrained(vec![1.0; n], 0.0, scalable::mxhilb)
    }),
    Entry::free("l1hilb", 50, "the sum of the entries of |Hx|, for the Hilbert matrix H", |n, _| {
        Example::unconstrained(vec![1.0; n], 0.0, scalable::l1hilb)
    }),
    Entry::chained("chained-lq", "lq, summed over neighbouring variables", |n, _| {
        Example::unconstrained(vec![-0.5; n], -SQRT_2 * (n - 1) as f64, chained::lq)
    }),
    Entry::chained("chained-cb3-1", "cb3, summed over neighbouring variables", |n, _| {
        Example::unconstrained(vec![2.0; n], 2.0 * (n - 1) as f64, chained::sum_of_cb3)
    }),
    Entry::chained("chained-cb3-2", "the largest of cb3's pieces, each summed over neighbouring variables", |n, _| {
        Example::unconstrained(vec![2.0; n], 2.0 * (n - 1) as f64, chained::cb3_of_sums)
    }),
    Entry::free("max-affine", 50, "seeded: the maximum of 5n affine functions", maxima::affine).holding(5.0),
    Entry::free("max-quadratic", 20, "seeded: the maximum of n + 1 convex quadratics", maxima::quadratic).holding(3.0),
    Entry::free("l1-fit", 30, "seeded: the least absolute deviations from 4n observations", fits::l1).holding(4.0),
    Entry::free("linf-fit", 30, "seeded: the least worst deviation from 4n observations", fits::linf).holding(4.0),
    Entry::free("set-covering", 40, "seeded: the Lagrangian dual of covering n rows, maximised", set_covering::dual),
    Entry {
        most: MOST_TERMS,
        ..Entry::free("separable", 100, "seeded: n absolute values in 20 variables, a component each", fits::separable)
    },
];
