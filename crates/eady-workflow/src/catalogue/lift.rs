//! Taking the inputs of a diagnostic to isentropes, surfaces of potential vorticity or pressure levels.

use eady_cf::Role::{
    self, EastwardWind as U, NorthwardWind as V, PotentialTemperature as THETA,
    PotentialVorticity as PV, Pressure as P, SurfacePressure as PS, Temperature as T,
};
use eady_cf::Variable;
use eady_diagnostics::{
    Columns, Fold, ertel_potential_vorticity, ertel_potential_vorticity_on_levels,
    potential_temperature_at, temperature_at,
};
use eady_grid::{
    Field, Grid, GridError, Levels, Outside, VerticalCoordinate, combine, hybrid_pressure,
    interpolate_onto,
};

use super::fields::{Fields, Volume};
use super::method::AnyCalculus;
use crate::data::Data;
use crate::error::{Result, WorkflowError, fault};

/// Above this pressure, in Pa, potential vorticity is small again in the tropics and in the stratosphere's own breaking waves.
const TROPOPAUSE_TOP: f64 = 5e3;

/// The surfaces of one job.
pub(crate) struct Lift {
    pub levels: Levels,
    pub fold: Fold,
    /// Whether the search for a surface of potential vorticity starts at the highest level.
    pub is_unlimited: bool,
    /// Whether the job needs potential vorticity.
    pub has_pv: bool,
    /// Whether that is read, and not worked out from the wind.
    pub reads_pv: bool,
}

impl Lift {
    /// Whether it works a role out, so that no variable is read for it.
    pub fn supplies(&self, role: Role) -> bool {
        role == P
            || matches!(role, THETA | PV)
                && self.levels.coordinate() != VerticalCoordinate::Pressure
    }

    /// Whether it finds isentropes on levels that give no pressure.
    fn is_geometric(&self, variable: &Variable) -> bool {
        let is_isobaric = variable.grid().is_ok_and(|grid| grid.pressure_levels("").is_ok());
        self.levels.coordinate() == VerticalCoordinate::PotentialTemperature
            && !is_isobaric
            && variable.hybrid_coefficients().is_err()
    }

