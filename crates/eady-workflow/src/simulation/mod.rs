//! Named cases as simulations whose loop the caller owns.
//!
//! A [`Registry`] names the cases and gives their [`CaseSettings`]. A [`Simulation`] starts from
//! those settings, advances, shows its fields and its history, and finishes with an [`Outcome`].
//! Its output stays in memory unless a [`Setup`] gives it files.
//!
//! ```
//! use eady_workflow::simulation::{Registry, Restart, Simulation};
//!
//! let registry = Registry::standard();
//! let mut settings = registry.settings("rossby-haurwitz")?;
//! settings.set("truncation", 10)?;
//! settings.set("days", 2)?;
//! let mut simulation = Simulation::start(&settings)?;
//! simulation.advance(1.0)?;
//! assert_eq!(simulation.history()?.variable("vorticity")?.records()?.values(), [0.0, 1.0]);
//!
//! let checkpoint = simulation.checkpoint()?;
//! let mut resumed = Simulation::resume(Restart::from_checkpoint(&checkpoint, &registry)?)?;
//! resumed.advance_to_end()?;
//! assert_eq!(resumed.finish()?.summary["days"], 2.0);
//! # Ok::<(), eady_workflow::WorkflowError>(())
//! ```
//!
//! A case of your own is a [`Case`] that makes an [`Experiment`] of any [`GriddedModel`](eady_dynamics::GriddedModel).

mod animation;
mod budget;
pub(crate) mod case;
mod case_file;
pub(crate) mod case_settings;
pub(crate) mod comparison;
pub(crate) mod driver;
pub(crate) mod experiment;
pub mod keys;
pub(crate) mod log;
pub(crate) mod logs;
pub(crate) mod observer;
pub(crate) mod outcome;
pub(crate) mod preset;
mod registry;
mod restart;
mod running;
pub(crate) mod schedule;
mod setup;
pub(crate) mod start;
mod steering;
mod storage;

pub use self::animation::HistoryAnimation;
pub use self::case::Case;
pub use self::case_settings::CaseSettings;
pub use self::comparison::Comparison;
pub use self::experiment::Experiment;
pub use self::outcome::Outcome;
pub use self::registry::Registry;
pub use self::restart::Restart;
pub use self::running::Simulation;
pub use self::setup::Setup;
pub use self::start::Start;
pub use self::storage::{Checkpoint, Storage};
