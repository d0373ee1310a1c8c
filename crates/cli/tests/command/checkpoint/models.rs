//! Small problems of every family, as files and as oracles.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use cutplane::{Column, OracleError, PricingRequest, Query, Reply};

/// A number from 0 to `range − 1` without an obvious pattern.
pub fn scrambled(index: usize, range: usize) -> usize {
    ((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(2) >> 40) as usize % range
}

fn lines<T: Display>(count: usize, line: impl Fn(usize) -> T) -> String {
    (0..count).map(|index| format!("{}\n", line(index))).collect()
}

/// The arguments that solve each model of [`write_all`].
pub const COMMANDS: [&str; 17] = [
    "example maxquad",
    "example goffin --method level",
    "example tan",
    "solve cover.txt --format orlib-rail",
    "solve cover.txt --format orlib-rail --method log-barrier",
    "solve plants.mps",
    "solve plants.mps --blocks auto",
    "solve sums.gp --method self-dual",
    "solve many.gp",
    "solve sums.gp --method log-barrier",
    "solve cut.dat-s",
    "solve pair.dat-s --method accpm",
    "solve stock.cor --samples 200",
    "solve ring_net.tntp",
    "solve jobs.txt --format gap",
    "solve rolls.txt --format cutting-stock",
    "solve towns.tsp",
];

pub fn write_all(folder: &Path) {
    let files = [
        ("cover.txt", cover()),
        ("plants.mps", plants()),
        ("sums.gp", sums()),
        ("many.gp", many()),
        ("cut.dat-s", eigenvalue(100, 6)),
        ("pair.dat-s", eigenvalue(8, 3)),
        ("jobs.txt", format!("5 20\n{}{}", lines(200, |k| 5 + scrambled(k, 20)), lines(5, |_| 50))),
        ("rolls.txt", format!("60\n1000\n{}", lines(60, |k| 150 + 10 * scrambled(k, 30)))),
        ("towns.tsp", towns()),
    ];
    for (name, text) in files.into_iter().chain(stock()).chain(ring()) {
        fs::write(folder.join(name), text).unwrap();
    }
}

const ROWS: usize = 30;

/// The cost and the rows of one of many columns that cover three rows each.
fn duty(j: usize) -> (usize, [usize; 3]) {
    (10 + scrambled(j, 20), [0, 1, 2].map(|band| band + 3 * scrambled(7 * j + band + 5000, ROWS / 3)))
}

fn cover() -> String {
    let column = |(cost, [a, b, c]): (usize, [usize; 3])| format!("{cost} 3 {} {} {}", a + 1, b + 1, c + 1);
    format!("{ROWS} 900\n{}", lines(900, |j| column(duty(j))))
}

/// The best few columns of the same model, each tagged with its name.
pub fn price_duties(request: &PricingRequest<'_>) -> Result<Vec<Column<String>>, OracleError> {
    let column = |j| Column::new(duty(j).0 as f64, duty(j).1.map(|row| (row, 1.0)), format!("duty {j}"));
    let mut columns = Vec::from_iter((0..900).map(column));
    columns.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
    columns.truncate(4);
    Ok(columns)
}

pub fn duty_master() -> cutplane::LinearProgram {
    cutplane::LinearProgram::from_rows(vec![1.0; ROWS], vec![f64::INFINITY; ROWS]).unwrap()
}

/// `1 + Σ (i + 1)·|yᵢ − i|`, whose least value is one.
pub fn distance(query: &Query) -> Reply {
    let terms = query.point.iter().zip(0u32..).map(|(y, i)| (f64::from(i + 1), y - f64::from(i)));
    let value: f64 = terms.clone().map(|(weight, excess)| weight * excess.abs()).sum();
    Reply::subgradient(1.0 + value, Vec::from_iter(terms.map(|(weight, excess)| weight * excess.signum())))
}

/// Twelve plants of four products each, which share two resources.
fn plants() -> String {
    let columns = lines(48, |j| {
        let [profit, own, first, second] = [0, 50, 100, 150].map(|salt| 1 + scrambled(j + salt, 9));
        format!(" X{j} COST -{profit} P{} {own}\n X{j} FIRST {first} SECOND {second}", j / 4)
    });
    let (rows, limits) = (lines(12, |p| format!(" L P{p}")), lines(12, |p| format!(" RHS P{p} 10")));
    format!(
        "ROWS\n N COST\n L FIRST\n L SECOND\n{rows}COLUMNS\n{columns}RHS\n RHS FIRST 90 SECOND 99\n{limits}ENDATA\n"
    )
}

fn sums() -> String {
    let terms = Vec::from_iter((0..8).map(|i| format!("{}*x{i}^-1*x{}^0.5", 1 + scrambled(i, 5), (i + 3) % 8)));
    let limits = lines(8, |i| format!(" x{i} + {}*x{} <= 9", 1 + scrambled(i + 9, 3), (i + 1) % 8));
    format!("minimize {}\nsubject to\n{limits}", terms.join(" + "))
}

/// So many constraints that they are generated.
fn many() -> String {
    // The highest at the start have low powers, and at the optimum high ones.
    let term = |k: usize| {
        let power = 1 + scrambled(k + 1, 4);
        format!("{}e-{power}*x{}^{power}*x{}", 1 + scrambled(k, 9), k % 6, scrambled(k + 2, 6))
    };
    let limits = lines(900, |i| format!(" {} + {} <= 9000", term(7 * i), term(11 * i + 9000)));
    format!("minimize x0^-1 + x1^-2 + x2^-1 + 5*x3^-1 + x4^-3 + x5^-1\nsubject to\n{limits}")
}

/// The least largest eigenvalue of a banded matrix whose diagonal may be shifted between `shifts + 1` classes.
fn eigenvalue(order: usize, shifts: usize) -> String {
    let class = |i: usize| i % (shifts + 1);
    let band = lines(2 * order - 4, |k| format!("0 1 {} {} {}", k / 2 + 1, k / 2 + 2 + k % 2, 1 + scrambled(k, 7)));
    let identity = lines(order, |i| format!("1 1 {0} {0} 1", i + 1));
    let moves = lines(order, |i| match class(i) {
        0 => lines(shifts, |k| format!("{} 1 {1} {1} -1", k + 2, i + 1)).trim_end().to_owned(),
        k => format!("{} 1 {1} {1} 1", k + 1, i + 1),
    });
    format!("{}\n1\n{order}\n1{}\n{band}{identity}{moves}", shifts + 1, " 0".repeat(shifts))
}

fn towns() -> String {
    let places = lines(40, |i| format!("{} {} {}", i + 1, scrambled(i, 1000), scrambled(i + 77, 1000)));
    format!("TYPE: TSP\nDIMENSION: 40\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{places}EOF\n")
}

/// Six products, each of which can stand in for the next, are stocked before their demands are known.
fn stock() -> [(&'static str, String); 3] {
    let rows = lines(6, |i| format!(" L HELD{i}\n G NEED{i}"));
    let stocks = lines(6, |i| format!(" X{i} COST {} ROOM 1\n X{i} HELD{i} -1", 2 + i % 3));
    let uses = lines(6, |i| {
        let next = (i + 1) % 6;
        format!(" U{i} HELD{i} 1 NEED{i} 1\n V{i} COST 1 HELD{i} 1\n V{i} NEED{next} 1\n S{i} COST 9 NEED{i} 1")
    });
    let demands = lines(6, |i| [1, 3, 4, 7].map(|demand| format!(" RHS NEED{i} {demand} TWO 0.25")).join("\n"));
    [
        (
            "stock.cor",
            format!("NAME S\nROWS\n N COST\n L ROOM\n{rows}COLUMNS\n{stocks}{uses}RHS\n RHS ROOM 99\nENDATA\n"),
        ),
        ("stock.tim", "TIME S\nPERIODS\n X0 ROOM ONE\n U0 HELD0 TWO\nENDATA\n".to_owned()),
        ("stock.sto", format!("STOCH S\nINDEP DISCRETE\n{demands}ENDATA\n")),
    ]
}

/// A ring road with chords.
fn ring() -> [(&'static str, String); 2] {
    let links = lines(120, |k| {
        let (tail, step) = (k / 3, [1, 7, 39][k % 3]);
        format!("{} {} 20 1 {} 0.15 4 0 0 1 ;", tail + 1, (tail + step) % 40 + 1, 1 + scrambled(k, 5))
    });
    let trips = lines(40, |i| format!("Origin {}\n{} : {};", i + 1, (i + 17) % 40 + 1, 5 + scrambled(i, 9)));
    let counts = "<NUMBER OF NODES> 40\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 120";
    [
        ("ring_net.tntp", format!("<NUMBER OF ZONES> 40\n{counts}\n<END OF METADATA>\n{links}")),
        ("ring_trips.tntp", format!("<NUMBER OF ZONES> 40\n<END OF METADATA>\n{trips}")),
    ]
}
