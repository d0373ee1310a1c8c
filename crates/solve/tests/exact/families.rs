//! Seeded families of small programs, with every kind of row and bound.

use cutplane_core::{LinearProgram, Sense, SparseMatrix};
use ndarray::{Array1, Array2, Axis};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

const INFINITY: f64 = f64::INFINITY;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Bounds and costs that have nothing to do with each other.
    Arbitrary,
    /// Built round a point and duals that are optimal.
    Solvable,
    /// The same with entries of three decimals.
    Decimal,
    /// Nearly every row and bound passes through the optimum, and most duals are zero.
    Degenerate,
    /// Rows and columns that are sums of others; at times a row disagrees with its parts.
    RankDeficient,
    Infeasible,
    Unbounded,
    /// Neither the program nor its dual has a point.
    BothInfeasible,
    /// A contradiction that holds or fails by 4e-3 to 1e-12, or is exactly tight.
    NearlyInfeasible,
    /// A ray that gains or loses 0.06 to 1.5e-5 a unit, or is exactly level.
    NearlyUnbounded,
}

impl Family {
    pub const ALL: [Self; 10] = [
        Self::Arbitrary,
        Self::Solvable,
        Self::Decimal,
        Self::Degenerate,
        Self::RankDeficient,
        Self::Infeasible,
        Self::Unbounded,
        Self::BothInfeasible,
        Self::NearlyInfeasible,
        Self::NearlyUnbounded,
    ];

    /// A square, wide or tall program. Three in ten have 1e6 or 1e10 in place of some missing bounds.
    pub fn draw(self, random: &mut ChaCha8Rng) -> LinearProgram {
        let mut draft = Draft::new(self, random);
        match self {
            Self::Arbitrary => draft.disturb(random),
            Self::RankDeficient if random.random_bool(0.3) => draft.shift_last_row(),
            Self::Infeasible => draft.contradict(whole(random, 1, 3), true, random),
            // A column's bound in the contradiction would let the ray undo it.
            Self::BothInfeasible => draft.contradict(whole(random, 1, 3), false, random),
            Self::NearlyInfeasible => {
                draft.contradict(whole(random, -1, 1) * whole(random, -40, -8).exp2(), true, random)
            }
            _ => {}
        }
        match self {
            Self::Unbounded | Self::BothInfeasible => draft.open_ray(whole(random, 1, 3), random),
            Self::NearlyUnbounded => draft.open_ray(whole(random, -1, 1) * whole(random, -16, -4).exp2(), random),
            _ => {}
        }
        if random.random_bool(0.3) {
            draft.bound_far(random);
        }
        draft.finish(random)
    }
}

fn whole(random: &mut ChaCha8Rng, least: i32, most: i32) -> f64 {
    random.random_range(least..=most).into()
}

/// The bounds of a row or column, and a multiplier of a sign that they allow at the value that they were built round.
#[derive(Clone, Copy)]
struct Side {
    lower: f64,
    upper: f64,
    multiplier: f64,
}

impl Side {
    /// Free, fixed, or bounded on one side or both. Each bound passes through `value` with the chance `tight`.
    fn round(value: f64, tight: f64, random: &mut ChaCha8Rng) -> Self {
        let [below, above] = [(); 2].map(|()| if random.random_bool(tight) { 0.0 } else { whole(random, 1, 5) });
        let (below, above) = match random.random_range(0..10) {
            0 => (INFINITY, INFINITY),
            1 => (0.0, 0.0),
            2 | 3 => (below, above + 1.0),
            4..=7 => (below, INFINITY),
            _ => (INFINITY, above),
        };
        let multiplier = whole(random, if above == 0.0 { -3 } else { 0 }, if below == 0.0 { 3 } else { 0 });
        let multiplier = if random.random_bool(tight * tight) { 0.0 } else { multiplier };
        Self { lower: value - below, upper: value + above, multiplier }
    }
}

struct Draft {
    matrix: Array2<f64>,
    costs: Array1<f64>,
    rows: Vec<Side>,
    columns: Vec<Side>,
}

