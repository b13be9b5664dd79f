#![doc = include_str!("../README.md")]

mod dataset;
mod error;
mod planet;
mod roles;
mod source;
mod survey;
mod time;
mod units;
mod variable;

pub use dataset::{Dataset, DatasetBuilder};
pub use eady_grid as grid;
pub use error::CfError;
pub use ndarray;
pub use planet::planet_attributes;
pub use roles::{NamedLevel, Role};
pub use source::{
    Attributes, Contents, Header, Memory, Reader, Source, SourceInfo, Value, ValueType,
};
pub use survey::LevelType;
pub use time::{Calendar, DateTime, Records, TimeUnits};
pub use units::Conversion;
#[doc(hidden)]
pub use variable::StoredAxis;
pub use variable::Variable;
