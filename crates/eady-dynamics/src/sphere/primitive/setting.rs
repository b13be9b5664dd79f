//! The transforms, the layers and the symmetry of the model.

use eady_grid::{Calculus, Field, Grid, OwnedField};
use eady_spectral::{Coefficients, Harmonics, Symmetry};
use ndarray::{Axis, Dimension, Ix3, Slice};

use super::SigmaLayers;
use crate::ModelError;
use crate::sphere::State;

/// The settings that all parts of the model need.
#[derive(Debug, Clone)]
pub(super) struct Setting {
    pub harmonics: Harmonics,
    pub layers: SigmaLayers,
    pub is_hemispheric: bool,
    pub reference_temperature: f64,
}

impl Setting {
    pub(super) fn grid(&self) -> &Grid {
        self.harmonics.grid()
    }

    /// Returns zero coefficients for a quantity that has this symmetry in a hemispheric model.
    pub(super) fn blank(
        &self,
        layers: usize,
        symmetry: Symmetry,
    ) -> Result<Coefficients, ModelError> {
        Ok(Coefficients::zeros(self.harmonics.truncation(), layers, self.symmetry(symmetry))?)
    }

    pub(super) fn symmetry(&self, if_hemispheric: Symmetry) -> Symmetry {
        if self.is_hemispheric { if_hemispheric } else { Symmetry::None }
    }

    pub(super) fn zeros(&self) -> Result<State, ModelError> {
        let count = self.layers.0.len();
        Ok(State {
            vorticity: self.blank(count, Symmetry::Odd)?,
            divergence: self.blank(count, Symmetry::Even)?,
            temperature: self.blank(count, Symmetry::Even)?,
            log_surface_pressure: self.blank(1, Symmetry::Even)?,
        })
    }

    /// Copies a field. In a hemispheric model, the southern half is replaced by the mirrored
    /// northern half times `sign`.
    pub(super) fn mirrored<D: Dimension>(
        &self,
        field: &impl Field<f64, D>,
        sign: f64,
    ) -> Result<OwnedField<f64, D>, ModelError> {
        self.grid().check_same_horizontally(field.grid())?;
        let mut result = field.grid().field(field.values().to_owned())?;
        if self.is_hemispheric {
            let rows = Axis(field.values().ndim() - 2);
            let half = self.grid().y().len() / 2;
            let north = &field.values().slice_axis(rows, Slice::from(..half).step_by(-1)) * sign;
            result.values_mut().slice_axis_mut(rows, Slice::from(half..)).assign(&north);
        }
        Ok(result)
    }

    pub(super) fn curl_and_divergence_of(
        &self,
        u: &impl Field<f64, Ix3>,
        v: &impl Field<f64, Ix3>,
    ) -> Result<[Coefficients; 2], ModelError> {
        let truncation = self.harmonics.truncation();
        let [curl, divergence] =
            self.harmonics.analyse_vector(&self.mirrored(u, 1.0)?, &self.mirrored(v, -1.0)?)?;
        Ok([
            curl.resized(truncation, self.symmetry(Symmetry::Odd))?,
            divergence.resized(truncation, self.symmetry(Symmetry::Even))?,
        ])
    }

    pub(super) fn scalar_of<D: Dimension>(
        &self,
        field: &impl Field<f64, D>,
    ) -> Result<Coefficients, ModelError> {
        let coefficients = self.harmonics.analyse(&self.mirrored(field, 1.0)?)?;
        Ok(coefficients.resized(self.harmonics.truncation(), self.symmetry(Symmetry::Even))?)
    }
}
