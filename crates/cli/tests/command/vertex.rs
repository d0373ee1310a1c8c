//! Vertices, held to their definition: the constraints that are active at one leave no direction free.

use cutplane::formats::{Model, read_lp};
use cutplane::prelude::*;
use cutplane::{LpSolution, formats, lp_vertex};

use crate::support::{Expected, Run, close, data, solve};
use crate::{FURNITURE, assert_fails, assert_near, solve_case, solve_stdin};

const INFINITY: f64 = f64::INFINITY;

/// Whether the columns that are off their bounds are independent in the rows that are on theirs.
fn is_vertex(model: &LinearProgram, values: &[f64]) -> bool {
    let mut sums = vec![(0.0, 0.0); model.rows()];
    for (column, value) in values.iter().enumerate() {
        for (row, entry) in model.matrix().column(column) {
            sums[row] = (sums[row].0 + entry * value, sums[row].1 + (entry * value).abs());
        }
    }
    let is_active = |row: usize| {
        let sides = [model.row_lower()[row], model.row_upper()[row]];
        sides.iter().any(|side| (sums[row].0 - side).abs() <= 1e-8 * f64::max(sums[row].1, 1.0))
    };
    let mut pivots: Vec<(usize, Vec<(usize, f64)>)> = Vec::new();
    for j in (0..values.len()).filter(|&j| model.column_lower()[j] < values[j] && values[j] < model.column_upper()[j]) {
        let mut column = vec![0.0; model.rows()];
        model.matrix().column(j).filter(|entry| is_active(entry.0)).for_each(|(row, entry)| column[row] = entry);
        let size = column.iter().fold(0.0, |size: f64, entry| size.max(entry.abs()));
        for (row, pivot) in &pivots {
            let multiple = column[*row];
            if multiple != 0.0 {
                pivot.iter().for_each(|&(i, entry)| column[i] -= multiple * entry);
            }
        }
        let row = (0..model.rows()).max_by(|&a, &b| column[a].abs().total_cmp(&column[b].abs()));
        let Some(row) = row.filter(|&row| column[row].abs() > 1e-11 * size) else { return false };
        let entries = column.iter().enumerate().filter(|(_, entry)| **entry != 0.0);
        pivots.push((row, entries.map(|(i, entry)| (i, entry / column[row])).collect()));
    }
    true
}

/// Returns whether the interior solution was a vertex already.
#[track_caller]
fn assert_purified(model: &LinearProgram, name: &str) -> bool {
    let options = Options::default().with_threads(1);
    let interior = solve_lp(model, &options).unwrap();
    let vertex = lp_vertex(model, interior.clone(), &options).unwrap();
    let values = |solution: &LpSolution| solution.values.as_ref().unwrap().to_vec();
    assert_eq!(vertex.status, Status::Optimal, "{name}");
    assert_eq!(cutplane::verify::check_solution(model, &vertex, 1e-8), Ok(()), "{name}");
    assert!(close(vertex.objective.unwrap(), interior.objective.unwrap(), 1e-6), "{name}");
    assert!(is_vertex(model, &values(&vertex)), "{name}");
    is_vertex(model, &values(&interior))
}

#[test]
fn published_programs_reach_vertices() {
    /// Larger files take too long for every run of the tests.
    const MOST_BYTES: u64 = 75_000;
    for directory in ["netlib", "orlib"].into_iter().filter_map(data) {
        let files = Expected::table(&directory).into_iter().map(|instance| instance.file);
        let were_vertices: Vec<bool> = (files.filter(|file| file.metadata().unwrap().len() <= MOST_BYTES))
            .map(|file| assert_purified(&read_lp(&file, None).unwrap().model, &file.to_string_lossy()))
            .collect();
        assert!(were_vertices.contains(&false));
    }
}

#[test]
fn a_free_column_without_a_cost_moves_to_a_corner() {
    let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)]]).unwrap();
    let model = LinearProgram::new(matrix, vec![0.0], vec![-1.0], vec![1.0]).unwrap();
    let model = model.with_column_bounds(vec![-INFINITY], vec![INFINITY]).unwrap();
    let mut centre = LpSolution::new(Status::Optimal);
    (centre.values, centre.duals) = (Some(vec![0.0].into()), Some(vec![0.0].into()));
    assert_eq!(lp_vertex(&model, centre, &Options::default()).unwrap().values.unwrap()[0].abs(), 1.0);
}

