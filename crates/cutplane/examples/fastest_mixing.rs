//! The weights on a path's edges under which repeated averaging converges fastest.
//!
//! With `W = I − Σ wₑ·(eᵢ − eⱼ)(eᵢ − eⱼ)ᵀ`, the error shrinks by `‖W − 11ᵀ/n‖` a step. On a path the best is `cos(π/n)`.

#![allow(clippy::print_stdout, reason = "an example shows its result")]

use cutplane::ndarray::Array2;
use cutplane::prelude::*;

const NODES: usize = 12;
/// The variables are the weight of each edge, then the rate.
const RATE: usize = NODES - 1;

fn model() -> Result<Lmi, Box<dyn std::error::Error>> {
    let mut costs = vec![0.0; NODES];
    costs[RATE] = 1.0;

    // rate·I ⪰ ±(W − 11ᵀ/n)
    let mut model = Lmi::minimize(costs)?;
    for sign in [1.0, -1.0] {
        let mut terms = vec![(RATE, SymmetricMatrix::identity(NODES))];
        for edge in 0..NODES - 1 {
            let entries = [(edge, edge, sign), (edge + 1, edge + 1, sign), (edge, edge + 1, -sign)];
            terms.push((edge, SymmetricMatrix::sparse(NODES, entries)?));
        }
        let centring = sign * (Array2::<f64>::eye(NODES) - 1.0 / NODES as f64);
        model = model.subject_to(terms, SymmetricMatrix::dense(&centring)?)?;
    }
    Ok(model)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let solution = solve_lmi(&model()?, &Options::default())?;
    let point = solution.point.ok_or("no feasible point was found")?;
    let best = (std::f64::consts::PI / NODES as f64).cos();
    println!("{}: rate {:.6}, against cos(π/n) = {best:.6}", solution.status, point[RATE]);
    println!("weights {:.3}", point.slice(cutplane::ndarray::s![..RATE]));
    Ok(())
}

#[test]
fn the_rate_is_the_known_best() {
    let solution = solve_lmi(&model().unwrap(), &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.point.unwrap()[RATE] - (std::f64::consts::PI / NODES as f64).cos()).abs() < 1e-5);
}
