//! Large factorisations, which are done in pieces so that a deadline can end them.

use std::cell::Cell;

use cutplane_linalg::vector::max_abs;
use cutplane_linalg::{Backend, Columns, FactorError, Layout, NormalEquations, deadline};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

thread_local! {
    /// How many more looks at the deadline find that there is time.
    static LOOKS: Cell<usize> = const { Cell::new(usize::MAX) };
}

#[test]
fn a_large_factor_is_right_and_can_be_cut_short_near_its_end() {
    deadline::set_gauge(|| LOOKS.replace(LOOKS.get().saturating_sub(1)) == 0);
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (layout, backend, rows) in [
        (Layout::Dense, Backend::Faer, 2400),
        (Layout::Dense, Backend::Tiled, 2400),
        (Layout::Sparse, Backend::Faer, 5000),
    ] {
        let mut matrix = Columns::new(rows);
        for j in 0..rows {
            matrix.push([(j, 1.0)]);
            matrix.push((0..6).map(|_| (random.random_range(0..rows), random.random_range(-1.0..1.0))));
        }
        let (weights, mut equations) = (vec![1.0; matrix.len()], NormalEquations::with_layout(layout, backend));
        let wanted: Vec<f64> = (0..rows).map(|row| (row as f64).sin()).collect();
        let mut vector = vec![0.0; rows];
        (0..matrix.len()).for_each(|j| matrix.add_to(j, matrix.dot(j, &wanted), &mut vector));

        LOOKS.set(0);
        assert_eq!(equations.factor(&matrix, &weights), Err(FactorError::CutShort));
        let [first, looks] = [(); 2].map(|()| {
            LOOKS.set(usize::MAX);
            equations.factor(&matrix, &weights).unwrap();
            usize::MAX - LOOKS.get()
        });
        // The sparse factor has over ten million entries, and each million is first filled after a look.
        assert!(layout == Layout::Dense || first >= looks + 9, "{first} looks, then {looks}");
        equations.solve(&mut vector);
        vector.iter_mut().zip(&wanted).for_each(|(value, wanted)| *value -= wanted);
        assert!(max_abs(&vector) < 1e-10, "{layout:?} by {backend:?}");

        LOOKS.set(looks - 1);
        assert_eq!(equations.factor(&matrix, &weights), Err(FactorError::CutShort), "{layout:?} by {backend:?}");
    }
}
