//! Jet axes, how often they come, and the latitude of the jet.

use eady_cf::Role::{EastwardWind as U, NorthwardWind as V};
use eady_diagnostics::{Accumulator, JetAxis, JetDetector, JetFrequency, jet_density};
use eady_grid::{Field, combine};
use eady_plot::Map;
use eady_stats::Resumable;
use ndarray::Axis;

use super::region::{FEATURES, HEMISPHERE, hemisphere};
use crate::catalogue::shapes::{Shape, number};
use crate::catalogue::stream::{Stream, merge};
use crate::catalogue::{
    Declaration, Diagnostic, Horizontal, Layer, Output, Scope, Step, Task, UsualLevels, stacked,
};
use crate::error::Result;
use crate::figures::title::title;
use crate::levels::{level_near, level_unit};
use crate::settings::{Key, Kind};

const HEADER: [&str; 2] = ["time,level,length_km,closed", "speed"];
/// The pressure of the figures, in Pa.
const DRAWN: f64 = 25e3;
const NONE_FOUND: &str =
    "no jet axis passes the threshold; mean winds need a lower --jet-threshold, such as 1e-9";

const KEYS: [Key; 2] = [
    Key::optional(
        "jet_threshold",
        Kind::Any,
        "Threshold K for the sharpness of the wind maximum across a jet axis, in 1/s2. The \
         default is 5.5e-9, or 1.24e-9 for monthly data. Winds that are averaged over time or \
         height need a lower threshold.",
    )
    .shown_as("K")
    .under(FEATURES),
    Key::optional(
        "least_length",
        Kind::Any,
        "Minimum length of a jet axis, in km. The default is 2000.",
    )
    .shown_as("KM")
    .under(FEATURES),
];

pub(super) fn entries() -> Vec<Diagnostic> {
    let of_axes = |name, long_name, units| {
        Declaration::new(name, long_name, units, &[&[U, V]])
            .with_endings(&["_density"])
            .with_options(&KEYS)
            .with_scope(Scope::Region)
            .needing(Horizontal::Waves)
    };
    vec![
        of_axes("jet-axes", "Jet axis in the cell", "1")
            .with_equation(
                "A jet axis is a line on which the shear across the wind changes sign and the \
                 wind maximum is sharp enough. The result is 1 in each grid cell that an axis \
                 crosses.",
            )
            .with(|own| own.shapes = Some(HEADER))
            .each_time(axes),
        of_axes("jet-frequency", "Frequency of jet axes", "%")
            .with_equation(
                "The frequency is the percentage of the times at which a jet axis crosses a \
                 grid cell.",
            )
            .streamed(|task| {
                let count = task.grid().levels().map_or(1, |levels| levels.len());
                Ok(Box::new(Frequency(vec![JetFrequency::new(task.grid()); count])))
            }),
        Declaration::new("jet-latitude", "Latitude of the jet", "degrees_north", &[&[U]])
            .with_equation(
                "The jet latitude is the latitude at which the zonal wind, averaged over the \
                 selected longitudes and levels, has its highest maximum.",
            )
            .with_endings(&["_speed"])
            .with_options(&[HEMISPHERE])
            .with_scope(Scope::Block)
            .with(|own| own.usual_levels = UsualLevels::Within([925e2, 700e2]))
            .each_time(latitude),
    ]
}

fn detector(task: &Task<'_>) -> Result<JetDetector> {
    let are_months = task.records.name() == Some("month") || task.records.is_monthly();
    let detector = match task.settings().optional_number("jet_threshold") {
        Some(threshold) => JetDetector::new().with_threshold(threshold)?,
        None if are_months => {
            task.note("the winds are taken as monthly means, so --jet-threshold is 1.24e-9");
            JetDetector::for_means()
        }
        None => JetDetector::new(),
    };
    let least_length =
        task.settings().optional_number("least_length").map(|kilometres| 1e3 * kilometres);
    Ok(least_length.into_iter().try_fold(detector, JetDetector::with_least_length)?)
}

/// The jet axes on each level.
fn axes_of(step: &Step<'_>) -> Result<Vec<Vec<JetAxis>>> {
    let detector = detector(step)?;
    let [u, v] = step.wind()?;
    (0..u.values().dim().0)
        .map(|level| {
            let u = u.layer(level)?;
            let v = v.layer(level)?;
            Ok(match step.settings().is_given("method") {
                true => detector.axes(step.calculus()?, &u, &v)?,
                false => detector.detect(&u, &v)?,
            })
        })
        .collect()
}

/// The length of jet axes per area. It is missing where the wind is missing.
fn density_of(step: &Step<'_>, level: usize, axes: &[JetAxis]) -> Result<Layer> {
    let mut density = jet_density(step.grid(), axes)?;
    for role in [U, V] {
        density.values_mut().scaled_add(0.0, &step.field(role)?.layer(level)?.values());
    }
    Ok(density)
}

