//! Rossby wave breaking, at each time and as events.

use eady_cf::Role::{Height as Z, PotentialTemperature as THETA, PotentialVorticity as PV};
use eady_diagnostics::{
    Breaking, EventCriteria, Overturning, TROPOPAUSE_ISENTROPES, breaking_mask, overturnings,
};
use eady_grid::{Field, VerticalCoordinate, combine};
use eady_plot::Map;

use super::events::{Recorder, of_events};
use super::region::FEATURES;
use crate::catalogue::shapes::{Shape, number};
use crate::catalogue::stream::Stream;
use crate::catalogue::{
    Declaration, Diagnostic, Layer, Output, PvUse, Step, Task, UsualSurfaces, flat,
};
use crate::error::{Result, WorkflowError, ensure};
use crate::figures::title::title;
use crate::settings::{Key, Kind};

const HEADER: [&str; 2] = ["time,kind,contour", ""];
const KINDS: [(Breaking, &str); 2] =
    [(Breaking::Cyclonic, "cyclonic"), (Breaking::Anticyclonic, "anticyclonic")];

const KEYS: [Key; 2] = [
    Key::optional(
        "contours",
        Kind::Numbers,
        "Values of the contours to follow, in the units of the field: K, PVU, m or those of \
         --var. The default is every 5 K from 310 to 350 K for potential temperature, -2 and 2 \
         PVU for potential vorticity, and every 100 m for height.",
    )
    .shown_as("VALUE[,VALUE...]")
    .under(FEATURES),
    Key::number(
        "least_overturning",
        500.0,
        Kind::Any,
        "Minimum distance that a contour must run backwards to count as overturned, in km.",
    )
    .shown_as("KM")
    .under(FEATURES),
];

pub(super) fn entries() -> Vec<Diagnostic> {
    let breaking = |name, long_name, units| {
        Declaration::new(name, long_name, units, &[&[PV], &[THETA], &[Z]])
            .with_endings(&["_cyclonic", "_anticyclonic"])
            .with_options(&KEYS)
            .of_one_level()
            .of_any_variable()
            .with(|own| own.usual_surfaces = UsualSurfaces::Tropopause)
            .with(|own| own.pv_use = PvUse::FollowsIt)
    };
    vec![
        breaking("wave-breaking", "Rossby wave breaking", "1")
            .with_equation(
                "The index is 1 where a contour that encircles the pole has overturned. \
                 Cyclonic and anticyclonic breaking are also given separately.",
            )
            .with(|own| own.shapes = Some(HEADER))
            .each_time(overturned),
        of_events(breaking("wave-breaking-events", "Frequency of wave breaking", "%"))
            .streamed(events),
    ]
}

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
            .map(|field| Ok::<_, WorkflowError>(field.layer(0)?.map(|value| value)))
            .transpose()
    };
    let (field, name, units, usual): (_, _, _, Vec<f64>) =
        match (layer(None)?.zip(step.carried()), layer(Some(PV))?, layer(Some(THETA))?) {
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
    let contours = step.settings().list("contours");
    ensure!(step.carried().is_none() || !contours.is_empty(), Setting, "--var needs --contours");
    let levels = if contours.is_empty() { &usual } else { contours };
    let is_met = |level: &f64| {
        field.values().iter().any(|value| value < level)
            && field.values().iter().any(|value| value > level)
    };
    ensure!(
        step.index > 0 || levels.iter().any(is_met),
        Unsuitable,
        "the field takes none of the values {levels:?} {units}; choose others with --contours"
    );
    let found = overturnings(&field, levels, 1e3 * step.settings().number("least_overturning"))?;
    Ok(Tracer { field, name: name.to_owned(), units: units.to_owned(), found })
}

/// The mask of one kind of breaking. It is missing where the field is missing.
fn mask(field: &Layer, found: &[Overturning], kind: Breaking) -> Result<Layer> {
    let mut mask = breaking_mask(field.grid(), found, kind)?;
    mask.values_mut().scaled_add(0.0, &field.values());
    Ok(mask)
}

fn overturned(step: &Step<'_>) -> Result<Vec<Output>> {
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
            "K" if step.carried().is_none() => Some([280.0, 380.0]),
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
    let cyclonic = cyclonic?;
    let anticyclonic = anticyclonic?;
    let [either] = combine([cyclonic.view(), anticyclonic.view()], |_, [a, b]| [a.max(b)])?;
    Ok(vec![
        step.output("", "", flat(either)?),
        step.output("_cyclonic", ", cyclonic", flat(cyclonic)?),
        step.output("_anticyclonic", ", anticyclonic", flat(anticyclonic)?),
    ])
}

struct Events(Vec<Recorder>);

fn events<'a>(task: &Task<'a>) -> Result<Box<dyn Stream + 'a>> {
    let recorder = |(_, name)| Recorder::new(task, task.grid(), name, EventCriteria::new());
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

    fn finish(self: Box<Self>, task: &Task<'_>) -> Result<Vec<Output>> {
        let output = |(recorder, (_, name)): (Recorder, _)| {
            Ok(task.output(
                &format!("_{name}"),
                &format!(", {name}"),
                flat(recorder.finish(task)?.0)?,
            ))
        };
        self.0.into_iter().zip(KINDS).map(output).collect()
    }
}