impl Draft {
    /// A program with an optimum.
    fn new(family: Family, random: &mut ChaCha8Rng) -> Self {
        let (short, long): (usize, usize) = (random.random_range(1..=4), random.random_range(20..=50));
        let square = (random.random_range(1..=10), random.random_range(1..=10));
        let shape = *[(short, long), (long, short), square, square, square, square].choose(random).unwrap();
        let (density, unit) = (random.random_range(0.25..1.0), if family == Family::Decimal { 1000 } else { 1 });
        let mut matrix = Array2::from_shape_simple_fn(shape, || {
            if random.random_bool(density) { whole(random, -5 * unit, 5 * unit) / f64::from(unit) } else { 0.0 }
        });
        let is_deficient = family == Family::RankDeficient;
        for axis in [Axis(1), Axis(0)].into_iter().filter(|_| is_deficient) {
            let rank = matrix.len_of(axis).div_ceil(2);
            for index in rank..matrix.len_of(axis) {
                let [one, other] =
                    [(); 2].map(|()| &matrix.index_axis(axis, random.random_range(0..rank)) * whole(random, -2, 2));
                matrix.index_axis_mut(axis, index).assign(&(one + other));
            }
        }
        let tight = if family == Family::Degenerate { 0.9 } else { 0.5 };
        let point = Array1::from_shape_simple_fn(shape.1, || whole(random, -4, 4) * whole(random, 0, 1));
        let columns: Vec<_> = point.iter().map(|&value| Side::round(value, tight, random)).collect();
        let row = |&activity: &f64| match is_deficient && random.random_bool(0.6) {
            true => Side { lower: activity, upper: activity, multiplier: whole(random, -3, 3) },
            false => Side::round(activity, tight, random),
        };
        let rows: Vec<_> = matrix.dot(&point).iter().map(row).collect();
        let [duals, reduced] =
            [&rows, &columns].map(|sides| Array1::from_iter(sides.iter().map(|side| side.multiplier)));
        Self { costs: matrix.t().dot(&duals) + reduced, matrix, rows, columns }
    }

    fn disturb(&mut self, random: &mut ChaCha8Rng) {
        self.costs.mapv_inplace(|_| whole(random, -5, 5));
        self.rows.iter_mut().for_each(|side| *side = Side::round(whole(random, -9, 9), 0.3, random));
    }

    fn shift_last_row(&mut self) {
        let side = self.rows.last_mut().unwrap();
        (side.lower, side.upper) = (side.lower + 1.0, side.upper + 1.0);
    }

    /// Adds a row that asks a weighted sum of rows and columns to lie `margin` below the least that their bounds allow.
    fn contradict(&mut self, margin: f64, with_columns: bool, random: &mut ChaCha8Rng) {
        let (mut least, only_tight) = (0.0, margin < 1.0);
        let mut weigh = |side: &Side| {
            let weight = whole(random, -2, 2);
            let weight = if only_tight { weight.abs() * side.multiplier } else { weight };
            let bound = if weight > 0.0 { side.lower } else { side.upper };
            least += if bound.is_finite() { weight * bound } else { 0.0 };
            if bound.is_finite() { weight } else { 0.0 }
        };
        let of_rows = Array1::from_iter(self.rows.iter().map(&mut weigh));
        let of_columns =
            Array1::from_iter(self.columns.iter().map(|side| if with_columns { weigh(side) } else { 0.0 }));
        self.matrix.push_row((self.matrix.t().dot(&of_rows) + of_columns).view()).unwrap();
        self.rows.push(Side { lower: -INFINITY, upper: least - margin, multiplier: 0.0 });
    }

    /// Adds a column that undoes a move of the others within their bounds, for `gain` less than the move saves.
    fn open_ray(&mut self, gain: f64, random: &mut ChaCha8Rng) {
        let mut open = |side: &Side| {
            let step = whole(random, -2, 2);
            if (if step > 0.0 { side.upper } else { side.lower }).is_finite() { 0.0 } else { step }
        };
        let steps = Array1::from_iter(self.columns.iter().map(&mut open));
        self.matrix.push_column((-self.matrix.dot(&steps)).view()).unwrap();
        self.costs = self.costs.iter().copied().chain([-self.costs.dot(&steps) - gain]).collect();
        self.columns.push(Side { lower: 0.0, upper: INFINITY, multiplier: 0.0 });
    }

    fn bound_far(&mut self, random: &mut ChaCha8Rng) {
        let (far, share) = (*[1e6, 1e10].choose(random).unwrap(), *[0.3, 1.0].choose(random).unwrap());
        let rows = if random.random_bool(0.3) { &mut self.rows[..] } else { &mut [] };
        for side in self.columns.iter_mut().chain(rows).filter(|_| random.random_bool(share)) {
            (side.lower, side.upper) = (side.lower.max(-far), side.upper.min(far));
        }
    }

    fn finish(self, random: &mut ChaCha8Rng) -> LinearProgram {
        let columns = self.matrix.columns().into_iter();
        let columns = columns.map(|column| column.into_iter().copied().enumerate().filter(|entry| entry.1 != 0.0));
        let matrix = SparseMatrix::from_columns(self.rows.len(), columns).unwrap();
        let [rows, columns]: [(Vec<f64>, Vec<f64>); 2] =
            [&self.rows, &self.columns].map(|sides| sides.iter().map(|side| (side.lower, side.upper)).unzip());
        let sense = *[Sense::Minimize, Sense::Maximize].choose(random).unwrap();
        let model = LinearProgram::new(matrix, self.costs * sense.sign(), rows.0, rows.1).unwrap().with_sense(sense);
        model.with_column_bounds(columns.0, columns.1).unwrap().with_constant(whole(random, -5, 5)).unwrap()
    }
}
