//! A relaxation of one's own: uncapacitated facility location, with the rows that serve each customer relaxed.

#![allow(clippy::print_stdout)]

use cutplane::{BlockResponse, Options, Relaxation, RelaxedRow, Sense, SolveError, SparseMatrix, solve_lagrangian};

const CUSTOMERS: usize = 4;
/// For each site: the cost of serving each customer, then that of opening.
const SITES: [[f64; CUSTOMERS + 1]; 3] =
    [[1.0, 1.0, 9.0, 4.0, 5.0], [9.0, 1.0, 1.0, 4.0, 5.0], [1.0, 9.0, 1.0, 4.0, 5.0]];

fn relaxation() -> Result<Relaxation<'static>, SolveError> {
    let mut relaxation = Relaxation::new(Sense::Minimize, [RelaxedRow::Exactly(1.0); CUSTOMERS])?;
    for costs in SITES {
        let columns = (0..CUSTOMERS).map(|customer| vec![(customer, 1.0)]).chain([Vec::new()]);
        // An open site serves the customers who pay, and it opens if they pay enough.
        relaxation.add_block(costs.to_vec(), SparseMatrix::from_columns(CUSTOMERS, columns)?, |costs| {
            let chosen: Vec<usize> = (0..CUSTOMERS).filter(|&j| costs[j] < 0.0).chain([CUSTOMERS]).collect();
            let opens = chosen.iter().map(|&j| costs[j]).sum::<f64>() < 0.0;
            Ok(vec![BlockResponse::sparse_point(chosen.into_iter().map(|j| (j, f64::from(opens))))])
        })?;
    }
    Ok(relaxation)
}

fn main() -> Result<(), SolveError> {
    let solution = solve_lagrangian(&relaxation()?, &Options::default())?;
    if let (Some(bound), Some(sites)) = (solution.bound, solution.primal) {
        println!("{}: no plan costs less than {bound:.4}", solution.status);
        sites.iter().enumerate().for_each(|(site, values)| println!("site {site} is open {:.2}", values[CUSTOMERS]));
    }
    Ok(())
}

/// Three half-open sites cost 14.5, and no site profits from the prices (3.5, 3.5, 3.5, 4), which sum to as much.
#[test]
fn every_site_is_half_open() {
    let solution = solve_lagrangian(&relaxation().unwrap(), &Options::default()).unwrap();
    assert!(solution.status == cutplane::Status::Optimal && (solution.bound.unwrap() - 14.5).abs() < 1e-4);
    assert!(solution.primal.unwrap().iter().all(|site| (site[CUSTOMERS] - 0.5).abs() < 1e-3));
}
