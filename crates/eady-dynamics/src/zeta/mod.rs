//! The primitive equations on levels that follow the terrain: the ZETA model of Orlanski and Gross (1994).
//!
//! The levels are evenly spaced in `Z = exp(−ε (z − h)/(H − h))`, between the ground `h(x, y)` and a rigid lid `H`. With
//! `m = ρ₀ |∂z/∂Z|`, `φ = p′/ρ₀`, `b = g (θ − Θ₀)/Θ₀ = ∂φ/∂z`, and gradients along a level,
//!
//! ```text
//! ∂(m v)/∂t + ∇·(m v v) + ∂(m Ż v)/∂Z + m f k×v = m (−∇φ + b ∇z) + ∇·(m μ ∇v′)
//! ∂(m b)/∂t + ∇·(m v b) + ∂(m Ż b)/∂Z = ∇·(m μ ∇b′)
//! ∇·(m v) + ∂(m Ż)/∂Z = 0
//! ```
//!
//! A prime is the departure from a steady zonal flow, and those departures are the [`State`]. J. Atmos. Sci. 51, 589–611,
//! with the corrections in `docs/theory/zeta.md`.
//!
//! ```
//! use eady_dynamics::zeta::{Ridge, Zeta};
//!
//! let grid = eady_grid::Grid::channel([32, 17], [3200e3, 1600e3])?.with_f_plane(1e-4)?;
//! let mountain = Ridge::new(1000.0, [1600e3, 800e3], 300e3)?.with_plateau(0.0)?.on(&grid);
//! let mut model = Zeta::builder(&grid).with_wind(|_, _| 10.0).with_terrain(&mountain).build()?;
//! let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
//! let steps = (6.0 * 3600.0 / model.time_step()) as u64;
//! eady_dynamics::integrate(&mut model, &mut stepper, &mut state, steps, |_, _, _| Ok(()))?;
//! let fields = model.fields(6.0 * 3600.0, &state)?;
//! assert!(fields.vorticity[[0, 8, 15]] < -1e-5); // the mountain's anticyclone
//! # Ok::<(), eady_dynamics::ModelError>(())
//! ```

mod basic;
mod budget;
mod builder;
mod equations;
mod fields;
mod inflow;
mod initial;
mod integrals;
mod kernels;
mod model;
mod set_ups;
mod time_step;
mod waves;

pub use self::builder::ZetaBuilder;
pub use self::fields::Fields;
pub use self::integrals::Integrals;
pub use self::model::Zeta;
pub use self::set_ups::{ColdFront, Jet, Ridge};
pub use crate::c_grid::state::{State, Variable};
