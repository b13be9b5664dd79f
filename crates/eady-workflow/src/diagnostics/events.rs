//! What the diagnostics of events fraction: their criteria, their files and their figure.

use eady_diagnostics::{Event, EventCriteria, EventTracker, Region};
use eady_grid::{Grid, Surface};
use serde_json::Value;

use super::region::FEATURES;
use crate::catalogue::shapes::{Shape, number};
use crate::catalogue::{Declaration, Layer, Step, Task};
use crate::data::record;
use crate::error::{Context, Result, ensure};
use crate::rounding::rounded;
use crate::settings::{Key, Kind};
use crate::simulation::schedule::DAY;

const HEADER: [&str; 2] = ["kind,start,end,days,cut", "time,width,area_km2,peak"];
/// The most tracks in a figure.
const MAX_TRACKS: usize = 200;

const KEYS: [Key; 4] = [
    Key::optional(
        "least_width",
        Kind::Any,
        "Minimum width of an event, in degrees of longitude, or in km on a plane or a projected \
         grid. The default is 12 degrees for the Lejenas-Okland and Tibaldi-Molteni indices, 15 \
         for tibaldi-molteni-2d and pelly-hoskins, and otherwise 0.",
    )
    .shown_as("DEGREES|KM")
    .under(FEATURES),
    Key::optional(
        "least_area",
        Kind::Any,
        "Minimum area of an event, in km2. By default there is no minimum.",
    )
    .shown_as("KM2")
    .under(FEATURES),
    Key::optional(
        "least_days",
        Kind::Any,
        "Minimum duration of an event, in days. The default is 4 for pelly-hoskins, 0 for wave \
         breaking, and otherwise 5.",
    )
    .shown_as("DAYS")
    .under(FEATURES),
    Key::optional(
        "least_overlap",
        Kind::Any,
        "Minimum overlap of the regions at two consecutive times that belong to one event, as a \
         fraction of the smaller region. The default is 0.5 for anomaly-events; for the others, \
         one common grid cell is enough.",
    )
    .shown_as("SHARE")
    .under(FEATURES),
];

/// With the options and the table of a diagnostic that follows events.
pub(super) fn of_events(declaration: Declaration) -> Declaration {
    declaration
        .with_equation(
            "The frequency is the percentage of the times at which a point belongs to an event. \
             An event is a connected region that is wide enough and lasts long enough.",
        )
        .with_options(&KEYS)
        .with(|own| own.shapes = Some(HEADER))
}

/// Writes the events of one kind as they end.
pub(super) struct Recorder {
    kind: &'static str,
    tracker: EventTracker,
    log: Log,
}

struct Log {
    /// The time of each step, in s.
    times: Vec<f64>,
    /// Degrees or km in a unit of `x`.
    width_unit: f64,
    count: usize,
    tracks: Vec<Vec<[f64; 2]>>,
}

impl Recorder {
    pub fn new(
        task: &Task<'_>,
        grid: &Grid,
        kind: &'static str,
        usual: EventCriteria,
    ) -> Result<Self> {
        let given = |key| task.settings().optional_number(key);
        let records = task.records;
        let days = given("least_days").unwrap_or(usual.least_duration() / DAY);
        ensure!(
            records.len() > 1,
            Unsuitable,
            "events need a record of several times, but there is one"
        );
        let sampling = record::sampling(records).context("events need the times")?;
        let longest = sampling.interval()
            * sampling.segments().iter().map(ExactSizeIterator::len).max().unwrap_or(0) as f64;
        ensure!(
            sampling.interval() < 1.01,
            Unsuitable,
            "events need a time each day or more often, but they are {} days apart",
            rounded(sampling.interval())
        );
        ensure!(
            longest > days * (1.0 - 1e-6),
            Unsuitable,
            "an event must last {days} days, but the longest unbroken part of the record has {}; give a longer one, or a lower --least-days",
            rounded(longest)
        );

        let width_unit = if grid.surface() == Surface::Sphere { 1f64.to_degrees() } else { 1e-3 };
        let mut criteria = usual.with_least_duration(DAY * days)?;
        if let Some(width) = given("least_width") {
            criteria = criteria.with_least_x_span(width / width_unit)?;
        }
        if let Some(area) = given("least_area") {
            criteria = criteria.with_least_area(1e6 * area)?;
        }
        if let Some(fraction) = given("least_overlap") {
            criteria = criteria.with_least_overlap(fraction)?;
        }
        let log = Log { times: task.seconds()?, width_unit, count: 0, tracks: Vec::new() };
        Ok(Self {
            kind,
            tracker: EventTracker::new(grid, DAY * sampling.interval(), criteria)?,
            log,
        })
    }

    pub fn push(&mut self, step: &Step<'_>, field: &Layer) -> Result<()> {
        let ended = self.tracker.push(self.log.times[step.index], field)?;
        ended.iter().try_for_each(|event| self.log.write(step, self.kind, event))
    }

    /// The percentage of the times at which each point is in an event, and the tracks of the first events.
    pub fn finish(mut self, task: &Task<'_>) -> Result<(Layer, Vec<Vec<[f64; 2]>>)> {
        let summary = self.tracker.finish()?;
        summary.events.iter().try_for_each(|event| self.log.write(task, self.kind, event))?;
        task.note(&format!(
            "{} found {} {} event(s)",
            task.declaration().name,
            self.log.count,
            self.kind
        ));
        Ok((summary.frequency.map(|fraction| 100.0 * fraction), self.log.tracks))
    }
}

impl Log {
    /// The track follows the largest region of each time, and the area is that of all.
    fn write(&mut self, task: &Task<'_>, kind: &str, event: &Event) -> Result<()> {
        let stages: Vec<&[Region]> = event.stages().collect();
        let when = |stage: &[Region]| {
            Value::from(
                task.records.label(self.times.partition_point(|time| *time < stage[0].time)),
            )
        };
        let along = |value: &dyn Fn(&[Region]) -> f64| {
            stages.iter().map(|stage| number(value(stage))).collect()
        };
        let positions = event.track(task.grid());
        task.write(&Shape {
            properties: vec![
                ("kind", kind.into()),
                ("start", when(stages[0])),
                ("end", when(stages[stages.len() - 1])),
                ("days", number(event.duration / DAY)),
                ("cut", event.is_cut.into()),
            ],
            positions: positions.clone(),
            along: vec![
                ("time", stages.iter().map(|stage| when(stage)).collect()),
                (
                    "width",
                    along(&|stage| {
                        self.width_unit * (stage[0].bounds[0][1] - stage[0].bounds[0][0])
                    }),
                ),
                (
                    "area_km2",
                    along(&|stage| {
                        stage
                            .iter()
                            .map(|region| 1e-6 * region.area)
                            .filter(|area| *area > 0.0)
                            .reduce(|a, b| a + b)
                            .unwrap_or(f64::NAN)
                    }),
                ),
                (
                    "peak",
                    along(&|stage| stage.iter().map(|region| region.peak).fold(0.0, f64::max)),
                ),
            ],
        })?;
        self.count += 1;
        self.tracks.extend((self.count <= MAX_TRACKS).then_some(positions));
        Ok(())
    }
}
