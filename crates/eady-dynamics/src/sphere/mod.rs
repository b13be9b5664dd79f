//! Spectral models on the sphere: the primitive equations, the barotropic vorticity equation, and the
//! experiments that go with them.

mod barotropic;
mod barotropic_steering;
mod primitive;
mod processes;
mod set_ups;
mod state;

pub use self::barotropic::Barotropic;
pub use self::primitive::{
    Fields, Integrals, PrimitiveEquations, PrimitiveEquationsBuilder, SigmaLayers,
};
pub use self::processes::{
    Air, Hyperdiffusion, LocalProcess, NewtonianCooling, Process, RayleighFriction, Tendencies,
    Variable,
};
pub use self::set_ups::{
    HeldSuarez, HeldSuarezCooling, JablonowskiWilliamson, Orientation, RossbyHaurwitz, StormTrack,
};
pub use self::state::State;
