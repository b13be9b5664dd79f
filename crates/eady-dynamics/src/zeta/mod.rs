//! The primitive equations on levels that follow the terrain: the ZETA model of Orlanski and Gross (1994).
//!
//! The levels lie between the ground `h(x, y)` and a rigid lid at the height `H`. They are evenly
//! spaced in the coordinate
//!
//! ```math
//! Z = \exp\left(−ε \frac{z − h}{H − h}\right)
//! ```
//!
//! Let `m = ρ₀ |∂z/∂Z|` be the mass per unit of `Z`, `φ = p′/ρ₀` the geopotential, and
//! `b = g (θ − Θ₀)/Θ₀ = ∂φ/∂z` the buoyancy. With gradients taken along a level, the momentum,
//! thermodynamic and continuity equations are
//!
//! ```math
//! \begin{aligned}
//! \frac{∂(m \mathbf{v})}{∂t} + ∇ \cdot (m \mathbf{v} \mathbf{v}) + \frac{∂(m \dot Z \mathbf{v})}{∂Z} + m f \mathbf{k} × \mathbf{v}
//!     &= m (−∇φ + b ∇z) + ∇ \cdot (m μ ∇\mathbf{v}') \\
//! \frac{∂(m b)}{∂t} + ∇ \cdot (m \mathbf{v} b) + \frac{∂(m \dot Z b)}{∂Z} &= ∇ \cdot (m μ ∇b') \\
//! ∇ \cdot (m \mathbf{v}) + \frac{∂(m \dot Z)}{∂Z} &= 0
//! \end{aligned}
//! ```
//!
//! A prime on `v` or `b` marks the perturbation from a steady zonal flow, and a [`State`] holds
//! those perturbations. The model follows Orlanski and Gross (1994), J. Atmos. Sci. 51, 589–611,
//! with the corrections that `docs/theory/zeta.md` lists.
//!
//! The equations are written out term by term in this crate's source file `src/zeta/equations.rs`.
//! [`Model::physical_terms`](crate::Model::physical_terms) evaluates those terms for any state.
//!
//! ```
//! use eady_dynamics::zeta::{Ridge, Zeta};
//!
//! let grid = eady_grid::Grid::channel([32, 17], [3200e3, 1600e3])?.with_f_plane(1e-4)?;
//! let mountain = Ridge::new(1000.0, [1600e3, 800e3], 300e3)?.with_plateau(0.0)?.on(&grid);
//! let mut model = Zeta::builder(&grid).with_wind(|_, _| 10.0).with_terrain(&mountain).build()?;
//! let mut state = model.undisturbed();
//! let mut stepper = model.stepper();
//! let steps = (6.0 * 3600.0 / model.time_step()) as u64;
//! eady_dynamics::integrate(&mut model, &mut stepper, &mut state, steps, |_, _, _| Ok(()))?;
//! let fields = model.fields(6.0 * 3600.0, &state)?;
//! assert!(fields.vorticity[[0, 8, 15]] < -1e-5); // the mountain's anticyclone
//! # Ok::<(), eady_dynamics::ModelError>(())
//! ```

mod basic;
mod budget;
mod builder;
mod diagnosis;
mod equations;
mod fields;
mod inflow;
mod initial;
mod integrals;
mod kernels;
mod model;
mod set_ups;
mod steering;
mod time_step;
mod waves;

pub use self::builder::ZetaBuilder;
pub use self::fields::Fields;
pub use self::integrals::Integrals;
pub use self::model::Zeta;
pub use self::set_ups::{ColdFront, Jet, Ridge};
pub use crate::c_grid::state::{State, Variable};
