//! The mean meridional circulation and the Eliassen-Palm flux.

use eady_cf::Role::{
    Buoyancy as B, EastwardWind as U, NorthwardWind as V, PotentialTemperature as THETA,
    SurfacePressure, Temperature as T,
};
use eady_diagnostics::{self as lib, Climate, Quantity, Waves, anelastic};
use eady_netcdf::Extent;
use ndarray::{Array2, ArrayView2, Axis, s};

use super::reference_state::{FREQUENCY, SCALE_HEIGHT, density_profile, of_buoyant_climate};
use crate::catalogue::{Declaration, Diagnostic, Holds, Horizontal, Output, Scope, Task};
use crate::error::Result;
use crate::rounding::rounded;
use crate::settings::{Key, Kind};

const WAVES: Key = Key::optional(
    "waves",
    Kind::Choice(&["all", "stationary", "transient"]),
    "Waves that contribute to the flux: the stationary waves, the transient eddies, or all. The \
     default is all.",
);

pub(super) fn entries() -> Vec<Diagnostic> {
    vec![
        Declaration::new(
            "mass-streamfunction",
            "Mass streamfunction",
            "kg s-1",
            &[&[V], &[V, SurfacePressure]],
        )
        .with_equation(
            "The mass streamfunction is Ψ = (2πa cos φ / g) ∫ [v] dp, integrated downwards from \
             the top. Brackets mark the zonal mean.",
        )
        .with_scope(Scope::Column)
        .holding(Holds::ISOBARIC_OR_SIGMA)
        .of_climate(mass_streamfunction),
        Declaration::new("ep-flux", "Eliassen-Palm flux", "m3 s-2", &[&[U, V, T]])
            .with_equation(
                "The Eliassen-Palm flux is F = a cos φ (−[u*v*], f [v*θ*] / (∂[θ]/∂p)). \
                 Brackets mark the zonal mean, and an asterisk the deviation from it.",
            )
            .with_endings(&["_y", "_p", "_z", "_acceleration"])
            .with_options(&[WAVES])
            .with_scope(Scope::Column)
            .holding(Holds::ISOBARIC)
            .needing(Horizontal::Waves)
            .with(|own| own.arrows = "the flux")
            .of_climate(eliassen_palm)
            .or_on_heights(&[&[U, V, THETA], &[U, V, B]], |form| {
                of_buoyant_climate(
                    form.with_options(&[WAVES, FREQUENCY, SCALE_HEIGHT]),
                    eliassen_palm,
                )
            }),
    ]
}

/// A result by level and row.
fn zonal(
    task: &Task<'_>,
    climate: &Climate,
    [ending, long_name, units]: [&str; 3],
    values: Array2<f64>,
) -> Result<Output> {
    let mut field = climate.mean(Quantity::V)?.map(|_| 0.0);
    field.values_mut().assign(&values.insert_axis(Axis(2)));
    Ok(task.named(ending, long_name, field).in_units(units).along(Extent::LevelsAndRows))
}

fn mass_streamfunction(task: &Task<'_>, climate: &Climate) -> Result<Vec<Output>> {
    let values = lib::mass_streamfunction(climate)?;
    if let Ok(levels) = climate.grid().pressure_levels("") {
        let largest = |values: ArrayView2<'_, f64>| {
            values.fold(0.0, |most: f64, value| most.max(value.abs()))
        };
        let mean = climate.mean(Quantity::V)?;
        let lowest = mean.layer(levels.lowest())?;
        if mean
            .values()
            .indexed_iter()
            .any(|((_, row, column), v)| v.is_nan() && !lowest[[row, column]].is_nan())
        {
            task.note("v is missing at some times above levels where it is not, and the flow there is taken as zero");
        }
        let top = levels.highest();
        let above = largest(values.slice(s![top..=top, ..]));
        if above > 0.02 * largest(values.view()) {
            task.note(&format!(
                "the levels end at {} hPa, and v is assumed to keep its value there up to p = 0; that adds up to {above:.2e} kg/s, which is the value on the top level",
                rounded(levels.values()[top] / 100.0)
            ));
        }
    }
    Ok(vec![zonal(task, climate, ["", "Mass streamfunction", "kg s-1"], values)?])
}

fn eliassen_palm(task: &Task<'_>, climate: &Climate) -> Result<Vec<Output>> {
    let waves = match task.settings().text("waves") {
        Some("stationary") => Waves::Stationary,
        Some("transient") => Waves::Transient,
        _ => Waves::All,
    };
    let units = match climate.grid().latitudes() {
        Some(_) => ["m3 s-2", "Pa m2 s-2"],
        None => ["m2 s-2", "Pa m s-2"],
    };
    let calculus = task.calculus()?;
    let (flux, vertical) = if climate.has(Quantity::Buoyancy) {
        let flux = anelastic::eliassen_palm_flux(calculus, climate, waves, density_profile(task)?)?;
        (flux, ["_z", "Eliassen-Palm flux, upward", units[0]])
    } else {
        let flux = lib::eliassen_palm_flux(calculus, climate, waves)?;
        (flux, ["_p", "Eliassen-Palm flux, downward", units[1]])
    };
    Ok(vec![
        zonal(task, climate, ["_y", "Eliassen-Palm flux, northward", units[0]], flux.northward)?,
        zonal(task, climate, vertical, flux.vertical)?,
        zonal(
            task,
            climate,
            ["_acceleration", "Zonal acceleration by the Eliassen-Palm flux divergence", "m s-2"],
            flux.acceleration,
        )?,
    ])
}
