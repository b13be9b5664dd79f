//! Geostrophic and hydrostatic balance.

use eady_cf::Role::{EastwardWind as U, Height as Z, NorthwardWind as V, Temperature as T};
use eady_diagnostics as lib;

use super::hints::with_hint;
use crate::catalogue::{Declaration, Diagnostic, Holds, Horizontal, Scope, Step, Volume, flat};
use crate::error::Result;

pub(super) fn entries() -> Vec<Diagnostic> {
    vec![
        Declaration::new("geostrophic-wind", "Geostrophic wind", "m s-1", &[&[Z]])
            .with_equation(
                "The geostrophic wind is v_g = (g/f) k×∇Z, where Z is the geopotential height.",
            )
            .with_endings(&["_x", "_y"])
            .holding(Holds::ISOBARIC_OR_FLAT)
            .each_time(|step| {
                step.vector(lib::geostrophic_wind(step.calculus()?, step.field(Z)?)?)
            }),
        Declaration::new("ageostrophic-wind", "Ageostrophic wind", "m s-1", &[&[U, V, Z]])
            .with_equation(
                "The ageostrophic wind is v − v_g, the wind minus the geostrophic \
                wind.",
            )
            .with_endings(&["_x", "_y"])
            .holding(Holds::ISOBARIC_OR_FLAT)
            .each_time(|step| {
                let [u, v] = step.wind()?;
                step.vector(lib::ageostrophic_wind(step.calculus()?, u, v, step.field(Z)?)?)
            }),
        Declaration::new("thickness", "Thickness", "m", &[&[Z], &[T]])
            .with_equation(
                "The thickness of a layer is ΔZ = Z_top − Z_bottom. Without the height Z, it is \
                 (R/g) ∫ T d(ln p) over the layer.",
            )
            .with_scope(Scope::Layer)
            .holding(Holds::ISOBARIC)
            .needing(Horizontal::Columns)
            .each_time(|step| step.scalar(thickness(step)?)),
        Declaration::new("thermal-wind", "Thermal wind", "m s-1", &[&[Z], &[T]])
            .with_equation(
                "The thermal wind of a layer is (g/f) k×∇ΔZ, where ΔZ is its \
                thickness.",
            )
            .with_endings(&["_x", "_y"])
            .with_scope(Scope::Layer)
            .holding(Holds::ISOBARIC)
            .each_time(|step| step.vector(lib::thermal_wind(step.calculus()?, &thickness(step)?)?)),
    ]
}

fn thickness(step: &Step<'_>) -> Result<Volume> {
    let [bottom, top] = step.layer();
    let layer = match step.field(Z) {
        Ok(height) => lib::thickness_from_height(height, bottom, top),
        Err(_) => lib::thickness(step.field(T)?, bottom, top),
    };
    flat(layer.map_err(with_hint)?)
}
