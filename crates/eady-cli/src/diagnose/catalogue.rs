//! Every diagnostic of the command line: what it needs, what it gives, and the function behind it.

use anyhow::{Context, Result, anyhow};
use eady_diagnostics as lib;
use eady_diagnostics::{DiagnosticError, FieldResult};
use eady_grid::{FiniteDifference, GridError, OwnedField, VectorField, area_mean};
use eady_netcdf::Role::{
    EastwardWind as U, Height as Z, NorthwardWind as V, PotentialTemperature as THETA,
    Temperature as T,
};
use eady_netcdf::{Role, Variable};
use ndarray::{Axis, Ix2, Ix3};

use super::inputs::Fields;
use super::options::Options;
use super::{Output, Volume};
use crate::data::short_name;
use crate::terminal::suggestion;

/// How much of the data a value depends on.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// Its neighbours on its level.
    Level,
    /// Its neighbours on all levels.
    Column,
    /// The same, and the result has no levels.
    Layer,
    /// The whole region.
    Domain,
}

pub struct Diagnostic {
    pub name: &'static str,
    pub long_name: &'static str,
    units: &'static str,
    standard_name: &'static str,
    /// Sets of roles, any one of which will do.
    pub inputs: &'static [&'static [Role]],
    pub scope: Scope,
    pub compute: Compute,
}

type Compute = fn(&Step<'_>) -> Result<Vec<Output>>;

const fn entry(
    [name, long_name, units, standard_name]: [&'static str; 4],
    inputs: &'static [&'static [Role]],
    scope: Scope,
    compute: Compute,
) -> Diagnostic {
    Diagnostic { name, long_name, units, standard_name, inputs, scope, compute }
}

const WIND: &[&[Role]] = &[&[U, V]];
const WIND_AND_THETA: &[&[Role]] = &[&[U, V, T], &[U, V, THETA]];

#[rustfmt::skip]
static CATALOGUE: [Diagnostic; 25] = [
    entry(["vorticity", "Relative vorticity", "s-1", "atmosphere_relative_vorticity"], WIND, Scope::Level,
        |s| s.of_wind(lib::vorticity)),
    entry(["absolute-vorticity", "Absolute vorticity", "s-1", "atmosphere_absolute_vorticity"], WIND, Scope::Level,
        |s| s.of_wind(lib::absolute_vorticity)),
    entry(["divergence", "Divergence", "s-1", "divergence_of_wind"], WIND, Scope::Level,
        |s| s.of_wind(lib::divergence)),
    entry(["stretching-deformation", "Stretching deformation", "s-1", ""], WIND, Scope::Level,
        |s| s.of_wind(lib::stretching_deformation)),
    entry(["shearing-deformation", "Shearing deformation", "s-1", ""], WIND, Scope::Level,
        |s| s.of_wind(lib::shearing_deformation)),
    entry(["total-deformation", "Total deformation", "s-1", ""], WIND, Scope::Level,
        |s| s.of_wind(lib::total_deformation)),
    entry(["dilatation-axis", "Axis of dilatation, anticlockwise from east", "degree", ""], WIND, Scope::Level,
        |s| s.of_wind(|c, u, v| Ok(lib::dilatation_axis(c, u, v)?.map(f64::to_degrees)))),
    entry(["okubo-weiss", "Okubo-Weiss parameter", "s-2", ""], WIND, Scope::Level,
        |s| s.of_wind(lib::okubo_weiss)),
    entry(["advection", "Advection of temperature", "K s-1", ""], &[&[U, V, T]], Scope::Level,
        advection),
    entry(["vorticity-advection", "Advection of absolute vorticity", "s-2", ""], WIND, Scope::Level,
        |s| s.of_wind(|c, u, v| lib::advection(c, u, v, &lib::absolute_vorticity(c, u, v)?))),
    entry(["geostrophic-wind", "Geostrophic wind", "m s-1", ""], &[&[Z]], Scope::Level,
        |s| s.vector(lib::geostrophic_wind(s.calculus()?, s.field(Z)?)?)),
    entry(["ageostrophic-wind", "Ageostrophic wind", "m s-1", ""], &[&[U, V, Z]], Scope::Level,
        |s| s.vector(lib::ageostrophic_wind(s.calculus()?, s.field(U)?, s.field(V)?, s.field(Z)?)?)),
    entry(["thickness", "Thickness", "m", ""], &[&[Z], &[T]], Scope::Layer,
        |s| s.scalar(s.thickness()?)),
    entry(["thermal-wind", "Thermal wind", "m s-1", ""], &[&[Z], &[T]], Scope::Layer,
        |s| s.vector(lib::thermal_wind(s.calculus()?, &s.thickness()?)?)),
    entry(["potential-temperature", "Potential temperature", "K", "air_potential_temperature"], &[&[T]], Scope::Level,
        |s| s.scalar(s.theta()?)),
    entry(["static-stability", "Static stability", "m2 s-2 Pa-2", ""], &[&[T]], Scope::Column,
        |s| s.scalar(lib::static_stability(s.field(T)?)?)),
    entry(["buoyancy-frequency", "Buoyancy frequency", "s-1", "brunt_vaisala_frequency_in_air"], &[&[T], &[THETA]],
        Scope::Column, |s| s.scalar(lib::buoyancy_frequency(&s.theta()?)?)),
    entry(["eady-growth-rate", "Eady growth rate", "s-1", ""], WIND_AND_THETA, Scope::Column,
        |s| s.scalar(lib::eady_growth_rate(s.field(U)?, s.field(V)?, &s.theta()?)?)),
    entry(["ertel-pv", "Ertel potential vorticity", "K m2 kg-1 s-1", "ertel_potential_vorticity"], WIND_AND_THETA,
        Scope::Column, |s| s.with_theta(lib::ertel_potential_vorticity)),
    entry(["qg-pv", "Quasi-geostrophic potential vorticity", "s-1", ""], &[&[Z, T]], Scope::Domain,
        qg_pv),
    entry(["frontogenesis", "Frontogenesis", "K m-1 s-1", ""], WIND_AND_THETA, Scope::Level,
        |s| s.with_theta(lib::frontogenesis)),
    entry(["q-vector", "Q-vector", "m2 kg-1 s-1", ""], &[&[Z, T]], Scope::Level,
        geostrophic_q_vector),
    entry(["q-vector-full-wind", "Q-vector of the full wind", "m2 kg-1 s-1", ""], &[&[U, V, T]], Scope::Level,
        |s| s.vector(lib::q_vector(s.calculus()?, s.field(U)?, s.field(V)?, s.field(T)?)?)),
    entry(["qg-omega", "Quasi-geostrophic omega", "Pa s-1", ""], &[&[Z, T]], Scope::Domain,
        qg_omega),
    entry(["kinematic-omega", "Kinematic omega", "Pa s-1", ""], WIND, Scope::Column,
        |s| s.of_wind(|c, u, v| lib::kinematic_omega(c, u, v, s.options.closure()))),
];

/// The diagnostics of a list with commas, each once.
pub fn named(names: &str) -> Result<Vec<&'static Diagnostic>> {
    let mut found: Vec<&Diagnostic> = Vec::new();
    for name in names
        .split(',')
        .map(|name| name.trim().to_lowercase().replace('_', "-"))
        .filter(|name| !name.is_empty())
    {
        let unknown = || {
            anyhow!(
                "there is no diagnostic {name:?}{}",
                suggestion(&name, CATALOGUE.iter().map(|entry| entry.name))
            )
        };
        if found.iter().all(|earlier| earlier.name != name) {
            found.push(CATALOGUE.iter().find(|entry| entry.name == name).ok_or_else(unknown)?);
        }
    }
    Ok(found)
}

