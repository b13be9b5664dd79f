//! The nonlinear two-level quasi-geostrophic model.
//!
//! Level 1 is the upper level, and level 3 the lower. Each has a uniform basic wind `U_n` and a perturbation
//! streamfunction `ψ_n`. The state is the perturbation potential vorticity, in s⁻¹, as an array `[level, y, x]`.
//!
//! ```math
//! \begin{aligned}
//! q_1 &= ∇^2 ψ_1 − F_1 (ψ_1 − ψ_3), & Q_1 &= β + F_1 (U_1 − U_3) \\
//! q_3 &= ∇^2 ψ_3 + F_3 (ψ_1 − ψ_3), & Q_3 &= β − F_3 (U_1 − U_3)
//! \end{aligned}
//! ```
//!
//! `F_n` is set by the [`Stratification`], and `Q_n` is the meridional gradient of the basic potential vorticity. Each
//! level obeys
//!
//! ```math
//! \frac{∂q_n}{∂t} = −J(ψ_n − U_n y, \; q_n + Q_n y) + \text{forcing}
//! ```
//!
//! On a doubly periodic grid the model uses Fourier series, free of aliasing. In a channel it uses Arakawa's Jacobian,
//! which is of second order. Nothing flows through the walls of a channel, and the zonal-mean wind along them keeps its
//! value.
//!
//! See Phillips (1954), Tellus 6, 273–286; van Delden (2016), *Atmospheric Dynamics*, section 9.6; and
//! `docs/theory/two-level.md`.

mod builder;
mod channel;
mod discretization;
mod fields;
mod fourier;
mod growth;
mod model;
mod periodic;
mod steering;
mod time_step;

pub use self::builder::{Stratification, TwoLevelBuilder};
pub use self::growth::{GrowthSample, Wave};
pub use self::model::TwoLevel;
pub use crate::quasi_geostrophic::Energy;
