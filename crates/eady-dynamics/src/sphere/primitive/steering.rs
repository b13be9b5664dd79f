//! Changing and forcing the fields of the global model. A hemispheric model reads only the northern half of an array.

use eady_grid::{Order, vertical_derivative};
use eady_spectral::Symmetry;
use ndarray::{Array3, ArrayView3, Axis};

use super::PrimitiveEquations;
use crate::ModelError;
use crate::integration::{Steering, check_finite};
use crate::sphere::State;

impl PrimitiveEquations {
    fn add_temperature(
        &self,
        change: ArrayView3<'_, f64>,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        let coefficients = self.setting.scalar_of(&self.grid().field(change)?)?;
        Ok(sum.temperature.combine(1.0, 1.0, &coefficients)?)
    }

    fn add_log_pressure(
        &self,
        change: ndarray::Array2<f64>,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        let coefficients =
            self.setting.scalar_of(&self.grid().clone().without_levels().field(change)?)?;
        Ok(sum.log_surface_pressure.combine(1.0, 1.0, &coefficients)?)
    }
}

impl Steering<State> for PrimitiveEquations {
    fn adjustable_fields(&self) -> &'static [&'static str] {
        &["u", "v", "t", "ps"]
    }

    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        state: &State,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        check_finite(change)?;
        match name {
            "t" => self.add_temperature(change, sum),
            "ps" => {
                let logarithm =
                    self.harmonics().synthesize(&state.log_surface_pressure)?.into_values();
                let pressure = self.grid().planet().reference_pressure() * logarithm.exp();
                let ratio = &change.index_axis(Axis(0), 0) / &pressure.index_axis(Axis(0), 0);
                if ratio.iter().any(|ratio| *ratio <= -1.0) {
                    return Err(ModelError::Setting(
                        "the surface pressure must stay positive".to_owned(),
                    ));
                }
                self.add_log_pressure(ratio.mapv(f64::ln_1p), sum)
            }
            _ => {
                let zeros = Array3::zeros(change.dim());
                let [u, v] = if name == "u" {
                    [change.view(), zeros.view()]
                } else {
                    [zeros.view(), change.view()]
                };
                let [curl, divergence] = self
                    .setting
                    .curl_and_divergence_of(&self.grid().field(u)?, &self.grid().field(v)?)?;
                sum.vorticity.combine(1.0, 1.0, &curl)?;
                Ok(sum.divergence.combine(1.0, 1.0, &divergence)?)
            }
        }
    }

    /// With `Φ′ = f ψ`, hydrostatic balance gives `T′ = −(σ/R) ∂Φ′/∂σ`, and `Φ′/(R T₀)` on the lowest level is the change of `ln p_s`.
    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut State,
    ) -> Result<(), ModelError> {
        check_finite(streamfunction)?;
        let grid = self.grid();
        let planet = grid.planet();
        let mut vorticity = self
            .harmonics()
            .analyse(&self.setting.mirrored(&grid.field(streamfunction)?, -1.0)?)?;
        vorticity.scale_by_degree(|n| -((n * (n + 1)) as f64) / planet.radius().powi(2));
        let vorticity = vorticity
            .resized(self.harmonics().truncation(), self.setting.symmetry(Symmetry::Odd))?;
        sum.vorticity.combine(1.0, 1.0, &vorticity)?;

        let per_gas_constant = &streamfunction * &grid.coriolis() / planet.gas_constant();
        let sigmas = self.layers().sigmas();
        let lowest = per_gas_constant.index_axis(Axis(0), sigmas.len() - 1);
        self.add_log_pressure(&lowest / self.setting.reference_temperature, sum)?;
        if sigmas.len() > 1 {
            let mut temperature =
                vertical_derivative(&grid.field(per_gas_constant)?, Order::Second)?.into_values();
            temperature
                .outer_iter_mut()
                .zip(sigmas.iter())
                .for_each(|(mut level, sigma)| level *= -sigma);
            self.add_temperature(temperature.view(), sum)?;
        }
        Ok(())
    }

    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        let Some(heating) = heating else { return Ok(()) };
        check_finite(heating)?;
        self.add_temperature(heating, tendency)
    }
}
