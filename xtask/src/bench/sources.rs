//! Where the public instances are to be had.

use super::report::Table;

/// A folder under `CUTPLANE_DATA`, whose collection it is, and the GitHub repositories that hold copies.
const SOURCES: [(&str, &str, &[&str]); 15] = [
    (
        "orlib",
        "J. E. Beasley's OR-Library: the crew problems of Hoffman and Padberg and of the Italian railways, and set covering",
        &["vOptSolver/vOptLib", "c4v4/cft", "coin-or-tools/Data-miplib3", "ardaerdogani/spp-tabu-search"],
    ),
    ("wide", "Netlib's Kennington problems, and Csaba Mészáros's LP test collection", &[]),
    (
        "netlib",
        "the Netlib LP collection, kept by David M. Gay",
        &["coin-or-tools/Data-Netlib", "YimingYAN/LP-Test-Problems"],
    ),
    ("netlib-infeasible", "Netlib's infeasible LPs, gathered by John W. Chinneck", &["coin-or-tools/Data-Infeas"]),
    (
        "smps",
        "Ariyawansa and Felt's collection, POSTS, SIPLIB, Birge and Louveaux, and Higle and Sen; in smps/large, Linderoth, Shapiro and Wright's",
        &["vitaut-archive/splib", "USC3DLAB/SD"],
    ),
    ("traffic", "Transportation Networks for Research, after H. Bar-Gera", &["bstabler/TransportationNetworks"]),
    ("tsplib", "G. Reinelt's TSPLIB", &["mastqe/tsplib"]),
    ("cutting-stock", "BPPLIB, by Delorme, Iori and Martello", &["mdelorme2/BPPLIB"]),
    ("gap", "Chu and Beasley's problems in OR-Library, and M. Yagiura's", &["rafaelmartinelli/AssignmentProblems.jl"]),
    ("gp", "E. D. Andersen's collection of geometric programs", &["tiagoakle/NSCS"]),
    (
        "energy",
        "capacity-expansion LPs that linopy wrote from GenX's example and from Davidson and Jenkins's ERCOT data, each with a NAME.first that lists its planning columns",
        &["GenXProject/GenX.jl", "east-winds/power-systems-optimization"],
    ),
    ("solomon", "M. M. Solomon's vehicle routing problems with time windows", &[]),
    ("colouring", "the DIMACS graph colouring instances", &[]),
    ("lmi-models", "SDPLIB's max-cut problems", &["vsdp/SDPLIB"]),
    ("sdplib", "B. Borchers's SDPLIB 1.2", &["vsdp/SDPLIB"]),
];

/// What to say when `collection` is not there.
pub fn absence(collection: &str) -> String {
    let mut text = format!("The instances of {collection} are absent from CUTPLANE_DATA.");
    if let Some((_, origin, copies)) = SOURCES.iter().find(|source| source.0 == collection) {
        text += &format!(" They come from {origin}.");
        if !copies.is_empty() {
            text += &format!(" Copies are on GitHub, in {}.", copies.join(", "));
        }
    }
    text
}

pub fn table() -> Table {
    let mut table = Table::new(&["folder", "origin", "copies on GitHub"]);
    SOURCES.iter().for_each(|&(folder, origin, copies)| table.push([folder.into(), origin.into(), copies.join(", ")]));
    table
}
