//! One way to step, sample, save and restore any model.

mod budget;
mod forced;
mod gridded;
mod integrator;
mod models;
mod observed;
mod output;
mod steered;
mod steering;
mod storable;

pub use self::budget::Budget;
pub use self::gridded::GriddedModel;
pub use self::integrator::{Integration, Integrator, SavedState};
pub use self::observed::try_integrate;
pub use self::output::{OutputField, Placement};
pub use self::steered::{Flow, Steered};
pub(crate) use self::steering::check_finite;
pub use self::steering::{HEATING, Steering};
pub use self::storable::Storable;
