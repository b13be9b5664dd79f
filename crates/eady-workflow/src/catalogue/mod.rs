//! Named diagnostics: how they are declared, and how any of them is run on a data set.
//!
//! A diagnostic is a [`Declaration`] and a function. The declaration says what it needs, and from that the
//! inputs are found, checked, brought to one grid and read. The function gets them in a [`Step`].
//!
//! ```
//! use eady_workflow::Analysis;
//! use eady_workflow::catalogue::{Catalogue, Declaration};
//! use eady_workflow::cf::Role::Temperature;
//! use eady_workflow::settings::{Key, Kind};
//!
//! let frost = Declaration::new("frost", "Frost", "1", &[&[Temperature]])
//!     .with_options(&[Key::number("limit", 273.15, Kind::Positive, "The limit of frost, in K")])
//!     .each_time(|step| {
//!         let limit = step.settings().number("limit");
//!         step.scalar(step.field(Temperature)?.map(|t| f64::from(t < limit)))
//!     });
//! let mut catalogue = Catalogue::standard();
//! catalogue.register(frost)?;
//! let analysis = Analysis::diagnose_from(&catalogue, "frost")?.with("limit", 270)?;
//! assert!(analysis.check().is_ok());
//! # Ok::<(), eady_workflow::WorkflowError>(())
//! ```

// The parts of a diagnostic.
mod declaration;
mod diagnostic;
mod registry;
pub(crate) mod shared_keys;

// From a declaration to what is read.
mod bands;
mod choice;
mod form;
mod ground;
mod job;
mod lift;
mod matching;
mod method;
mod seam;
mod search;
mod surfaces;
mod terrain;
mod unwritten;
mod validity;

// What a function is given, and what it gives.
pub(crate) mod climate;
pub(crate) mod crop;
mod fields;
pub(crate) mod maps;
mod output;
pub(crate) mod shapes;
mod step;
pub(crate) mod stream;
mod task;

// The passes over the record.
mod composite;
mod each_time;
mod feed;
mod over_time;
mod panels;
mod reader;
mod work;

pub use eady_diagnostics::{Climate, Quantity};

pub(crate) use self::choice::Choice;
pub use self::climate::quantity_of;
pub use self::declaration::{Declaration, Scope};
pub(crate) use self::declaration::{
    Filtering, Holds, Horizontal, PvUse, UsualLevels, UsualSurfaces,
};
pub use self::diagnostic::Diagnostic;
pub use self::fields::Volume;
pub(crate) use self::fields::{Layer, flat, stacked};
pub use self::method::AnyCalculus;
pub use self::output::Output;
pub use self::registry::Catalogue;
pub use self::step::Step;
pub use self::task::Task;