fn axes(step: &Step<'_>) -> Result<Vec<Output>> {
    let levels = axes_of(step)?;
    let grid = step.grid();
    for (level, axis) in levels
        .iter()
        .enumerate()
        .flat_map(|(level, axes)| axes.iter().map(move |axis| (level, axis)))
    {
        step.write(&Shape {
            properties: vec![
                ("time", step.when().into()),
                (
                    "level",
                    number(
                        grid.levels()
                            .map_or(f64::NAN, |levels| levels.values()[level] / level_unit(grid).0),
                    ),
                ),
                ("length_km", number(1e-3 * axis.length)),
                ("closed", axis.is_closed.into()),
            ],
            positions: axis.positions.clone(),
            along: vec![("speed", axis.speeds.iter().copied().map(number).collect())],
        })?;
    }
    if step.index == 0 && levels.iter().all(Vec::is_empty) {
        step.note(&format!("at the first time, {NONE_FOUND}"));
    }
    step.draw(|| {
        let level = level_near(grid, DRAWN);
        let [speed] =
            combine([step.field(U)?.layer(level)?, step.field(V)?.layer(level)?], |_, [u, v]| {
                [u.hypot(v)]
            })?;
        let map =
            Map::new(&speed, "m s-1")?.with_title(&title("Wind speed", speed.grid(), &step.when()));
        Ok(vec![
            map.with_lines(levels[level].iter().map(|axis| axis.positions.clone()), "jet axes"),
        ])
    })?;
    let density = stacked(
        grid,
        levels.iter().enumerate().map(|(level, axes)| density_of(step, level, axes)),
    )?;
    Ok(vec![
        step.output("", "", density.map(|density| f64::from(density > 0.0) + 0.0 * density)),
        step.output("_density", ": length per area", density).in_units("m-1"),
    ])
}

struct Frequency(Vec<JetFrequency>);

impl Stream for Frequency {
    fn save(&self, numbers: &mut Vec<f64>) {
        self.0.iter().for_each(|level| level.save(numbers));
    }

    fn absorb(&mut self, numbers: &mut &[f64], _: &Step<'_>) -> Result<()> {
        self.0.iter_mut().try_for_each(|level| {
            let alike = level.clone();
            merge(level, alike, numbers)
        })
    }

    fn push(&mut self, step: &Step<'_>) -> Result<()> {
        axes_of(step)?.iter().enumerate().try_for_each(|(level, axes)| {
            Ok(self.0[level].push(density_of(step, level, axes)?.view())?)
        })
    }

    fn finish(self: Box<Self>, task: &Task<'_>) -> Result<Vec<Output>> {
        let levels = self.0.into_iter().map(Accumulator::finish).collect::<Result<Vec<_>, _>>()?;
        let grid = task.grid();
        let frequency = stacked(
            grid,
            levels.iter().map(|level| Ok(level.frequency.map(|fraction| 100.0 * fraction))),
        )?;
        if frequency.values().iter().all(|frequency| *frequency == 0.0) {
            task.note(NONE_FOUND);
        }
        task.draw(|| {
            let layer = frequency.layer(level_near(grid, DRAWN))?;
            Ok(vec![Map::new(&layer, "%")?.with_title(&title(
                task.declaration().long_name,
                layer.grid(),
                &task.period(),
            ))])
        })?;
        let density = stacked(grid, levels.into_iter().map(|level| Ok(level.density)))?;
        Ok(vec![
            task.output("", "", frequency),
            task.output("_density", ": mean length per area", density).in_units("m-1"),
        ])
    }
}

/// The latitude and speed of the jet in the mean over the selected levels.
fn latitude(step: &Step<'_>) -> Result<Vec<Output>> {
    let u = step.field(U)?;
    let grid = step.grid().clone().without_levels();
    let mean = grid.field(u.values().sum_axis(Axis(0)) / u.values().dim().0 as f64)?;
    let (band, units) = match grid.latitudes() {
        Some(_) => {
            ([15.0, 75.0].map(|latitude| latitude * hemisphere(step).sign()), "degrees_north")
        }
        None => ([grid.y().edges()[0], grid.y().edges()[grid.y().len()]], "m"),
    };
    let jet = eady_diagnostics::jet_latitude(&mean.view(), band)?;
    let [latitude, speed] = jet.map_or([f64::NAN; 2], |jet| [jet.latitude, jet.speed]);
    Ok(vec![
        step.number("", "", units, latitude)?,
        step.number("_speed", ": mean eastward wind there", "m s-1", speed)?,
    ])
}
