//! Diagnostics of the effect of mountains on a flow.

mod barrier;
mod passage;
mod protrusion;
mod residence;

pub use self::barrier::{Barrier, isentropic_slope_number, mountain_froude_number};
pub use self::passage::LeePassage;
pub use self::protrusion::{ground_value, isentropic_protrusion};
pub use self::residence::Residence;
