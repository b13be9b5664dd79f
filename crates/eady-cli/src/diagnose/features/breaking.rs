//! `wave-breaking` and its events.

use anyhow::{Result, ensure};
use eady_diagnostics::{
    Breaking, EventCriteria, Overturning, TROPOPAUSE_ISENTROPES, breaking_mask, overturnings,
};
use eady_grid::{Field, VerticalCoordinate, combine};
use eady_netcdf::Role::{Height as Z, PotentialTemperature as THETA, PotentialVorticity as PV};
use eady_plot::Map;

use super::events::Recorder;
use crate::diagnose::shapes::{Shape, number};
use crate::diagnose::step::{Step, Stream, stacked};
use crate::diagnose::{Layer, Output};
use crate::plot::title;

pub const HEADER: [&str; 2] = ["time,kind,contour", ""];
const KINDS: [(Breaking, &str); 2] =
    [(Breaking::Cyclonic, "cyclonic"), (Breaking::Anticyclonic, "anticyclonic")];

/// The field whose contours are followed.
struct Tracer {
    field: Layer,
    name: String,
    units: String,
    found: Vec<Overturning>,
}

fn tracer(step: &Step<'_>) -> Result<Tracer> {
    let is_on_pv = step
        .fields
        .grid()
        .levels()
        .is_some_and(|levels| levels.coordinate() == VerticalCoordinate::PotentialVorticity);
    let is_isentropic = step
        .fields
        .grid()
        .levels()
        .is_some_and(|levels| levels.coordinate() == VerticalCoordinate::PotentialTemperature);
    let layer = |role| {
        step.fields
            .get(role)
            .map(|field| anyhow::Ok(field.layer(0)?.map(|value| value)))
            .transpose()
    };
    let (field, name, units, usual): (_, _, _, Vec<f64>) =
        match (layer(None)?.zip(step.carried), layer(Some(PV))?, layer(Some(THETA))?) {
            (Some((field, variable)), ..) => {
                (field, variable.name(), variable.units().unwrap_or_default(), Vec::new())
            }
            (_, Some(pv), _) if !is_on_pv => {
                (pv.map(|pv| 1e6 * pv), "Potential vorticity", "PVU", vec![-2.0, 2.0])
            }
            (_, _, Some(theta)) if !is_isentropic => {
                (theta, "Potential temperature", "K", TROPOPAUSE_ISENTROPES.into())
            }
            _ => {
                let height = step.field(Z)?.layer(0)?.map(|value| value);
                let [low, high] = [f64::min, f64::max].map(|pick| {
                    (height.values().fold(f64::NAN, |best, value| pick(best, *value)) / 100.0)
                        .clamp(-1e2, 1e3) as i32
                });
                (
                    height,
                    "Geopotential height",
                    "m",
                    (low..=high).map(|n| 100.0 * f64::from(n)).collect(),
                )
            }
        };
    let options = &step.options.features;
    ensure!(step.carried.is_none() || !options.contours.is_empty(), "--var needs --contours");
    let levels = if options.contours.is_empty() { &usual } else { &options.contours };
    let is_met = |level: &f64| {
        field.values().iter().any(|value| value < level)
            && field.values().iter().any(|value| value > level)
    };
    ensure!(
        step.index > 0 || levels.iter().any(is_met),
        "the field takes none of the values {levels:?} {units}; choose others with --contours"
    );
    let found = overturnings(&field, levels, 1e3 * options.least_overturning.unwrap_or(500.0))?;
    Ok(Tracer { field, name: name.to_owned(), units: units.to_owned(), found })
}

/// It is missing where the field is.
fn mask(field: &Layer, found: &[Overturning], kind: Breaking) -> Result<Layer> {
    let mut mask = breaking_mask(field.grid(), found, kind)?;
    mask.values_mut().scaled_add(0.0, &field.values());
    Ok(mask)
}

fn flat(layer: Layer) -> Result<crate::diagnose::Volume> {
    stacked(&layer.grid().clone(), [Ok(layer)])
}

pub fn overturned(step: &Step<'_>) -> Result<Vec<Output>> {
    let Tracer { field, name, units, found } = tracer(step)?;
    for overturning in &found {
        let kind = KINDS[usize::from(overturning.kind == Breaking::Anticyclonic)].1;
        let properties = vec![
            ("time", step.when().into()),
            ("kind", kind.into()),
            ("contour", number(overturning.level)),
        ];
        step.write(&Shape {
            properties,
            positions: overturning.contour.clone(),
            along: Vec::new(),
        })?;
    }
    step.draw(|| {
        // The tropics and the stratosphere would take all the colours.
        let range = match units.as_str() {
            "K" if step.carried.is_none() => Some([280.0, 380.0]),
            "PVU" => Some([-10.0, 10.0]),
            _ => None,
        };
        let map = range
            .into_iter()
            .try_fold(Map::new(&field, &units)?, Map::with_range)?
            .with_title(&title(&name, field.grid(), &step.when()));
        let of = |kind| {
            found.iter().filter(move |found| found.kind == kind).map(|found| found.contour.clone())
        };
        Ok(vec![
            KINDS.into_iter().fold(map, |map, (kind, name)| {
                map.with_lines(of(kind), &format!("{name} breaking"))
            }),
        ])
    })?;
    let [cyclonic, anticyclonic] = KINDS.map(|(kind, _)| mask(&field, &found, kind));
    let (cyclonic, anticyclonic) = (cyclonic?, anticyclonic?);
    let [either] = combine([cyclonic.view(), anticyclonic.view()], |_, [a, b]| [a.max(b)])?;
    Ok(vec![
        step.output("", "", flat(either)?),
        step.output("_cyclonic", ", cyclonic", flat(cyclonic)?),
        step.output("_anticyclonic", ", anticyclonic", flat(anticyclonic)?),
    ])
}

struct Events(Vec<Recorder>);

pub fn events(first: &Step<'_>) -> Result<Box<dyn Stream>> {
    let recorder =
        |(_, name)| Recorder::new(first, first.fields.grid(), name, EventCriteria::new());
    Ok(Box::new(Events(KINDS.into_iter().map(recorder).collect::<Result<_>>()?)))
}

impl Stream for Events {
    fn push(&mut self, step: &Step<'_>) -> Result<()> {
        let Tracer { field, found, .. } = tracer(step)?;
        self.0
            .iter_mut()
            .zip(KINDS)
            .try_for_each(|(recorder, (kind, _))| recorder.push(step, &mask(&field, &found, kind)?))
    }

    fn finish(self: Box<Self>, last: &Step<'_>) -> Result<Vec<Output>> {
        let output = |(recorder, (_, name)): (Recorder, _)| {
            Ok(last.output(
                &format!("_{name}"),
                &format!(", {name}"),
                flat(recorder.finish(last)?.0)?,
            ))
        };
        self.0.into_iter().zip(KINDS).map(output).collect()
    }
}
