//! The channel's primitive equations in plain form.

pub mod equations;
