//! The right-hand side of the omega equation.

use eady_grid::{Calculus, Field, OwnedField, combine};
use ndarray::{Array3, Ix3};

use super::OmegaEquation;
use crate::{DiagnosticError, geostrophic_wind, q_vector};

/// The forcing terms, in Pa⁻¹ s⁻³.
pub(super) struct Forcing {
    pub q_vector: Array3<f64>,
    pub beta: Array3<f64>,
    pub heating: Array3<f64>,
    /// The values of `ω` that the ground forces on the lower boundary, in Pa s⁻¹.
    pub ekman: Option<Array3<f64>>,
    pub orography: Option<Array3<f64>>,
}

impl Forcing {
    pub fn new(
        calculus: &impl Calculus,
        height: &OwnedField<f64, Ix3>,
        temperature: &OwnedField<f64, Ix3>,
        options: &OmegaEquation<'_>,
    ) -> Result<Self, DiagnosticError> {
        let gas_constant = temperature.grid().planet().gas_constant();
        let absent = || Array3::zeros(temperature.values().raw_dim());

        let wind = geostrophic_wind(calculus, height)?;
        let q = q_vector(calculus, &wind.x, &wind.y, temperature)?;
        let q_vector = calculus.divergence(&q.x, &q.y)?.into_values() * -2.0;

        let beta = if options.without_beta {
            absent()
        } else {
            let gradient = calculus.gradient(temperature)?;
            let [term] = combine([gradient.x.view(), gradient.y.view()], |at, [t_x, t_y]| {
                [-gas_constant / at.level * (at.beta * t_x - at.beta_x * t_y)]
            })?;
            term.into_values()
        };

        let heating = match &options.heating {
            None => absent(),
            Some(heating) => {
                temperature.grid().check_same(heating.grid())?;
                let [term] = combine([calculus.laplacian(heating)?.view()], |at, [laplacian]| {
                    [-gas_constant / at.level * laplacian]
                })?;
                term.into_values()
            }
        };
        let [ekman, orography] =
            super::ground::forced_motion(calculus, &wind, temperature, options)?;
        Ok(Self { q_vector, beta, heating, ekman, orography })
    }
}