#[test]
fn a_wide_program_with_columns_at_both_bounds_reaches_a_vertex() {
    let matrix = SparseMatrix::from_columns(2, (0..200).map(|j| [(j % 2, 1.0)])).unwrap();
    let profits: Vec<f64> = (0..200).map(|j| f64::from(j % 7)).collect();
    let model = LinearProgram::new(matrix, profits, vec![0.0; 2], vec![40.5, 33.25]).unwrap();
    let model = model.with_column_bounds(vec![0.0; 200], vec![1.0; 200]).unwrap().with_sense(Sense::Maximize);
    assert!(!assert_purified(&model, "wide"));
    let interior = solve_lp(&model, &Options::default()).unwrap();
    let late = lp_vertex(&model, interior.clone(), &Options::default().with_time_limit(Default::default())).unwrap();
    assert_eq!((late.status, late.values), (Status::TimeLimit, interior.values));
}

#[test]
fn generated_matchings_of_an_even_cycle_become_whole() {
    let master = LinearProgram::from_rows(vec![1.0; 4], vec![1.0; 4]).unwrap();
    let mut pricer = |_: &PricingRequest<'_>| {
        Ok::<_, OracleError>((0..4).map(|i| Column::new(1.0, [(i, 1.0), ((i + 1) % 4, 1.0)], i)).collect())
    };
    let interior = solve_columns(&master, &mut pricer, &Options::default()).unwrap();
    assert!(interior.used(1e-6).count() >= 4);
    let vertex = interior.into_vertex(&master, &Options::default()).unwrap();
    assert_eq!(vertex.used(0.0).map(|(_, share)| share).collect::<Vec<_>>(), [1.0, 1.0]);
}

#[test]
fn patterns_number_at_most_the_rows() {
    let options = Options::default();
    let model = cutplane::CuttingStock::new(60, (7..19).map(|size| (size, 5 + size % 4))).unwrap();
    let interior = cutplane::solve_cutting_stock(&model, &options).unwrap();
    let vertex = cutplane::cutting_stock_vertex(&model, interior.clone(), &options).unwrap().relaxation;
    assert!(vertex.status == Status::Optimal && vertex.gap().unwrap() <= 1e-6);
    assert!(vertex.primal.unwrap().len() <= 12 && interior.relaxation.primal.unwrap().len() > 12);

    let Some(file) = data("gap/c05100.txt") else { return };
    let Model::Assignment(model) = formats::read_model(&file, "gap".parse().ok()).unwrap().model else { panic!() };
    let interior = cutplane::solve_assignment(&model, &options).unwrap();
    let vertex = cutplane::assignment_vertex(&model, interior, &options).unwrap();
    assert!(vertex.status == Status::Optimal && vertex.violation.unwrap() <= 1e-6);
    assert!(vertex.primal.unwrap().len() <= 105);
}

#[test]
fn the_flag_gives_a_vertex_with_and_without_blocks() {
    let model = "NAME\nROWS\n N C\n G LINK\n L A\n L B\nCOLUMNS\n X C 1 LINK 1\n X A 1\n Y C 1 LINK 1\n Y B 1\n\
                 RHS\n R LINK 1 A 2\n R B 2\nENDATA\n";
    let folder = tempfile::tempdir().unwrap();
    let blocks = folder.path().join("two.dec");
    std::fs::write(&blocks, "NBLOCKS\n2\nBLOCK 1\nA\nBLOCK 2\nB\nMASTERCONSS\nLINK\n").unwrap();
    for more in [&[][..], &["--blocks", blocks.to_str().unwrap()]] {
        let run = solve_stdin(model.as_bytes(), &[&["--format", "mps", "--vertex", "--solution", "-"], more].concat());
        let values = formats::read_solution_from(run.stdout.as_bytes(), "out").unwrap().values.unwrap().values;
        assert!(values.sum() == 1.0 && values.iter().all(|value| value.fract() == 0.0), "{run:?}");
    }
    assert_near(&solve_case(FURNITURE, &["--vertex", "--json"]).json()["objective"], 16.0);
    assert_fails(&Run::of(solve().arg(crate::case("surface.gp")).arg("--vertex")), "--vertex is for");
}
