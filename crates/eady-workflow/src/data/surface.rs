//! The surface pressure or the orography, without which results on model levels cannot be placed.

use eady_cf::{LevelType, Role, Variable};
use eady_grid::Grid;
use eady_netcdf::{Extent, VariableSpec, WriterBuilder};
use ndarray::Array3;

use super::inputs::Data;
use super::record;
use crate::error::Result;

/// The term of the formula of the levels that varies from place to place.
pub(crate) struct SurfaceTerm {
    role: Role,
    variable: Variable,
    /// Its values, if they are the same at every step.
    constant: Option<Array3<f64>>,
    is_mean: bool,
}

impl SurfaceTerm {
    /// That of an input's levels, on the grid of the output and at the input's steps, if the data have it.
    pub fn of(data: &Data<'_>, input: &Variable, grid: &Grid) -> Option<Self> {
        let selection = &data.selection;
        grid.levels()?;
        let role = match input.level_type()? {
            LevelType::Sigma | LevelType::Hybrid => {
                input.hybrid_coefficients().ok().map(|_| Role::SurfacePressure)?
            }
            LevelType::HybridHeight => Role::Orography,
            _ => return None,
        };
        let variable = data.corrected(data.find(role).ok()?).at_one_point().on_grid(grid).ok()?;
        let first = selection.entries_of(&variable).ok()?.read_role(0, role).ok()?.into_values();
        if role == Role::Orography || variable.records().ok()?.name().is_none() {
            return Some(Self { role, variable, constant: Some(first), is_mean: false });
        }
        let all = record::in_order(&selection.entries_of(&variable).ok()?).ok()?;
        let wanted = input.records().ok()?;
        let dates = all.records().ok()?.dates().ok()?;
        let wanted = wanted.dates().ok()?;
        let steps: Vec<usize> =
            wanted.iter().map(|date| dates.binary_search(date).ok()).collect::<Option<_>>()?;
        Some(Self {
            role,
            variable: all.select_steps(&steps).ok()?,
            constant: None,
            is_mean: false,
        })
    }

    /// Its mean over the steps, for results that have no time.
    pub fn averaged(self) -> Result<Self> {
        if self.constant.is_some() {
            return Ok(self);
        }
        let count = self.variable.records()?.len();
        let read = |step| Result::<_>::Ok(self.variable.read_role(step, self.role)?.into_values());
        let sum = (1..count).try_fold(read(0)?, |sum, step| Result::<_>::Ok(sum + read(step)?))?;
        Ok(Self { constant: Some(sum / count as f64), is_mean: true, ..self })
    }

    /// Adds it as the file's last variable.
    pub fn declare(&self, builder: WriterBuilder) -> WriterBuilder {
        let (name, standard_name) = match self.role {
            Role::Orography => ("orog", "surface_altitude"),
            _ => ("ps", "surface_air_pressure"),
        };
        let spec = VariableSpec::new(name, self.role.units(), Extent::Surface)
            .with_attribute("standard_name", standard_name)
            .with_attribute(
                "comment",
                if self.is_mean { "the mean over the times that were used" } else { "" },
            );
        match &self.constant {
            Some(values) => builder.with_constant(spec, values.clone().into_dyn()),
            None => builder.with_variable(spec),
        }
    }

    /// What to append at a step, if anything.
    pub fn at(&self, step: usize) -> Result<Option<Array3<f64>>> {
        let read = || Ok(self.variable.read_role(step, self.role)?.into_values());
        self.constant.is_none().then(read).transpose()
    }
}