pub fn list() -> String {
    let line = |entry: &Diagnostic| {
        let sets = entry
            .inputs
            .iter()
            .map(|roles| roles.iter().map(|&role| short_name(role)).collect::<Vec<_>>().join(" "));
        format!(
            "\n  {:24}{} [{}], from {}",
            entry.name,
            entry.long_name,
            entry.units,
            sets.collect::<Vec<_>>().join(" or ")
        )
    };
    "Diagnostics:".to_owned() + &CATALOGUE.iter().map(line).collect::<String>()
}

/// What a diagnostic has to work with at one time.
pub struct Step<'a> {
    pub diagnostic: &'a Diagnostic,
    pub fields: &'a Fields,
    pub options: &'a Options,
    /// An error only for those that differentiate.
    pub calculus: &'a Result<FiniteDifference, GridError>,
    /// The variable of `--var`.
    pub carried: Option<&'a Variable>,
}

impl Step<'_> {
    fn field(&self, role: Role) -> Result<&Volume> {
        self.fields.get(Some(role)).with_context(|| format!("the {role} was not read"))
    }

    fn calculus(&self) -> Result<&FiniteDifference> {
        Ok(self.calculus.as_ref().map_err(Clone::clone)?)
    }

    fn theta(&self) -> Result<Volume> {
        self.field(THETA).cloned().or_else(|_| Ok(lib::potential_temperature(self.field(T)?)?))
    }

    fn layer(&self) -> [f64; 2] {
        self.options.layer().unwrap_or([1e5, 5e4])
    }

    fn thickness(&self) -> Result<Volume> {
        let [bottom, top] = self.layer();
        let layer: OwnedField<f64, Ix2> = match self.field(Z) {
            Ok(height) => lib::thickness_from_height(height, bottom, top).map_err(with_hint)?,
            Err(_) => lib::thickness(self.field(T)?, bottom, top).map_err(with_hint)?,
        };
        Ok(layer.grid().clone().field(layer.into_values().insert_axis(Axis(0)))?)
    }

    fn output(&self, suffix: &str, detail: &str, field: Volume) -> Output {
        let Diagnostic { name, long_name, units, standard_name, scope, .. } = *self.diagnostic;
        let [bottom, top] = self.layer().map(|pressure| pressure / 100.0);
        let layer = if scope == Scope::Layer {
            format!(" from {bottom} to {top} hPa")
        } else {
            String::new()
        };
        let (name, long_name) =
            (name.replace('-', "_") + suffix, format!("{long_name}{layer}{detail}"));
        Output { name, long_name, standard_name, units: units.to_owned(), field }
    }

    fn scalar(&self, field: Volume) -> Result<Vec<Output>> {
        Ok(vec![self.output("", "", field)])
    }

    fn vector(&self, vector: VectorField<f64, Ix3>) -> Result<Vec<Output>> {
        Ok(vec![
            self.output("_x", ", eastward", vector.x),
            self.output("_y", ", northward", vector.y),
        ])
    }

    fn of_wind(
        &self,
        function: impl Fn(&FiniteDifference, &Volume, &Volume) -> FieldResult<f64, Ix3>,
    ) -> Result<Vec<Output>> {
        self.scalar(function(self.calculus()?, self.field(U)?, self.field(V)?)?)
    }

    fn with_theta(
        &self,
        function: impl Fn(&FiniteDifference, &Volume, &Volume, &Volume) -> FieldResult<f64, Ix3>,
    ) -> Result<Vec<Output>> {
        let theta = self.theta()?;
        self.of_wind(|calculus, u, v| function(calculus, u, v, &theta))
    }
}

