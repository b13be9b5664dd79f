//! Quasi-geostrophic potential vorticity, and its inversion piece by piece.

use eady_cf::Role::{Height as Z, Temperature as T};
use eady_diagnostics::{self as lib, DiagnosticError, PvInversion};
use eady_grid::{area_mean, zonal_departure};
use eady_plot::Colours;

use super::hints::with_hint;
use super::region::{F0, reference_coriolis};
use crate::catalogue::{Declaration, Diagnostic, Holds, Horizontal, Output, Scope, Step};
use crate::error::{Result, WorkflowError, ensure};
use crate::settings::{Key, Kind};

const CUT: Key = Key::optional(
    "cut",
    Kind::Numbers,
    "Pressures at which the potential vorticity anomaly is divided into layers, in hPa. The \
     default is 500, provided that there are levels on both sides of it.",
)
.shown_as("HPA[,HPA...]");

pub(super) fn entries() -> Vec<Diagnostic> {
    vec![
        Declaration::new("qg-pv", "Quasi-geostrophic potential vorticity", "s-1", &[&[Z, T]])
            .with_equation(
                "The quasi-geostrophic potential vorticity is q = ∇²Φ/f₀ + f + ∂/∂p ((f₀/σ) \
                 ∂Φ′/∂p).",
            )
            .with_options(&[F0])
            .with_scope(Scope::Domain)
            .holding(Holds::ISOBARIC)
            .each_time(qg_pv),
        Declaration::new("pv-inversion", "Height anomaly", "m", &[&[Z, T]])
            .with_equation(
                "Piecewise inversion gives the height anomaly that each layer of \
                 quasi-geostrophic potential vorticity and each boundary induces. Anomalies are \
                 taken from the zonal mean.",
            )
            .with_endings(&["_layer_", "_bottom", "_top", "_walls", "_q"])
            .with_options(&[F0, CUT])
            .with_scope(Scope::Domain)
            .holding(Holds::ISOBARIC)
            .needing(Horizontal::Waves)
            .each_time(pv_inversion),
    ]
}

fn qg_pv(step: &Step<'_>) -> Result<Vec<Output>> {
    let f0 = reference_coriolis(step)?;
    let field = lib::qg_potential_vorticity(step.calculus()?, step.field(Z)?, step.field(T)?, f0)
        .map_err(with_hint)?;
    Ok(vec![step.output("", &format!(" (f0 = {f0:.3e} s-1)"), field)])
}

/// The pressures that separate the layers, in Pa and from the top down.
fn cuts(given: &[f64], levels: &[f64]) -> Vec<f64> {
    let spans_middle =
        levels.iter().any(|level| *level < 5e4) && levels.iter().any(|level| *level >= 5e4);
    let given = if given.is_empty() && spans_middle { &[500.0] } else { given };
    let mut cuts: Vec<f64> = given.iter().map(|cut| 100.0 * cut).collect();
    cuts.sort_by(f64::total_cmp);
    cuts
}

fn pv_inversion(step: &Step<'_>) -> Result<Vec<Output>> {
    let height = step.field(Z)?;
    let temperature = step.field(T)?;
    let f0 = reference_coriolis(step)?;
    let levels = height.grid().pressure_levels("pv-inversion")?;
    ensure!(
        levels.len() > 2,
        Unsuitable,
        "it needs at least 3 levels, but there are {}",
        levels.len()
    );
    let cuts = cuts(step.settings().list("cut"), levels.values());
    let stability = area_mean(&lib::static_stability(temperature)?)?.to_vec();
    let invert = || {
        let inversion = PvInversion::new(height.grid(), &stability, f0)?;
        let sources =
            inversion.sources_of(&zonal_departure(height)?, &zonal_departure(temperature)?)?;
        Ok((inversion.pieces(&sources, &cuts)?, sources.potential_vorticity))
    };
    let (pieces, potential_vorticity) = invert().map_err(|error| match error {
        DiagnosticError::EmptyLayer(_) => {
            WorkflowError::from(error).with_advice("choose another --cut")
        }
        _ => with_hint(error),
    })?;
    let inner = cuts.iter().map(|cut| format!("{} hPa", cut / 100.0));
    let edges: Vec<String> =
        ["the top".to_owned()].into_iter().chain(inner).chain(["the bottom".to_owned()]).collect();
    let mut outputs = vec![step.output("", &format!(" (f0 = {f0:.3e} s-1)"), pieces.total)];
    for (number, (layer, [top, bottom])) in
        (1..).zip(pieces.layers.into_iter().zip(edges.array_windows()))
    {
        outputs.push(step.output(
            &format!("_layer_{number}"),
            &format!(" from the PV between {top} and {bottom}"),
            layer,
        ));
    }
    outputs.extend([
        step.output("_bottom", " from the temperature at the bottom", pieces.bottom),
        step.output("_top", " from the temperature at the top", pieces.top),
        step.output("_walls", " from the walls", pieces.walls),
    ]);
    step.draw(|| {
        let maps = step.shaded_panels(&outputs, &step.when())?;
        Ok(maps.into_iter().map(|map| map.with_colours(Colours::Diverging)).collect())
    })?;
    outputs.push(
        step.named("_q", "Anomaly of QG potential vorticity", potential_vorticity).in_units("s-1"),
    );
    Ok(outputs)
}
