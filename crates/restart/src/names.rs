//! The restarts, by name.

use std::fmt;
use std::str::FromStr;

use crate::RestartStrategy;
use crate::atkinson_vaidya::AtkinsonVaidya;
use crate::goffin_vial::{GoffinVial, GoffinVialDeep};
use crate::infeasible::InfeasibleNewton;
use crate::mitchell_todd::MitchellTodd;
use crate::selective::Selective;

/// The strategies of this crate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Restart {
    /// Gives each cut a positive slack, and lets primal-dual Newton steps remove the residual. It costs no
    /// factorisation of its own, and takes any number of cuts at any depth.
    #[default]
    InfeasibleNewton,
    /// Mitchell and Todd's step within the Dikin ellipsoid. For several cuts, a small linear system of inequalities
    /// gives the direction.
    MitchellTodd,
    /// Goffin and Vial's optimal restoration: the step that maximises the product of the new slacks.
    GoffinVial,
    /// Its form for deep cuts, which restores only the multipliers and recentres by the primal Newton method.
    GoffinVialDeep,
    /// Ramaswamy and Mitchell's selective orthonormalization as in Ye's method: it weakens cuts that meet at a sharp
    /// angle until the direction has a closed form, and keeps every cut.
    Selective,
    /// The same in Atkinson and Vaidya's method, which shifts deep cuts back to the point and drops idle ones.
    AtkinsonVaidya,
}

impl Restart {
    /// Every restart.
    pub const ALL: &[Self] = &[
        Self::InfeasibleNewton,
        Self::MitchellTodd,
        Self::GoffinVial,
        Self::GoffinVialDeep,
        Self::Selective,
        Self::AtkinsonVaidya,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::InfeasibleNewton => "infeasible-newton",
            Self::MitchellTodd => "mitchell-todd",
            Self::GoffinVial => "goffin-vial",
            Self::GoffinVialDeep => "goffin-vial-deep",
            Self::Selective => "selective",
            Self::AtkinsonVaidya => "atkinson-vaidya",
        }
    }

    /// A fresh strategy, to be used on one region.
    pub fn strategy(self) -> Box<dyn RestartStrategy> {
        match self {
            Self::InfeasibleNewton => Box::new(InfeasibleNewton),
            Self::MitchellTodd => Box::new(MitchellTodd),
            Self::GoffinVial => Box::new(GoffinVial),
            Self::GoffinVialDeep => Box::new(GoffinVialDeep),
            Self::Selective => Box::new(Selective),
            Self::AtkinsonVaidya => Box::new(AtkinsonVaidya::default()),
        }
    }
}

impl fmt::Display for Restart {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that no restart has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("there is no restart {0:?}; choose from {names}", names = names())]
pub struct UnknownRestart(String);

fn names() -> String {
    Restart::ALL.iter().map(|restart| restart.name()).collect::<Vec<_>>().join(", ")
}

impl FromStr for Restart {
    type Err = UnknownRestart;

    fn from_str(name: &str) -> Result<Self, UnknownRestart> {
        Self::ALL.iter().copied().find(|restart| restart.name() == name).ok_or_else(|| UnknownRestart(name.to_owned()))
    }
}
