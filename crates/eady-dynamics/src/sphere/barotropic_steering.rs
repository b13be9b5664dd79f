//! Changing and forcing the fields of the barotropic model.

use eady_spectral::Coefficients;
use ndarray::{ArrayView3, Axis};

use super::Barotropic;
use crate::ModelError;
use crate::integration::{Steering, check_finite};

impl Barotropic {
    fn analysed(&self, values: ArrayView3<'_, f64>) -> Result<Coefficients, ModelError> {
        check_finite(values)?;
        Ok(self.harmonics().analyse(&self.grid().field(values.index_axis(Axis(0), 0))?)?)
    }
}

impl Steering<Coefficients> for Barotropic {
    fn adjustable_fields(&self) -> &'static [&'static str] {
        &["streamfunction", "vorticity"]
    }

    fn add_change(
        &mut self,
        name: &str,
        change: ArrayView3<'_, f64>,
        _: &Coefficients,
        sum: &mut Coefficients,
    ) -> Result<(), ModelError> {
        if name == "streamfunction" {
            return self.add_balanced_flow(change, sum);
        }
        // A vorticity on the sphere has no mean.
        let mut vorticity = self.analysed(change)?;
        vorticity.scale_by_degree(|n| f64::from(n > 0));
        Ok(sum.combine(1.0, 1.0, &vorticity)?)
    }

    fn add_balanced_flow(
        &mut self,
        streamfunction: ArrayView3<'_, f64>,
        sum: &mut Coefficients,
    ) -> Result<(), ModelError> {
        let mut vorticity = self.analysed(streamfunction)?;
        vorticity
            .scale_by_degree(|n| -((n * (n + 1)) as f64) / self.grid().planet().radius().powi(2));
        Ok(sum.combine(1.0, 1.0, &vorticity)?)
    }

    fn heat(
        &mut self,
        heating: Option<ArrayView3<'_, f64>>,
        _: &mut Coefficients,
    ) -> Result<(), ModelError> {
        let refusal =
            |_| ModelError::Setting("the barotropic model has no temperature to heat".to_owned());
        heating.map(refusal).map_or(Ok(()), Err)
    }
}
