//! Each family of models starts from what it can use, and refuses the rest.

use cutplane_core::{
    Cut, CuttingStock, Demand, Element, GeometricProgram, HeldCut, LinearProgram, Link, Lmi, Monomial, Network,
    Partition, SparseMatrix, SymmetricMatrix, TwoStageProgram, WarmStart,
};
use cutplane_solve::{
    DantzigWolfe, Options, SolveError, solve_cutting_stock, solve_flows, solve_gp, solve_lmi, solve_two_stage,
};

use super::{assert_near, from};

/// Whatever the guess, `solve` gives the cold optimum; a guess of another length, or with cuts, is refused.
#[track_caller]
fn check(lengths: [usize; 2], solve: impl Fn(&Options) -> Result<Option<f64>, SolveError>) {
    let optimum = solve(&Options::default()).unwrap();
    let guess = |value: f64, extra: usize| {
        WarmStart::at(vec![value; lengths[0] + extra]).with_multipliers(vec![value; lengths[1] + extra])
    };
    for value in [0.5, 3.0, 1000.0] {
        assert_near(solve(&from(guess(value, 0))).unwrap(), optimum, 1e-5);
    }
    assert!(solve(&from(guess(1.0, 1))).unwrap_err().to_string().contains("entries"));
    let cut = HeldCut::new(Cut::feasibility(vec![1.0; lengths[0]], 0.0), 0.0);
    assert!(solve(&from(guess(1.0, 0).with_cuts([cut]))).unwrap_err().to_string().contains("no saved cuts"));
}

#[test]
fn a_geometric_program_starts_from_a_point() {
    let (x, y) = (Monomial::variable(0), Monomial::variable(1));
    let model = GeometricProgram::minimize(2, [x.clone(), y.clone()]).at_most([Monomial::constant(9.0)], x * y);
    let model = model.build().unwrap();
    check([2, 0], |options| Ok(solve_gp(&model, options)?.objective()));
}

#[test]
fn a_matrix_inequality_starts_from_a_point() {
    let constant = SymmetricMatrix::sparse(2, [(0, 1, 1.0)]).unwrap();
    let model = Lmi::largest_eigenvalue(constant, [SymmetricMatrix::diagonal([1.0, -1.0]).unwrap()]).unwrap();
    check([model.variables(), 0], |options| Ok(solve_lmi(&model, options)?.objective));
}

#[test]
fn a_two_stage_program_starts_from_a_first_stage() {
    let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]]).unwrap();
    let core = LinearProgram::new(matrix, vec![1.0, 3.0], vec![0.0], vec![f64::INFINITY]).unwrap();
    let model = TwoStageProgram::new(core, [0]).unwrap();
    let model = model.with_discrete(Element::Rhs(0), [(0.75, 4.0), (0.25, 8.0)]).unwrap();
    check([1, 0], |options| Ok(solve_two_stage(&model, options)?.objective));
}

#[test]
fn the_decompositions_start_from_multipliers() {
    let matrix = SparseMatrix::from_columns(3, [[(0, 1.0), (1, 1.0)], [(0, 1.0), (2, 1.0)]]).unwrap();
    let model = LinearProgram::new(matrix, vec![-2.0, -1.0], vec![f64::NEG_INFINITY; 3], vec![3.0, 2.0, 2.0]).unwrap();
    let partition = Partition::new([None, Some(0), Some(1)]);
    check([2, 3], |options| Ok(DantzigWolfe::new(&model, &partition).solve(options)?.solution.objective));

    let stock = CuttingStock::new(10, [(4, 3), (3, 5)]).unwrap();
    check([0, 2], |options| Ok(solve_cutting_stock(&stock, options)?.relaxation.bound));

    let links = vec![Link::new(1, 2, 3.0, 1.0), Link::new(1, 2, 9.0, 4.0)];
    let network = Network::new(links, vec![Demand::new(1, 2, 9.0)]).unwrap();
    check([0, 2], |options| Ok(solve_flows(&network, options)?.objective));
}
