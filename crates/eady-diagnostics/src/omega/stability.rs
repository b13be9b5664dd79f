//! The stability in the omega equation.

use eady_grid::internal::require;
use eady_grid::{FieldView, Grid, OwnedField};
use ndarray::{Array3, Axis, Ix3};

use crate::error::check_complete;
use crate::stability::{check_profile, check_three_levels, mean_stability};
use crate::{DiagnosticError, Quantity, static_stability};

#[derive(Debug, Clone, Default)]
pub(super) enum Stability<'a> {
    #[default]
    Mean,
    Profile(&'a [f64]),
    Local {
        least_fraction: f64,
    },
    Field(FieldView<'a, f64, Ix3>),
}

impl Stability<'_> {
    pub fn is_profile(&self) -> bool {
        matches!(self, Self::Mean | Self::Profile(_))
    }

    /// Returns `σ` by level, row and column. For a profile the array has one row and one column.
    pub fn values(
        &self,
        grid: &Grid,
        temperature: Option<&OwnedField<f64, Ix3>>,
    ) -> Result<Array3<f64>, DiagnosticError> {
        let temperature = temperature.ok_or(DiagnosticError::Absent(Quantity::Temperature));
        let as_column = |profile: &[f64]| {
            check_profile(grid, profile)
                .map(|()| ndarray::arr1(profile).insert_axis(Axis(1)).insert_axis(Axis(2)))
        };
        if matches!(self, Self::Mean | Self::Local { .. }) && temperature.is_ok() {
            check_three_levels(grid, "the omega equation")?;
        }
        match self {
            Self::Mean => Ok(as_column(&mean_stability(temperature?)?)?),
            Self::Profile(profile) => Ok(as_column(profile)?),
            &Self::Local { least_fraction } => {
                require(
                    (0.0..=1.0).contains(&least_fraction),
                    "the least fraction of the mean stability",
                    "from 0 to 1",
                    least_fraction,
                )?;
                let temperature = temperature?;
                let mut local = static_stability(temperature)?.into_values();
                local.zip_mut_with(&as_column(&mean_stability(temperature)?)?, |local, mean| {
                    *local = local.max(least_fraction * mean)
                });
                Ok(local)
            }
            Self::Field(field) => {
                grid.check_same(field.grid())?;
                check_complete("the stability", field)?;
                Ok(field.values().to_owned())
            }
        }
    }
}
