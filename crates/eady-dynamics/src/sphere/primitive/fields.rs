//! A state as fields on the grid.

use eady_grid::{Levels, Outside, OwnedField, area_mean, sigma_to_pressure};
use ndarray::{Array2, Axis, Ix2, Ix3, Zip, s};

use super::PrimitiveEquations;
use crate::ModelError;
use crate::sphere::State;

type Volume = OwnedField<f64, Ix3>;

/// A state of the [`PrimitiveEquations`] on its global grid and sigma levels.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fields {
    /// Eastward wind, in m s⁻¹.
    pub u: Volume,
    /// Northward wind, in m s⁻¹.
    pub v: Volume,
    /// In K.
    pub temperature: Volume,
    /// Geopotential height, in m, from `∂Φ/∂ln σ = −R T`.
    pub height: Volume,
    /// `σ̇` in s⁻¹, positive downwards: the mean over the two edges of a layer. Frisius et al., equation 6.
    pub sigma_dot: Volume,
    /// `ω` in Pa s⁻¹, positive downwards. Frisius et al., equation 7.
    pub omega: Volume,
    /// In Pa.
    pub surface_pressure: OwnedField<f64, Ix2>,
}

impl Fields {
    /// One of the fields on pressure levels, linear in `ln p`, and missing beyond the outer levels of a column.
    pub fn on_pressure_levels(
        &self,
        field: &Volume,
        levels: &Levels,
    ) -> Result<Volume, ModelError> {
        Ok(sigma_to_pressure(field, &self.surface_pressure, levels, Outside::Missing)?)
    }
}

/// What the unforced equations conserve, as means over the globe of sums over a column.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Integrals {
    /// `p_s/g`, in kg m⁻².
    pub mass: f64,
    /// `∫ (u² + v²)/2 dp/g`, in J m⁻².
    pub kinetic_energy: f64,
    /// That, with `∫ c_p T dp/g + Φ_s p_s/g`.
    pub total_energy: f64,
    /// `∫ (u + Ω a cos φ) a cos φ dp/g`, in kg s⁻¹. Mountains change it.
    pub angular_momentum: f64,
}

impl PrimitiveEquations {
    /// The height of the ground as the model has it, in m.
    pub fn terrain(&self) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let geopotential =
            self.harmonics().synthesize(&self.explicit.steady.geopotential)?.into_values();
        self.on_surface(geopotential.index_axis_move(Axis(0), 0) / self.grid().planet().gravity())
    }

    fn on_surface(&self, values: Array2<f64>) -> Result<OwnedField<f64, Ix2>, ModelError> {
        Ok(self.grid().clone().without_levels().field(values)?)
    }

    /// The fields of a state.
    pub fn fields(&self, state: &State) -> Result<Fields, ModelError> {
        self.check(state)?;
        let (harmonics, planet, layers) =
            (self.harmonics(), self.grid().planet(), &self.setting.layers.0);
        let wind = harmonics.synthesize_vector(&state.vorticity, &state.divergence)?;
        let temperature = harmonics.synthesize(&state.temperature)?;
        let pi = harmonics
            .synthesize(&state.log_surface_pressure)?
            .into_values()
            .index_axis_move(Axis(0), 0);
        let pressure = pi.exp() * planet.reference_pressure();

        let (mut height, mut edge) = (temperature.clone(), self.terrain()?.into_values());
        for (layer, mut level) in layers.iter().zip(height.values_mut().outer_iter_mut()).rev() {
            let [to_level, to_edge] = [layer.alpha, layer.log_span]
                .map(|span| span * planet.gas_constant() / planet.gravity());
            Zip::from(&mut level)
                .and(&mut edge)
                .for_each(|t, edge| (*t, *edge) = (*edge + to_level * *t, *edge + to_edge * *t));
        }

        let gradient = harmonics.synthesize_gradient(&state.log_surface_pressure)?;
        let advection =
            &wind.x.values() * &gradient.x.values() + &wind.y.values() * &gradient.y.values();
        let mass_divergence = harmonics.synthesize(&state.divergence)?.into_values() + &advection;
        let (mut whole, mut above) =
            (Array2::zeros(pi.raw_dim()), Array2::<f64>::zeros(pi.raw_dim()));
        layers.iter().zip(mass_divergence.outer_iter()).for_each(|(layer, mass_divergence)| {
            whole.scaled_add(layer.thickness, &mass_divergence)
        });
        let (mut sigma_dot, mut omega) = (mass_divergence, advection);
        for (level, layer) in layers.iter().enumerate() {
            let (mass_divergence, advection) =
                (sigma_dot.slice_mut(s![level, .., ..]), omega.slice_mut(s![level, .., ..]));
            Zip::from(mass_divergence)
                .and(advection)
                .and(&mut above)
                .and(&whole)
                .and(&pressure)
                .for_each(|sigma_dot, omega, above, whole, pressure| {
                    let (mass_divergence, advection) = (*sigma_dot, *omega);
                    *sigma_dot =
                        layer.sigma * whole - *above - 0.5 * layer.thickness * mass_divergence;
                    *omega = layer.sigma
                        * pressure
                        * (advection
                            - layer.log_span / layer.thickness * *above
                            - layer.alpha * mass_divergence);
                    *above += layer.thickness * mass_divergence;
                });
        }
        Ok(Fields {
            u: wind.x,
            v: wind.y,
            temperature,
            height,
            sigma_dot: self.grid().field(sigma_dot)?,
            omega: self.grid().field(omega)?,
            surface_pressure: self.on_surface(pressure)?,
        })
    }

    /// The integrals of some fields of this model.
    pub fn integrals(&self, fields: &Fields) -> Result<Integrals, ModelError> {
        for field in [&fields.u, &fields.v, &fields.temperature] {
            self.grid().check_same(field.grid())?;
        }
        self.grid().check_same_horizontally(fields.surface_pressure.grid())?;
        let (planet, weights) =
            (self.grid().planet(), ndarray::Array1::from(self.layers().thicknesses()));
        let mass = &fields.surface_pressure.values() / planet.gravity();
        let of_columns = |per_mass: ndarray::Array3<f64>| {
            Ok::<_, ModelError>(area_mean(&self.grid().field(per_mass * &mass)?)?.dot(&weights))
        };
        let arm = self.grid().sample(|_, latitude| planet.radius() * latitude.cos()).into_values();
        let kinetic_energy =
            of_columns(0.5 * (fields.u.values().pow2() + fields.v.values().pow2()))?;
        let potential = &fields.temperature.values() * planet.heat_capacity()
            + self.terrain()?.into_values() * planet.gravity();
        Ok(Integrals {
            mass: area_mean(&fields.surface_pressure)?.into_scalar() / planet.gravity(),
            kinetic_energy,
            total_energy: kinetic_energy + of_columns(potential)?,
            angular_momentum: of_columns(
                (&fields.u.values() + &arm * planet.rotation_rate()) * &arm,
            )?,
        })
    }
}
