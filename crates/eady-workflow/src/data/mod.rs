//! The data of one analysis: which variable plays which role, what is chosen of it, and what is to be said about it.

mod inputs;
pub(crate) mod keys;
mod periods;
mod provenance;
pub(crate) mod record;
pub(crate) mod roles;
mod selection;
mod surface;

pub(crate) use self::inputs::{Data, of_our_history};
pub(crate) use self::periods::{period, when};
pub(crate) use self::selection::Selection;
pub(crate) use self::surface::SurfaceTerm;
