//! The solution at a basis, as an affine function of the first stage and the pushes.

use cutplane_core::{Basis, BasisStatus};
use cutplane_linalg::vector::add_scaled;

use super::recourse::{Effect, Recourse};

/// A smaller pivot, in a column whose largest entry was one, means that the basis is too near singular to share.
const LEAST_PIVOT: f64 = 1e-7;

/// The objective and the bound must agree to this share of their terms, or of one.
const AGREEMENT: f64 = 1e-9;

/// Coefficients of `(1, x, pushes)`.
pub(super) type Form = Vec<f64>;

/// What a basis says of every scenario.
pub(super) struct Tableau {
    /// The bound that its duals prove, which is also its objective.
    pub objective: Form,
    /// The magnitudes of the terms that make up each coefficient of the objective.
    pub sizes: Form,
    /// The forms that must not be negative for it to be feasible, and so optimal.
    pub tests: Vec<Form>,
}

/// The tableau of `basis`, if its objective is the bound of these checked `duals` and `reduced_costs`.
///
/// The variables are `z = (y, r)`, with `W·y − r = pushes − T·x`, and `r` within the program's row bounds.
pub(super) fn tableau(recourse: &Recourse, basis: &Basis, duals: &[f64], reduced_costs: &[f64]) -> Option<Tableau> {
    let (program, technology) = (&recourse.program, &recourse.technology);
    let (rows, columns, first_push) = (program.rows(), program.columns(), 1 + technology.columns());
    let width = first_push + recourse.effects.len();
    let mut places: Vec<BasisStatus> = basis.columns.iter().chain(&basis.rows).copied().collect();
    let basic: Vec<usize> = (0..places.len()).filter(|&variable| places[variable] == BasisStatus::Basic).collect();
    // A solver may leave a variable between bounds that are very far out, where no test here would watch it.
    let bounds = program.column_lower().into_iter().zip(program.column_upper());
    let mut bounds = bounds.chain(program.row_lower().into_iter().zip(program.row_upper())).zip(&places);
    let is_adrift =
        bounds.any(|((lower, upper), place)| *place == BasisStatus::Zero && (lower.is_finite() || upper.is_finite()));
    if basic.len() != rows || places.len() != rows + columns || is_adrift {
        return None;
    }
    let entries = |variable: usize| {
        let column = (variable < columns).then(|| program.matrix().column(variable));
        column.into_iter().flatten().chain(variable.checked_sub(columns).map(|row| (row, -1.0)))
    };

    // Each bound is a constant, and perhaps the position of a push.
    let sides = [(program.column_lower(), program.row_lower()), (program.column_upper(), program.row_upper())];
    let [mut lower, mut upper] = sides.map(|(y, r)| y.iter().chain(&r).map(|&at| (at, None)).collect::<Vec<_>>());
    let mut system = vec![vec![0.0; rows + width]; rows];
    for (position, effect) in (first_push..).zip(&recourse.effects) {
        match *effect {
            Effect::Rhs(row) | Effect::Technology(row, _) => system[row][rows + position] = 1.0,
            Effect::Lower(column) => lower[column].1 = Some(position),
            Effect::Upper(column) => upper[column].1 = Some(position),
            Effect::Cost(_) | Effect::Entry(..) => return None,
        }
    }
    let add = |form: &mut [f64], factor: f64, (constant, push): (f64, Option<usize>)| {
        form[0] += factor * constant;
        push.into_iter().for_each(|position| form[position] += factor);
    };

    let ([mut objective, mut proven, mut sizes], mut tests) = ([(); 3].map(|()| vec![0.0; width]), Vec::new());
    for column in (0..columns).filter(|&column| lower[column].1.or(upper[column].1).is_some()) {
        // Where the two bounds meet, a solver may name either; where they part, only the reduced cost is right.
        let pull = program.sense().sign() * reduced_costs[column];
        let (side, bound) =
            if pull > 0.0 { (BasisStatus::Lower, lower[column]) } else { (BasisStatus::Upper, upper[column]) };
        if places[column] != BasisStatus::Basic && pull != 0.0 && bound.0.is_finite() {
            places[column] = side;
        }
        if (upper[column].0 - lower[column].0).is_finite() {
            let mut room = vec![0.0; width];
            add(&mut room, 1.0, upper[column]);
            add(&mut room, -1.0, lower[column]);
            tests.push(room);
        }
    }
    for column in 0..technology.columns() {
        technology.column(column).for_each(|(row, entry)| system[row][rows + 1 + column] = -entry);
    }
    for (variable, place) in
        places.iter().enumerate().filter(|(_, place)| matches!(place, BasisStatus::Lower | BasisStatus::Upper))
    {
        let bound = if *place == BasisStatus::Lower { lower[variable] } else { upper[variable] };
        entries(variable).for_each(|(row, entry)| add(&mut system[row][rows..], -entry, bound));
        let cost = program.costs().get(variable).copied().unwrap_or(0.0);
        add(&mut objective, cost, bound);
        add(&mut sizes, cost.abs(), (bound.0.abs(), bound.1));
        add(
            &mut proven,
            variable.checked_sub(columns).map_or_else(|| reduced_costs[variable], |row| duals[row]),
            bound,
        );
    }
    recourse.add_slope(duals, &mut proven[1..first_push]);
    for (coefficient, effect) in proven[first_push..].iter_mut().zip(&recourse.effects) {
        if let Effect::Rhs(row) | Effect::Technology(row, _) = *effect {
            *coefficient = duals[row];
        }
    }
    // Row activities come first, because they cause no fill.
    for (position, &variable) in basic.iter().rev().enumerate() {
        entries(variable).for_each(|(row, entry)| system[row][position] = entry);
    }
    eliminate(&mut system)?;

    for (&variable, equation) in basic.iter().rev().zip(&system) {
        let cost = program.costs().get(variable).copied().unwrap_or(0.0);
        add_scaled(&mut objective, cost, &equation[rows..]);
        sizes.iter_mut().zip(&equation[rows..]).for_each(|(size, coefficient)| *size += (cost * coefficient).abs());
        for (sign, bound) in [(1.0, lower[variable]), (-1.0, upper[variable])].into_iter().filter(|b| b.1.0.is_finite())
        {
            let mut test: Form = equation[rows..].iter().map(|coefficient| sign * coefficient).collect();
            add(&mut test, -sign, bound);
            tests.push(test);
        }
    }
    let agrees = (0..width).all(|k| (objective[k] - proven[k]).abs() <= AGREEMENT * sizes[k].max(1.0));
    let is_finite = tests.iter().flatten().chain(&sizes).all(|value| value.is_finite());
    (agrees && is_finite).then_some(Tableau { objective: proven, sizes, tests })
}

/// Turns `[B | R]` into `[I | B⁻¹R]`: Gauss–Jordan with partial pivoting, which passes over zeros.
fn eliminate(system: &mut [Vec<f64>]) -> Option<()> {
    let rows = system.len();
    let sizes: Vec<f64> = (0..rows).map(|k| system.iter().fold(0.0, |most, row| row[k].abs().max(most))).collect();
    for (k, size) in sizes.into_iter().enumerate() {
        let best = (k..rows).max_by(|&a, &b| system[a][k].abs().total_cmp(&system[b][k].abs()))?;
        system.swap(k, best);
        let mut equation = std::mem::take(&mut system[k]);
        let pivot = Some(equation[k]).filter(|pivot| pivot.abs() > LEAST_PIVOT * size)?;
        equation[k..].iter_mut().for_each(|value| *value /= pivot);
        for other in system.iter_mut().filter(|other| other.get(k).is_some_and(|&entry| entry != 0.0)) {
            let factor = -other[k];
            add_scaled(&mut other[k..], factor, &equation[k..]);
        }
        system[k] = equation;
    }
    Some(())
}
