//! A crew instance as text.

use std::io::{self, BufWriter, Write};

use super::{CrewInstance, Requirement};

impl CrewInstance {
    /// Writes the OR-Library layout by columns: the sizes, then each column's cost, length and rows.
    pub fn write_orlib(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{} {}", self.shape.trips, self.shape.duties)?;
        for duty in &self.duties {
            write!(out, "{} {}", duty.cost, duty.trips.len())?;
            for trip in &duty.trips {
                write!(out, " {}", trip + 1)?;
            }
            writeln!(out)?;
        }
        out.flush()
    }

    /// Writes MPS, two entries a line. Below ten million columns it is valid as fixed and as free MPS.
    pub fn write_mps(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let rows: Vec<String> = (1..=self.shape.trips).map(|trip| format!("T{trip}")).collect();
        let sense = match self.shape.requirement {
            Requirement::Partition => 'E',
            Requirement::Cover => 'G',
        };
        writeln!(out, "NAME          CREW\nROWS\n N  COST")?;
        for row in &rows {
            writeln!(out, " {sense}  {row}")?;
        }
        writeln!(out, "COLUMNS")?;
        for (number, duty) in (1u64..).zip(&self.duties) {
            let ones = duty.trips.iter().map(|&trip| (rows[trip as usize].as_str(), 1));
            write_entries(&mut out, &format!("D{number}"), [("COST", duty.cost)].into_iter().chain(ones))?;
        }
        writeln!(out, "RHS")?;
        write_entries(&mut out, "RHS", rows.iter().map(|row| (row.as_str(), 1)))?;
        writeln!(out, "ENDATA")?;
        out.flush()
    }
}

fn write_entries<'a>(
    out: &mut impl Write,
    column: &str,
    mut entries: impl Iterator<Item = (&'a str, u32)>,
) -> io::Result<()> {
    while let Some((row, value)) = entries.next() {
        write!(out, "    {column:<8}  {row:<8}  {value:>12}")?;
        if let Some((row, value)) = entries.next() {
            write!(out, "   {row:<8}  {value:>12}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}
