//! States of the two-level model, and the fields derived from them.

use eady_grid::internal::{finite, non_negative};
use eady_grid::{Field, OwnedField, SolveError, VectorField, area_mean, zonal_departure};
use ndarray::{Array2, Array3, Ix2, Ix3, s};

use super::discretization::{add_meridional_gradients, add_stretching, levels};
use super::{Energy, TwoLevel};
use crate::ModelError;
use crate::quasi_geostrophic::Rates;

impl TwoLevel {
    /// Returns a state of random potential vorticity with no zonal mean, whose root mean square is `rms`, in s⁻¹.
    ///
    /// A given seed produces the same state on every machine.
    ///
    /// # Errors
    ///
    /// Fails if `rms` is negative or not finite.
    pub fn noise(&mut self, rms: f64, seed: u64) -> Result<Array3<f64>, ModelError> {
        non_negative("the size of the noise", rms)?;
        let mut noise = crate::noise::Noise::new(seed);
        let mut q = Array3::from_shape_simple_fn(self.shape(), || noise.next());
        if !self.grid.y().is_periodic() {
            q.slice_mut(s![.., ..;self.grid.y().len() - 1, ..]).fill(0.0);
        }
        let q =
            self.scheme.get().resolved_part(zonal_departure(&self.grid.field(q)?)?.into_values());
        let scale = rms / (q.pow2().sum() / q.len() as f64).sqrt();
        Ok(q * scale)
    }

    /// Returns the state whose perturbation streamfunction is `psi`, in m² s⁻¹.
    ///
    /// In a channel, `psi` should be constant along each wall. On a periodic grid, waves shorter than three grid steps
    /// are dropped.
    ///
    /// # Errors
    ///
    /// Fails unless `psi` is on the model's horizontal grid, has two levels, and is finite everywhere.
    pub fn state_from_streamfunction(
        &mut self,
        psi: &impl Field<f64, Ix3>,
    ) -> Result<Array3<f64>, ModelError> {
        self.grid.check_same_horizontally(psi.grid())?;
        let psi = psi.values().as_standard_layout().into_owned();
        self.check(&psi)?;
        psi.iter().try_for_each(|&value| finite("the streamfunction", value).map(drop))?;
        let mut q = self.scheme.get().laplacian(&psi)?;
        add_stretching(&self.coefficients, &thickness(&psi).view(), &mut q);
        Ok(self.scheme.get().resolved_part(q))
    }

    /// Computes the perturbation streamfunction `ψ_n`, in m² s⁻¹. Its mass-weighted mean is zero.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    #[doc(alias = "perturbation streamfunction")]
    pub fn streamfunction_departure(
        &mut self,
        q: &Array3<f64>,
    ) -> Result<OwnedField<f64, Ix3>, ModelError> {
        let psi = self.invert(q)?;
        Ok(self.grid.field(psi)?)
    }

