//! `eady run` and `eady cases`: the arguments, folders, progress, threads and ranks around a simulation.

mod animation;
mod arguments;
mod cases;
mod command;
mod comparison;
mod ensemble;
mod folder;
mod plan;
mod request;
mod single;

pub use self::arguments::{Arguments, parse_assignment};
pub use self::cases::{describe, settings_of};
pub use self::command::execute;
