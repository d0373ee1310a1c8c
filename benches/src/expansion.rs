//! Capacity expansion: what to build, and how to run it through periods that share a cap on emissions.

use std::io::{self, BufWriter, Write};

use crate::random::Random;

/// Each kind of plant: its name, its cost for each unit built and hour, its cost of running, and its emissions.
const PLANTS: [(&str, u32, u32, u32); 5] =
    [("coal", 22, 20, 9), ("gas", 9, 45, 4), ("peaker", 5, 90, 6), ("wind", 14, 0, 0), ("sun", 7, 0, 0)];
const ZONES: usize = 3;

/// Three zones on a ring, each with five kinds of plant and a store. Ramps and stores hold a period's hours together.
#[derive(Debug, Clone, Copy)]
pub struct Expansion {
    /// The number of periods.
    pub periods: usize,
    /// The hours in each.
    pub hours: usize,
    /// Chooses the demands and the weather.
    pub seed: u64,
}

impl Expansion {
    /// Writes the model in the LP format. The names of the linking columns start with `build`.
    pub fn write_lp(&self, writer: impl Write) -> io::Result<()> {
        let (mut out, mut random) = (BufWriter::new(writer), Random::new(self.seed));
        let (count, hours) = (self.periods * self.hours, self.hours);
        let steps = || (0..count).flat_map(|hour| (0..ZONES).map(move |zone| (hour, zone)));
        writeln!(out, "min")?;
        for zone in 0..ZONES {
            for (name, building) in
                PLANTS.map(|plant| (plant.0, plant.1)).into_iter().chain([("store", 2), ("line", 1)])
            {
                writeln!(out, " + {} build_{name}_{zone}", building as usize * count)?;
            }
        }
        for (hour, zone) in steps() {
            PLANTS.iter().try_for_each(|(name, _, running, _)| write!(out, " + {running} {name}_{zone}_{hour}"))?;
            writeln!(out, " + 3000 unserved_{zone}_{hour}")?;
        }
        writeln!(out, "st")?;
        let mut wind = [40; ZONES];
        for (hour, zone) in steps() {
            let (at, before) =
                (format!("{zone}_{hour}"), format!("{zone}_{}", hour - hour % hours + (hour + hours - 1) % hours));
            let daylight = 12usize.saturating_sub(2 * (hour % 24).abs_diff(12)) as u32;
            wind[zone] = (wind[zone] + random.within(0..=20)).clamp(15, 100) - 10;
            let shares = [100, 100, 100, wind[zone], daylight * random.within(4..=8)];
            for ((name, ..), share) in PLANTS.iter().zip(shares) {
                writeln!(out, " 100 {name}_{at} - {share} build_{name}_{zone} <= 0")?;
            }
            for (name, size) in [
                ("stored", "store"),
                ("4 charge", "store"),
                ("4 discharge", "store"),
                ("east", "line"),
                ("west", "line"),
            ] {
                writeln!(out, " {name}_{at} - build_{size}_{zone} <= 0")?;
            }
            if hours > 1 {
                writeln!(out, " coal_{at} - coal_{before} - 0.2 build_coal_{zone} <= 0")?;
                writeln!(out, " stored_{at} - stored_{before} - 0.9 charge_{at} + discharge_{at} = 0")?;
            }
            write!(out, " demand_{at}: unserved_{at} + discharge_{at} - charge_{at} - east_{at} + 0.97 west_{at}")?;
            PLANTS.iter().try_for_each(|(name, ..)| write!(out, " + {name}_{at}"))?;
            let (other, demand) = ((zone + 1) % ZONES, 700 + 20 * daylight + random.within(0..=150));
            writeln!(out, " + 0.97 east_{other}_{hour} - west_{other}_{hour} = {demand}")?;
        }
        writeln!(out, " emissions:")?;
        for (hour, zone) in steps() {
            PLANTS[..3].iter().try_for_each(|(name, .., emitted)| write!(out, " + {emitted} {name}_{zone}_{hour}"))?;
            writeln!(out)?;
        }
        writeln!(out, " <= {}\nend", 800 * ZONES * count)?;
        out.flush()
    }
}
