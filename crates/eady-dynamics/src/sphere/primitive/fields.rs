//! A state of the global model as fields on the grid, and the integrals of those fields.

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
    /// The eastward wind, in m s⁻¹.
    pub u: Volume,
    /// The northward wind, in m s⁻¹.
    pub v: Volume,
    /// The temperature, in K.
    pub temperature: Volume,
    /// The geopotential height `Φ/g`, in m, from hydrostatic balance.
    ///
    /// ```math
    /// \frac{∂Φ}{∂ \ln σ} = −R T
    /// ```
    pub height: Volume,
    /// The vertical velocity in sigma coordinates, in s⁻¹, positive downwards. It is the mean over
    /// the two edges of a layer.
    ///
    /// ```math
    /// \dot σ = σ \int_0^1 C \, dσ − \int_0^σ C \, dσ, \qquad C = ∇ \cdot \mathbf{v} + \mathbf{v} \cdot ∇\ln p_s
    /// ```
    ///
    /// This is equation 6 of Frisius et al. (1998).
    pub sigma_dot: Volume,
    /// The vertical velocity in pressure coordinates, in Pa s⁻¹, positive downwards.
    ///
    /// ```math
    /// ω = p \, \mathbf{v} \cdot ∇\ln p_s − p_s \int_0^σ (∇ \cdot \mathbf{v} + \mathbf{v} \cdot ∇\ln p_s) \, dσ
    /// ```
    ///
    /// This follows from equations 6 and 7 of Frisius et al. (1998).
    pub omega: Volume,
    /// The surface pressure, in Pa.
    pub surface_pressure: OwnedField<f64, Ix2>,
}

impl Fields {
    /// Interpolates one of the fields to pressure levels, linearly in `ln p`. Values above the
    /// highest or below the lowest level of a column are missing.
    ///
    /// # Errors
    ///
    /// Fails if `field` has fewer than two sigma levels or lies on another horizontal grid,
    /// or if `levels` are not pressure levels.
    pub fn on_pressure_levels(
        &self,
        field: &Volume,
        levels: &Levels,
    ) -> Result<Volume, ModelError> {
        Ok(sigma_to_pressure(field, &self.surface_pressure, levels, Outside::Missing)?)
    }
}

/// The quantities that the unforced equations conserve, and the kinetic energy. Each is the global
/// mean of a column integral.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Integrals {
    /// The mass of the air, in kg m⁻².
    ///
    /// ```math
    /// \frac{p_s}{g}
    /// ```
    pub mass: f64,
    /// The kinetic energy, in J m⁻².
    ///
    /// ```math
    /// K = \int \frac{u^2 + v^2}{2} \frac{dp}{g}
    /// ```
    pub kinetic_energy: f64,
    /// The total energy, in J m⁻². It is the sum of the kinetic energy, the enthalpy and the
    /// potential energy due to the terrain.
    ///
    /// ```math
    /// K + \int c_p T \frac{dp}{g} + \frac{Φ_s p_s}{g}
    /// ```
    pub total_energy: f64,
    /// The absolute angular momentum about the planet's axis, in kg s⁻¹. The torque of mountains
    /// changes it.
    ///
    /// ```math
    /// \int (u + Ω a \cos φ) \, a \cos φ \, \frac{dp}{g}
    /// ```
    pub angular_momentum: f64,
}

impl PrimitiveEquations {
    /// Returns the height of the ground at the model's truncation, in m.
    ///
    /// # Errors
    ///
    /// It passes on any error of the spectral transform, which does not arise for a model that has
    /// been built.
    #[doc(alias = "orography", alias = "topography")]
    pub fn terrain(&self) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let geopotential =
            self.harmonics().synthesize(&self.explicit.steady.geopotential)?.into_values();
        self.on_surface(geopotential.index_axis_move(Axis(0), 0) / self.grid().planet().gravity())
    }

    fn on_surface(&self, values: Array2<f64>) -> Result<OwnedField<f64, Ix2>, ModelError> {
        Ok(self.grid().clone().without_levels().field(values)?)
    }

    /// Diagnoses the fields of a state on the model's grid.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to a model with another truncation, number of layers or symmetry.
    pub fn fields(&self, state: &State) -> Result<Fields, ModelError> {
        self.check(state)?;
        let harmonics = self.harmonics();
        let planet = self.grid().planet();
        let layers = &self.setting.layers.0;
        let wind = harmonics.synthesize_vector(&state.vorticity, &state.divergence)?;
        let temperature = harmonics.synthesize(&state.temperature)?;
        let pi = harmonics
            .synthesize(&state.log_surface_pressure)?
            .into_values()
            .index_axis_move(Axis(0), 0);
        let pressure = pi.exp() * planet.reference_pressure();

        let mut height = temperature.clone();
        let mut edge = self.terrain()?.into_values();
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
        let mut whole = Array2::zeros(pi.raw_dim());
        let mut above = Array2::<f64>::zeros(pi.raw_dim());
        layers.iter().zip(mass_divergence.outer_iter()).for_each(|(layer, mass_divergence)| {
            whole.scaled_add(layer.thickness, &mass_divergence)
        });
        let mut sigma_dot = mass_divergence;
        let mut omega = advection;
        for (level, layer) in layers.iter().enumerate() {
            let mass_divergence = sigma_dot.slice_mut(s![level, .., ..]);
            let advection = omega.slice_mut(s![level, .., ..]);
            Zip::from(mass_divergence)
                .and(advection)
                .and(&mut above)
                .and(&whole)
                .and(&pressure)
                .for_each(|sigma_dot, omega, above, whole, pressure| {
                    let mass_divergence = *sigma_dot;
                    let advection = *omega;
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

    /// Returns the [`Integrals`] of fields that this model has diagnosed.
    ///
    /// # Errors
    ///
    /// Fails if the wind, the temperature or the surface pressure is not on the model's grid.
    pub fn integrals(&self, fields: &Fields) -> Result<Integrals, ModelError> {
        for field in [&fields.u, &fields.v, &fields.temperature] {
            self.grid().check_same(field.grid())?;
        }
        self.grid().check_same_horizontally(fields.surface_pressure.grid())?;
        let planet = self.grid().planet();
        let weights = ndarray::Array1::from(self.layers().thicknesses());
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
