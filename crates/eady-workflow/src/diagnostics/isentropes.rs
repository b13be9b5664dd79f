//! Fields on surfaces, motion relative to the isentropes, and mountains that stand through them.

use eady_cf::Role::{
    self, EastwardWind as U, Heating, Height as Z, NorthwardWind as V,
    PotentialTemperature as THETA, PotentialVorticity as PV, Pressure as P, Temperature as T,
};
use eady_diagnostics::{Barrier, IsentropicMotion, ground_value, isentropic_protrusion};
use eady_grid::{Field, VerticalCoordinate, combine};
use eady_plot::{Colours, Map};

use crate::catalogue::maps::shaded;
use crate::catalogue::shared_keys::{HEATING, OROGRAPHY};
use crate::catalogue::{
    Declaration, Diagnostic, Holds, Horizontal, Output, PvUse, Scope, Step, flat,
};
use crate::data::record;
use crate::error::{Result, ensure, fault};
use crate::figures::title::title;
use crate::levels::level_labels;
use crate::settings::{Key, Kind};

/// How far from a point, in m, the flanks of its mountain are looked for.
const REACH: f64 = 1500e3;

/// A role, the ending of its variable's name, and its standard name.
type Written = (Role, &'static str, &'static str);

const PRESSURE: Written = (P, "pressure", "air_pressure");

const FRAME: Key = Key::optional(
    "frame",
    Kind::Pair,
    "Velocity of the moving frame of reference along x and y, in m/s. The default is 0:0, a \
     frame at rest.",
)
.shown_as("CX:CY");

pub(super) fn entries() -> Vec<Diagnostic> {
    use VerticalCoordinate::{PotentialTemperature, PotentialVorticity, Pressure};
    vec![
        Declaration::new(
            "orographic-blocking",
            "Orographic blocking",
            "K",
            &[&[U, V, T, Z], &[U, V, THETA, Z], &[U, V, THETA]],
        )
        .with_equation(
            "The index measures, in K, how far a mountain protrudes through the isentropes that \
             meet the ground on both of its flanks.",
        )
        .with_endings(&["_froude", "_slope", "_height", "_length", "_wind", "_buoyancy_frequency"])
        .with_options(&[OROGRAPHY])
        .with_scope(Scope::Block)
        .needing(Horizontal::Waves)
        .with(|own| own.needs_ground = true)
        .each_time(orographic_blocking),
        Declaration::new(
            "isentropic",
            "On isentropes",
            "SI",
            &[&[U, V, Z], &[U, V], &[Z], &[THETA]],
        )
        .with_equation(
            "The inputs are interpolated to surfaces of constant potential \
            temperature.",
        )
        .with_endings(&["_pressure", "_pv", "_t", "_u", "_v", "_z", "_var"])
        .writing_surfaces(PotentialTemperature, &[300.0, 315.0, 330.0, 350.0])
        .with(|own| own.pv_use = PvUse::WritesItIfKnown)
        .each_time(|step| on_surfaces(step, &[PRESSURE, (PV, "pv", "ertel_potential_vorticity")])),
        Declaration::new(
            "pv-surface",
            "On a surface of potential vorticity",
            "SI",
            &[&[U, V, Z], &[U, V], &[PV, Z], &[PV]],
        )
        .with_equation(
            "The inputs are interpolated to surfaces of constant Ertel potential vorticity.",
        )
        .with_endings(&["_theta", "_pressure", "_t", "_u", "_v", "_z", "_var"])
        .writing_surfaces(PotentialVorticity, &[2.0])
        .each_time(|step| {
            on_surfaces(step, &[(THETA, "theta", "air_potential_temperature"), PRESSURE])
        }),
        Declaration::new(
            "isobaric",
            "On pressure levels",
            "SI",
            &[&[T, U, V, Z], &[T, U, V], &[T, Z], &[T]],
        )
        .with_equation(
            "The inputs are interpolated to surfaces of constant pressure, linearly in ln p.",
        )
        .with_endings(&["_t", "_u", "_v", "_z", "_var"])
        .writing_surfaces(Pressure, &[850.0, 700.0, 500.0, 300.0, 200.0])
        .needing(Horizontal::Columns)
        .each_time(|step| on_surfaces(step, &[])),
        Declaration::new(
            "isentropic-motion",
            "Isentropic vertical motion",
            "Pa s-1 or m s-1",
            &[&[U, V, T], &[U, V, THETA]],
        )
        .with_equation(
            "The vertical motion is (Dθ/Dt − ∂θ/∂t − v·∇θ) / (∂θ/∂p). Its three parts are due \
             to heating, to the displacement of the isentropes, and to upglide along them.",
        )
        .with_endings(&["_upglide", "_displacement", "_heating"])
        .with_options(&[FRAME])
        .with_switched_inputs(HEATING, &[Heating])
        .with_scope(Scope::Column)
        .holding(Holds::LEVEL_SURFACES)
        .with(|own| own.looks_around = true)
        .each_time(vertical_motion),
    ]
}