fn advection(step: &Step<'_>) -> Result<Vec<Output>> {
    let scalar = step.fields.get(None).map_or_else(|| step.field(T), Ok)?;
    let mut outputs = step.of_wind(|calculus, u, v| lib::advection(calculus, u, v, scalar))?;
    if let Some(variable) = step.carried {
        outputs[0].long_name = format!("Advection of {}", variable.name());
        outputs[0].units = variable.units().map(|units| format!("{units} s-1")).unwrap_or_default();
    }
    Ok(outputs)
}

fn geostrophic_q_vector(step: &Step<'_>) -> Result<Vec<Output>> {
    let wind = lib::geostrophic_wind(step.calculus()?, step.field(Z)?)?;
    step.vector(lib::q_vector(step.calculus()?, &wind.x, &wind.y, step.field(T)?)?)
}

fn qg_pv(step: &Step<'_>) -> Result<Vec<Output>> {
    let (height, temperature) = (step.field(Z)?, step.field(T)?);
    let coriolis = height.grid().clone().without_levels().field(height.grid().coriolis())?;
    let mean = area_mean(&coriolis)?.into_scalar();
    let one_sign = coriolis.values().iter().all(|f| f * mean >= 0.0);
    let f0 = step
        .options
        .f0
        .or(one_sign.then_some(mean))
        .ok_or(DiagnosticError::NoRotation)
        .map_err(with_hint)?;
    let field = lib::qg_potential_vorticity(step.calculus()?, height, temperature, f0)
        .map_err(with_hint)?;
    Ok(vec![step.output("", &format!(" (f0 = {f0:.3e} s-1)"), field)])
}

fn qg_omega(step: &Step<'_>) -> Result<Vec<Output>> {
    let (calculus, height, temperature) = (step.calculus()?, step.field(Z)?, step.field(T)?);
    let (heating, boundary) =
        (step.fields.get(Some(Role::Heating)), step.fields.get(Some(Role::Omega)));
    let equation = heating
        .into_iter()
        .fold(step.options.omega_equation(), |equation, heating| equation.with_heating(heating));
    let equation =
        boundary.into_iter().fold(equation, |equation, omega| equation.with_boundary_values(omega));
    if !step.options.parts {
        return step.scalar(equation.solve(calculus, height, temperature).map_err(with_hint)?);
    }
    let parts = equation.parts(calculus, height, temperature).map_err(with_hint)?;
    let mut outputs = step.scalar(parts.total)?;
    outputs.extend([
        step.output("_q_vector", " forced by the Q-vector", parts.q_vector),
        step.output("_beta", " forced by beta", parts.beta),
    ]);
    outputs.extend(heating.map(|_| step.output("_heating", " forced by heating", parts.heating)));
    outputs.extend(
        boundary.map(|_| step.output("_boundary", " forced by the boundaries", parts.boundary)),
    );
    Ok(outputs)
}

/// The error, with the option that gets round it.
fn with_hint(error: DiagnosticError) -> anyhow::Error {
    match error {
        DiagnosticError::NoRotation => {
            anyhow!("{error}; choose a region such as --lat=20:80 or --lat=-80:-20")
        }
        DiagnosticError::Missing { .. }
        | DiagnosticError::Unstable { .. }
        | DiagnosticError::OutsideLevels { .. } => {
            anyhow!("{error}; choose other levels with --layer")
        }
        _ => error.into(),
    }
}
