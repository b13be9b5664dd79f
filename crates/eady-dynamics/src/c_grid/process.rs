//! The terms of a tendency, and the fields that they act on.

use super::block::Block;
use super::profile::Profile;

/// The index of buoyancy among the three forced fields.
pub(crate) const HEAT: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Process {
    Dynamics,
    Friction,
    Viscosity,
    /// The diffusion of both wind and buoyancy in the terrain-following model.
    Diffusion,
    Hyperdiffusion,
    Heating,
    Relaxation,
    Sponge,
    SurfaceFlux,
    OceanTransport,
}

impl Process {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dynamics => "dynamics",
            Self::Friction => "friction",
            Self::Viscosity => "viscosity",
            Self::Diffusion => "diffusion",
            Self::Hyperdiffusion => "hyperdiffusion",
            Self::Heating => "heating",
            Self::Relaxation => "relaxation",
            Self::Sponge => "sponge",
            Self::SurfaceFlux => "surface heat flux",
            Self::OceanTransport => "ocean heat transport",
        }
    }
}

/// The three fields on which the forcing acts, and their values in the basic flow.
#[derive(Clone, Copy)]
pub(crate) struct Forced<'a> {
    pub fields: &'a [Block; 3],
    pub basic: &'a [Profile; 3],
}
