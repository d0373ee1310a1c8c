//! `--blocks`.

use crate::support::{Run, close, solve};

/// Two knapsacks, each with room for an item and a half, and a limit on both together. Whole items make −2.
const MODEL: &str = "NAME K\nROWS\n N COST\n L BOTH\n L LEFT\n L RIGHT\nCOLUMNS\n M 'MARKER' 'INTORG'\n \
    A COST -1 BOTH 2\n A LEFT 2\n B COST -1 BOTH 2\n B RIGHT 2\n M 'MARKER' 'INTEND'\n\
    RHS\n RHS BOTH 5 LEFT 3\n RHS RIGHT 3\nBOUNDS\n UP BND A 9\n UP BND B 9\nENDATA\n";
const BLOCKS: &str = "PRESOLVED\n0\nNBLOCKS\n2\nBLOCK 1\nLEFT\nBLOCK 2\nRIGHT\nMASTERCONSS\nBOTH\n";

fn run(blocks: &str, flags: &[&str]) -> Run {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("k.mps"), MODEL).unwrap();
    std::fs::write(directory.path().join("k.dec"), blocks).unwrap();
    Run::of(solve().current_dir(directory.path()).arg("k.mps").args(flags))
}

#[test]
fn blocks_from_a_file_or_detected_give_the_integer_bound_and_say_so() {
    for blocks in ["k.dec", "auto"] {
        let run = run(BLOCKS, &["--blocks", blocks, "--relax", "--solution", "-"]);
        let solution = run.json();
        assert!(solution["status"] == "optimal" && close(solution["bound"].as_f64().unwrap(), -2.0, 1e-6), "{run:?}");
        assert!(close(solution["values"]["A"].as_f64().unwrap(), 1.0, 1e-5));
        assert!(run.stderr.contains("kept inside the blocks") && !run.stderr.contains("relaxed"), "{run:?}");
    }
}

#[test]
fn a_bad_block_file_is_refused_and_a_good_one_is_not_overwritten() {
    let misspelt = run(&BLOCKS.replace("RIGHT", "RIGHTS"), &["--blocks", "k.dec"]);
    assert!(misspelt.code == Some(2) && misspelt.stderr.contains("k.dec, line 8"), "{misspelt:?}");
    let overwriting = run(BLOCKS, &["--blocks", "k.dec", "--solution", "k.dec"]);
    assert!(overwriting.code == Some(2) && overwriting.stderr.contains("would overwrite"), "{overwriting:?}");
}
