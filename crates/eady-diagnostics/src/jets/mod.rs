//! Jet streams: their axes, their frequency and their latitude. See `docs/theory/features.md`.

mod axes;
mod frequency;
mod latitude;
mod refinement;

pub use self::axes::{JetAxis, JetDetector};
pub use self::frequency::{JetClimate, JetFrequency, jet_density};
pub use self::latitude::{JetLatitude, jet_latitude};