/// The inputs, which are on the surfaces already, after the quantities that are the surfaces' `own`.
fn on_surfaces(step: &Step<'_>, own: &[Written]) -> Result<Vec<Output>> {
    let is_turned = step.grid().projection().is_some();
    let others = [
        (T, "t", "air_temperature"),
        (U, "u", if is_turned { "x_wind" } else { "eastward_wind" }),
        (V, "v", if is_turned { "y_wind" } else { "northward_wind" }),
        (Z, "z", "geopotential_height"),
    ];
    let present = own.iter().copied().chain(others).filter_map(|(role, name, standard_name)| {
        let field = step.fields.get(Some(role))?.clone();
        Some(Output {
            standard_name,
            ..step.output(&format!("_{name}"), &format!(": {role}"), field).in_units(role.units())
        })
    });
    let carried = step.carried().zip(step.fields.get(None)).map(|(variable, field)| {
        step.output("_var", &format!(": {}", variable.name()), field.clone())
            .in_units(variable.units().unwrap_or_default())
    });
    let outputs: Vec<Output> = present.chain(carried).collect();
    for (level, layer) in
        outputs[0].field.values().outer_iter().enumerate().filter(|_| step.index == 0)
    {
        if layer.iter().all(|value| value.is_nan()) {
            step.note(&format!(
                "the surface of {} lies outside the levels everywhere at the first time",
                level_labels(step.grid())[level]
            ));
        }
    }
    Ok(outputs)
}

/// The tendency is the difference between the times on either side, or at an end of the record that to the next.
fn vertical_motion(step: &Step<'_>) -> Result<Vec<Output>> {
    let whole = step.job.on_all_times.as_deref().unwrap_or(step.job);
    let time = step.records.values()[step.index];
    let records = whole.first_input().1.records()?;
    let mut task = step.task;
    (task.job, task.records) = (whole, records);
    let step =
        &Step { task, index: records.values().partition_point(|other| *other < time), ..*step };
    ensure!(
        step.records.len() > 1,
        Unsuitable,
        "the displacement of the isentropes needs two times or more, but there is one"
    );
    let times = step.seconds()?;
    let sampling = record::sampling(step.records)?;
    let part = sampling
        .segments()
        .iter()
        .find(|part| part.contains(&step.index))
        .ok_or_else(|| fault!(Unsuitable, "the time is in no part of the record"))?;
    let [before, after] =
        [step.index.saturating_sub(1).max(part.start), (step.index + 1).min(part.end - 1)];
    let [earlier, later] = [before, after].map(|index| step.at(index, |other| other.theta()));
    let earlier = earlier?;
    let later = later?;
    let theta = step.theta()?;
    let [tendency] = combine([earlier.view(), later.view()], |_, [earlier, later]| {
        [(later - earlier) / (times[after] - times[before])]
    })?;

    let heating = step.field(Heating).ok().map(eady_diagnostics::potential_heating).transpose()?;
    let motion = heating.iter().fold(
        IsentropicMotion::new().in_frame(step.settings().pair("frame").unwrap_or_default())?,
        IsentropicMotion::with_potential_heating,
    );
    let parts =
        motion.parts(step.calculus()?, step.field(U)?, step.field(V)?, &theta, &tendency)?;
    let units = if theta.grid().pressure_levels("").is_ok() { "Pa s-1" } else { "m s-1" };
    let named = [
        ("", "", Some(parts.total)),
        ("_upglide", ": upglide", Some(parts.upglide)),
        ("_displacement", ": displacement", Some(parts.displacement)),
        ("_heating", ": heating", heating.as_ref().map(|_| parts.heating)),
    ];
    let outputs: Vec<Output> = named
        .into_iter()
        .filter_map(|(suffix, detail, field)| {
            Some(step.output(suffix, detail, field?).in_units(units))
        })
        .collect();
    step.draw(|| {
        outputs
            .iter()
            .map(|output| {
                Ok(shaded(&step.cut(output)?, &step.when())?.with_colours(Colours::Diverging))
            })
            .collect()
    })?;
    Ok(outputs)
}

fn orographic_blocking(step: &Step<'_>) -> Result<Vec<Output>> {
    let ground = step.orography.ok_or_else(|| fault!(Unsuitable, "it needs the ground: give --orography FILE[:V], or name it with --map orography=VARIABLE"))?;
    let theta = step.theta()?;
    let grid = step.grid();
    let height = match grid.levels().map(|levels| levels.coordinate()) {
        Some(VerticalCoordinate::Height) => grid.sample_levels(|_, _, height| height)?,
        _ => step
            .field(Z)
            .map_err(|_| {
                fault!(
                    Unsuitable,
                    "without height levels it needs z, the height of each point, as in --map z=altitude"
                )
            })?
            .clone(),
    };
    let protrusion = isentropic_protrusion(&ground_value(&theta, &height, ground)?, ground, REACH)?;
    step.draw(|| {
        Ok(vec![
            Map::new(&protrusion, "K")?
                .with_title(&title(
                    "Protrusion through the isentropes",
                    protrusion.grid(),
                    &step.when(),
                ))
                .with_contours(ground, "ground", "m")?,
        ])
    })?;
    let barrier =
        Barrier::of(step.calculus()?, step.field(U)?, step.field(V)?, &theta, &height, ground)?;
    let scales = [
        ("1", "_froude", ": mountain Froude number", barrier.froude_number().unwrap_or(f64::NAN)),
        (
            "1",
            "_slope",
            ": slope of the mountain over that of the isentropes",
            barrier.slope_number().unwrap_or(f64::NAN),
        ),
        ("m", "_height", ": height of the mountain", barrier.height),
        ("m", "_length", ": width of the mountain along y at half its height", barrier.length),
        ("m s-1", "_wind", ": wind beside the mountain", barrier.wind),
        (
            "s-1",
            "_buoyancy_frequency",
            ": buoyancy frequency beside the mountain",
            barrier.buoyancy_frequency,
        ),
    ];
    let scalars = scales
        .into_iter()
        .map(|(units, ending, detail, value)| step.number(ending, detail, units, value));
    let field = flat(protrusion)?;
    [Ok(step.output("", ": protrusion through the isentropes", field))]
        .into_iter()
        .chain(scalars)
        .collect()
}