    fn apply_without_pressure(&self, fields: &Fields, theta: &Volume) -> Result<Fields> {
        let grid = theta.grid();
        let surfaces = Columns::new()
            .with_fold(self.fold)
            .isentropic_from_theta(theta, self.levels.values())?;
        let is_height =
            grid.levels().is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height);
        let height = (is_height && fields.get(Some(Role::Height)).is_none())
            .then(|| grid.sample_levels(|_, _, height| height))
            .transpose()?;
        let all = fields.iter().chain(height.iter().map(|height| (Some(Role::Height), height)));
        all.map(|(role, field)| Ok((role, surfaces.interpolate(field)?))).collect()
    }

    /// The roles to read, besides those of the diagnostic.
    pub fn roles(&self, data: &Data<'_>, first: Option<&Variable>) -> Result<Vec<Role>> {
        let mut roles = match (self.has_pv, self.reads_pv) {
            (false, _) => Vec::new(),
            (true, false) => vec![U, V],
            (true, true) => vec![PV],
        };
        // A given potential vorticity places its own surfaces without the temperature.
        let is_placed = roles == [PV]
            && self.levels.coordinate() == VerticalCoordinate::PotentialVorticity
            && data.find(T).or(data.find(THETA)).is_err();
        let is_thermal = self.has_pv || self.levels.coordinate() != VerticalCoordinate::Pressure;
        roles
            .extend((!is_placed && (is_thermal || first.is_none())).then(|| {
                if data.find(T).is_err() && data.find(THETA).is_ok() { THETA } else { T }
            }));
        let first = first.map_or_else(|| data.find(roles[0]), Ok)?;
        let levels = first.grid()?.levels().filter(|levels| levels.len() > 1);
        let coordinate = levels
            .ok_or_else(|| {
                fault!(Unsuitable, "{} has one level, and interpolation needs more", first.name())
            })?
            .coordinate();
        match coordinate {
            _ if self.is_geometric(first) && roles.contains(&THETA) && data.find(P).is_err() => {
                return Ok(roles);
            }
            VerticalCoordinate::Pressure if data.find(PS).is_err() => {
                data.note("without a surface pressure, surfaces are not cut off at the ground")
            }
            VerticalCoordinate::Pressure => {}
            _ if data
                .find(P)
                .and_then(Variable::grid)
                .is_ok_and(|grid| grid.levels() == levels) =>
            {
                roles.push(P)
            }
            _ => {
                first.hybrid_coefficients()?;
                data.find(PS)?;
            }
        }
        roles.extend(data.find(PS).ok().map(|_| PS));
        Ok(roles)
    }

    /// The fields on the surfaces, with their pressure, and their potential temperature and vorticity where those are known.
    pub fn apply(
        &self,
        fields: &Fields,
        first: &Variable,
        calculus: &Result<AnyCalculus, GridError>,
    ) -> Result<Fields> {
        if let (Some(theta), None, true) =
            (fields.get(Some(THETA)), fields.get(Some(P)), self.is_geometric(first))
        {
            return self.apply_without_pressure(fields, theta);
        }
        let grid = fields.grid();
        let ground = fields.get(Some(PS)).map(|ground| ground.layer(0)).transpose()?;
        let is_isobaric = grid.pressure_levels("").is_ok();
        let pressure = match (fields.get(Some(P)), &ground) {
            (Some(pressure), _) => pressure.clone(),
            (None, Some(ground)) if !is_isobaric => {
                hybrid_pressure(grid, &first.hybrid_coefficients()?, ground)?
            }
            _ => grid.sample_levels(|_, _, pressure| pressure)?,
        };
        let thermal = match (fields.get(Some(T)), fields.get(Some(THETA))) {
            (Some(temperature), _) => {
                Some([temperature.clone(), potential_temperature_at(temperature, &pressure)?])
            }
            (None, Some(theta)) => Some([temperature_at(theta, &pressure)?, theta.clone()]),
            (None, None) => None,
        };
        let pv = match (&thermal, fields.get(Some(U)).zip(fields.get(Some(V)))) {
            _ if self.has_pv && self.reads_pv => fields.get(Some(PV)).cloned(),
            (Some([_, theta]), Some((u, v))) if self.has_pv && is_isobaric => Some(
                ertel_potential_vorticity(calculus.as_ref().map_err(Clone::clone)?, u, v, theta)?,
            ),
            (Some([_, theta]), Some((u, v))) if self.has_pv => {
                Some(ertel_potential_vorticity_on_levels(
                    calculus.as_ref().map_err(Clone::clone)?,
                    u,
                    v,
                    theta,
                    &pressure,
                )?)
            }
            _ => None,
        };
        let mut columns =
            ground.iter().fold(Columns::new().with_fold(self.fold), Columns::with_surface_pressure);
        if !is_isobaric {
            columns = columns.with_pressure(&pressure);
        }
        let surfaces = match (self.levels.coordinate(), &thermal, &pv) {
            (VerticalCoordinate::PotentialTemperature, Some([temperature, _]), _) => {
                Some(columns.isentropic(temperature, self.levels.values())?)
            }
            (VerticalCoordinate::PotentialVorticity, _, Some(pv)) => {
                let top = if self.is_unlimited { 0.0 } else { TROPOPAUSE_TOP };
                let [searched] = combine([pv.view(), pressure.view()], |_, [pv, pressure]| {
                    [if pressure >= top { pv } else { f64::NAN }]
                })?;
                Some(columns.potential_vorticity(&searched, self.levels.values())?)
            }
            _ => None,
        };
        let lifted_pressure = match &surfaces {
            Some(surfaces) => surfaces.pressure()?,
            None => self.above_ground(grid, ground.as_ref())?,
        };
        let lifted = |field: &Volume| match &surfaces {
            Some(surfaces) => Ok(surfaces.interpolate(field)?),
            None => {
                let field = interpolate_onto(field, &pressure, &self.levels, Outside::Missing)?;
                let [masked] =
                    combine([field.view(), lifted_pressure.view()], |_, [value, pressure]| {
                        [value + 0.0 * pressure]
                    })?;
                Ok::<_, WorkflowError>(masked)
            }
        };
        let carried = fields
            .iter()
            .filter(|(role, _)| {
                !matches!(role, Some(PS | P | T | THETA)) && (pv.is_none() || *role != Some(PV))
            })
            .chain(pv.iter().map(|pv| (Some(PV), pv)));
        let mut result =
            carried.map(|(role, field)| Ok((role, lifted(field)?))).collect::<Result<Vec<_>>>()?;
        if let Some([temperature, theta]) = &thermal {
            // One is interpolated and the other follows, so that the three of them agree.
            let (temperature, theta) = if surfaces.is_some() {
                let theta = lifted(theta)?;
                (temperature_at(&theta, &lifted_pressure)?, theta)
            } else {
                let temperature = lifted(temperature)?;
                let theta = potential_temperature_at(&temperature, &lifted_pressure)?;
                (temperature, theta)
            };
            result.extend([(Some(T), temperature), (Some(THETA), theta)]);
        }
        result.push((Some(P), lifted_pressure));
        Ok(result.into_iter().collect())
    }

    /// The pressure of its levels, and NaN in the ground.
    fn above_ground(
        &self,
        grid: &Grid,
        ground: Option<&impl Field<f64, ndarray::Ix2>>,
    ) -> Result<Volume> {
        let mut pressure = grid
            .clone()
            .with_levels(self.levels.clone())
            .sample_levels(|_, _, pressure| pressure)?;
        if let Some(ground) = ground {
            pressure.values_mut().zip_mut_with(&ground.values(), |pressure, ground| {
                *pressure = if *pressure > *ground { f64::NAN } else { *pressure }
            });
        }
        Ok(pressure)
    }
}
