//! The weights on a path's edges under which repeated averaging converges fastest.
//!
//! With `W = I − Σ wₑ·(eᵢ − eⱼ)(eᵢ − eⱼ)ᵀ`, the error shrinks by `‖W − 11ᵀ/n‖` a step. On a path the best is `cos(π/n)`.

#![allow(clippy::print_stdout, reason = "an example shows its result")]

use cutplane::ndarray::Array2;
use cutplane::prelude::*;

const NODES: usize = 12;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The variables are the weight of each edge, then the rate.
    let rate = NODES - 1;
    let mut costs = vec![0.0; NODES];
    costs[rate] = 1.0;

    // rate·I ⪰ ±(W − 11ᵀ/n)
    let mut model = Lmi::minimize(costs)?;
    for sign in [1.0, -1.0] {
        let mut terms = vec![(rate, SymmetricMatrix::identity(NODES))];
        for edge in 0..NODES - 1 {
            let entries = [(edge, edge, sign), (edge + 1, edge + 1, sign), (edge, edge + 1, -sign)];
            terms.push((edge, SymmetricMatrix::sparse(NODES, entries)?));
        }
        let centring = sign * (Array2::<f64>::eye(NODES) - 1.0 / NODES as f64);
        model = model.subject_to(terms, SymmetricMatrix::dense(&centring)?)?;
    }

    let solution = solve_lmi(&model, &Options::default())?;
    let point = solution.point.ok_or("no feasible point was found")?;
    let best = (std::f64::consts::PI / NODES as f64).cos();
    println!("{}: rate {:.6}, against cos(π/n) = {best:.6}", solution.status, point[rate]);
    println!("weights {:.3}", point.slice(cutplane::ndarray::s![..rate]));
    Ok(())
}
