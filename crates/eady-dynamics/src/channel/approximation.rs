//! The choice among the three sets of equations.

/// The approximation that a [`Channel`](super::Channel) makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equations {
    /// The quasi-geostrophic (QG) equations, which are of first order in the Rossby number. The
    /// geopotential is constant along each wall.
    #[doc(alias = "QG")]
    QuasiGeostrophic,
    /// The semi-geostrophic (SG) equations: the geostrophic momentum approximation, in physical
    /// space. They hold while the potential vorticity has the sign of `f`.
    #[doc(alias = "SG", alias = "geostrophic momentum approximation")]
    SemiGeostrophic,
    /// The hydrostatic primitive equations (PE).
    #[doc(alias = "PE", alias = "primitive equations")]
    Primitive,
}
