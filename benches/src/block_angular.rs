//! Plants that share scarce resources: a block-angular linear program.

use std::io::{self, BufWriter, Write};

use crate::random::Random;

/// Each plant has this many machines and products. A product needs this many machines and shared resources.
const MACHINES: usize = 20;
const PRODUCTS: usize = 40;
const MACHINES_USED: usize = 4;
const RESOURCES_USED: usize = 3;
/// The plants' machines could use about twice this much of the shared resources, for each plant.
const SUPPLY: usize = 400;

/// A production plan of greatest profit. Each plant is a block, and each shared resource a linking row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BlockAngular {
    /// The number of plants.
    pub blocks: usize,
    /// The number of shared resources.
    pub linking_rows: usize,
    /// The seed.
    pub seed: u64,
}

impl BlockAngular {
    /// Writes the model in free MPS, as one to minimise.
    pub fn write_mps(&self, writer: impl Write) -> io::Result<()> {
        let (mut out, mut random) = (BufWriter::new(writer), Random::new(self.seed));
        writeln!(out, "NAME PLANTS\nROWS\n N COST")?;
        self.shared_rows().chain((0..self.blocks).flat_map(own_rows)).try_for_each(|row| writeln!(out, " L {row}"))?;
        writeln!(out, "COLUMNS")?;
        for (block, product) in (0..self.blocks).flat_map(|block| (0..PRODUCTS).map(move |product| (block, product))) {
            writeln!(out, " X{block}_{product} COST -{}", random.within(50..=150))?;
            for resource in some_of(self.linking_rows, RESOURCES_USED, &mut random) {
                writeln!(out, " X{block}_{product} SHARED{resource} {}", random.within(1..=9))?;
            }
            for machine in some_of(MACHINES, MACHINES_USED, &mut random) {
                writeln!(out, " X{block}_{product} OWN{block}_{machine} {}", random.within(1..=9))?;
            }
        }
        writeln!(out, "RHS")?;
        let supply = SUPPLY * self.blocks / self.linking_rows.max(1);
        self.shared_rows()
            .try_for_each(|row| writeln!(out, " RHS {row} {}", 1 + supply / 2 + random.below(supply + 1)))?;
        (0..self.blocks)
            .flat_map(own_rows)
            .try_for_each(|row| writeln!(out, " RHS {row} {}", random.within(40..=100)))?;
        writeln!(out, "ENDATA")?;
        out.flush()
    }

    /// Writes its blocks as a `.dec` file.
    pub fn write_dec(&self, writer: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(writer);
        writeln!(out, "PRESOLVED\n0\nNBLOCKS\n{}", self.blocks)?;
        for block in 0..self.blocks {
            writeln!(out, "BLOCK {}", block + 1)?;
            own_rows(block).try_for_each(|row| writeln!(out, "{row}"))?;
        }
        writeln!(out, "MASTERCONSS")?;
        self.shared_rows().try_for_each(|row| writeln!(out, "{row}"))?;
        out.flush()
    }

    fn shared_rows(&self) -> impl Iterator<Item = String> {
        (0..self.linking_rows).map(|resource| format!("SHARED{resource}"))
    }
}

fn own_rows(block: usize) -> impl Iterator<Item = String> {
    (0..MACHINES).map(move |machine| format!("OWN{block}_{machine}"))
}

/// The distinct results of so many `draws` from `0..count`.
fn some_of(count: usize, draws: usize, random: &mut Random) -> Vec<usize> {
    let mut drawn: Vec<_> = (0..draws.min(count)).map(|_| random.below(count)).collect();
    drawn.sort_unstable();
    drawn.dedup();
    drawn
}
