//! Diagnostics that are found by inverting an elliptic equation. See `docs/theory/inversions.md`.

mod boundary_flow;
mod domain;
mod helmholtz;
mod potential_vorticity;
mod sawyer_eliassen;
mod stretching;
mod tendency;

pub(crate) use self::domain::{AnySolver, check_one_hemisphere, walls};
pub use self::helmholtz::{WindParts, wind_parts};
pub use self::potential_vorticity::{PvInversion, PvPieces, PvSources};
pub use self::sawyer_eliassen::{SawyerEliassen, TransverseCirculation};
pub use self::tendency::{HeightTendency, height_tendency};
use crate::results::Volume;
