//! Which library factors dense matrices.

use std::cell::Cell;
use std::str::FromStr;

thread_local! {
    static CHOSEN: Cell<Backend> = const { Cell::new(Backend::Auto) };
}

/// The library for dense Cholesky factors, QR decompositions and eigenpairs. Pivoted QR and the fronts of sparse
/// factors are always faer's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Backend {
    /// The one [chosen](Self::choose) for the thread, and otherwise the quickest for the job and the processor.
    #[default]
    Auto,
    /// cutplane's own Cholesky kernels for AVX-512 and AVX2. Other jobs, small matrices and other processors are left to faer.
    Tiled,
    /// faer, which is pure Rust.
    Faer,
    /// The system's OpenBLAS, through `ndarray-linalg`.
    #[cfg(feature = "openblas")]
    OpenBlas,
}

impl Backend {
    /// The libraries of this build.
    pub const ALL: &[Self] = &[
        Self::Tiled,
        Self::Faer,
        #[cfg(feature = "openblas")]
        Self::OpenBlas,
    ];

    /// Makes it what `Auto` means on this thread from now on. A rayon pool can do that in its `start_handler`.
    pub fn choose(self) {
        CHOSEN.set(self);
    }

    /// Itself, or in place of `Auto` what was chosen for this thread.
    pub fn or_chosen(self) -> Self {
        if self == Self::Auto { CHOSEN.get() } else { self }
    }

    /// The library for the normal equations: the first that has vector kernels for this processor.
    pub(crate) fn for_cholesky(self) -> Self {
        match self.or_chosen() {
            Self::Auto if crate::normal::Kernels::all().next().is_some() => Self::Tiled,
            #[cfg(feature = "openblas")]
            Self::Auto if matches!(pulp::Arch::new(), pulp::Arch::Scalar) => Self::OpenBlas,
            Self::Auto => Self::Faer,
            chosen => chosen,
        }
    }
}

/// A name that no back end of this build has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnknownBackend {
    /// No build has it.
    #[error("there is no back end {0:?}; choose from auto, tiled, faer, openblas")]
    Name(String),
    /// It needs the cargo feature of the same name.
    #[error("the back end {0} was not built in: build with `--features {0}`")]
    NotBuilt(&'static str),
}

impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(name: &str) -> Result<Self, UnknownBackend> {
        match name {
            "auto" => Ok(Self::Auto),
            "tiled" => Ok(Self::Tiled),
            "faer" => Ok(Self::Faer),
            #[cfg(feature = "openblas")]
            "openblas" => Ok(Self::OpenBlas),
            #[cfg(not(feature = "openblas"))]
            "openblas" => Err(UnknownBackend::NotBuilt("openblas")),
            _ => Err(UnknownBackend::Name(name.to_owned())),
        }
    }
}
