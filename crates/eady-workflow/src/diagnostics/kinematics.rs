//! Kinematics of the horizontal wind, and advection by it.

use eady_cf::Role::{self, EastwardWind as U, NorthwardWind as V, Temperature as T};
use eady_diagnostics as lib;
use eady_netcdf::Extent;
use ndarray::Axis;

use crate::catalogue::{Declaration, Diagnostic, Holds, Horizontal, Output, Scope, Step};
use crate::error::Result;
use crate::rounding::rounded;

const WIND: &[&[Role]] = &[&[U, V]];

pub(super) fn entries() -> Vec<Diagnostic> {
    vec![
        Declaration::new("vorticity", "Relative vorticity", "s-1", WIND)
            .with_equation("The relative vorticity is ζ = ∂v/∂x − ∂u/∂y.")
            .with_standard_name("atmosphere_relative_vorticity")
            .each_time(|step| step.of_wind(lib::vorticity)),
        Declaration::new("absolute-vorticity", "Absolute vorticity", "s-1", WIND)
            .with_equation(
                "The absolute vorticity is ζ + f, the sum of the relative vorticity and the \
                 Coriolis parameter.",
            )
            .with_standard_name("atmosphere_absolute_vorticity")
            .each_time(|step| step.of_wind(lib::absolute_vorticity)),
        Declaration::new("divergence", "Divergence", "s-1", WIND)
            .with_equation("The horizontal divergence is δ = ∂u/∂x + ∂v/∂y.")
            .with_standard_name("divergence_of_wind")
            .each_time(|step| step.of_wind(lib::divergence)),
        Declaration::new("stretching-deformation", "Stretching deformation", "s-1", WIND)
            .with_equation("The stretching deformation is ∂u/∂x − ∂v/∂y.")
            .each_time(|step| step.of_wind(lib::stretching_deformation)),
        Declaration::new("shearing-deformation", "Shearing deformation", "s-1", WIND)
            .with_equation("The shearing deformation is ∂v/∂x + ∂u/∂y.")
            .each_time(|step| step.of_wind(lib::shearing_deformation)),
        Declaration::new("okubo-weiss", "Okubo-Weiss parameter", "s-2", WIND)
            .with_equation(
                "The Okubo-Weiss parameter is stretching² + shearing² − ζ². It is positive \
                 where deformation dominates rotation.",
            )
            .each_time(|step| step.of_wind(lib::okubo_weiss)),
        Declaration::new("advection", "Advection of temperature", "K s-1", &[&[U, V, T]])
            .with_equation(
                "The horizontal advection of temperature is −v·∇T. With --var, another variable \
                 takes the place of T.",
            )
            .holding(Holds::AlongAnyLevels)
            .of_any_variable()
            .each_time(advection),
        Declaration::new("vorticity-advection", "Advection of absolute vorticity", "s-2", WIND)
            .with_equation("The horizontal advection of absolute vorticity is −v·∇(ζ + f).")
            .holding(Holds::AlongAnyLevels)
            .each_time(|step| {
                step.of_wind(|c, u, v| lib::advection(c, u, v, &lib::absolute_vorticity(c, u, v)?))
            }),
        Declaration::new("hovmoller", "Meridional mean", "m s-1", &[&[V]])
            .with_equation(
                "The northward wind is averaged over the selected latitudes, weighted by area, \
                 for a Hovmöller diagram. With --var, another variable is averaged.",
            )
            .with_scope(Scope::Region)
            .needing(Horizontal::Waves)
            .of_any_variable()
            .each_time(hovmoller),
    ]
}

fn advection(step: &Step<'_>) -> Result<Vec<Output>> {
    let scalar = step.carried_or(T)?;
    let mut outputs = step.of_wind(|calculus, u, v| lib::advection(calculus, u, v, scalar))?;
    if let Some(variable) = step.carried() {
        outputs[0].long_name = format!("Advection of {}", variable.name());
        outputs[0].units = variable.units().map(|units| format!("{units} s-1")).unwrap_or_default();
    }
    Ok(outputs)
}

fn hovmoller(step: &Step<'_>) -> Result<Vec<Output>> {
    let field = step.carried_or(V)?;
    let mut mean = field.clone();
    mean.values_mut()
        .assign(&lib::hovmoller_average(field, [f64::MIN, f64::MAX])?.insert_axis(Axis(1)));
    let degrees =
        |row: f64| format!("{}°{}", rounded(row.abs()), if row < 0.0 { 'S' } else { 'N' });
    let band = field
        .grid()
        .latitudes()
        .map(|rows| format!(" from {} to {}", degrees(rows[0]), degrees(rows[rows.len() - 1])));
    let (name, units) = step
        .carried()
        .map_or(("v", "m s-1"), |variable| (variable.name(), variable.units().unwrap_or_default()));
    let long_name = format!("Mean of {name}{}", band.unwrap_or_default());
    Ok(vec![step.named("", &long_name, mean).in_units(units).along(Extent::LevelsAndColumns)])
}
