//! The data of one analysis: which variable plays which role, what is chosen of it, and what is to be said about it.

pub(crate) mod cadence;
mod date_list;
pub(crate) mod events;
mod inputs;
pub(crate) mod keys;
mod periods;
mod provenance;
pub(crate) mod record;
pub(crate) mod roles;
mod season;
mod selection;
pub(crate) mod series;
mod surface;
pub(crate) mod times;

pub(crate) use self::inputs::{Data, count_gaps, of_our_history};
pub(crate) use self::periods::{period, when};
pub(crate) use self::selection::Selection;
pub(crate) use self::surface::SurfaceTerm;