    /// Computes the total streamfunction, in m² s⁻¹.
    ///
    /// ```math
    /// ψ_n − U_n \, (y − y_c)
    /// ```
    ///
    /// `y_c` is the mean of `y`. The wind blows along the contours, with high values on the right. The result is not
    /// periodic in `y`, so do not differentiate it across a seam in `y`.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn streamfunction(&mut self, q: &Array3<f64>) -> Result<OwnedField<f64, Ix3>, ModelError> {
        let psi = self.invert(q)?;
        self.with_meridional_gradients(psi, self.coefficients.winds.map(|wind| -wind))
    }

    /// Computes the total potential vorticity, in s⁻¹.
    ///
    /// ```math
    /// f_0 + q_n + Q_n \, (y − y_c)
    /// ```
    ///
    /// Like the total [`streamfunction`](Self::streamfunction), it is not periodic in `y`.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state.
    pub fn potential_vorticity(&self, q: &Array3<f64>) -> Result<OwnedField<f64, Ix3>, ModelError> {
        self.check(q)?;
        let [f0, _] = self.grid.beta_plane().unwrap_or_default();
        self.with_meridional_gradients(q + f0, self.coefficients.pv_gradients)
    }

    /// Computes the total wind, in m s⁻¹.
    ///
    /// ```math
    /// (u_n, v_n) = \left( U_n − \frac{∂ψ_n}{∂y}, \; \frac{∂ψ_n}{∂x} \right)
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn wind(&mut self, q: &Array3<f64>) -> Result<VectorField<f64, Ix3>, ModelError> {
        let psi = self.invert(q)?;
        let [mut u, v] = self.scheme.get().wind(&psi)?;
        u.outer_iter_mut().zip(self.coefficients.winds).for_each(|(mut u, wind)| u += wind);
        Ok([self.grid.field(u)?, self.grid.field(v)?].into())
    }

    /// Computes the temperature perturbation at the middle level `p₂`, in K, from hydrostatic balance.
    ///
    /// ```math
    /// T = \frac{f_0 \, p_2}{R \, δp} (ψ_1 − ψ_3)
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    #[doc(alias = "temperature perturbation", alias = "temperature anomaly")]
    pub fn temperature_departure(
        &mut self,
        q: &Array3<f64>,
    ) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let psi = self.invert(q)?;
        Ok(self.middle.field(thickness(&psi) / self.thickness_per_kelvin)?)
    }

    /// Computes the vertical motion at the middle level, in Pa s⁻¹ and positive downwards.
    ///
    /// ```math
    /// ω_2 = \frac{f_0}{σ \, δp} \left[ \left( \frac{∂}{∂t} + \mathbf{v}_2 \cdot ∇ \right) (ψ_1 − ψ_3) − S \right]
    /// ```
    ///
    /// `S` is the rate at which the heating changes `ψ₁ − ψ₃`. The time derivative is the model's own tendency from
    /// advection, drag and heating. See van Delden, equation 9.43.
    ///
    /// ```
    /// # use eady_dynamics::two_level::TwoLevel;
    /// let grid = eady_grid::Grid::periodic([16, 8], [4e6, 3e6])?.with_f_plane(1e-4)?;
    /// let mut model = TwoLevel::builder(&grid).with_winds(20.0, 0.0).build()?;
    /// let trough = model.grid().sample_levels(|x, _, _| -1e6 * (std::f64::consts::TAU * x / 4e6).cos())?;
    /// let state = model.state_from_streamfunction(&trough)?;
    /// assert!(model.omega(&state)?[[0, 4]] < 0.0); // ascent downstream of the trough
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn omega(&mut self, q: &Array3<f64>) -> Result<OwnedField<f64, Ix2>, ModelError> {
        let mut tendency = self.undisturbed();
        self.evaluate(
            Rates { hyperviscosity: 0.0, ..Rates::of(&self.processes) },
            q,
            &mut tendency,
        )?;
        let psi = self.invert(q)?;
        let psi_tendency = self.invert(&tendency)?;
        let mut rate = thickness(&psi_tendency) + self.scheme.get().cross_advection(&psi)?;
        if let Some(source) = &self.thickness_source {
            rate -= source;
        }
        Ok(self.middle.field(rate * self.omega_per_thickness_rate)?)
    }

    /// Computes the [`Energy`] of a state.
    ///
    /// ```
    /// # use eady_dynamics::two_level::{Stratification, TwoLevel};
    /// let grid = eady_grid::Grid::periodic([48, 32], [6e6, 4e6])?.with_f_plane(1e-4)?;
    /// let layers = Stratification::Layers { depths: [3e3, 7e3], reduced_gravity: 1.0 };
    /// let mut model = TwoLevel::builder(&grid).with_stratification(layers).build()?;
    /// let wave = |x: f64| 1e7 * (std::f64::consts::TAU * x / 3e6).cos();
    /// let psi = model.grid().sample_levels(|x, _, p| if p < 3e4 { wave(x) } else { 0.0 })?;
    /// let state = model.state_from_streamfunction(&psi)?;
    /// assert!((model.energy(&state)?.potential - 25.0).abs() < 1e-10);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn energy(&mut self, q: &Array3<f64>) -> Result<Energy, ModelError> {
        let psi = self.invert(q)?;
        let mass_fractions = self.coefficients.mass_fractions();
        // Integration by parts makes the total −½ Σ (H_n/H) ψ_n q_n, which is the form that the schemes conserve.
        let products = area_mean(&self.grid.field(&psi * q)?)?;
        let total = -0.5 * (mass_fractions[0] * products[0] + mass_fractions[1] * products[1]);
        let variance = area_mean(&self.middle.field(thickness(&psi).pow2())?)?.into_scalar();
        let potential = 0.5 * mass_fractions[0] * self.coefficients.coupling[0] * variance;
        Ok(Energy { kinetic: total - potential, potential })
    }

    pub(super) fn invert(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        self.check(q)?;
        if let Some(((k, j, i), &value)) = q.indexed_iter().find(|(_, value)| !value.is_finite()) {
            return Err(
                SolveError::NotFinite { what: "the state", index: vec![k, j, i], value }.into()
            );
        }
        self.scheme.get().streamfunction(q)
    }

    fn with_meridional_gradients(
        &self,
        mut field: Array3<f64>,
        gradients: [f64; 2],
    ) -> Result<OwnedField<f64, Ix3>, ModelError> {
        add_meridional_gradients(self.grid.y(), gradients, &mut field);
        Ok(self.grid.field(field)?)
    }
}

fn thickness(psi: &Array3<f64>) -> Array2<f64> {
    let [upper, lower] = levels(psi);
    &upper - &lower
}
