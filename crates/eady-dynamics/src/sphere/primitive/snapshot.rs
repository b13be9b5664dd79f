//! A state on the Gaussian grid, with the operators in which [`equations`](super::equations) is written.
//!
//! The vertical differences are those of Simmons and Burridge (1981), Mon. Weather Rev. 109, 758–766. Levels count from the top.

use eady_grid::{OwnedField, Planet, VectorField};
use eady_spectral::Coefficients;
use ndarray::{Array3, Axis, Ix3};

use super::setting::Setting;
use crate::ModelError;
use crate::sphere::State;

pub(super) type Volume = OwnedField<f64, Ix3>;

/// The fields of one state on the grid. Every field has all levels, so a surface field repeats on
/// each.
pub(super) struct Snapshot<'a> {
    pub setting: &'a Setting,
    /// The wind `v`, from `ζ` and `D` by equation 5 of Frisius et al. (1998).
    pub wind: VectorField<f64, Ix3>,
    pub vorticity: Volume,
    pub divergence: Volume,
    pub temperature: Volume,
    pub temperature_gradient: VectorField<f64, Ix3>,
    pub log_pressure: Volume,
    pub log_pressure_gradient: VectorField<f64, Ix3>,
    pub surface_geopotential: Volume,
}

impl<'a> Snapshot<'a> {
    pub fn new(
        setting: &'a Setting,
        surface_geopotential: &Coefficients,
        state: &State,
    ) -> Result<Self, ModelError> {
        let harmonics = &setting.harmonics;
        let on_all_levels = |field: Volume| {
            let [rows, columns] = setting.grid().shape();
            let mut values = Array3::zeros([setting.layers.0.len(), rows, columns]);
            values.assign(&field.values());
            setting.grid().field(values)
        };
        let volume = |coefficients| on_all_levels(harmonics.synthesize(coefficients)?);
        let vector = |field: VectorField<f64, Ix3>| {
            Ok::<_, ModelError>([on_all_levels(field.x)?, on_all_levels(field.y)?].into())
        };
        Ok(Self {
            setting,
            wind: vector(harmonics.synthesize_vector(&state.vorticity, &state.divergence)?)?,
            vorticity: volume(&state.vorticity)?,
            divergence: volume(&state.divergence)?,
            temperature: volume(&state.temperature)?,
            temperature_gradient: vector(harmonics.synthesize_gradient(&state.temperature)?)?,
            log_pressure: volume(&state.log_surface_pressure)?,
            log_pressure_gradient: vector(
                harmonics.synthesize_gradient(&state.log_surface_pressure)?,
            )?,
            surface_geopotential: volume(surface_geopotential)?,
        })
    }

    pub fn planet(&self) -> &Planet {
        self.setting.grid().planet()
    }

    pub fn zeros(&self) -> Volume {
        self.temperature.map(|_| 0.0)
    }

    /// `f = 2Ω sin(latitude)`.
    pub fn coriolis_parameter(&self) -> Volume {
        let mut f = self.zeros();
        f.values_mut().assign(&self.setting.grid().coriolis());
        f
    }

    /// The harmonics of a scalar, up to the truncation.
    pub fn project(&self, q: &Volume) -> Result<Coefficients, ModelError> {
        self.setting.scalar_of(q)
    }

    /// The harmonics of the mean of a scalar over each column, as one layer.
    pub fn project_column_mean(&self, q: &Volume) -> Result<Coefficients, ModelError> {
        Ok(self.project(q)?.weighted_sum(&self.setting.layers.thicknesses())?)
    }

    /// The harmonics of `∇²q`. Each is an eigenfunction, with the eigenvalue `−n (n + 1)/a²`.
    pub fn laplacian(&self, q: &Volume) -> Result<Coefficients, ModelError> {
        let mut harmonics = self.project(q)?;
        harmonics.scale_by_degree(|n| -((n * (n + 1)) as f64) / self.planet().radius().powi(2));
        Ok(harmonics)
    }

    /// The harmonics of `k·∇×F`.
    pub fn curl(&self, vector: &VectorField<f64, Ix3>) -> Result<Coefficients, ModelError> {
        let [curl, _] = self.setting.curl_and_divergence_of(&vector.x, &vector.y)?;
        Ok(curl)
    }

    /// The harmonics of `∇·F`.
    pub fn divergence_of(
        &self,
        vector: &VectorField<f64, Ix3>,
    ) -> Result<Coefficients, ModelError> {
        let [_, divergence] = self.setting.curl_and_divergence_of(&vector.x, &vector.y)?;
        Ok(divergence)
    }

    // ANCHOR: vertical
    /// `q̂ = ∫ q dσ`, from the top to the ground.
    pub fn column_mean(&self, q: &Volume) -> Volume {
        self.sum_over_levels(q, |_, source| self.thickness(source))
    }

    /// `∫ q dσ`, from the top to the lower edge of each layer.
    pub fn integral_to_lower_edge(&self, q: &Volume) -> Volume {
        self.sum_over_levels(
            q,
            |level, source| if source <= level { self.thickness(source) } else { 0.0 },
        )
    }

    /// `∫ q d ln σ`, from each level to the ground.
    pub fn log_sigma_integral_to_ground(&self, q: &Volume) -> Volume {
        self.sum_over_levels(q, |level, source| self.setting.layers.hydrostatic(level, source))
    }

    /// `(1/σ) ∫ q dσ`, from the top to each level. Its weights are the transpose of those above,
    /// which conserves energy.
    pub fn mean_above(&self, q: &Volume) -> Volume {
        self.sum_over_levels(q, |level, source| self.setting.layers.compression(level, source))
    }

    /// `σ̇ ∂q/∂σ` on each level: the mean over the two edges of its layer. `sigma_dot` lies on the
    /// lower edges.
    pub fn vertical_advection(&self, sigma_dot: &Volume, q: &Volume) -> Volume {
        let lowest = self.setting.layers.0.len() - 1;
        let q_below =
            self.sum_over_levels(q, |level, source| f64::from(source == lowest.min(level + 1)));
        let on_lower_edges = sigma_dot * (q_below - q);
        self.sum_over_levels(&on_lower_edges, |level, edge| {
            f64::from(edge == level || edge + 1 == level) / (2.0 * self.thickness(level))
        })
    }
    // ANCHOR_END: vertical

    fn thickness(&self, level: usize) -> f64 {
        self.setting.layers.0[level].thickness
    }

    /// On each level, the sum of `weight(level, source)` times `q` on the level `source`.
    fn sum_over_levels(&self, q: &Volume, weight: impl Fn(usize, usize) -> f64) -> Volume {
        let mut sum = self.zeros();
        for (level, mut target) in sum.values_mut().axis_iter_mut(Axis(0)).enumerate() {
            for (source, values) in q.values().axis_iter(Axis(0)).enumerate() {
                let weight = weight(level, source);
                if weight != 0.0 {
                    target.scaled_add(weight, &values);
                }
            }
        }
        sum
    }
}
