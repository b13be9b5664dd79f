//! One way to step, sample, save and restore any model.

mod budget;
mod gridded;
mod integrator;
mod models;
mod observed;
mod output;
mod storable;

pub use self::budget::Budget;
pub use self::gridded::GriddedModel;
pub use self::integrator::{Integration, Integrator, SavedState};
pub use self::observed::try_integrate;
pub use self::output::{OutputField, Placement};
pub use self::storable::Storable;
