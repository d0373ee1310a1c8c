//! Small models of each kind that has blocks, as named files.

use std::fmt::Display;

pub type Files = Vec<(String, String)>;

fn lines<T: Display>(count: usize, line: impl Fn(usize) -> T) -> String {
    (0..count).map(|index| format!("{}\n", line(index))).collect()
}

/// A number from 0 to `range − 1` without an obvious pattern.
fn scrambled(index: usize, range: u64) -> u64 {
    ((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(2) >> 40) % range
}

/// `NAME.cor`: stock some products, each of which can stand in for the next, before their demands are known. Its
/// integer marks draw a warning.
pub fn stock(name: &str, products: usize, top_demand: u32) -> Files {
    let rows = lines(products, |i| format!(" L HELD{i}\n G NEED{i}"));
    let stocks = lines(products, |i| format!(" X{i} COST {} ROOM 1\n X{i} HELD{i} -1", 2 + i % 3));
    let uses = lines(products, |i| {
        let next = (i + 1) % products;
        format!(" U{i} HELD{i} 1 NEED{i} 1\n V{i} COST 1 HELD{i} 1\n V{i} NEED{next} 1\n S{i} COST 9 NEED{i} 1")
    });
    let (needs, bounds) =
        (lines(products, |i| format!(" RHS NEED{i} 1")), lines(products, |i| format!(" UP B X{i} 99")));
    let core = format!(
        "NAME STOCK\nROWS\n N COST\n L ROOM\n{rows}COLUMNS\n M 'MARKER' 'INTORG'\n{stocks} M 'MARKER' 'INTEND'\n\
         {uses}RHS\n RHS ROOM 999\n{needs}BOUNDS\n{bounds}ENDATA\n"
    );
    let demands = lines(products, |i| [1, 3, 4, top_demand].map(|d| format!(" RHS NEED{i} {d} TWO 0.25")).join("\n"));
    vec![
        (format!("{name}.cor"), core),
        (format!("{name}.tim"), "TIME STOCK\nPERIODS\n X0 ROOM ONE\n U0 HELD0 TWO\nENDATA\n".to_owned()),
        (format!("{name}.sto"), format!("STOCH STOCK\nINDEP DISCRETE\n{demands}ENDATA\n")),
    ]
}

/// `ring_net.tntp`: a ring road with chords.
pub fn ring() -> Files {
    let nodes = 40;
    let links = lines(3 * nodes, |k| {
        let (tail, step) = (k / 3, [1, 7, nodes - 1][k % 3]);
        format!("{} {} 20 1 {} 0.15 4 0 0 1 ;", tail + 1, (tail + step) % nodes + 1, 1 + scrambled(k, 5))
    });
    let trips = lines(nodes, |i| format!("Origin {}\n{} : {};", i + 1, (i + 17) % nodes + 1, 5 + scrambled(i, 9)));
    let counts = format!("<NUMBER OF NODES> {nodes}\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> {}", 3 * nodes);
    vec![
        ("ring_net.tntp".to_owned(), format!("<NUMBER OF ZONES> {nodes}\n{counts}\n<END OF METADATA>\n{links}")),
        ("ring_trips.tntp".to_owned(), format!("<NUMBER OF ZONES> {nodes}\n<END OF METADATA>\n{trips}")),
    ]
}

/// `jobs.txt`: twenty jobs for five agents.
pub fn jobs() -> Files {
    let (costs, weights) = (lines(100, |k| 10 + scrambled(k, 40)), lines(100, |k| 5 + scrambled(k + 100, 20)));
    vec![("jobs.txt".to_owned(), format!("5 20\n{costs}{weights}{}", lines(5, |_| 50)))]
}

/// `plants.mps` and `plants.dec`: six plants of four products each, which share two resources.
pub fn plants() -> Files {
    let rows = lines(6, |p| format!(" L PLANT{p}"));
    let columns = lines(24, |j| {
        let [profit, own, first, second] = [0, 30, 60, 90].map(|salt| 1 + scrambled(j + salt, 9));
        format!(" X{j} COST -{profit} PLANT{} {own}\n X{j} FIRST {first} SECOND {second}", j / 4)
    });
    let limits = lines(6, |p| format!(" RHS PLANT{p} 10"));
    let model = format!(
        "NAME PLANTS\nROWS\n N COST\n L FIRST\n L SECOND\n{rows}COLUMNS\n{columns}RHS\n RHS FIRST 50 SECOND 60\n\
         {limits}ENDATA\n"
    );
    let blocks = lines(6, |p| format!("BLOCK {}\nPLANT{p}", p + 1));
    let partition = format!("NBLOCKS\n6\n{blocks}MASTERCONSS\nFIRST\nSECOND\n");
    vec![("plants.mps".to_owned(), model), ("plants.dec".to_owned(), partition)]
}
