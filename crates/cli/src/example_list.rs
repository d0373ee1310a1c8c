//! `cutplane example` without a name: what there is.

use std::io::{self, Write};

use cutplane::Restart;
use cutplane::examples::{Entry, catalogue, semi_infinite};
use serde_json::json;

use crate::console;
use crate::failure::Failure;

pub(crate) fn print(as_json: bool) -> Result<(), Failure> {
    console::print(if as_json { write_json } else { write_table })
}

fn write_json(out: &mut dyn Write) -> io::Result<()> {
    let describe = |entry: &Entry| {
        let Entry { name, description, default_size, free_size, .. } = entry;
        json!({ "name": name, "description": description, "n": default_size, "any_n": free_size })
    };
    let examples: Vec<_> = catalogue().iter().map(describe).collect();
    let programs: Vec<_> = semi_infinite().iter().map(describe).collect();
    let restarts: Vec<_> = Restart::ALL.iter().map(|restart| restart.name()).collect();
    writeln!(out, "{}", json!({ "examples": examples, "semi_infinite": programs, "restarts": restarts }))
}

fn write_table(out: &mut dyn Write) -> io::Result<()> {
    let width = catalogue().iter().map(|entry| entry.name.len()).max().unwrap_or(0);
    writeln!(out, "{:width$} {:>4}", "name", "n")?;
    for entry in catalogue().iter().chain(semi_infinite()) {
        let mark = if entry.free_size { '*' } else { ' ' };
        writeln!(out, "{:width$} {:>4}{mark}  {}", entry.name, entry.default_size, entry.description)?;
    }
    writeln!(out, "\n* --n chooses another size. Solve one with: cutplane example NAME")
}
