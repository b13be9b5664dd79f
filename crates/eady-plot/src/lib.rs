#![doc = include_str!("../README.md")]

mod animation;
mod canvas;
mod chart;
mod coastlines;
mod colours;
mod contours;
mod figure;
mod frame;
mod labels;
mod map;
mod overlays;
mod polar;
mod section;
mod shading;
mod surface;

pub use animation::Animation;
pub use chart::{Chart, LineStyle};
pub use colours::Colours;
pub use eady_grid as grid;
pub use figure::Figure;
pub use map::Map;
pub use ndarray;
pub use section::{Coordinate, Section};

/// A figure cannot be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// Fields do not fit their grids or each other.
    #[error(transparent)]
    Grid(#[from] eady_grid::GridError),
    /// There is nothing to draw, or too much.
    #[error("cannot draw {0}")]
    Content(String),
    /// The output of an animation failed.
    #[error("cannot write the animation: {reason}")]
    #[non_exhaustive]
    Write {
        /// What went wrong.
        reason: String,
    },
}
