//! Changing and forcing the fields of the two-level model.

use ndarray::{Array3, ArrayView3, Axis};

use super::TwoLevel;
use super::discretization::add_stretching;
use crate::ModelError;
use crate::integration::{Steering, check_finite};

impl Steering<Array3<f64>> for TwoLevel {
    fn adjustable_fields(&self) -> &'static [&'static str] {
        &["streamfunction", "potential_vorticity"]
    }

    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        _: &Array3<f64>,
        sum: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        if name == "streamfunction" {
            return self.add_balanced_flow(change, sum);
        }
        check_finite(change)?;
        *sum += &self.scheme.get().resolved_part(change.as_standard_layout().into_owned());
        Ok(())
    }

    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        let psi = self.grid.field(streamfunction)?;
        *sum += &self.state_from_streamfunction(&psi)?;
        Ok(())
    }

    /// The one temperature lies between the levels, and gets the mean of their heatings.
    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        let Some(heating) = heating else { return Ok(()) };
        check_finite(heating)?;
        let thickness = heating.sum_axis(Axis(0)) * (0.5 * self.thickness_per_kelvin);
        let source = self.scheme.get().resolved_layer(&thickness);
        add_stretching(&self.coefficients, &source.view(), tendency);
        Ok(())
    }
}
