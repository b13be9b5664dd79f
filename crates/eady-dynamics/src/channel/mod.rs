//! One channel model with three sets of equations: quasi-geostrophic (QG), semi-geostrophic (SG)
//! and primitive (PE).
//!
//! The grid, the ground, the forcing and the output are the same for all three. With the
//! geopotential `φ = p′/ρ₀` and the buoyancy `b = ∂φ/∂z`, the primitive equations are
//!
//! ```math
//! \begin{aligned}
//! \frac{D\mathbf{v}}{Dt} + f \mathbf{k} × \mathbf{v} &= −∇φ + \mathbf{F} && \text{momentum} \\
//! \frac{Db}{Dt} + N^2 w &= J && \text{thermodynamic equation} \\
//! ∇ \cdot (ρ_0 \mathbf{v}) + \frac{∂(ρ_0 w)}{∂z} &= 0 && \text{continuity}
//! \end{aligned}
//! ```
//!
//! Here `F` is friction and `J` is heating. SG replaces the advected wind by the geostrophic wind
//! `k×∇φ/f₀`. QG replaces the advecting wind as well. The model follows BEDYMO, as described in
//! appendix B of Spensberger (2014), with the corrections that `docs/theory/channel.md` lists.
//!
//! The equations are written out term by term in two source files of this crate:
//!
//! - `src/channel/primitive/equations.rs` has the primitive equations.
//! - `src/channel/balanced/equations.rs` has QG and SG.
//!
//! [`Model::physical_terms`](crate::Model::physical_terms) evaluates those terms for any state. The
//! example runs an Eady wave for a day with each set of equations.
//!
//! ```
//! use eady_dynamics::channel::{Channel, Equations};
//! use eady_dynamics::{integrate, linear::Eady};
//!
//! let grid = eady_grid::Grid::periodic([32, 1], [4e6, 1e6])?.with_f_plane(1e-4)?;
//! let wave = Eady::new(1e-4, 0.01, 1e4, 3e-3)?.wave(std::f64::consts::TAU / 4e6, 0.01)?;
//! for equations in [Equations::QuasiGeostrophic, Equations::SemiGeostrophic, Equations::Primitive] {
//!     let mut model = Channel::builder(&grid, equations).with_wind(|_, z| 3e-3 * (z - 5e3)).build()?;
//!     let geopotential = model.grid().sample_levels(|x, _, z| wave.geopotential(x, z, 0.0))?;
//!     let mut state = model.balanced_state(&geopotential)?;
//!     let mut stepper = model.stepper();
//!     let steps = (86_400.0 / model.time_step()) as u64;
//!     integrate(&mut model, &mut stepper, &mut state, steps, |_, _, _| Ok(()))?;
//!     let fastest = model.fields(86_400.0, &state)?.v.values().fold(0.0, |most, v| v.max(most));
//!     assert!(fastest > 0.018 && fastest < 0.024); // it doubles in a day
//! }
//! # Ok::<(), eady_dynamics::ModelError>(())
//! ```

mod approximation;
mod balanced;
mod basic;
mod budget;
mod builder;
mod fields;
mod initial;
mod kernels;
mod model;
mod primitive;
mod samples;
mod set_ups;
mod slab_ocean;
mod steering;
mod symmetric_matrix;
mod time_step;
mod totals;

pub use self::approximation::Equations;
pub use self::builder::ChannelBuilder;
pub use self::fields::Fields;
pub use self::kernels::inverse_stability::Regularized;
pub use self::kernels::lid::Lid;
pub use self::model::Channel;
pub use self::set_ups::{BaroclinicJet, JetWave, WarmPool};
pub use self::totals::Energy;
pub use crate::c_grid::ocean::SlabOcean;
pub use crate::c_grid::state::{State, Variable};
