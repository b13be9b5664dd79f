//! The choice among the three sets of equations.

/// The approximation that a [`Channel`](super::Channel) makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equations {
    /// Of first order in the Rossby number. The geopotential is the same all along a wall.
    QuasiGeostrophic,
    /// The geostrophic momentum approximation, in physical space. It holds while the potential vorticity has the sign of `f`.
    SemiGeostrophic,
    /// Hydrostatic.
    Primitive,
}
