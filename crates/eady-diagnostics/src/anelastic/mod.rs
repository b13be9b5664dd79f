//! Diagnostics on height levels, for anelastic and Boussinesq flow.
//!
//! The equations are hydrostatic, and are written about a resting state with the [`ReferenceDensity`] `ρ₀(z)`:
//!
//! ```math
//! \frac{D\mathbf{v}}{Dt} + f \mathbf{k} × \mathbf{v} = −∇φ + \mathbf{F}, \qquad
//! \frac{Db}{Dt} = J, \qquad
//! ∇ \cdot \mathbf{v} + \frac{1}{ρ_0} \frac{∂(ρ_0 w)}{∂z} = 0
//! ```
//!
//! Here `φ = p′/ρ₀` is the kinematic pressure, `F` is friction and `J` is heating. The buoyancy `b = g (θ − θ₀)/θ₀`
//! includes the resting stratification, so `∂b/∂z = N²`.
//!
//! Points in the ground are missing, and vertical differences are one-sided above them. [`interpolate_to_heights`]
//! brings fields to height levels from levels that follow the terrain. [`EnergyBudget`](crate::EnergyBudget) and
//! [`e_vector`](crate::e_vector) accept height levels too, so this module has no version of them.
//! `docs/theory/heights.md` has the derivations.

mod forcing_function;
mod interpolation;
mod potential_vorticity;
mod q_vector;
mod reference;
mod stability;
mod wave_activity;

pub use self::forcing_function::forcing_function;
pub use self::interpolation::interpolate_to_heights;
pub use self::potential_vorticity::ertel_potential_vorticity;
pub use self::q_vector::{geostrophic_q_vector, q_vector};
pub use self::reference::{ReferenceDensity, buoyancy, potential_temperature, total_buoyancy};
pub use self::stability::{buoyancy_frequency, eady_growth_rate, mean_stratification};
pub use self::wave_activity::{e_vector_divergence, e_vector_vertical, eliassen_palm_flux};
